"""The group of a structure: all relabellings of its sets that keep the named elements in place."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum.groups.generated import GeneratedGroup, Kernel
from satenum.groups.parts import order_factors, part_numbers, swaps
from satenum.groups.signature import TRUTH, Signature
from satenum.support.arrays import Ints, ints


class OnTables(GeneratedGroup):
    """After the cells comes a point for each element."""

    def __init__(self, signature: Signature, fixed: frozenset[tuple[int, int]]) -> None:
        super().__init__(signature.cell_count)
        self._signature = signature
        self._fixed = fixed
        self._part_of = [
            part_numbers(tuple((element,) for owner, element in fixed if owner == number), size)
            for number, size in enumerate(signature.sizes)
        ]

    @property
    def _takes_complements(self) -> bool:
        return False

    @cached_property
    def _factors(self) -> Sequence[int]:
        return [1, *(k for part_of in self._part_of for k in order_factors(part_of))]

    @cached_property
    def _kernel(self) -> Kernel:
        return Kernel("tables", self._signature.arguments(self._fixed))

    def _generators(self) -> Iterator[Ints]:
        sizes = self._signature.sizes
        for number, part_of in enumerate(self._part_of):
            first = sum(sizes[:number])
            for swap in swaps(part_of):
                move = ints(np.arange(sum(sizes)))
                move[first : first + len(swap)] = first + swap
                yield ints(np.append(self.on_cells(move), self._size + move))

    def on_cells(self, move: Ints) -> Ints:
        """From a permutation of the elements of all sets, which are numbered one after another."""
        signature, images = self._signature, ints(np.arange(self._size))
        starts = np.cumsum([0, *signature.sizes])
        for table, cells in zip(signature.tables, signature.cells, strict=True):
            moved = cells
            for axis, along in enumerate((*table.arguments, table.result)):
                if along != TRUTH:
                    moved = moved.take(
                        move[starts[along] : starts[along + 1]] - starts[along], axis
                    )
            images[cells] = moved
        return images
