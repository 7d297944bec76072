"""satenum count examples/latin_squares.py --n 6"""

from dataclasses import dataclass

from satenum import Axes, Family, all_different


@dataclass(frozen=True)
class LatinSquares(Family):
    """Latin squares, up to permuting the rows, the columns and the symbols.

    n: the order
    """

    n: int

    def encode(self, model):
        symbol = model.integers(self.n, self.n, values=self.n, symmetry=Axes("rcs"))
        for line in *symbol, *symbol.T:
            model.require(all_different(line))
