"""satenum count examples/magic_squares.py --n 4"""

from dataclasses import dataclass

from satenum import Family, Generators, all_different


@dataclass(frozen=True)
class MagicSquares(Family):
    """Squares of the numbers from 1 on, with one sum in each row, column and diagonal."""

    n: int

    def encode(self, model):
        n = self.n
        turns = Generators([lambda r, c: (c, r), lambda r, c: (c, n - 1 - r)])
        entry = model.integers(n, n, values=range(1, n * n + 1), symmetry=turns)
        model.require(all_different(entry))
        for line in *entry, *entry.T, entry.diagonal(), entry[::-1].diagonal():
            model.require(sum(line) == n * (n * n + 1) // 2)
