"""Invariance from the form of a model: each generator maps the constraints onto themselves."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satenum.engines.invariance.free_variables import FreeVariableGraph
from satenum.engines.invariance.hashing import FALSE, Hasher, negated
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.equal_cells import representatives
from satenum.model.constraints.sums import Sum
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.digest import Hashes, mix

HASHES_AT_ONCE = 1 << 21
MATCHING_SECONDS = 5
MOST_VARIANTS = 720  # as many as there are ways to rename six colours


class Doubt(NamedTuple):
    """The constraints whose images under one generator are not among those stated."""

    move: Ints
    renaming: Ints  # for each cell and free variable, the literal whose value it has in the image
    clauses: list[Ints]
    sums: list[Sum]


class ModelImages:
    """The `conditions` of a model, and the `moves` that generate its group."""

    def __init__(
        self,
        model: Constraints,
        moves: list[Ints],
        deadline: Deadline,
    ) -> None:
        self.conditions = model.conditions
        self.moves = moves
        self._model = model
        self.deadline = deadline

    def doubts(self) -> list[Doubt]:
        """One for each move that does not plainly preserve the clauses and sums."""
        return self._doubts_by(self._comparer) if self.moves else []

    def variants(self, doubt: Doubt, deadline: Deadline) -> list[Doubt]:
        """The doubts about the same move, under other rules for the free variables."""
        return self._comparer.variants(doubt, deadline)

    def preserve(self, block: Constraints) -> bool:
        """Whether the moves plainly preserve a further model on the same cells."""
        return not self._doubts_by(self._comparer_of(block))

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

    @cached_property
    def _comparer(self) -> "_Comparer":
        return self._comparer_of(self._model)

    def _comparer_of(self, model: Constraints) -> "_Comparer":
        rows = Translation(model, "to_native", self.deadline)
        return _Comparer(rows, _names(rows, self._equal_cells), self.deadline)

    def _doubts_by(self, comparer: "_Comparer") -> list[Doubt]:
        rows = comparer.model
        renamings = [_renaming(rows, move) for move in self.moves]
        found, step = [], max(HASHES_AT_ONCE // (rows.size + 2 * rows.variables), 1)
        for first in range(0, len(renamings), step):
            found += comparer.doubts(renamings[first : first + step])
        if found and rows.free:
            return [left for doubt in found for left in comparer.after_matching(doubt)]
        return found


def _renaming(model: Translation, move: Ints) -> Ints:
    """For each variable, the one that takes its place under a permutation of the cells."""
    return ints(np.r_[0, move + 1, model.false : model.variables + 1])


class _Comparer:
    def __init__(self, model: Translation, names: Hashes, deadline: Deadline) -> None:
        self.model = model
        self._hasher = hasher = Hasher(model, deadline)
        self._names = names
        stated = hasher.of_conditions(hasher.of_literals(self._names[None]))
        self._stated = np.sort(np.concatenate([[FALSE], *map(np.ravel, stated)]))
        self._matching = deadline.sooner(MATCHING_SECONDS)

    def doubts(self, renamings: list[Ints]) -> list[Doubt]:
        hasher, found = self._hasher, []
        names = self._names[abs(table := ints(renamings))]
        names[table < 0] = negated(names[table < 0])
        images = hasher.of_conditions(hasher.of_literals(names))
        unstated = [self._unstated(hashes) for hashes in images]
        for number, renaming in enumerate(renamings):
            rows = [block[number] for block in unstated]
            if any(map(np.any, rows)):
                clauses = [block[odd] for block, odd in zip(hasher.clauses, rows, strict=False)]
                bounds = zip(hasher.bounds, rows[len(clauses) :], strict=True)
                sums = [total for block, odd in bounds for total in block.sums(odd)]
                move = renaming[1 : self.model.false] - 1
                found.append(Doubt(move, renaming, [*filter(len, clauses)], sums))
        return found

    def after_matching(self, doubt: Doubt) -> list[Doubt]:
        """What is left of a doubt once the free variables move along with the cells."""
        with suppress(OutOfTime):
            matched = self._graph.match(self._names[doubt.renaming], self._matching)
            if matched is not None:
                renaming = doubt.renaming.copy()
                renaming[self._free] = matched
                return self.doubts([renaming])
        self._hasher.deadline.check()
        return [doubt]

    def variants(self, doubt: Doubt, deadline: Deadline) -> list[Doubt]:
        """A constraint on free variables alone may break their symmetry, as colour[0] == 0 does.

        So here they are matched by the other constraints, and then permuted in each way that keeps
        those, and also negated. If one of these rules leaves no doubt, the result is that one.
        """
        graph, renaming = self._graph_with_cells, _renaming(self.model, doubt.move)
        matched = graph.match(self._names[renaming], deadline)
        renaming[self._free] = self._free if matched is None else matched
        found = []
        for move in graph.symmetries(MOST_VARIANTS, deadline):
            deadline.check()
            for sign in 1, -1:
                variant = renaming.copy()
                variant[self._free] = sign * renaming[move]
                if not (doubts := self.doubts([variant])):
                    return [Doubt(doubt.move, variant, [], [])]
                found += doubts
        # The rules that differ from the model in much are the likeliest to be of no use.
        least = min(map(_size, found))
        return [each for each in found if _size(each) <= 4 * least + len(self._free)]

    @cached_property
    def _free(self) -> Ints:
        return np.concatenate(self.model.free)

    @cached_property
    def _graph_with_cells(self) -> FreeVariableGraph:
        return FreeVariableGraph(self._hasher, self._names, with_cells_only=True)

    @cached_property
    def _graph(self) -> FreeVariableGraph:
        return FreeVariableGraph(self._hasher, self._names)

    def _unstated(self, hashes: Hashes) -> NDArray[np.bool_]:
        places = np.searchsorted(self._stated, hashes) % len(self._stated)
        return np.asarray(self._stated[places] != hashes)


def _size(doubt: Doubt) -> int:
    return sum(map(len, doubt.clauses)) + len(doubt.sums)


def _names(model: Translation, equal: Ints) -> Hashes:
    """A hash for each variable, which is shared among cells that are equal."""
    names = mix(np.arange(1, model.variables + 2, dtype=np.uint64))
    names[model.false] = FALSE
    shared = names[abs(equal)]
    names[1 : model.false] = np.where(equal > 0, shared, negated(shared))
    return names
