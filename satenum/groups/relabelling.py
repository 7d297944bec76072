"""Relabellings of the vertices of a relation: the same permutation on rows and columns."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from satenum import _native
from satenum.groups.base import OnPoints, Symmetry, on_rows_and_columns
from satenum.groups.permutations import swap_and_cycle
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import whole_number

if TYPE_CHECKING:
    from satenum.groups.graphs.coloured import Coloured

MAX_FOLDED_VERTICES = 256


def _too_many(vertices: int) -> InputError:
    return InputError(
        f"{vertices} vertices are past the limit of {_native.MAX_VERTICES} vertices, or of "
        f"{MAX_FOLDED_VERTICES} with prescribed automorphisms"
    )


class Relabelling(Symmetry):
    """All relabellings of a square matrix, which is read row by row."""

    _axes_are_alike = True

    def __init__(self, rows: int, columns: int) -> None:
        rows, columns = (whole_number("the size of a matrix", n, 0) for n in (rows, columns))
        if rows != columns:
            raise InputError(f"relabelling needs a square matrix, not {rows} by {columns}")
        if rows > MAX_FOLDED_VERTICES:
            raise _too_many(rows)
        self._n = rows
        self._shape = rows, rows
        self._cells = np.arange(1, rows * rows + 1, dtype=np.int32).reshape(rows, rows)

    def _check_size(self) -> None:
        if self._n > _native.MAX_VERTICES:
            raise _too_many(self._n)

    @property
    def order(self) -> int:
        return math.factorial(self._n)

    @cached_property
    def word(self) -> Ints:
        return self._cells.ravel()

    @property
    def code_cells(self) -> Ints:
        """The cells that spell a canonical matrix's code, most significant first."""
        return self.word[self.word > 0] - 1

    def generators(self) -> Iterator[Ints]:
        return (self._cells[move][:, move].ravel() - 1 for move in swap_and_cycle(self._n))

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        """For each row of a batch, how many relabellings leave it as it is."""
        if self._n <= _native.MAX_VERTICES:
            return super().aut_orders(batch, deadline)
        return [math.prod(self._graph(cells).group(deadline).factors) for cells in batch]

    def _graph(self, cells: Batch) -> "Coloured":
        from satenum.groups.graphs.coloured import Coloured  # A count starts without it.

        arcs = cells.reshape(self._n, self._n)
        loops = arcs.diagonal()
        return Coloured(loops.tolist(), ints(np.argwhere(arcs - np.diag(loops))))

    def code(self, cells: bytes) -> int:
        """The cells in the order of the word, as a binary number."""
        bits = np.frombuffer(cells, dtype=np.uint8)[np.abs(self.word) - 1]
        return int.from_bytes(np.packbits(bits).tobytes()) >> (-len(bits) % 8)

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        """One for each exchange of two vertices; on many vertices, of two nearby ones."""
        if labelled:
            return
        word = self.word
        for a, b in combinations(range(self._n), 2):
            if b - a <= 8:
                swap = np.arange(self._n)
                swap[[a, b]] = b, a
                image = np.sign(word) * self._cells[swap][:, swap].ravel()[np.abs(word) - 1]
                yield word[word != image], image[word != image]

    def native(self) -> _native.Canon:
        return _native.Canon("relabelling", named(n=self._n))

    @property
    def _relabels_vertices(self) -> bool:
        return type(self) is Relabelling  # A subclass may compare in another order.

    @property
    def _on_points(self) -> OnPoints | None:
        n = self._n
        return on_rows_and_columns(n, n, alike=True) if self._relabels_vertices else None


class TriangularRelabelling(Relabelling):
    """The same group on acyclic relations, under the order of Tenzina's triangular code.

    Only upper-triangular matrices compete there, and they are read from the bottom right. That is
    a true lex-leader order under all relabellings once the word starts with the negated entries
    on and below the diagonal. On the triangle alone it would lose classes.
    """

    @cached_property
    def word(self) -> Ints:
        backwards = self._cells[::-1, ::-1]
        return np.append(
            -self._cells[np.tril_indices(self._n)], backwards[np.tril_indices(self._n, -1)]
        )

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        if not labelled:
            for absent in self.word[self.word < 0, None]:
                yield absent, -absent  # "not x is at least x" says that x is false
        yield from super().lex_pairs(labelled)

    def native(self) -> _native.Canon:
        return _native.Canon("relabelling", named(n=self._n, word=self.word))

    def _canonical_labellings(self, batch: Batch, deadline: Deadline) -> Ints:
        """The test takes only triangular matrices, so the vertices are first sorted by height."""
        n = self._n
        arcs, heights = batch.reshape(len(batch), n, n), np.zeros((len(batch), n), dtype=int)
        for _ in range(n):
            heights = (arcs * (heights[:, None] + 1)).max(axis=2)
        order = np.argsort(-heights, axis=1, kind="stable")
        moved = (n * order[:, :, None] + order[:, None]).reshape(batch.shape)
        labellings = super()._canonical_labellings(
            np.take_along_axis(batch, moved, axis=1), deadline
        )
        return ints(np.take_along_axis(moved, labellings, axis=1))

    @property
    def _takes_complements(self) -> bool:
        return False

    def _forbidden_patterns(self) -> list[Ints]:
        """A cycle of each length on the first vertices, without chords.

        A relation with any cycle has such a one once it is relabelled.
        """
        cycles = (np.roll(np.eye(k, dtype=np.int32), 1, axis=1) for k in range(1, self._n + 1))
        return [(self._cells[: len(arcs), : len(arcs)] * (2 * arcs - 1)).ravel() for arcs in cycles]

    def _has_forbidden_pattern(self, cells: Batch) -> bool:
        arcs, starts = cells.reshape(self._cells.shape) > 0, np.ones(self._n, dtype=bool)
        for _ in range(self._n):  # to find where walks with so many arcs start
            starts = arcs @ starts
        return bool(starts.any())
