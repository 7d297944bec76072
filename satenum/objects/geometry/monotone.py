"""A path and a polygon through any points, found by sorting them.

Two points that are next to each other in a sweep have none between them, and the edges of a chain
of such points cannot cross.
"""

from itertools import pairwise
from random import Random

from satenum.objects.geometry.point_set import PointSet

Edges = list[tuple[int, int]]


def swept(plane: PointSet, rng: Random) -> list[int]:
    """The points in the order in which a line of random slope meets them."""
    a, b = rng.choice([-1, 1]) * rng.randint(1, 1000), rng.randint(-1000, 1000)
    keys = [(a * x + b * y, y) for x, y in plane.points]
    return sorted(range(plane.size), key=keys.__getitem__)


def path(plane: PointSet, rng: Random) -> Edges:
    return list(pairwise(swept(plane, rng)))


def polygon(plane: PointSet, rng: Random) -> Edges:
    """Two chains, on either side of the line from the first point to the last.

    Points on that line join the second chain, so the first must be on a side that has some.
    """
    first, *inner, last = swept(plane, rng)
    sides = plane.turns[first, last]
    side = 1 if (sides > 0).any() else -1
    chains = ([p for p in inner if (sides[p] == side) == is_first] for is_first in (True, False))
    return [edge for chain in chains for edge in pairwise([first, *chain, last])]
