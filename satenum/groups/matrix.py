"""Row and column permutations of a matrix."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from satenum import _native
from satenum.groups.base import OnPoints, Symmetry, on_rows_and_columns
from satenum.groups.permutations import swap_and_cycle
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import whole_number

SECONDS_FOR_A_GROUP = 0.02


class RowsAndColumns(Symmetry):
    """Permutes the rows. The order of the columns never matters, as with the blocks of a design.

    This is the fastest group for incidence matrices. A labelled object is a matrix with its columns
    in descending order, and `aut_order` counts permutations of the rows.
    """

    _shape: tuple[int, int]
    _columns_are_unordered = True

    def __init__(self, rows: int, columns: int) -> None:
        rows, columns = (whole_number("the size of a matrix", n, 0) for n in (rows, columns))
        if rows > _native.MAX_ROWS or columns > _native.MAX_COLUMNS:
            raise InputError(
                f"a matrix of {rows} by {columns} is past the limit for row and column "
                f"permutations, {_native.MAX_ROWS} by {_native.MAX_COLUMNS}"
            )
        self._shape = rows, columns

    @property
    def order(self) -> int:
        return math.factorial(self._shape[0])

    @property
    def _on_points(self) -> OnPoints:
        return on_rows_and_columns(*self._shape, alike=False)

    def generators(self) -> Iterator[Ints]:
        cells = ints(np.arange(math.prod(self._shape))).reshape(self._shape)
        yield from (cells[move].ravel() for move in swap_and_cycle(self._shape[0]))
        yield from self._labelled_generators()

    def _labelled_generators(self) -> Iterator[Ints]:
        cells = ints(np.arange(math.prod(self._shape))).reshape(self._shape)
        return (cells[:, move].ravel() for move in swap_and_cycle(self._shape[1]))

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        cells = ints(np.arange(math.prod(self._shape)) + 1).reshape(self._shape)
        yield from pairwise(cells.T)
        if not labelled:
            yield from pairwise(cells)

    def native(self) -> _native.Canon:
        rows, columns = self._shape
        given = named(rows=rows, columns=columns, ordered_columns=False)
        return _native.Canon("rows_and_columns", given)

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        """The native test is far quicker on small matrices, but may not end on a large design."""
        orders: list[int] = []
        while len(rest := batch[len(orders) :]):
            deadline.check()
            found = self._first_answers("stabiliser_orders", rest, Deadline(SECONDS_FOR_A_GROUP))
            orders += found or [self._order_by_refinement(rest[0], deadline)]
        return orders

    def _order_by_refinement(self, cells: Batch, deadline: Deadline) -> int:
        from satenum.groups.graphs.incidence import incidence_graph  # Few runs come to need it.

        return math.prod(incidence_graph(cells.reshape(self._shape) > 0).group(deadline).factors)

    def _labelled_form(self, batch: Batch) -> Batch:
        """The same matrices with their columns in descending order."""
        if not batch.size:
            return batch
        matrices = batch.reshape(len(batch), *self._shape)
        order = np.lexsort(matrices.transpose(1, 0, 2)[::-1])[:, None, ::-1]
        return np.take_along_axis(matrices, order, axis=2).reshape(batch.shape)
