"""satenum count examples/one_factorisations.py --n 8"""

from dataclasses import dataclass
from itertools import combinations, product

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
        for matching, a in product(range(n - 1), range(n)):
            model.exactly(1, meets[matching, a])
        for a, b in combinations(range(n), 2):
            model.exactly(1, meets[:, a, b])
