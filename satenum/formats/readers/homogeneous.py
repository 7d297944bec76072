"""Points of a plane in three homogeneous coordinates, as TOPCOM takes them."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any

from satenum.formats.readers.document import Document
from satenum.objects.geometry.coordinates import PointList, exact_number, exact_points
from satenum.support.errors import InputError


def in_the_plane(document: Document, triples: list[Any], is_said: bool) -> PointList:
    """Unless they are said to be homogeneous, they must also lie in a plane as points of space."""
    vectors = [tuple(Fraction(exact_number(c)) for c in triple) for triple in triples]
    if all(vector[2] == 1 for vector in vectors):
        return PointList(exact_points([triple[:2] for triple in triples]))
    steps = [[p - q for p, q in zip(vector, vectors[0], strict=True)] for vector in vectors]
    normal = next((own for a, b in combinations(steps, 2) if any(own := _cross(a, b))), (0, 0, 0))
    if not is_said and any(_dot(normal, step) for step in steps):
        document.doubt(
            "these points of space are not in one plane", None, [], [{"format": "topcom"}]
        )
    for form in _forms(vectors):
        if all(_dot(form, vector) > 0 for vector in vectors):
            dropped = max(axis for axis in range(3) if form[axis])
            pairs = [
                [c / _dot(form, v) for axis, c in enumerate(v) if axis != dropped] for v in vectors
            ]
            points = PointList(exact_points(pairs))
            points.without_lengths = f"{document.file.name} has homogeneous coordinates"
            return points
    raise InputError("these homogeneous coordinates are not those of points in one plane")


def _cross(a: Any, b: Any) -> list[Any]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def _dot(a: Any, b: Any) -> Any:
    return sum(p * q for p, q in zip(a, b, strict=True))


def _forms(vectors: list[tuple[Fraction, ...]]) -> Iterator[Any]:
    """Linear forms that may be positive on all. If any is, so is the sum of those of the facets."""
    yield from [(0, 0, 1), (1, 0, 0), (0, 1, 0), (1, 1, 1), [*map(sum, zip(*vectors, strict=True))]]
    total = [Fraction(0)] * 3
    for a, b in combinations(vectors, 2):
        normal = _cross(a, b)
        for sign in 1, -1:
            if all(sign * _dot(normal, vector) >= 0 for vector in vectors):
                total = [t + sign * c for t, c in zip(total, normal, strict=True)]
    yield total
