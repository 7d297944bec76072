"""Designs that admit a given group, as unions of orbits of blocks (Kramer and Mesner, 1976)."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from satenum.encodings.shared.designs.orbits import MAX_SETS, AllOrbits, FittingOrbits
from satenum.groups.folded import Folded
from satenum.groups.generators import Permutations
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.incidence import incidence_graph
from satenum.groups.isomorphs import IsomorphFilter
from satenum.groups.normaliser import normaliser_by_table
from satenum.groups.permutations import least_in_orbit
from satenum.model.model import Model
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import mix


class BlockOrbits:
    """The orbits of one group on the possible blocks.

    Each orbit has as many cells as the times that it may occur in a design.
    """

    def __init__(
        self, v: int, k: int, lam: int, t: int, simple: bool, group: Sequence[Any]
    ) -> None:
        self._v, self._lam, self._group = v, lam, ints(group)
        self.leaders = least_in_orbit(self._group)
        self._blocks = blocks = (
            AllOrbits(v, k, self._group)
            if math.comb(v, k) <= MAX_SETS
            else FittingOrbits(v, k, lam, t, self._group)
        )
        subsets = AllOrbits(v, t, self._group)
        within = blocks.leaders[:, list(combinations(range(k), t))]
        met = subsets.orbit_of(within) + len(subsets.sizes) * np.arange(len(within))[:, None]
        pairs, times = np.unique(met, return_counts=True)
        self._orbit, self._equation = divmod(pairs, len(subsets.sizes))
        self._covers = times * blocks.sizes[self._orbit] // subsets.sizes[self._equation]
        self._equations = len(subsets.sizes)
        self._copies = np.full(len(within), 1 if simple else lam)
        np.minimum.at(self._copies, self._orbit, lam // self._covers)
        self._first = np.cumsum(self._copies) - self._copies
        self._cells = np.arange(len(within)).repeat(self._copies)
        self.size = len(self._cells)

    def state(self, model: Model, taken: Any, chosen: int | None) -> None:
        """The `taken` orbits form a design. If the literal `chosen` is false, none is taken."""
        again = np.flatnonzero(self._cells[1:] == self._cells[:-1])
        model.clauses(np.column_stack([taken[again], -taken[again + 1]]))
        for equation in range(self._equations):
            covers, own = np.zeros(len(self._copies), dtype=np.int64), self._equation == equation
            covers[self._orbit[own]] = self._covers[own]
            if chosen is None:
                model.weighted_sum(
                    taken, covers[self._cells], at_least=self._lam, at_most=self._lam
                )
            else:
                model.require(covers[self._cells] @ taken == self._lam * chosen)

    def matrix(self, cells: Batch) -> NDArray[np.int64]:
        times = np.bincount(self._cells[cells > 0], minlength=len(self._copies))
        blocks = self._blocks.members(times)
        matrix = np.zeros((self._v, len(blocks)), dtype=np.int64)
        matrix[blocks, np.arange(len(blocks))[:, None]] = 1
        return matrix

    def normaliser(self) -> list[Ints]:
        """How some permutations that normalise the group act on the cells."""
        blocks, moves = self._blocks, list[Ints]()
        if not self.size or not isinstance(blocks, AllOrbits):
            return moves
        copy = np.arange(self.size) - self._first[self._cells]
        for move in normaliser_by_table(self._group):
            Deadline.in_force().check()
            moves.append(
                ints(self._first[blocks.orbit_of(move[blocks.leaders[self._cells]])] + copy)
            )
        return moves


class AdmittingOne(Folded):
    """The designs that admit one of some groups. With several, the first cells say which.

    The cells are orbits of blocks, but group orders and isomorphism are those of the whole design.
    """

    def __init__(self, v: int, groups: Sequence[BlockOrbits]) -> None:
        self._v, self._groups = v, groups
        self._ends = np.cumsum(
            [len(groups) * (len(groups) > 1), *(g.size for g in groups)]
        ).tolist()

    def encode(self, model: Model, only: int | None = None) -> None:
        """The designs that admit any of the groups, or `only` the one with this number."""
        cells = model.array(self._ends[-1], symmetry=lambda _: self)
        if choices := cells[: self._ends[0]].tolist():
            model.exactly(1, choices)
        for number, (start, end) in enumerate(pairwise(self._ends)):
            if only in (None, number):
                chosen = choices[number] if choices and only is None else None
                self._groups[number].state(model, cells[start:end], chosen)
            else:
                model.exactly(0, [choices[number], *cells[start:end]])

    def matrix(self, cells: Batch) -> NDArray[np.int64]:
        group, taken = self._chosen(cells)
        return group.matrix(taken)

    def _chosen(self, cells: Batch) -> tuple[BlockOrbits, Batch]:
        number = int(cells[: self._ends[0]].argmax()) if self._ends[0] else 0
        return self._groups[number], cells[self._ends[number] : self._ends[number + 1]]

    def _graph(self, cells: Batch) -> Coloured:
        group, taken = self._chosen(cells)
        return incidence_graph(group.matrix(taken) > 0, group.leaders)

    @property
    def order(self) -> int:
        return math.factorial(self._v)

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        return [math.prod(self._graph(cells).group(deadline).factors) for cells in batch]

    def sieve(self) -> IsomorphFilter:
        def colours(batch: Batch, deadline: Deadline) -> list[bytes]:
            found = []
            for cells in batch:
                deadline.check()
                own = np.array(self._graph(cells).colours, dtype=np.uint64)
                found.append(int(mix(own).sum()).to_bytes(8))
            return found

        return IsomorphFilter(
            colours, lambda cells, deadline: self._graph(cells).certificate(deadline)
        )

    @cached_property
    def _searched(self) -> Permutations:  # type: ignore[override]
        """The normalisers of all the groups, each acting on its own cells."""
        size = self._ends[-1]
        moves = [
            (start, move)
            for orbits, start in zip(self._groups, self._ends, strict=False)
            for move in orbits.normaliser()
        ]
        table = np.empty((len(moves), size), dtype=np.int32)  # which can take gigabytes
        for row, (start, move) in zip(table, moves, strict=True):
            Deadline.in_force().check()
            row[:] = np.arange(size)
            row[start : start + len(move)] = start + move
        group = Permutations(size, table)
        return group if group.testable else Permutations(size, ints([]))
