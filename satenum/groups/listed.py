"""A group small enough to list."""

from collections.abc import Iterator

import numpy as np

from satenum import _native
from satenum.groups.base import Symmetry
from satenum.support.arrays import Ints, ints
from satenum.support.computing import named

# Later cells seldom decide a comparison, and the canonicity test covers them.
STATIC_CELLS = 48


class ListedGroup(Symmetry):
    """Every element of a group, each a row that permutes the cells."""

    def __init__(self, permutations: Ints) -> None:
        self.elements = ints(permutations)

    @classmethod
    def trivial(cls, cells: int) -> "ListedGroup":
        return cls(ints([np.arange(cells)]))

    @property
    def order(self) -> int:
        return len(self.elements)

    def generators(self) -> Iterator[Ints]:
        return iter(self.elements)

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        if not labelled:
            yield from map(leading_moved, self.elements)

    def native(self) -> _native.Canon:
        order, cells = self.elements.shape
        return _native.Canon(
            "listed_group", named(cells=cells, order=order, elements=self.elements)
        )


def leading_moved(permutation: Ints, most: int = STATIC_CELLS) -> tuple[Ints, Ints]:
    """The literals of the first cells that a permutation moves, and of their images."""
    moved = np.flatnonzero(permutation != np.arange(len(permutation)))[:most]
    return ints(moved + 1), permutation[moved] + 1
