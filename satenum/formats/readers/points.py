"""Point sets by name or from a file."""

import math
import re
from typing import Any, Unpack

from satenum._native import MAX_POINTS
from satenum.formats.readers import headings, point_records
from satenum.formats.readers.document import Document, Kind, Reading
from satenum.formats.readers.doubts import reading_option
from satenum.formats.readers.reading import read_one
from satenum.formats.readers.table import ID_NAME, NUMBER_LIKE, Row, TextTable, places_named
from satenum.objects.geometry.coordinates import (
    PointList,
    check_point_count,
)
from satenum.support.errors import InputError
from satenum.support.process import without_garbage_collection

X, Y = "x|lon|lng|long(?:itude)?|east(?:ing)?", "y|lat(?:itude)?|north(?:ing)?"


def points_from(source: str, **options: Unpack[Reading]) -> PointList:
    """`grid:RxC`, `convex:N`, or a file."""
    if match := re.fullmatch(r"grid:([0-9]{1,99})[xX]([0-9]{1,99})", source):
        height, width = map(int, match.groups())
        check_point_count(height * width)
        return PointList((x, y) for y in range(height) for x in range(width))
    if match := re.fullmatch(r"convex:([0-9]{1,99})", source):
        check_point_count(corners := int(match[1]))  # on a circle so large that it stays convex
        angles = (math.tau * i / corners for i in range(corners))
        return PointList((round(1e6 * math.cos(a)), round(1e6 * math.sin(a))) for a in angles)
    if source.startswith(("grid:", "convex:")):
        raise InputError(f"cannot read {source!r}: expected the form grid:3x4 or convex:8")
    return read_points(source, **options)


@without_garbage_collection()
def read_points(path: Any, **options: Unpack[Reading]) -> PointList:
    """The exact (x, y) pairs in a file, with any region that it gives as `boundary`, `holes` and
    `segments`.
    """
    points: PointList = read_one(path, options, POINTS)
    return points


def _from_table(document: Document) -> PointList:
    table = TextTable(document, MAX_POINTS)
    _take_size_lines(table)
    headings.take_headings(table, lambda row: bool(places_named(row, X, Y)), headings.heads_numbers)
    if headings.has_default_header(table):
        headings.doubt_default_header(table)
    if len(table.rows) == 1 and headings.heads_numbers(table, table.rows[0]):
        table.rows.clear()
    places = table.rows and (table.chosen() or _coordinate_columns(table))
    points = point_records.from_rows(
        document, _with_decimal_points(table, table.selected(places) if places else table.rows)
    )
    names = tuple(table.column(column[0])) if (column := table.named("name|label")) else ()
    points.names = names if len(names) == len(points) else None
    return points


def _take_size_lines(table: TextTable) -> None:
    """The number of points may come first. In Qhull's format the dimension comes before that."""
    rows = table.rows
    if len(rows) > 3 and rows[1].fields == [str(len(rows) - 2)] and rows[0].fields[0].isdigit():
        if (dimension := rows[0].fields[0]) != "2":
            raise table.document.error(
                f"these points have {dimension:.9} dimensions, not 2", rows[0].line
            )
        del rows[:2]
    elif len(rows) > 2 and rows[0].fields == [str(len(rows) - 1)]:
        del rows[0]
    elif len(rows) > 3 and sorted(rows[0].fields) == sorted(["2", str(len(rows) - 1)]):
        headings.take_size_line(table, is_sure=False)


def _coordinate_columns(table: TextTable) -> list[int] | None:
    """None if there are no other columns."""
    names, z = table.column_names(), table.named("z")
    is_flat = not z or len(set(table.column(z[0]))) == 1
    if is_flat and (places := table.named(X, Y)):
        return places
    numeric = [
        place
        for place in range(table.width)
        if 2 * sum(bool(NUMBER_LIKE.match(field)) for field in table.column(place))
        > len(table.rows)
        and not (
            place < len(names) and re.fullmatch(f"{ID_NAME.pattern}|name|label", names[place], re.I)
        )
    ]
    if table.width <= 2 and (not names or len(numeric) == 2):
        return None
    if len(numeric) == 3 and not names and table.is_numbering(0):
        other = reading_option("columns")
        table.document.note(f"column 1 is taken as the points' numbers; {other} names x and y")
        return numeric[1:]
    if len(numeric) != 2:
        advice = f"; name x and y with {reading_option('columns')}" * (len(numeric) > 2)
        raise table.document.error(
            f"expected two coordinates, but {len(numeric)} of its {table.width} columns are "
            f"numbers{advice}"
        )
    return numeric


def _with_decimal_points(table: TextTable, rows: list[Row]) -> list[Row]:
    """The mark that is not decimal may group thousands, as spaces and apostrophes may."""
    fields = [(row.line, field) for row in rows for field in row.fields]
    doubtful = [(line, field) for line, field in fields if "," in field]
    if not doubtful and table.delimiter == ";":  # which is used where a point groups thousands
        doubtful = [
            (line, f) for line, f in fields if re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+", f)
        ]
    mark = table.document.options.get("decimal") or "."
    for line, field in doubtful[:1]:
        cause = f"the mark in {field!r} may be decimal, or group thousands"
        mark = table.document.choice("decimal", cause, line, values=",.")
    other = {".": ",", ",": "."}[mark]

    def plain(line: int, field: str) -> str:
        field = field.replace("\N{MINUS SIGN}", "-")
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{other}\s']\d{{3}})+([{mark}]\d*)?", field):
            field = re.sub(rf"[{other}\s']", "", field)
        if other in field and NUMBER_LIKE.match(field):
            raise table.document.error(
                f"{field!r} is not a number with {mark} as its decimal mark", line
            )
        return field.replace(",", ".")

    return [Row(line, [plain(line, field) for field in row]) for line, row in rows]


POINTS = Kind(
    "points",
    _from_table,
    point_records.from_value,
    describe=lambda points: "{} points up to ({}, {})".format(len(points), *max(points)),
    key=tuple,
    is_complete=lambda _: False,
    overlap=lambda one, other: bool(set(one) & set(other)),
)
