"""satenum count examples/hadamard.py --n 16"""

from dataclasses import dataclass
from itertools import combinations

from satenum import Axes, Family


@dataclass(frozen=True)
class HadamardMatrices(Family):
    """Matrices of signs with orthogonal rows, up to permuting and negating rows and columns.

    n: the order
    """

    n: int

    def encode(self, model):
        sign = model.integers(self.n, self.n, values=2, symmetry=Axes("rcs", values_per="rc"))
        for a, b in combinations(sign, 2):
            model.require(2 * sum(a == b) == self.n)
