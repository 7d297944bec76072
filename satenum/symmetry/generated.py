"""Any group, given by generators."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum import _native
from satenum.arrays import Ints, ints
from satenum.deadline import Deadline
from satenum.errors import InputError
from satenum.symmetry.base import Symmetry
from satenum.symmetry.listed import ListedGroup, leading_moved

LISTED_ELEMENTS = 256  # up to here, trying every element beats a stabiliser chain
LISTED_ENTRIES = 1 << 25  # the most that a group on too many cells for a chain may list


class GeneratedGroup(Symmetry):
    """Generators permute the cells, and after those any further points that tell them apart."""

    def __init__(self, cells: int) -> None:
        self._size = cells

    @abstractmethod
    def _generators(self) -> Iterator[Ints]: ...

    @cached_property
    def _factors(self) -> Sequence[int]:
        """Small numbers whose product is the order, if that is known beforehand."""
        return ()

    @cached_property
    def order(self) -> int:
        if self._factors:
            return math.prod(self._factors)
        nothing = np.zeros((1, self._size), dtype=np.uint8)
        return self._chain().stabiliser_orders(nothing, Deadline().expired)[0]

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        if not labelled:
            moves = self._listed.elements if self._listed else self._table
            yield from map(leading_moved, moves[:, : self._size])

    def native(self) -> _native.Canon:
        return self._listed.native() if self._listed else self._chain()

    def _chain(self) -> _native.Canon:
        table = self._table
        shape = ints([self._size, table.shape[1]])
        return _native.Canon("generated_group", [shape, table, ints(self._factors)])

    @cached_property
    def _table(self) -> Ints:
        if self._size > _native.MAX_GROUP_CELLS and not self._is_small:
            raise InputError(
                f"a group this large may permute at most {_native.MAX_GROUP_CELLS:,} cells, "
                f"not {self._size:,}; only the labelled objects can be listed"
            )
        return ints(list(self._generators()) or [np.arange(self._size + 1)])

    @property
    def _is_small(self) -> bool:
        if self._size <= _native.MAX_GROUP_CELLS:
            return self.order <= LISTED_ELEMENTS
        return bool(self._factors) and self.order * self._size <= LISTED_ENTRIES

    @cached_property
    def _listed(self) -> ListedGroup | None:
        if not self._is_small:
            return None
        elements = [ints(np.arange(self._table.shape[1]))]
        seen = {elements[0].tobytes()}
        for element in elements:
            for product in self._table[:, element]:
                if product.tobytes() not in seen:
                    seen.add(product.tobytes())
                    elements.append(product)
        return ListedGroup(ints(elements)[:, : self._size])
