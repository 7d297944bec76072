"""Exact coordinates from whatever people pass for them."""

import re
from collections.abc import Callable, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np

from satenum._native import MAX_POINTS
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError, option
from satenum.support.labels import leading
from satenum.support.parameters import shown

Exact: TypeAlias = int | Fraction
Point: TypeAlias = tuple[Exact, ...]
Coordinate: TypeAlias = int | float | str | Fraction | Decimal

# A few characters such as 1e999999999 must not stand for a number that fills the memory.
MAX_EXPONENT = 1000
MAX_COORDINATES = 128

EPS = float(np.finfo(float).eps)
FLOAT_DIGITS = 15  # A spreadsheet prints so many, and Python up to 17.
ROUNDINGS = 16  # A coordinate may be the result of several steps, each of which rounds.

NUMBER = re.compile(
    r"[-+]?(?:[0-9]+/[0-9]+|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|s?nan|inf(?:inity)?)",
    re.IGNORECASE,
)


class PointList(tuple[Point, ...]):
    """Points from a file, with the names and the region that it gives them."""

    names: tuple[str, ...] | None = None
    without_lengths: str | None = None  # why Euclidean lengths would not be those of the file
    boundary: tuple[int, ...] | None = None
    holes: tuple[tuple[int, ...], ...] = ()
    segments: tuple[tuple[int, ...], ...] = ()


