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
        n = self.n
        sign = model.array(n, n, 2, symmetry=Axes("rcs", values_per="rc"), one_hot=True)
        for a, b in combinations(sign, 2):
            agree = model.any_of(model.both(a, b))
            model.weighted_sum(agree, 2, at_least=n, at_most=n)
