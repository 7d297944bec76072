"""satenum count examples/kirkman.py --v 9"""

from dataclasses import dataclass
from itertools import combinations, permutations, product

from satenum import Axes, Family


@dataclass(frozen=True)
class KirkmanSystems(Family):
    """Daily walks in threes, on which any two of the walkers go together exactly once.

    v: the number of walkers
    """

    v: int

    def encode(self, model):
        v, days = self.v, self.v // 2
        together = model.array(days, v, v, symmetry=Axes("dvv"))
        model.undirected(together)
        for day, a in product(range(days), range(v)):
            model.exactly(2, together[day, a])
        for a, b in combinations(range(v), 2):
            model.exactly(1, together[:, a, b])
        for a, b, c in permutations(range(v), 3):
            if b < c:
                for day in together:
                    model.clause([-day[a, b], -day[a, c], day[b, c]])
