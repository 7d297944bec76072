"""Planarity."""

from satenum.model.constraints.lazy import GraphRule
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline


class Planar(GraphRule):
    name = "planar"
    claim = "the graph is planar"
    survives_isolation = True

    def settings(self, deadline: Deadline) -> Arguments:
        return named(n=len(self.literals))

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """The witness is the edges of a subdivision of K5 or K3,3."""
        if (graph := self._known_subgraph(witness, known)) is None:
            return False
        for vertex in [vertex for vertex in graph if len(graph[vertex]) == 2]:
            a, b = graph.pop(vertex)
            if b in graph[a]:
                return False
            graph[a] ^= {vertex, b}
            graph[b] ^= {vertex, a}
        degrees, sides = [*map(len, graph.values())], set(map(frozenset, graph.values()))
        return degrees == [4] * 5 or (degrees == [3] * 6 and len(sides) == 2)
