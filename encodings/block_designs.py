"""Balanced incomplete block designs (Ivanov and Faradzhev)."""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

from satenum._native import MAX_COLUMNS, MAX_ROWS
from satenum.arrays import ints
from satenum.engines.problem import DirectSearch
from satenum.errors import InputError
from satenum.family import Family
from satenum.model import Model
from satenum.parameters import shown, whole_number
from satenum.solution import Matrix
from satenum.symmetry import RowsAndColumns


class Design(Matrix):
    """An incidence matrix, with a row for each point and a column for each block."""

    __slots__ = ()
    _fields = ("matrix", "blocks")

    @property
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """The points of each block, in the order of the columns."""
        return tuple(tuple(column.nonzero()[0].tolist()) for column in self.matrix.T)

    def __str__(self) -> str:
        return " ".join(",".join(map(str, block)) for block in self.blocks)


@dataclass(frozen=True)
class BlockDesigns(Family[Design]):
    """Blocks of k out of v points, with every two points together in lam of them.

    v: the number of points
    k: the number of points in a block
    lam: the number of blocks through any t points
    t: the strength, which must be 2
    simple: allow no block twice
    """

    v: int
    k: int
    lam: int
    t: int = 2
    simple: bool = False

    solution_type = Design

    def validate(self) -> None:
        if self.t != 2:
            raise InputError(f"only designs with t = 2 are supported, not t = {shown(self.t)}")
        for name, value, least in ("v", self.v, 2), ("k", self.k, 2), ("lam", self.lam, 1):
            whole_number(name, value, least)
        if self.k > self.v:
            raise InputError(
                f"k = {shown(self.k)} is greater than v = {shown(self.v)}: "
                "a block cannot have more points than there are"
            )
        if self.v > MAX_ROWS:
            raise InputError(f"v = {shown(self.v)} is past the limit of {MAX_ROWS} points")
        if self.lam * math.comb(self.v, 2) > MAX_COLUMNS * math.comb(self.k, 2):
            raise InputError(f"these parameters need more than the limit of {MAX_COLUMNS} blocks")

    def encode(self, model: Model) -> None:
        if self._indivisible:
            model.matrix(self.v, 0, symmetry=RowsAndColumns)
            model.clause([])
            return
        incident = model.matrix(self.v, self._b, symmetry=RowsAndColumns)
        for point in incident:
            model.exactly(self._r, point)
        for block in incident.T:
            model.exactly(self.k, block)
        for one, other in combinations(incident, 2):
            model.exactly(self.lam, model.both(one, other))
        if self.simple:
            for block, following in pairwise(incident.T):
                model.lex_greater(block, following, strict=True)

    def _direct_search(self) -> DirectSearch:
        arguments = ints([self.v, self.k, self.lam, self.simple, not self.labelled])
        return DirectSearch("designs", [arguments], knows_symmetry=True)

    @property
    def _r(self) -> int:
        """The number of blocks through a point."""
        return self.lam * (self.v - 1) // (self.k - 1)

    @property
    def _b(self) -> int:
        """The number of blocks."""
        return self.v * self._r // self.k

    @property
    def _indivisible(self) -> str | None:
        if self._r * (self.k - 1) != self.lam * (self.v - 1):
            return f"r = {self.lam * (self.v - 1)}/{self.k - 1} is not an integer"
        if self._b * self.k != self.v * self._r:
            return f"b = {self.v * self._r}/{self.k} is not an integer"
        return None

    @property
    def reason(self) -> str | None:
        subsets = math.comb(self.v, self.k)
        if not self._indivisible and self.simple and self._b > subsets:
            return f"b = {self._b} blocks cannot all differ, with only {subsets} to choose from"
        return self._indivisible
