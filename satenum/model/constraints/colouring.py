"""Bounds on the chromatic number. The parameter is a number of colours."""

from itertools import combinations

import numpy as np

from satenum.model.constraints.base import Stating
from satenum.model.constraints.lazy import GraphRule


class Colourable(GraphRule):
    name = "colourable"
    claim = "the graph has at most its chromatic number"
    survives_isolation = True

    def spell_out(self, builder: Stating) -> None:
        """The colouring takes free variables."""
        n = len(self.literals)
        colours, (a, b) = builder.add_free(n * self.parameter).reshape(n, -1), np.triu_indices(n, 1)
        builder.add(colours)
        for has in colours.T:
            builder.add(-np.column_stack([self.literals[a, b], has[a], has[b]]))

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """The witness is the edges of a subgraph that needs more colours."""
        graph = self._known_subgraph(witness, known)
        return graph is not None and not _can_be_coloured(graph, self.parameter, {})


class Uncolourable(GraphRule):
    name = "uncolourable"
    claim = "the graph has at least its chromatic number"

    def is_witness(self, witness: list[int], known: set[int]) -> bool:
        """The witness is the colour of each vertex."""
        pairs = combinations(range(len(witness)), 2)
        absent = (-self._edge[a][b] for a, b in pairs if witness[a] == witness[b])
        fits = len(witness) == len(self._edge) and max(witness) < self.parameter
        return fits and known.issuperset(absent)


def _can_be_coloured(graph: dict[int, set[int]], colours: int, chosen: dict[int, int]) -> bool:
    barred = {v: {chosen[w] for w in graph[v] if w in chosen} for v in graph if v not in chosen}
    if not barred:
        return True
    vertex = max(barred, key=lambda v: len(barred[v]))
    open_ = set(range(min(colours, len(set(chosen.values())) + 1))) - barred[vertex]
    return any(_can_be_coloured(graph, colours, chosen | {vertex: colour}) for colour in open_)
