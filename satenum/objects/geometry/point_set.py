"""The geometry of a point set. All of it follows from the turns of the triples, which are exact."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum.objects.geometry.coordinates import Point
from satenum.support.arrays import Ints, NDArray, ints


class PointSet:
    """Distinct points in the plane, any of which may be collinear."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.points = points
        self.size = len(points)

    @cached_property
    def turns(self) -> NDArray[np.int8]:
        """`turns[a, b, c]` is 1 if c lies left of the way from a to b, -1 if right, else 0."""
        scaled = []
        for axis in zip(*self.points, strict=True):
            scale = math.lcm(*(value.denominator for value in axis))
            scaled.append([int((value - axis[0]) * scale) for value in axis])
        fits = all(abs(value) < 1 << 30 for axis in scaled for value in axis)
        x, y = np.array(scaled, dtype=np.int64 if fits else object)
        cross = np.outer(x, y) - np.outer(y, x)
        turns = np.empty((self.size,) * 3, dtype=np.int8)
        for a, row in enumerate(cross):
            turns[a] = np.sign(row[:, None] + cross - row)
        return turns

    @cached_property
    def rank(self) -> Ints:
        """Each point's place in (x, y) order, which on any line is an order along it."""
        return ints(np.argsort(sorted(range(self.size), key=self.points.__getitem__)))

    @cached_property
    def _between(self) -> Ints:
        """How many points lie strictly between a and b."""
        side = np.sign(self.rank[:, None] - self.rank).astype(np.int8)
        return ints(((self.turns == 0) & (side[:, None, :] * side[None, :, :] < 0)).sum(axis=2))

    @cached_property
    def _left(self) -> Ints:
        """How many points lie left of the way from a to b."""
        return ints((self.turns > 0).sum(axis=2))

    @cached_property
    def collinear(self) -> bool:
        return not self.turns.any()

    @cached_property
    def edges(self) -> Ints:
        """The segments that pass through no third point, as ascending pairs, ascending."""
        return ints(np.argwhere(np.triu(self._between == 0, 1)))

    @cached_property
    def boundary(self) -> Ints:
        """The points on the boundary of the convex hull."""
        return ints(np.flatnonzero((self._left == 0).sum(axis=1) > 1))

    def along(self, a: int, b: int) -> list[int]:
        """The points of a segment, from a to b."""
        low, high = sorted(self.rank[[a, b]])
        on = np.flatnonzero((self.turns[a, b] == 0) & (low <= self.rank) & (self.rank <= high))
        return sorted(on.tolist(), key=lambda point: abs(self.rank[point] - self.rank[a]))

    def crossings(self, edges: Ints, among: Ints) -> Iterator[NDArray[np.intp]]:
        """For each edge, the places in `among` of those that cross it."""
        c, d = np.ascontiguousarray(among.T, dtype=np.intp)
        side_of_edges = np.ascontiguousarray(self.turns[c, d].T)
        for a, b in edges:
            side = self.turns[a, b]
            yield np.flatnonzero(
                (side[c] * side[d] < 0) & (side_of_edges[a] * side_of_edges[b] < 0)
            )

    def is_empty_triangle(self, a: int, b: int, c: int) -> bool:
        """Whether a proper triangle has no point strictly inside."""
        turns = self.turns
        return not (abs(turns[a, b] + turns[b, c] + turns[c, a]) == 3).any()

    @cached_property
    def symmetries(self) -> Ints:
        """The permutations that keep betweenness, and keep every turn or reverse every turn.

        One of them is fixed by where it takes a boundary point, since it keeps or reverses the
        order in which the others are seen from there. It keeps the turns exactly if it keeps the
        number of points left of every line (Goodman and Pollack, Multidimensional sorting, 1983).
        """
        if self.collinear:
            mirrored = np.argsort(self.rank)[::-1][self.rank]
            return ints(np.unique([np.arange(self.size), mirrored], axis=0))
        views = [  # from within a side, it takes both counts to tell every ray from the others
            (left, np.lexsort((self._between[point], left.T[point], left[point])))
            for left in (self._left, self._left.T)
            for point in self.boundary
        ]
        place = np.argsort(views[0][1])
        moves = ((left, order[place]) for left, order in views)
        return ints([move for left, move in moves if (left[move][:, move] == self._left).all()])
