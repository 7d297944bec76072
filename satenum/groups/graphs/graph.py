"""An undirected graph of the user's, which may have parallel edges and loops."""

from collections.abc import Hashable, Iterable, Set
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.errors import InputError
from satenum.support.labels import in_order, leading, plain
from satenum.support.parameters import shown

MAX_SIZE = 500_000  # vertices, and edges


class Graph:
    """Immutable. Vertices are numbered in the order of `labels`, and edges ascend by those numbers.

    An edge is two labels and perhaps a key; those without one are numbered among their parallels.
    """

    lost_attributes = ""  # the names of those in its file that tell vertices or edges apart

    def __init__(self, vertices: Iterable[Hashable], edges: Iterable[tuple[Any, ...]]) -> None:
        self.labels = in_order(vertices)
        if not self.labels:
            raise InputError("the graph has no vertices; at least one is needed")
        check_size(len(self.labels), 0)
        number = {label: i for i, label in enumerate(self.labels)}
        given = list(edges)
        ends = np.sort(ints([number[label] for edge in given for label in edge[:2]]).reshape(-1, 2))
        order = np.lexsort(ends.T[::-1])
        is_loop = ends[order, 0] == ends[order, 1]
        self.loops = tuple(ends[order[is_loop], 0].tolist())
        self.ends = ends[proper := order[~is_loop]]
        pairs = zip(
            *(map(self.labels.__getitem__, side) for side in self.ends.T.tolist()), strict=True
        )
        self.edges: tuple[tuple[Any, ...], ...] = tuple(pairs)
        if (self.ends[1:] == self.ends[:-1]).all(axis=1).any():
            numbers = (i for _, same in groupby(self.ends.tolist()) for i, _ in enumerate(same))
            keys = (
                (*given[place], i)[2] for place, i in zip(proper.tolist(), numbers, strict=True)
            )
            self.edges = tuple((*pair, key) for pair, key in zip(self.edges, keys, strict=True))

    @cached_property
    def incident(self) -> list[NDArray[np.intp]]:
        """For each vertex, the numbers of its edges."""
        return np.split(
            np.argsort(self.ends.ravel(), kind="stable") // 2, self.degrees.cumsum()[:-1]
        )

    @cached_property
    def degrees(self) -> NDArray[np.intp]:
        return np.bincount(self.ends.ravel(), minlength=len(self.labels))

    @cached_property
    def components(self) -> int:
        forest = Forest(len(self.labels))
        return len(self.labels) - sum(forest.join(a, b) for a, b in self.ends.tolist())

    def as_json(self) -> dict[str, Any]:
        """Without its labels and keys."""
        loops = [[vertex, vertex] for vertex in self.loops]
        return {"vertices": len(self.labels), "edges": self.ends.tolist() + loops}

    @classmethod
    def from_json(cls, data: Any) -> "Graph":
        check_size(data["vertices"], len(data["edges"]))
        return cls(range(data["vertices"]), ((a, b) for a, b in data["edges"]))

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Graph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"<graph with {len(self.labels)} vertices and {len(self.edges)} edges>"

    @property
    def _key(self) -> Hashable:
        return self.labels, self.edges, self.loops


class Forest:
    """The components of a growing set of edges."""

    def __init__(self, vertices: int) -> None:
        self._leader = list(range(vertices))

    def leader(self, vertex: int) -> int:
        leader = self._leader
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    def join(self, a: int, b: int) -> bool:
        """Whether the two were apart."""
        a, b = self.leader(a), self.leader(b)
        self._leader[max(a, b)] = min(a, b)
        return a != b

    def components(self) -> Ints:
        """For each vertex, the number of its component."""
        leaders = np.array(self._leader)
        while (leaders != leaders[leaders]).any():
            leaders = leaders[leaders]
        return ints(np.cumsum(leaders == np.arange(len(leaders)))[leaders] - 1)


def check_size(vertices: int, edges: int) -> None:
    if max(vertices, edges) > MAX_SIZE:
        raise InputError(f"the graph is past the limit of {MAX_SIZE:,} vertices and as many edges")


def as_graph(source: Any) -> Graph:
    """From a NetworkX graph or a list of pairs."""
    if isinstance(source, Graph):
        return source
    if hasattr(source, "is_directed"):
        if source.is_directed():
            raise InputError("the graph is directed; pass graph.to_undirected() if that is meant")
        check_size(len(source), source.number_of_edges())
        return Graph(source, source.edges(keys=True) if source.is_multigraph() else source.edges)
    # The edges of a NetworkX graph are a mapping as well as a set.
    rows = leading(iter(source) if isinstance(source, Set) else source, MAX_SIZE + 1)
    if rows is None:
        raise InputError(f"a graph is a NetworkX graph or a list of edges, not {shown(source)}")
    check_size(0, len(rows))
    edges = []
    for index, row in enumerate(rows):
        edge = tuple(map(plain, leading(row, 3) or ()))
        if len(edge) != 2 or not all(map(_is_label, edge)):
            raise InputError(
                f"edge {index}: expected two hashable labels, not {shown(row)}; for a matrix, "
                "use from_adjacency or from_incidence"
            )
        edges.append(edge)
    return Graph((label for edge in edges for label in edge), edges)


def _is_label(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return value is not None and bool(value == value)


def from_adjacency(source: Any) -> Graph:
    """An entry is the number of edges between two vertices."""
    matrix = _whole_matrix(source)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    for i, j in np.argwhere(matrix != matrix.T):
        raise InputError(f"entries ({i}, {j}) and ({j}, {i}) differ, so the graph is directed")
    for i, j in np.argwhere(matrix < 0):
        raise InputError(f"entry ({i}, {j}) is negative; it must be a number of edges")
    upper = np.triu(matrix)
    check_size(len(matrix), upper.sum())
    pairs = np.argwhere(upper).repeat(upper[upper > 0], axis=0)
    return Graph(range(len(matrix)), map(tuple, pairs.tolist()))


def from_incidence(source: Any) -> Graph:
    """A row for each vertex and a column for each edge, which is its key among parallel ones."""
    matrix = _whole_matrix(source)
    check_size(*matrix.shape)
    edges = []
    for index, column in enumerate(matrix.T):
        ends = np.flatnonzero(column).tolist()
        if sorted(column[ends].tolist()) not in ([1, 1], [-1, 1], [1], [2], []):
            raise InputError(
                f"column {index} of the incidence matrix is no edge: it needs two ones (or 1 and "
                "-1, or one entry for a loop), with a row for each vertex"
            )
        edges += [(ends[0], ends[-1], index)] if ends else []
    return Graph(range(len(matrix)), edges)


def _whole_matrix(source: Any) -> NDArray[np.int64]:
    try:
        matrix = np.asarray(source.toarray() if hasattr(source, "toarray") else source, dtype=float)
    except (ValueError, TypeError, OverflowError):
        raise InputError("a matrix needs rows of numbers, all of one length") from None
    if matrix.ndim != 2:
        raise InputError(f"expected a matrix, not an array of shape {matrix.shape}")
    for i, j in np.argwhere(~(abs(matrix) <= MAX_SIZE) | (matrix != np.round(matrix))):
        raise InputError(f"entry ({i}, {j}) is {matrix[i, j]:g}, which is no number of edges")
    return matrix.astype(np.int64)
