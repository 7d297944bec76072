"""Groups on incidence matrices that have more structure than their rows and columns."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from satenum import _native
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.permutations import swap_and_cycle
from satenum.support.arrays import Batch, Ints, ints, rows_of
from satenum.support.computing import named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError


class _Structured(RowsAndColumns):
    """A subgroup of all permutations of the rows and the columns."""

    _obstacle_to_merging = "cannot take the symmetries of groups of points or of parallel classes"

    @property
    def _on_points(self) -> None:  # type: ignore[override]
        return None

    @property
    def _cells(self) -> Ints:
        return ints(np.arange(math.prod(self._shape))).reshape(self._shape)


class GroupedRows(_Structured):
    """The rows are in consecutive groups of these sizes. Groups of one size may change places."""

    def __init__(self, sizes: Sequence[int], columns: int) -> None:
        super().__init__(sum(sizes), columns)
        self._sizes = ints(sizes)
        self._groups = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])

    @property
    def order(self) -> int:
        alike = Counter(self._sizes.tolist()).items()
        return math.prod(math.factorial(size) ** n * math.factorial(n) for size, n in alike)

    def _exchanges(self) -> Iterator[tuple[Ints, Ints]]:
        """Neighbours in a group, and each group with the next of its size."""
        for group in self._groups:
            yield from pairwise(group[:, None])
        for size in sorted(set(self._sizes.tolist())):
            yield from pairwise(group for group in self._groups if len(group) == size)

    def generators(self) -> Iterator[Ints]:
        for one, other in self._exchanges():
            moved = self._cells
            moved[one], moved[other] = moved[other], moved[one]
            yield moved.ravel()
        yield from self._labelled_generators()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        cells = self._cells + 1
        yield from pairwise(cells.T)
        for one, other in () if labelled else self._exchanges():
            yield cells[one].ravel(), cells[other].ravel()

    def native(self) -> _native.Canon:
        (rows, columns), sizes = self._shape, self._sizes
        given = named(rows=rows, columns=columns, ordered_columns=False)
        given |= named(
            group_start=(np.cumsum(sizes) - sizes).repeat(sizes), group_size=sizes.repeat(sizes)
        )
        return _native.Canon("rows_and_columns", given)


class ParallelClasses(_Structured):
    """The columns are in consecutive classes of one size, each of which has every row once.

    Neither the order of the classes matters, nor that of the columns in a class.
    """

    def __init__(self, rows: int, classes: int, size: int) -> None:
        if not self.can_take(classes, size):
            raise InputError(
                f"{classes} parallel classes of {size} blocks are past the limit of "
                f"{_native.MAX_TABLE_COLUMNS} classes of {_native.MAX_TABLE_VALUES}"
            )
        super().__init__(rows, classes * size)
        self._table = rows, classes, size

    @staticmethod
    def can_take(classes: int, size: int) -> bool:
        return classes <= _native.MAX_TABLE_COLUMNS and size <= _native.MAX_TABLE_VALUES

    @property
    def _takes_complements(self) -> bool:
        return False

    def _labelled_generators(self) -> Iterator[Ints]:
        cells, (_, classes, size) = self._cells.reshape(self._table), self._table
        yield from (cells[:, move].ravel() for move in swap_and_cycle(classes))
        for move in swap_and_cycle(size):
            yield np.concatenate([cells[:, :1, move], cells[:, 1:]], axis=1).ravel()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        cells = self._cells.reshape(self._table) + 1
        classes = cells.swapaxes(0, 1)
        yield from pairwise(own.ravel() for own in classes)
        yield from (pair for own in classes for pair in pairwise(own.T))
        if not labelled:
            yield from pairwise(row.ravel() for row in cells)

    def native(self) -> _native.Canon:
        rows, classes, size = self._table
        return _native.Canon(
            "column_values", named(rows=rows, columns=classes, values=size, flips=False)
        )

    def _labelled_form(self, batch: Batch) -> Batch:
        if not batch.size:
            return batch
        tables = batch.reshape(len(batch), *self._table)
        order = np.lexsort(tables.swapaxes(0, 1)[::-1])[:, None, :, ::-1]
        tables = np.take_along_axis(tables, order, axis=3)
        digits = tables.transpose(1, 3, 0, 2).reshape(-1, len(batch), self._table[1])
        order = np.lexsort(digits[::-1])[:, None, ::-1, None]
        return np.take_along_axis(tables, order, axis=2).reshape(batch.shape)

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        """The test also counts the exchanges of equal classes, which move no row."""
        tables = self._labelled_form(batch).reshape(len(batch), *self._table).swapaxes(1, 2)
        repeats = (Counter(rows_of(table.reshape(len(table), -1))).values() for table in tables)
        idle = (math.prod(map(math.factorial, counts)) for counts in repeats)
        return [a // b for a, b in zip(super().aut_orders(batch, deadline), idle, strict=True)]
