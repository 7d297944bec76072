"""The first half of a model: declaring the cells, and the group that acts on them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from satenum.arrays import Ints, ints
from satenum.errors import InputError
from satenum.layout import EdgeLayout, Layout, MatrixLayout
from satenum.parameters import shown, whole_number
from satenum.symmetry.base import Symmetry
from satenum.symmetry.listed import ListedGroup

if TYPE_CHECKING:
    from satenum.structures.graph import Graph

Group: TypeAlias = Callable[..., Symmetry] | None
"""From the shape of an array to the symmetry of its cells."""


class Cells(ABC):
    _layout: Layout | None = None
    _named: Any = None  # the literals, as the declaration returned them

    @abstractmethod
    def exactly(self, count: int, literals: Any) -> None: ...

    @abstractmethod
    def _charge(self, literals: int) -> None: ...

    @abstractmethod
    def _declare(self, layout: Layout) -> None: ...

    def matrix(
        self, rows: int, columns: int, *, symmetry: Group = None, rigid: bool = False
    ) -> Ints:
        """Declare the cells as the entries of a matrix, and return their literals.

        With `rigid`, only objects that no symmetry but the identity fixes are kept.
        """
        return self.array(rows, columns, symmetry=symmetry, rigid=rigid)

    def array(
        self, *sizes: int, symmetry: Group = None, rigid: bool = False, one_hot: bool = False
    ) -> Ints:
        """The same for any number of axes.

        With `one_hot`, exactly one cell is true along the last axis, so the object is a table of
        numbers: entry [i, j] is k when cell [i, j, k] is true.
        """
        shape = self._shape_of(sizes)
        size = math.prod(shape)
        group = symmetry(*shape) if callable(symmetry) else symmetry or ListedGroup.trivial(size)
        if not isinstance(group, Symmetry):
            raise InputError(
                f"{shown(symmetry)} is no symmetry; use Relabelling, RowsAndColumns, Axes(...) "
                "or Generators(...)"
            )
        self._declare(MatrixLayout(size, group, shape, rigid=rigid, one_hot=one_hot))
        self._named = self.cells.reshape(shape)
        return self._one_hot(self.cells.reshape(shape)) if one_hot else self.cells.reshape(shape)

    def edges(
        self,
        vertices: int,
        edges: Iterable[tuple[int, int]],
        *,
        symmetry: Iterable[ArrayLike] | Callable[[], Iterable[ArrayLike]] = (),
    ) -> Ints:
        """Declare the cells as the possible edges of a graph, in ascending order.

        `symmetry` is vertex permutations that keep those edges and generate the group, or a
        function that gives them when they are needed. The result is a symmetric matrix of literals,
        in which a pair that is no edge is always false.
        """
        from satenum.symmetry.generators import VertexPermutations

        self._shape_of((vertices, vertices))
        pairs = tuple(sorted({(a, b) if a < b else (b, a) for a, b in edges}))
        ends = ints(pairs).reshape(-1, 2)
        a, b = ends.T
        if ((a < 0) | (a == b) | (b >= vertices)).any():
            raise InputError(f"an edge must join two different vertices from 0 to {vertices - 1}")
        cell = np.full((vertices, vertices), len(pairs), dtype=np.int32)
        cell[a, b] = cell[b, a] = np.arange(len(pairs))
        group = VertexPermutations(cell, ends, symmetry)
        self._declare(EdgeLayout(len(pairs), group, tuple(range(vertices)), pairs, ends))
        self._named = cell + 1
        return cell + 1

    def subgraph(self, graph: Any) -> "EdgeLiterals":
        """Declare the cells as the edges of a given graph, with its automorphisms as the group.

        The graph is a NetworkX graph or an edge list.
        """
        from satenum.structures.graph import as_graph
        from satenum.symmetry.automorphisms import Automorphisms

        given = as_graph(graph)
        group = Automorphisms(given)
        self._declare(EdgeLayout(len(given.ends), group, given.labels, given.edges, given.ends))
        self._named = literals = EdgeLiterals(given)
        return literals

    @property
    def cells(self) -> Ints:
        """The literals of all cells, in order."""
        return np.arange(1, self._false, dtype=np.int32)

    @property
    def _false(self) -> int:
        """The variable after the cells, which is always false."""
        if self._layout is None:
            raise InputError("encode must first declare its cells, by model.matrix or model.edges")
        return self._layout.size + 1

    def _shape_of(self, sizes: tuple[int, ...]) -> tuple[int, ...]:
        shape = tuple(whole_number("the length of an axis", size, least=0) for size in sizes)
        if not shape:
            raise InputError("an array needs at least one axis")
        self._charge(max(math.prod(shape), *shape))
        return shape

    def _one_hot(self, literals: Ints) -> Ints:
        for entry in np.ndindex(literals.shape[:-1]):
            self.exactly(1, literals[entry])
        return literals


class EdgeLiterals:
    """`x[a, b]` is the literal of an edge, by its labels, and `x[a]` all those at a vertex.

    A pair that is no edge is always false. One of several parallel edges is `x[a, b, key]`.
    """

    def __init__(self, graph: "Graph") -> None:
        self._graph = graph
        self._number = {label: i for i, label in enumerate(graph.labels)}

    def __getitem__(self, index: Any) -> Any:
        graph = self._graph
        if not isinstance(index, tuple) or index in self._number or len(index) not in (2, 3):
            return ints(graph.incident[self._vertex(index)] + 1)
        a, b = map(self._vertex, index[:2])
        found = np.intersect1d(graph.incident[a], graph.incident[b]).tolist() if a != b else []
        found = [edge for edge in found if index[2:] in ((), graph.edges[edge][2:])]
        if len(found) > 1 or (index[2:] and not found):
            raise InputError(f"{shown(index)} is not one edge; name a parallel one by its key")
        return found[0] + 1 if found else len(graph.edges) + 1

    def _vertex(self, label: Hashable) -> int:
        if label not in self._number:
            raise InputError(f"the graph has no vertex {shown(label)}")
        return self._number[label]
