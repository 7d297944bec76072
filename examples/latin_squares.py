"""satenum count examples/latin_squares.py --n 6"""

from dataclasses import dataclass
from itertools import product

from satenum import Axes, Family


@dataclass(frozen=True)
class LatinSquares(Family):
    """Latin squares, up to permuting the rows, the columns and the symbols.

    n: the order
    """

    n: int

    def encode(self, model):
        n = self.n
        holds = model.array(n, n, n, symmetry=Axes("rcs"), one_hot=True)
        for line, symbol in product(range(n), repeat=2):
            model.exactly(1, holds[line, :, symbol])
            model.exactly(1, holds[:, line, symbol])
