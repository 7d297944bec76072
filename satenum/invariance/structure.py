"""Invariance from the form of a model: each generator maps the constraints onto themselves."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satenum.constraints.base import Constraint
from satenum.constraints.constraints import Constraints
from satenum.constraints.equal_cells import representatives
from satenum.constraints.sums import Sum
from satenum.constraints.translation import Translation
from satenum.invariance.free_variables import FreeVariableGraph
from satenum.invariance.hashing import FALSE, Hasher, negated
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.digest import Hashes, mix

HASHES_AT_ONCE = 1 << 21
MATCHING_SECONDS = 5


class Doubt(NamedTuple):
    """The constraints whose images under one generator are not among those stated."""

    move: Ints
    renaming: Ints  # for each cell and free variable, the one whose value it has in the image
    clauses: list[Ints]
    sums: list[Sum]


class Images:
    """Some `conditions` of a model, and the `moves` that generate its group."""

    def __init__(
        self,
        model: Constraints,
        conditions: Sequence[Constraint],
        moves: list[Ints],
        deadline: Deadline,
    ) -> None:
        self.conditions = conditions
        self.moves = moves
        self._model = model
        self.deadline = deadline

    def doubts(self) -> list[Doubt]:
        """One for each move that does not plainly preserve the clauses and sums."""
        return self._doubts_of(replace(self._model, conditions=tuple(self.conditions)))

    def preserve(self, block: Constraints) -> bool:
        """Whether the moves plainly preserve a further model on the same cells."""
        return not self._doubts_of(block)

    @cached_property
    def literal_hashes(self) -> list[Hashes]:
        """A hash for each literal: first as the model has it, and then after each move."""
        gates = Translation(replace(self._model, conditions=()), "to_native", self.deadline)
        hasher, names = Hasher(gates, self.deadline), _names(gates, self._equal_cells)
        moves = self._model.cells - 1, *self.moves
        return [hasher.of_literals(names[_renaming(gates, move)][None])[0] for move in moves]

    @cached_property
    def _equal_cells(self) -> Ints:
        return representatives(self._model, self.moves, self.deadline)

    def _doubts_of(self, model: Constraints) -> list[Doubt]:
        rows = Translation(model, "to_native", self.deadline)
        if not self.moves or not (rows.clauses or rows.sums):
            return []
        comparer = _Comparer(rows, _names(rows, self._equal_cells), self.deadline)
        renamings = [_renaming(rows, move) for move in self.moves]
        found, step = [], max(HASHES_AT_ONCE // (rows.size + 2 * rows.variables), 1)
        for first in range(0, len(renamings), step):
            found += comparer.doubts(renamings[first : first + step])
        if found and rows.free:
            return [left for doubt in found for left in comparer.after_matching(doubt)]
        return found


def _renaming(model: Translation, move: Ints) -> Ints:
    """By variable. Those past the cells stay as they are."""
    return ints(np.r_[0, move + 1, model.false : model.variables + 1])


class _Comparer:
    def __init__(self, model: Translation, names: Hashes, deadline: Deadline) -> None:
        self._model = model
        self._hasher = hasher = Hasher(model, deadline)
        self._names = names
        stated = hasher.of_conditions(hasher.of_literals(self._names[None]))
        self._stated = np.sort(np.concatenate([[FALSE], *map(np.ravel, stated)]))
        self._matching = deadline.sooner(MATCHING_SECONDS)

    def doubts(self, renamings: list[Ints]) -> list[Doubt]:
        hasher, found = self._hasher, []
        images = hasher.of_conditions(hasher.of_literals(self._names[ints(renamings)]))
        unstated = [self._unstated(hashes) for hashes in images]
        for number, renaming in enumerate(renamings):
            rows = [block[number] for block in unstated]
            if any(map(np.any, rows)):
                clauses = [block[odd] for block, odd in zip(hasher.clauses, rows, strict=False)]
                bounds = zip(hasher.bounds, rows[len(clauses) :], strict=True)
                sums = [total for block, odd in bounds for total in block.sums(odd)]
                move = renaming[1 : self._model.false] - 1
                found.append(Doubt(move, renaming, [*filter(len, clauses)], sums))
        return found

    def after_matching(self, doubt: Doubt) -> list[Doubt]:
        """What is left of a doubt once the free variables move along with the cells."""
        with suppress(OutOfTime):
            matched = self._graph.match(self._names[doubt.renaming], self._matching)
            if matched is not None:
                renaming = doubt.renaming.copy()
                renaming[np.concatenate(self._model.free)] = matched
                return self.doubts([renaming])
        self._hasher.deadline.check()
        return [doubt]

    @cached_property
    def _graph(self) -> FreeVariableGraph:
        return FreeVariableGraph(self._hasher, self._names)

    def _unstated(self, hashes: Hashes) -> NDArray[np.bool_]:
        places = np.searchsorted(self._stated, hashes) % len(self._stated)
        return np.asarray(self._stated[places] != hashes)


def _names(model: Translation, equal: Ints) -> Hashes:
    """A hash for each variable, which is shared among cells that are equal."""
    names = mix(np.arange(1, model.variables + 2, dtype=np.uint64))
    names[model.false] = FALSE
    shared = names[abs(equal)]
    names[1 : model.false] = np.where(equal > 0, shared, negated(shared))
    return names
