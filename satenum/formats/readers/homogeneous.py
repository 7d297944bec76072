"""Points in homogeneous coordinates, as TOPCOM takes them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document
from satenum.objects.geometry.coordinates import Exact, PointList, exact_number, exact_points
from satenum.objects.geometry.exact import echelon, positive_form
from satenum.support.errors import InputError


def from_vectors(document: Document, rows: list[Any]) -> PointList:
    """Rows of equal length, which may be points as they stand, or homogeneous coordinates.

    Both readings are the same if the rows lie in a hyperplane that misses the origin.
    """
    vectors = [tuple(map(exact_number, row)) for row in rows]
    if all(vector[-1] == 1 for vector in vectors):
        return PointList(exact_points([row[:-1] for row in rows]))
    scale = math.lcm(*(value.denominator for vector in vectors for value in vector))
    axes = [[int(value * scale) for value in axis] for axis in zip(*vectors, strict=True)]
    if len(echelon(axes)[1]) == len(echelon([*axes, [1] * len(rows)])[1]):
        # Triples become pairs, which the families of the plane can take too.
        return (
            _projected(document, vectors, axes) if len(axes) == 3 else PointList(exact_points(rows))
        )
    if document.format == "topcom":
        return _projected(document, vectors, axes)
    is_printed = document.format in (None, "nested") and not document.container
    if is_printed and isinstance(rows[0], list) and not document.options.get("format"):
        cause = "its rows may be points, or homogeneous coordinates"
        document.doubt(cause, None, [{"format": "nested"}, {"format": "topcom"}])
    return PointList(exact_points(rows))


def _projected(
    document: Document, vectors: list[tuple[Exact, ...]], axes: list[list[int]]
) -> PointList:
    """The points in which the rays meet a hyperplane, without one coordinate."""
    for form in _forms(vectors, axes):
        if min(heights := [Fraction(sum(map(mul, form, vector))) for vector in vectors]) > 0:
            dropped = max(axis for axis, weight in enumerate(form) if weight)
            rows = [
                [value / height for axis, value in enumerate(vector) if axis != dropped]
                for vector, height in zip(vectors, heights, strict=True)
            ]
            points = PointList(exact_points(rows))
            points.without_lengths = f"{document.file.name} has homogeneous coordinates"
            return points
    raise InputError(
        "these homogeneous coordinates are not those of points, since no half-space holds them all"
    )


def _forms(vectors: list[tuple[Exact, ...]], axes: list[list[int]]) -> Iterator[list[Any]]:
    """Linear forms that may be positive on all, the plainest first. If any is, so is the last."""
    *others, last = np.eye(len(axes), dtype=int).tolist()
    yield from [last, *others, [1] * len(axes), [*map(sum, zip(*vectors, strict=True))]]
    if form := positive_form(np.array(axes, dtype=object).T)[0]:
        yield form
