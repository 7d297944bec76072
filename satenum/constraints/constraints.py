"""A finished model, and the few forms that every method of `Model` comes down to.

A literal is a signed integer, as in DIMACS, and cell i is variable i + 1. The variable after the
cells is always false. An object is a value of the cells alone, however many ways there are to set
the other variables.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satenum.cells.layout import Layout
from satenum.constraints.checks import Check
from satenum.constraints.circuit import Gates
from satenum.constraints.lazy import Lazy
from satenum.support.arrays import Batch, Ints, ints

if TYPE_CHECKING:
    from satenum.laws.formulas import Laws


class Sum(NamedTuple):
    """The positive weights of the true literals add up to between `low` and `high`."""

    literals: Ints
    weights: NDArray[np.int64]
    low: int
    high: int


class Shape(NamedTuple):
    """What the true cells must do as undirected edges. Cell i joins `ends[i]`."""

    vertices: int
    ends: Ints
    connected: bool
    acyclic: bool
    mirrored: bool = False  # whether the cells are a symmetric matrix, with each edge in it twice
    complemented: bool = False  # whether the edges are the false cells

    @property
    def counted(self) -> NDArray[np.intp]:
        """The cells that stand for the edges, each edge once."""
        return np.flatnonzero((self.ends[:, 0] <= self.ends[:, 1]) | (not self.mirrored))

    @property
    def literals(self) -> Ints:
        return ints(np.arange(1, len(self.ends) + 1) * (-1 if self.complemented else 1))

    def fault(self, cells: Batch) -> str | None:
        """What a vector lacks: "connected", "acyclic" or nothing."""
        chosen = self.counted[cells[self.counted] != self.complemented]
        joins = self.joins(chosen)
        if self.connected and joins < self.vertices - 1:
            return "connected"
        return "acyclic" if self.acyclic and joins < len(chosen) else None

    def joins(self, cells: Iterable[int]) -> int:
        """The number of edges in a spanning forest of the cells with these indices."""
        from satenum.graphs.graph import Forest  # which the command starts without

        forest = Forest(self.vertices)
        return sum(forest.join(*self.ends[cell].tolist()) for cell in cells)


@dataclass(frozen=True, eq=False, repr=False)
class Conditions:
    """What an object must satisfy."""

    clauses: tuple[Ints, ...]  # blocks of equally long clauses
    sums: tuple[Sum, ...]
    shape: Shape | None
    checks: tuple[Check, ...]
    lazy: tuple[Lazy, ...]

    @property
    def count(self) -> int:
        parts = self.clauses, self.sums, self.checks, self.lazy
        return sum(map(len, parts)) + (self.shape is not None)


@dataclass(frozen=True, eq=False, repr=False)
class Constraints(Conditions):
    """All that a model states. Its arrays are read-only. To add to it, use `Builder.extending`."""

    layout: Layout
    variables: int  # their number, with the cells
    gates: tuple[Gates, ...]  # each after those that it reads
    free: tuple[Ints, ...]  # the variables that the cells do not determine
    size: int  # in literals, which is what the limit on a model counts
    unvouched: Conditions  # those of which nobody has promised that they lose no class
    cells_vouched: bool  # whether such a promise covers the declaration of the cells and the group
    laws: "Laws | None"  # if the cells are tables; that each entry has one value is implied then
    complemented: bool  # whether the cells are the opposites of those that the checks read

    @property
    def false(self) -> int:
        return self.layout.size + 1

    @property
    def cells(self) -> Ints:
        """The literals of all cells, in order."""
        return np.arange(1, self.false, dtype=np.int32)

    def all_clauses(self) -> list[Ints]:
        """The clauses that were stated, and then those that define the gates."""
        defining = [block for gates in self.gates for block in gates.clauses(-self.false)]
        return [*self.clauses, *filter(len, defining)]


def merged_by_width(blocks: Iterable[Ints]) -> list[Ints]:
    """The same clauses in one block for each length."""
    alike = defaultdict(list)
    for block in blocks:
        alike[block.shape[1]].append(block)
    return [np.concatenate(same) for same in alike.values()]
