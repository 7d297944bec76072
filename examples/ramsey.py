"""satenum count examples/ramsey.py --n 13 --s 3 --t 5"""

from dataclasses import dataclass
from itertools import combinations

from satenum import Family


@dataclass(frozen=True)
class RamseyGraphs(Family):
    """Graphs with no s vertices all joined, and no t with none joined.

    n: the number of vertices
    s: the size of the forbidden clique
    t: the size of the forbidden independent set
    """

    n: int
    s: int
    t: int

    def encode(self, model):
        edge = model.graph(self.n)
        for clique in combinations(range(self.n), self.s):
            model.clause(-edge[pair] for pair in combinations(clique, 2))
        for independent in combinations(range(self.n), self.t):
            model.clause(edge[pair] for pair in combinations(independent, 2))
