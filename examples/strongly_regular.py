"""satenum count examples/strongly_regular.py --n 16 --k 6 --lam 2 --mu 2"""

from dataclasses import dataclass
from itertools import permutations

from satenum import Family


@dataclass(frozen=True)
class StronglyRegularGraphs(Family):
    """Regular graphs in which the common neighbours of two vertices are as many as their edge says.

    n: the number of vertices
    k: the degree
    lam: the common neighbours of two vertices that are joined
    mu: the same for two that are not
    """

    n: int
    k: int
    lam: int
    mu: int

    def encode(self, model):
        edge = model.graph(self.n)
        model.require(edge.sum(axis=1) == self.k)
        for a, b in permutations(range(self.n), 2):
            common = sum(edge[a] & edge[b])
            model.require(common == self.mu + (self.lam - self.mu) * edge[a, b])
            # This follows, but stating it lets the search prune more.
            apart = sum(edge[a] & ~edge[b])
            model.require(apart == self.k - self.mu - (self.lam - self.mu) * edge[a, b])
