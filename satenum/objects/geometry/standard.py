"""The standard point configurations. Those that TOPCOM also makes have its numbering."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import combinations, islice, product

from satenum._native import MAX_POINTS
from satenum.objects.geometry.coordinates import (
    MAX_COORDINATES,
    Point,
    PointList,
    check_point_count,
)
from satenum.support.errors import InputError


def _grid(rows: int, columns: int) -> Iterable[Point]:
    return ((x, y) for y in range(rows if columns else 0) for x in range(columns))


def _convex(corners: int) -> Iterable[Point]:
    """On a circle so large that they stay convex when they are rounded."""
    angles = (math.tau * i / corners for i in range(corners))
    return ((round(1e6 * math.cos(a)), round(1e6 * math.sin(a))) for a in angles)


def _cube(dimension: int) -> Iterable[Point]:
    return (corner[::-1] for corner in product((0, 1), repeat=dimension))


def _cyclic(count: int, dimension: int) -> Iterable[Point]:
    return (tuple(t**power for power in range(1, dimension + 1)) for t in range(count))


def _product_of_simplices(a: int, b: int) -> Iterable[Point]:
    pairs = product(range(a + 1), range(a + 1, a + b + 2))
    return (tuple(int(axis in ones) for axis in range(a + b + 2)) for ones in pairs)


def _hypersimplex(length: int, weight: int) -> Iterable[Point]:
    subsets = combinations(range(length), weight)
    return (tuple(int(axis in ones) for axis in range(length)) for ones in subsets)


NAMED: dict[str, tuple[str, Callable[..., Iterable[Point]]]] = {
    "grid": ("3x4", _grid),
    "convex": ("8", _convex),
    "cube": ("3", _cube),
    "cyclic": ("8,4", _cyclic),
    "simplices": ("3x2", _product_of_simplices),
    "hypersimplex": ("5,2", _hypersimplex),
}
"""Each with an example of its sizes."""


def standard_points(text: str) -> PointList:
    name, _, sizes = text.partition(":")
    example, points = NAMED[name]
    if not (match := re.fullmatch(re.sub("[0-9]", "([0-9]{1,99})", example), sizes, re.I)):
        raise InputError(f"cannot read {text!r}: expected the form {name}:{example}")
    if max(numbers := list(map(int, match.groups()))) > max(MAX_POINTS, MAX_COORDINATES):
        raise InputError(f"{text} has too many points or coordinates: the limit is {MAX_POINTS}")
    found = PointList(islice(points(*numbers), MAX_POINTS + 1))
    check_point_count(len(found))
    return found
