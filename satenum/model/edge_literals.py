"""The cells of a subgraph, by the labels of its vertices."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from satenum.model.constraints.builder import Builder
from satenum.model.expressions.expression import Literal, literal_array
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

if TYPE_CHECKING:
    from satenum.groups.graphs.graph import Graph


class EdgeLiterals:
    """`x[a, b]` is the literal of an edge, by its labels, and `x[a]` all those at a vertex.

    A pair that is no edge is always false. One of several parallel edges is `x[a, b, key]`.
    """

    def __init__(self, graph: "Graph") -> None:
        self._graph = graph
        self._number = {label: i for i, label in enumerate(graph.labels)}

    def __getitem__(self, index: Any) -> Any:
        graph = self._graph
        if not isinstance(index, Hashable):
            raise InputError(f"edges are picked by the labels of vertices, not by {shown(index)}")
        if not isinstance(index, tuple) or index in self._number or len(index) not in (2, 3):
            return literal_array(ints(graph.incident[self._vertex(index)] + 1))
        a, b = map(self._vertex, index[:2])
        found = np.intersect1d(graph.incident[a], graph.incident[b]).tolist() if a != b else []
        found = [edge for edge in found if index[2:] in ((), graph.edges[edge][2:])]
        if len(found) > 1 or (index[2:] and not found):
            raise InputError(f"{shown(index)} is not one edge; name a parallel one by its key")
        return Literal(found[0] + 1 if found else len(graph.edges) + 1)

    def _vertex(self, label: Hashable) -> int:
        if label not in self._number:
            raise InputError(f"the graph has no vertex {shown(label)}")
        return self._number[label]


def adjacency(edges: EdgeLiterals, builder: Builder) -> Ints:
    """A symmetric matrix of literals, with a gate for each set of parallel edges."""
    graph = edges._graph
    builder.charge(len(graph.labels) ** 2)
    matrix = ints(np.full((len(graph.labels),) * 2, builder.false))
    for cell, (a, b) in enumerate(graph.ends.tolist(), 1):
        is_first = matrix[a, b] == builder.false
        matrix[a, b] = matrix[b, a] = (
            cell if is_first else builder.any_of([[matrix[a, b], cell]])[0]
        )
    return matrix
