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
        model.require(~beats.diagonal())
        model.require(beats[i, j] ^ beats[j, i] for i, j in combinations(range(self.n), 2))

    def count_labelled(self):
        return 2 ** (self.n * (self.n - 1) // 2)
