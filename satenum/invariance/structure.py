"""Invariance from the form of a model: each generator maps the constraints onto themselves."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from satenum.constraints.constraints import Conditions, Constraints, Shape, Sum
from satenum.constraints.equal_cells import representatives
from satenum.constraints.lazy import Kind
from satenum.invariance.free_variables import FreeVariableGraph
from satenum.invariance.hashing import FALSE, Hasher, negated
from satenum.support.arrays import Ints, ints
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


def doubts(
    model: Constraints, conditions: Conditions, moves: list[Ints], deadline: Deadline
) -> list[Doubt]:
    """One for each move that does not plainly preserve the clauses and sums of `conditions`."""
    if not conditions.clauses and not conditions.sums:
        return []
    comparer, renamings = _Comparer(model, conditions, moves, deadline), []
    for move in moves:
        renamings.append(ints(np.r_[0, move + 1, model.false : model.variables + 1]))
    found, step = [], max(HASHES_AT_ONCE // (model.size + 2 * model.variables), 1)
    for first in range(0, len(moves), step):
        found += comparer.doubts(renamings[first : first + step])
    if found and model.free:
        return [left for doubt in found for left in comparer.after_matching(doubt)]
    return found


class _Comparer:
    def __init__(
        self, model: Constraints, conditions: Conditions, moves: list[Ints], deadline: Deadline
    ) -> None:
        self._model = model
        self._hasher = hasher = Hasher(model, conditions, deadline)
        self._names = _names(model, representatives(model, moves, deadline))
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


def _names(model: Constraints, equal: Ints) -> Hashes:
    """A hash for each variable, which is shared among cells that are equal."""
    names = mix(np.arange(1, model.variables + 2, dtype=np.uint64))
    names[model.false] = FALSE
    shared = names[abs(equal)]
    names[1 : model.false] = np.where(equal > 0, shared, negated(shared))
    return names


def keeps_shape(shape: Shape, move: Ints) -> bool:
    """Whether the cells, as edges, are moved as by some permutation of the vertices."""

    def stars(hashes: Hashes) -> Hashes:
        totals = np.zeros(shape.vertices, dtype=np.uint64)
        np.add.at(totals, shape.ends, hashes[:, None])
        return np.sort(totals)

    names = mix(np.arange(1, len(move) + 1, dtype=np.uint64))
    return np.array_equal(stars(names), stars(names[move]))


def keeps_lazy(
    model: Constraints, conditions: Conditions, moves: list[Ints], deadline: Deadline
) -> bool:
    """Whether each move plainly takes the lazy constraints of `conditions` to such constraints."""
    for block in (lazy.about for lazy in conditions.lazy if lazy.kind is Kind.WITHOUT_WITNESS):
        if doubts(replace(block, clauses=model.clauses, sums=model.sums), block, moves, deadline):
            return False
    if not (graphs := [lazy for lazy in conditions.lazy if lazy.kind is not Kind.WITHOUT_WITNESS]):
        return True
    names = _names(model, representatives(model, moves, deadline))
    hasher = Hasher(model, Conditions((), (), None, (), ()), deadline)
    others = np.arange(model.false, model.variables + 1)

    def stated(move: Ints) -> set[tuple[Kind, bytes, bytes]]:
        """A graph whose edges have different literals is known by the set of its stars."""
        (hashes,) = hasher.of_literals(names[np.r_[0, move + 1, others]][None])
        found = set()
        for kind, literals, about in graphs:
            edges = np.where(hashes[literals] == FALSE, 0, mix(hashes[literals]))
            distinct = 2 * len(np.unique(edges[edges > 0])) == np.count_nonzero(edges)
            key = np.sort(edges.sum(axis=1)) if distinct else edges
            found.add((kind, ints(about).tobytes(), key.tobytes()))
        return found

    own = stated(model.cells - 1)
    return all(stated(move) == own for move in moves)
