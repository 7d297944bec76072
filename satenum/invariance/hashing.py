"""A 64-bit hash for each constraint, which depends on its meaning and not on how it was spelled.

Each literal has a hash. That of a gate is the sum of its inputs' hashes, so neither their order nor
the nesting of gates matters. Equal hashes mean equal constraints, but for a chance of about 2^-64
for each pair. The hashes are computed for several renamings of the cells at once, one to a row.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from satenum.model.constraints import Conditions, Constraints, Gates, Sum
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix, unmix


def negated(hashes: Hashes) -> Hashes:
    """The hash of the negation. Applied twice, it gives the hash back."""
    return unmix(~mix(hashes))


TRUE = np.uint64(0)
FALSE = negated(np.zeros(1, dtype=np.uint64))[0]


def _conjunction(hashes: Hashes) -> Hashes:
    """The hash of the AND along the last axis, in which a repeated input counts once."""
    ordered = np.sort(hashes, axis=-1)
    ordered[..., 1:] *= ordered[..., 1:] != ordered[..., :-1]
    return np.asarray(np.where((ordered == FALSE).any(axis=-1), FALSE, ordered.sum(axis=-1)))


class LowerBounds(NamedTuple):
    """Sums of equal length, one to a row, each of which must reach its entry of `low`."""

    literals: Ints
    weights: NDArray[np.int64]
    low: NDArray[np.int64]

    def sums(self, rows: NDArray[np.bool_]) -> list[Sum]:
        chosen = zip(self.literals[rows], self.weights[rows], self.low[rows], strict=True)
        return [Sum(terms, sizes, int(low), int(sizes.sum())) for terms, sizes, low in chosen]


class Hasher:
    """Some conditions of a model, regrouped into a few large arrays so that hashing is quick."""

    def __init__(self, model: Constraints, conditions: Conditions, deadline: Deadline) -> None:
        self.model = model
        self.deadline = deadline
        self.clauses = merged_by_width(conditions.clauses)
        self.bounds = _lower_bounds(conditions.sums)
        self.gates = _merged_by_depth(model, deadline)

    def of_literals(self, inputs: Hashes) -> Hashes:
        """From hashes by variable, of which those of gates are ignored, to hashes by literal.

        A negative literal indexes the result from its end.
        """
        hashes = np.concatenate([inputs, negated(inputs[:, :0:-1])], axis=1)
        for results, rows, running in self.gates:
            self.deadline.check()
            if running:
                defined = negated(_conjunction(hashes[:, -rows])).cumsum(axis=1)
            else:
                defined = _conjunction(hashes[:, rows])
            hashes[:, results], hashes[:, -results] = defined, negated(defined)
        return hashes

    def of_conditions(self, literals: Hashes) -> list[Hashes]:
        """An array for each block of `clauses`, and then for each of `bounds`.

        A clause that can never fail has the hash `FALSE`.
        """
        found = []
        for block in self.clauses:
            self.deadline.check()
            found.append(_conjunction(literals[:, -block]))
        # A literal counts as +1 or -1, so that a sum and the same sum of negations agree.
        signs = mix(literals) - mix(negated(literals)) if self.bounds else literals.copy()
        signs[literals == TRUE], signs[literals == FALSE] = 1, ~TRUE
        for terms, weights, low in self.bounds:
            self.deadline.check()
            total = (signs[:, terms] * weights.astype(np.uint64)).sum(axis=-1)
            found.append(mix(total - (2 * low - weights.sum(axis=1)).astype(np.uint64)))
        return found


def merged_by_width(blocks: Iterable[Ints]) -> list[Ints]:
    alike = defaultdict(list)
    for block in blocks:
        alike[block.shape[1]].append(block)
    return [np.concatenate(same) for same in alike.values()]


def _lower_bounds(sums: Iterable[Sum]) -> list[LowerBounds]:
    """An upper bound on a sum is a lower bound on the sum of the negations."""
    alike = defaultdict(list)
    for literals, weights, low, high in sums:
        for terms, least in (literals, low), (-literals, int(weights.sum()) - high):
            if least > 0:
                alike[len(terms)].append((terms, weights, least))
    return [LowerBounds(*map(np.array, zip(*same, strict=True))) for same in alike.values()]


def _merged_by_depth(model: Constraints, deadline: Deadline) -> list[Gates]:
    """Gates that have the same number of inputs and read none of each other are one block."""
    depths, alike = np.zeros(model.variables + 1, dtype=np.int32), defaultdict(list)
    for number, gates in enumerate(model.gates):
        deadline.check()
        depths[gates.results] = depth = int(depths[abs(gates.inputs)].max(initial=0)) + 1
        alike[depth, gates.inputs.shape[1], number if gates.running else -1].append(gates)
    return [
        Gates(
            ints(np.concatenate([gates.results for gates in same])),
            np.concatenate([gates.inputs for gates in same]),
            same[0].running,
        )
        for _, same in sorted(alike.items())
    ]