def exact_number(value: object) -> Exact:
    """Text and floats mean the decimal that they show."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str | float | np.floating | Decimal):
        number = _from_text(str(value).strip())
    else:
        raise InputError(f"{shown(value)} is not a number")
    return number.numerator if number.denominator == 1 else number


def _from_text(text: str) -> Fraction:
    if not NUMBER.fullmatch(text):
        raise InputError(f"{shown(text)} is not a number")
    top, _, bottom = text.lower().partition("/")
    if "n" in top or (bottom and not bottom.strip("0")):
        raise InputError(f"{shown(text)} is not a finite number (NaN and infinity are no places)")
    exponent = top.partition("e")[2].lstrip("+-0")
    if len(exponent) > 9 or int(exponent or 0) > MAX_EXPONENT:
        raise InputError(f"the exponent of {shown(text)} is past the limit of {MAX_EXPONENT}")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def check_point_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"too many points: the limit is {MAX_POINTS}")
    if count < 1:
        raise InputError("there are no points; at least one is needed")


def exact_points(
    rows: Any, place: Callable[[int], str] = "point {}".format, source: str = ""
) -> tuple[Point, ...]:
    """Distinct points. In a message, row i is called `source` and then `place(i)`."""
    listed = leading(rows, MAX_POINTS + 1)
    if listed is None:
        raise InputError(f"points must be a sequence of (x, y) pairs, not {shown(rows)}")
    check_point_count(len(listed))
    seen: dict[Point, int] = {}
    precisions = []
    for index, row in enumerate(listed):
        try:
            values = _coordinates(row, len(next(iter(seen))) if seen else None)
            if (point := tuple(map(exact_number, values))) in seen:
                text = ", ".join(
                    value if isinstance(value, str) else shown(value) for value in values
                )
                raise InputError(f"({text}) repeats {place(seen[point])}; points must be distinct")
        except InputError as error:
            raise InputError(f"{source}{place(index)}: {error}") from None
        seen[point] = index
        precisions.append(max(map(_precision, values)))
    is_plane = len(values) == 2
    find = _collinear_but_for_rounding if is_plane else _flat_but_for_rounding
    if any(precisions) and len(seen) > 2 and (flat := find(list(seen), precisions)):
        *others, last = map(place, flat)
        raise InputError(
            f"{source}{', '.join(others)} and {last} lie "
            f"{'on one line' if len(flat) == 3 else 'in one hyperplane'} but for the rounding of "
            "floats, so the count would depend on that rounding. Give the points exactly: as whole "
            'numbers, or as fractions such as Fraction(1, 3) or "1/3". An axis may be scaled by '
            "itself, so sqrt(3)/2 can be 1. To keep a float x as it is printed, "
            "give Fraction(str(x))"
        )
    return tuple(seen)


def _coordinates(row: Any, expected: int | None) -> list[Any]:
    values = None if isinstance(row, Set) else leading(row, MAX_COORDINATES + 1)
    if not values or len(values) != (expected or len(values)):
        wanted = "two coordinates, x and y" if expected in (2, None) else f"{expected} coordinates"
        raise InputError(f"expected {wanted}, but found {shown(row)}")
    if len(values) > MAX_COORDINATES:
        raise InputError(
            f"expected two coordinates, or up to the limit of {MAX_COORDINATES}, but found more"
        )
    return values


def plane_points(rows: Any) -> tuple[Point, ...]:
    points = exact_points(rows)
    if (found := len(points[0])) != 2:
        raise InputError(
            f"expected two coordinates, x and y, but these points have {found}. Only "
            f"triangulations take other dimensions; name a table's x and y with {option('columns')}"
        )
    return points


def _precision(value: object) -> float:
    """The relative error with which a coordinate may have been rounded, or 0 if it is exact.

    Text is taken for a float if it is one that a program has printed in full.
    """
    if isinstance(value, float | np.floating):
        return max(
            float(np.finfo(type(value) if isinstance(value, np.floating) else float).eps), EPS
        )
    if not isinstance(value, str) or "/" in value or not re.search("[.eE]", value):
        return 0
    digits = len((written := Decimal(value.strip())).as_tuple().digits)
    if digits < FLOAT_DIGITS:
        return 0
    is_printed = written in (Decimal(f"{float(value):.{digits - 1}e}"), Decimal(repr(float(value))))
    return max(EPS, 10.0 ** (1 - digits) / 2) if is_printed else 0


def _as_floats(points: list[Point]) -> NDArray[np.float64]:
    """An error is relative to the largest coordinate of its axis, as that of cos(pi / 2) is."""
    scales = [max(map(abs, axis)) or 1 for axis in zip(*points, strict=True)]
    return np.array(
        [[float(Fraction(c) / s) for c, s in zip(p, scales, strict=True)] for p in points]
    )


def _flat_but_for_rounding(points: list[Point], precisions: list[float]) -> tuple[int, ...]:
    """A simplex that the errors of its floats could make flat."""
    from satenum.objects.geometry.configuration import Configuration
    from satenum.objects.geometry.simplices import SimplexTable

    simplices = SimplexTable(Configuration(points)).corners
    if simplices.shape[1] < 3:
        return ()
    corners = _as_floats(points)[simplices]
    thickness = np.linalg.svd(corners[:, 1:] - corners[:, :1], compute_uv=False)[:, -1]
    is_flat = thickness < ROUNDINGS * np.array(precisions)[simplices].sum(axis=1) - EPS
    return tuple(simplices[is_flat][:1].ravel().tolist())


def _collinear_but_for_rounding(points: list[Point], precisions: list[float]) -> tuple[int, ...]:
    """Three points whose turn is not 0, but is too small to outweigh the errors of their floats."""
    x, y = _as_floats(points).T
    errors = ROUNDINGS * np.array(precisions)
    for a in range(len(points) - 2):
        dx, dy = x - x[a], y - y[a]
        reach = abs(dx) + abs(dy)
        slack = np.maximum(errors[a], np.maximum.outer(errors, errors)) * np.add.outer(reach, reach)
        is_close = abs(np.outer(dx, dy) - np.outer(dy, dx)) < slack
        for b, c in np.argwhere(np.triu(is_close, 1)[a + 1 :]).tolist():
            (ax, ay), (bx, by), (cx, cy) = points[a], points[a + 1 + b], points[c]
            if (bx - ax) * (cy - ay) != (by - ay) * (cx - ax):
                return a, a + 1 + b, c
    return ()
