"""Point sets by name or from a file."""

import math
import re

from satenum.errors import InputError
from satenum.formats import table, tsplib
from satenum.formats.text import read_lines, source_name
from satenum.structures.coordinates import Point, check_point_count, exact_points


def points_from(source: str) -> tuple[Point, ...]:
    """`grid:RxC`, `convex:N`, a file, or `-` for standard input."""
    if match := re.fullmatch(r"grid:([0-9]{1,99})[xX]([0-9]{1,99})", source):
        height, width = map(int, match.groups())
        check_point_count(height * width)
        return tuple((x, y) for y in range(height) for x in range(width))
    if match := re.fullmatch(r"convex:([0-9]{1,99})", source):
        return _regular_polygon(int(match[1]))
    if source.startswith(("grid:", "convex:")):
        raise InputError(f"cannot read {source!r}: expected the form grid:3x4 or convex:8")
    name, lines = source_name(source), read_lines(source)
    rows = (tsplib if tsplib.is_tsplib(lines) else table).coordinate_rows(lines, name)
    if not rows:
        raise InputError(f"{name} has no points: expected lines with two numbers, x and y")
    return exact_points([row.fields for row in rows], lambda i: f"line {rows[i].line}", name + " ")


def _regular_polygon(corners: int) -> tuple[Point, ...]:
    """Rounded to integers, on a circle so large that it stays strictly convex."""
    check_point_count(corners)
    angles = (math.tau * i / corners for i in range(corners))
    return tuple((round(1e6 * math.cos(a)), round(1e6 * math.sin(a))) for a in angles)
