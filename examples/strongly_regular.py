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
        model.require_graph(edge, min_degree=self.k, max_degree=self.k)
        for a, b in permutations(range(self.n), 2):
            others = [c for c in range(self.n) if c not in (a, b)]
            # With the degree, each of these sums implies the other, but both together prune more.
            for rest, joined, apart in (
                (edge[b, others], self.lam, self.mu),
                (-edge[b, others], self.k - 1 - self.lam, self.k - self.mu),
            ):
                terms = [*model.both(edge[a, others], rest), edge[a, b]]
                weights = [1] * len(others) + [apart - joined]
                model.weighted_sum(terms, weights, at_least=apart, at_most=apart)
