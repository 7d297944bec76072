"""satenum count examples/kirkman.py --v 9"""

from dataclasses import dataclass
from itertools import combinations, permutations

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
        model.require(together.sum(axis=2) == 2)
        for a, b in combinations(range(v), 2):
            model.require(sum(together[:, a, b]) == 1)
        for a, b, c in permutations(range(v), 3):
            if b < c:
                model.require((together[:, a, b] & together[:, a, c]).implies(together[:, b, c]))
