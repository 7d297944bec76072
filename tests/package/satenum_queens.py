"""A package apart from satenum, which adds two families through the public interface alone."""

import math
from collections import Counter
from dataclasses import dataclass

from satenum import Family, Generators, Statistics, methods


@dataclass(frozen=True)
class Rooks(Family):
    """Ways to place n rooks that do not attack each other, up to the symmetries of the board."""

    n: int

    def encode(self, model):
        board = Generators([lambda r, c: (c, r), lambda r, c: (self.n - 1 - r, c)])
        piece = model.array(self.n, self.n, symmetry=board, one_hot=True)
        for column in piece.T:
            model.exactly(1, column)

    def further_methods(self):
        yield methods.Search((), self.placements, self.complete)
        yield methods.Facts(self.in_corners, CornerStatistics.of)
        yield methods.Weights("corners", lambda: lambda r, c: int({r, c} <= {0, self.n - 1}))
        if self.labelled:
            yield methods.Formula(lambda run: math.factorial(self.n))
            yield methods.Sampler(lambda size, rng, run: (self.shuffled(rng) for _ in range(size)))

    def placements(self, columns):
        return [(*columns, c) for c in range(self.n) if c not in columns]

    def complete(self, columns):
        return columns if len(columns) == self.n else None

    def shuffled(self, rng):
        return rng.sample(range(self.n), self.n)

    def in_corners(self, batch, orders, run):
        corners = batch[:, [0, self.n - 1, -self.n, -1]].any(axis=1)
        return Counter(zip(orders, corners.tolist(), strict=True))


@dataclass(frozen=True)
class CornerStatistics(Statistics):
    with_a_corner: int

    @classmethod
    def of(cls, tally, plain):
        return cls(**vars(plain), with_a_corner=sum(n for (_, has), n in tally.items() if has))


@dataclass(frozen=True)
class Queens(Rooks):
    """The same for queens. Its constraints are others, so it has a search of its own."""

    def encode(self, model):
        super().encode(model)
        piece = model.cells.reshape(self.n, self.n)
        for offset in range(-self.n, self.n):
            model.at_most(1, piece.diagonal(offset))
            model.at_most(1, piece[::-1].diagonal(offset))

    def further_methods(self):
        yield methods.Search((), self.safe_placements, self.complete)
        yield methods.Finder(
            lambda run: (
                [*range(1, self.n, 2), *range(0, self.n, 2)] if self.n % 6 in (0, 4) else None
            )
        )

    def safe_placements(self, columns):
        for *_, c in self.placements(columns):
            if all(abs(c - other) != len(columns) - r for r, other in enumerate(columns)):
                yield *columns, c
