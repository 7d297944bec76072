"""Writers of graph6, digraph6 and sparse6, as nauty's formats.txt defines them."""

import numpy as np

from satenum import _native
from satenum.engines.problem import Problem
from satenum.engines.tree import LineFormat
from satenum.formats.writer import Writer, graph_cells, refusal
from satenum.methods import NativeSearch
from satenum.model.constraints.equal_cells import representatives
from satenum.model.layout import EdgeLayout, NegatableLayout
from satenum.support.arrays import Batch, Ints, distinct, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

MAX_DENSE_VERTICES = 4096
FEW_GRAPHS = 100


class _Nauty(Writer):
    """Vertices are numbered in the order of their labels."""

    name: str
    mark: bytes

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.n, self.ends = graph_cells(self, self.name)
        digits = 1 if self.n < 63 else 3 if self.n < 258048 else 6
        size = [63 + (self.n >> 6 * place & 63) for place in reversed(range(digits))]
        self._start = self.mark + b"~" * (digits // 3) + bytes(size)
        self._table = self.table()
        self._is_simple: bool | None = None

    def table(self) -> Ints:
        raise NotImplementedError

    def cell_matrix(self) -> Ints:
        if self.n > MAX_DENSE_VERTICES or len(distinct(self.ends @ [self.n, 1])) < len(self.ends):
            raise refusal(
                self.name, f"parallel edges or over {MAX_DENSE_VERTICES} vertices; use sparse6"
            )
        cells = np.full((self.n, self.n), -1, dtype=np.int32)
        for a, b in self.ends.T[::-1], self.ends.T:
            cells[a, b] = np.arange(len(a))
        return cells

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        batch = self.edges_of(batch)
        if self.mark != b"&" and not isinstance(self.layout, EdgeLayout):
            self._check_edges(batch, deadline)
        sparse = self.n * (self.mark == b":")
        return _native.graph_lines(batch, batch.shape[1], self._start, self._table, sparse)

    def line_format(self, search: NativeSearch, deadline: Deadline) -> LineFormat | None:
        n, is_sparse = self.n, self.mark == b":"
        if isinstance(self.layout, NegatableLayout):
            return None
        if search.knows_parents and self.mark != b"&":
            bits = (n - 1) * ((n - 1).bit_length() + 1) if is_sparse else n * (n - 1) // 2
            return LineFormat(self._start, bits, ints([]), forest_vertices=n)
        fits = self.mark == b"&" or isinstance(self.layout, EdgeLayout)
        if is_sparse or not (fits or self._states_simple_graphs(deadline)):
            return None
        return LineFormat(self._start, int(self._table[:, 1].sum()), self._table)

    def _check_edges(self, batch: Batch, deadline: Deadline) -> None:
        """A long list need not be looked at if its model states that the graphs are simple."""
        if self._is_simple is None and len(batch) > FEW_GRAPHS:
            self._is_simple = self._states_simple_graphs(deadline)
        if not self._is_simple:
            matrices = batch.reshape(len(batch), self.n, self.n)
            if (matrices != matrices.transpose(0, 2, 1)).any():
                raise refusal(self.name, "arcs; use digraph6")
            if not self.mark and matrices.diagonal(axis1=1, axis2=2).any():
                raise refusal(self.name, "loops; use digraph6")

    def _states_simple_graphs(self, deadline: Deadline) -> bool:
        if self.layout.size != self.n**2:
            return False
        try:
            model = self.problem.constraints(deadline)
        except TooLarge:
            return False
        equal = representatives(model, [], deadline).reshape(self.n, self.n)
        return np.array_equal(equal, equal.T) and bool((equal.diagonal() == model.false).all())


def _in_runs(cells: Ints) -> Ints:
    """The first of up to eight consecutive cells and their number, with -1 for constant zeros."""
    places = np.arange(len(cells))
    is_first = np.diff(cells, prepend=-3) != (cells >= 0)
    is_first |= cells == 0
    is_first |= (places - np.maximum.accumulate(places * is_first)) % 8 == 0
    starts = np.flatnonzero(is_first)
    return ints(np.column_stack([cells[starts], np.diff(starts, append=len(cells))]))


class Graph6(_Nauty):
    name, mark = "graph6", b""

    def table(self) -> Ints:
        return _in_runs(self.cell_matrix()[np.tril_indices(self.n, -1)])


class Digraph6(_Nauty):
    name, mark = "digraph6", b"&"

    def table(self) -> Ints:
        return _in_runs(self.cell_matrix().ravel())


class Sparse6(_Nauty):
    name, mark = "sparse6", b":"

    def table(self) -> Ints:
        lesser, greater = self.ends.T
        order = np.lexsort((lesser, greater))
        return ints(
            np.column_stack([order, greater[order], lesser[order]])[(lesser <= greater)[order]]
        )
