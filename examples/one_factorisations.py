"""satenum count examples/one_factorisations.py --n 8"""

from dataclasses import dataclass
from itertools import combinations

from satenum import Axes, Family


@dataclass(frozen=True)
class OneFactorisations(Family):
    """Ways to split the edges of a complete graph into perfect matchings.

    n: the number of vertices
    """

    n: int

    def encode(self, model):
        n = self.n
        meets = model.array(n - 1, n, n, symmetry=Axes("mvv"))
        model.undirected(meets)
        model.require(meets.sum(axis=2) == 1)
        model.require(sum(meets[:, a, b]) == 1 for a, b in combinations(range(n), 2))
