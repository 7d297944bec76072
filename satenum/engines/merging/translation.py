"""A model as a `System`, with what a permutation of its cells does to the system's variables."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.merging.system import Numbers, System
from satenum.groups.base import OnPoints
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.circuit import Gates
from satenum.model.constraints.equal_cells import representatives
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix
from satenum.support.errors import TooLarge


class Translated(NamedTuple):
    """Each object is one solution of the system. The first variables stand for the `cells`."""

    system: System
    cells: Numbers  # the literal of each
    # From a permutation of the cells to the literal of each variable's image. It is None if the
    # other variables have no images, and then `cells` tells all that is known.
    image: Callable[[Ints], Numbers | None]
    # From a number for each cell to one for each variable: the greatest of the cells that it reads.
    latest: Callable[[Numbers], Numbers]
    on_points: OnPoints | None


def as_sums(translation: Translation) -> System:
    """Variable v of the model is variable v - 1 of the system."""
    blocks, sums = translation.blocks(), [*translation.sums, *translation.definitions]
    clauses = sum(map(len, blocks))
    lengths = np.concatenate(
        [*(np.full(len(b), b.shape[1]) for b in blocks), [len(s.literals) for s in sums]]
    ).astype(np.int64)
    literals = np.concatenate([*(b.ravel() for b in blocks), *(s.literals for s in sums)]).astype(
        np.int64
    )
    weights = np.concatenate(
        [np.ones(lengths[:clauses].sum(), dtype=np.int64), *(s.weights for s in sums)]
    )
    low = np.array([1] * clauses + [s.low for s in sums], dtype=np.int64)
    high = np.append(lengths[:clauses], np.array([s.high for s in sums], dtype=np.int64))
    rows, shift = np.arange(len(low)).repeat(lengths), np.zeros_like(low)
    np.add.at(shift, rows, weights * (literals < 0))
    most = np.ones(translation.variables, dtype=np.int64)
    return System(
        most, rows, abs(literals) - 1, weights * np.sign(literals), low - shift, high - shift
    )


def written_as_sums(model: Constraints, deadline: Deadline) -> Translation:
    """It raises `TooLarge`, with the reason, for a model that `dp` cannot take."""
    for condition in model.enforced(Enforcement.LAZY):
        what = (
            f"the constraint that {claim}"
            if (claim := getattr(condition, "claim", ""))
            else "a check in Python"
        )
        raise TooLarge(
            f"dp takes only clauses, sums and gates, and {what} cannot be written as those"
        )
    translation = Translation(model, "to_cpsat", deadline)
    if len(_free_variables(translation)) and not _are_determined(translation, deadline):
        raise TooLarge(
            "dp would count an object once for each value of its free variables, and the cells "
            "do not determine those"
        )
    return translation


def _free_variables(translation: Translation) -> Ints:
    """The variables that are neither cells nor gates, whether a user or a constraint made them."""
    others = np.arange(translation.false + 1, translation.variables + 1)
    gates = np.concatenate([others[:0], *(own.results for own in translation.gates)])
    return ints(np.setdiff1d(others, gates))


def _are_determined(translation: Translation, deadline: Deadline) -> bool:
    """Whether no two solutions have the same cells and differ in a free variable."""
    from satenum.engines.solvers.cadical import Cadical  # Most models have no such variables.

    model = translation.freeze()
    eager = [c for c in model.conditions if c.enforcement is Enforcement.EAGER]
    cnf = Translation(replace(model, conditions=tuple(eager)), "to_sat", deadline)
    n, free = cnf.variables, _free_variables(translation)
    differs = 2 * n + 1 + np.arange(len(free))
    twins = [np.where(abs(b) > model.false, b + np.sign(b) * n, b) for b in cnf.blocks()]
    # By symmetry, the variable that differs may be taken to be true in the first solution.
    some_differ = (
        np.column_stack([-differs, free]),
        np.column_stack([-differs, -free - n]),
        differs[None],
    )
    with closing(Cadical()) as solver:
        solver.load([*cnf.blocks(), *twins, *some_differ], deadline)
        return not solver.solve(deadline, [])


def translated(model: Constraints, moves: list[Ints], deadline: Deadline) -> Translated:
    """Equal gates become one variable. So do equal cells, if the `moves` keep them equal."""
    translation = written_as_sums(model, deadline)
    names = representatives(model, moves, deadline).astype(np.int64)
    cells = 2 * (abs(names) - 1) + (names < 0)
    layers, free = translation.freeze().circuit.layers, _free_variables(translation)
    gates = _Gates(layers, cells, translation.variables, bool(len(free)))
    system = as_sums(translation).substituted(gates.literals)
    return Translated(system, cells, gates.image, gates.latest, model.layout.symmetry._on_points)


class _Gates:
    """A gate is known by a hash of its inputs, so that its image can be looked up."""

    def __init__(self, layers: list[Gates], cells: Numbers, variables: int, has_free: bool) -> None:
        self._layers, self._cells, self._variables = layers, cells, variables
        self._first = len(cells) + 1  # The false variable is between the cells and the gates.
        self._are_known = not has_free and not any(gates.running for gates in layers)
        self.literals = 2 * np.arange(variables)
        self.literals[: len(cells)] = cells
        if self._are_known:
            hashes = self._hashes(cells)
            self._known, self._places, same = np.unique(
                hashes, return_index=True, return_inverse=True
            )
            self.literals[self._first :] = 2 * (self._first + self._places[same])

    def image(self, move: Ints) -> Numbers | None:
        if not self._are_known:
            return None
        image = self.literals.copy()
        image[: len(move)] = self._cells[move]
        if self._layers:
            hashes = self._hashes(self._cells[move])
            found = np.minimum(self._known.searchsorted(hashes), len(self._known) - 1)
            if (self._known[found] != hashes).any():
                return None
            image[self._first :] = 2 * (self._first + self._places[found])
        return image

    def latest(self, of_cells: Numbers) -> Numbers:
        """Free variables come last."""
        found = np.full(self._variables, of_cells.max(initial=0))
        found[: len(of_cells)], found[len(of_cells)] = of_cells, 0
        for results, inputs, running, _ in self._layers:
            own = found[self.literals[abs(inputs) - 1] >> 1].max(axis=1, initial=0)
            found[results - 1] = np.maximum.accumulate(own) if running else own
        return found

    def _hashes(self, cells: Numbers) -> Hashes:
        """Of the gates, if the cells have these literals. A negation flips all bits of a hash."""
        literals = np.hstack([cells, 2 * len(cells)]).astype(np.uint64)
        hashes = np.zeros(self._variables, dtype=np.uint64)
        hashes[: self._first] = _signed(mix(~(literals >> np.uint64(1))), literals & 1)
        for results, inputs, _, thresholds in self._layers:
            own = mix(_signed(hashes[abs(inputs) - 1], inputs < 0))
            if thresholds:
                own = mix(own + thresholds.weights.astype(np.uint64))
            bound = mix(~thresholds.low.astype(np.uint64)) if thresholds else np.uint64(1)
            hashes[results - 1] = mix(own.sum(axis=1) + bound)
        return hashes[self._first :]


def _signed(hashes: Hashes, is_negated: NDArray[Any]) -> Hashes:
    return np.where(is_negated, ~hashes, hashes)
