"""satenum count examples/kochen_specker.py --n 17"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from satenum import Family

SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]


@dataclass(frozen=True)
class KochenSpeckerCandidates(Family):
    """Graphs that could show which vectors of a least Kochen-Specker system are orthogonal.

    n: the number of vertices
    """

    n: int

    def encode(self, model):
        edge = model.graph(self.n)
        model.require_graph(edge, min_degree=3, max_chromatic=4, forbid=[SQUARE])
        triples = np.array(list(combinations(range(self.n), 3)), dtype=int).reshape(-1, 3)
        triangle = model.all_of(edge[triples, np.roll(triples, 1, axis=1)])
        for vertex in range(self.n):
            model.require(triangle[(triples == vertex).any(axis=1)].any())
        # There is no colouring with 0 and 1 in which no edge is all 1 and no triangle all 0.
        with model.there_is_no():
            one = model.variables(self.n)
            model.require(~(edge & one[:, None] & one)[np.triu_indices(self.n, 1)])
            model.require(triangle.implies(one[triples].any(axis=1)))
