"""One object of a family: a vector of cells, and the ways to read it."""

from itertools import compress
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np
from numpy.typing import NDArray

from satenum.deadline import Deadline
from satenum.layout import Edge, EdgeLayout, Layout, MatrixLayout

if TYPE_CHECKING:
    import networkx as nx


class Solution:
    """An immutable object. Two are equal when their cells stand for the same and are the same."""

    __slots__ = ("_aut_order", "_bits", "_family", "_layout")

    _fields: ClassVar[tuple[str, ...]] = ("cells",)
    """The attributes that describe the object when it is written out."""

    def __init__(self, family: Any, layout: Layout, bits: bytes) -> None:
        self._family = family
        self._layout = layout
        self._bits = bits
        self._aut_order = 0

    @property
    def cells(self) -> tuple[int, ...]:
        """A 0 or 1 for each cell of the family, in order."""
        return tuple(self._bits)

    @property
    def aut_order(self) -> int:
        """How many elements of the family's group leave this object as it is."""
        return self._aut_order_by(Deadline())

    def _aut_order_by(self, deadline: Deadline) -> int:
        if not self._aut_order:
            batch = np.frombuffer(self._bits, dtype=np.uint8)[None]
            (self._aut_order,) = self._layout.symmetry.aut_orders(batch, deadline)
        return self._aut_order

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        return (self._bits, self._layout) == (other._bits, other._layout)

    def __hash__(self) -> int:
        return hash(self._bits)

    def __str__(self) -> str:
        return "".join(map(str, self._bits))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"


class Matrix(Solution):
    """A 0/1 matrix."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("matrix",)

    @property
    def matrix(self) -> NDArray[np.int64]:
        """A new array, with integers wide enough for products such as `matrix @ matrix.T`."""
        shape = cast(MatrixLayout, self._layout).shape
        return np.frombuffer(self._bits, dtype=np.uint8).reshape(shape).astype(np.int64)

    def __str__(self) -> str:
        return " ".join("".join(map(str, row)) for row in self.matrix.tolist())


class EdgeSet(Solution):
    """A graph on the family's vertices."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("edges",)
    _layout: EdgeLayout

    @property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(compress(self._layout.edges, self._bits))

    def to_networkx(self) -> "nx.Graph[int]":
        import networkx as nx

        graph: nx.Graph[int] = nx.empty_graph(self._layout.vertices)
        graph.add_edges_from(self.edges)
        return graph

    def __str__(self) -> str:
        return " ".join(f"{a}-{b}" for a, b in self.edges)
