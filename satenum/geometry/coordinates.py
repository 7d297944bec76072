"""Exact coordinates from whatever people pass for them."""

import re
from collections.abc import Callable, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np

from satenum._native import MAX_POINTS
from satenum.support.errors import InputError
from satenum.support.labels import leading
from satenum.support.parameters import shown

Exact: TypeAlias = int | Fraction
Point: TypeAlias = tuple[Exact, Exact]
Coordinate: TypeAlias = int | float | str | Fraction | Decimal

# A few characters such as 1e999999999 must not stand for a number that fills the memory.
MAX_EXPONENT = 1000

NUMBER = re.compile(
    r"[-+]?(?:[0-9]+/[0-9]+|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|s?nan|inf(?:inity)?)",
    re.IGNORECASE,
)


class PointList(tuple[Point, ...]):
    """Points from a file, with the region that it gives them."""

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
    pairs = leading(rows, MAX_POINTS + 1)
    if pairs is None:
        raise InputError(f"points must be a sequence of (x, y) pairs, not {shown(rows)}")
    check_point_count(len(pairs))
    seen: dict[Point, int] = {}
    for index, row in enumerate(pairs):
        try:
            values = None if isinstance(row, Set) else leading(row, 3)
            if values is None or len(values) != 2:
                raise InputError(f"expected two coordinates, x and y, but found {shown(row)}")
            point = exact_number(values[0]), exact_number(values[1])
            if point in seen:
                x, y = (value if isinstance(value, str) else shown(value) for value in values)
                raise InputError(
                    f"({x}, {y}) repeats {place(seen[point])}; points must be distinct"
                )
        except InputError as error:
            raise InputError(f"{source}{place(index)}: {error}") from None
        seen[point] = index
    return tuple(seen)
