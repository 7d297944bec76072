"""Any group, given by generators."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satenum import _native
from satenum.groups.base import Symmetry
from satenum.groups.listed import ListedGroup, leading_moved
from satenum.groups.permutations import closure
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

LISTED_ELEMENTS = 256  # up to here, trying every element beats a stabiliser chain
LISTED_ENTRIES = 1 << 25  # the most that a group on too many cells for a chain may list


class Kernel(NamedTuple):
    """A canonicity test in native/canon/ that uses the structure of a group."""

    name: str
    arguments: Arguments
    # If the test is that of a normal subgroup, these are an element of each other coset.
    cosets: Sequence[Ints] = ()


class GeneratedGroup(Symmetry):
    """A group that is given by generators.

    A generator permutes the cells, and after them perhaps some further points, such as the vertices
    of a graph. Those tell apart elements that move the cells alike, so that the group gets its true
    order.
    """

    def __init__(self, cells: int) -> None:
        self._size = cells

    @abstractmethod
    def _generators(self) -> Iterator[Ints]: ...

    @cached_property
    def _factors(self) -> Sequence[int]:
        """Small numbers whose product is the order, if that is known beforehand."""
        return ()

    @cached_property
    def _kernel(self) -> Kernel | None:
        """A faster test than that by a stabiliser chain, if there is one."""
        return None

    @cached_property
    def order(self) -> int:
        if self._factors:
            return math.prod(self._factors)
        if self._listed:
            return self._listed.order
        nothing = np.zeros((1, self._size), dtype=np.uint8)
        return self.native().stabiliser_orders(nothing, Deadline.in_force().expired)[0]

    def generators(self) -> Iterator[Ints]:
        return (move[: self._size] for move in self._generators())

    def _faithful_generators(self) -> Iterator[Ints]:
        return self._generators()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        if not labelled:
            self._require_test()
            moves = self._listed.elements[:, : self._size] if self._listed else self.generators()
            yield from map(leading_moved, moves)

    def _search_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        if labelled or self._listed:
            return self.lex_pairs(labelled)
        return (leading_moved(move, len(move)) for move in self.generators())

    def native(self) -> _native.Canon:
        if self._listed:
            return self._listed.native()
        if self._kernel:
            name, arguments, cosets = self._kernel
            return _native.Canon(name, arguments | named(cosets=cosets) if cosets else arguments)
        self._require_test()
        given = named(cells=self._size, degree=self._table.shape[1], generators=self._table)
        return _native.Canon("generated_group", given | named(factors=self._factors))

    @property
    def testable(self) -> bool:
        """Whether it has a canonicity test: it needs a kernel, few elements or few cells."""
        return self._size <= _native.MAX_GROUP_CELLS or bool(self._kernel or self._listed)

    def _require_test(self) -> None:
        if not self.testable:
            raise InputError(
                f"a group this large may permute at most {_native.MAX_GROUP_CELLS:,} cells, "
                f"not {self._size:,}; only the labelled objects can be listed"
            )

    @cached_property
    def _table(self) -> Ints:
        return ints(list(self._generators()))

    @cached_property
    def _listed(self) -> ListedGroup | None:
        """Every element, if they are few."""
        chained = self._size <= _native.MAX_GROUP_CELLS
        most = LISTED_ELEMENTS if chained else max(LISTED_ENTRIES // self._size, 2)
        elements = None if math.prod(self._factors) > most else closure(self._generators(), most)
        if elements is None:
            return None
        return (
            ListedGroup(ints(elements)[:, : self._size])
            if elements
            else ListedGroup.trivial(self._size)
        )
