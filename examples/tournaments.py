"""satenum count examples/tournaments.py --n 8"""

from dataclasses import dataclass
from itertools import combinations

from satenum import Family, Relabelling


@dataclass(frozen=True)
class Tournaments(Family):
    """Ways to orient every edge of the complete graph.

    n: the number of players
    """

    n: int

    def encode(self, model):
        beats = model.matrix(self.n, self.n, symmetry=Relabelling)
        for i in range(self.n):
            model.clause([-beats[i, i]])
        for i, j in combinations(range(self.n), 2):
            model.exactly(1, [beats[i, j], beats[j, i]])

    def count_labelled(self):
        return 2 ** (self.n * (self.n - 1) // 2)
