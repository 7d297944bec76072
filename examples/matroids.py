"""satenum count examples/matroids.py --n 7"""

from dataclasses import dataclass
from itertools import combinations

from satenum import Family


@dataclass(frozen=True)
class Matroids(Family):
    """Matroids, by their independent sets.

    n: the number of points
    """

    n: int

    def encode(self, model):
        free = model.subsets(self.n)
        model.require(free[()])
        for s in free:
            model.require(free[s].implies(free[s - {a}]) for a in s)
            # It is enough to state the exchange axiom where the larger set has two new points.
            for b, c in combinations(s, 2):
                for a in set(range(self.n)) - s:
                    t = s - {b, c} | {a}
                    model.require((free[s] & free[t]).implies(free[t | {b}] | free[t | {c}]))
