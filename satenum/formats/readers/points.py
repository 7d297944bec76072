"""Point sets by name or from a file."""

import re
from itertools import pairwise
from typing import Any, Unpack

from satenum._native import MAX_POINTS
from satenum.formats.readers import headings, point_records
from satenum.formats.readers.document import Document, Kind, Reading
from satenum.formats.readers.doubts import reading_option
from satenum.formats.readers.reading import read_one
from satenum.formats.readers.table import ID_NAME, NUMBER_LIKE, Row, TextTable, places_named
from satenum.objects.geometry.coordinates import PointList
from satenum.objects.geometry.standard import NAMED, standard_points
from satenum.support.process import without_garbage_collection

X, Y = "x|lon|lng|long(?:itude)?|east(?:ing)?", "y|lat(?:itude)?|north(?:ing)?"


def points_from(source: str, **options: Unpack[Reading]) -> PointList:
    """A standard configuration by its name, such as `grid:3x4`, or a file."""
    name, colon, _ = source.partition(":")
    if colon and name in NAMED:
        return standard_points(source)
    return read_points(source, **options)


@without_garbage_collection()
def read_points(path: Any, **options: Unpack[Reading]) -> PointList:
    """The exact points in a file, with any region that it gives as `boundary`, `holes` and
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
    width = len(rows[-1].fields) if rows else 0
    if (
        len(rows) > 3
        and width > 1
        and rows[1].fields == [str(len(rows) - 2)]
        and rows[0].fields[0].isdigit()
    ):
        if (dimension := rows[0].fields[0]) not in ("2", str(width)):
            raise table.document.error(
                f"these points have {width} coordinates, not {dimension:.9}", rows[0].line
            )
        del rows[:2]
    elif len(rows) > 2 and width > 1 and rows[0].fields == [str(len(rows) - 1)]:
        del rows[0]
    elif len(rows) > 3:
        count = str(len(rows) - 1)
        if sorted(rows[0].fields) in (sorted([str(width), count]), sorted(["2", count]), [count]):
            headings.take_size_line(table, is_sure=len(rows[0].fields) < width)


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
    if len(numeric) > 2 and not names and _counts_up(table.column(0)):
        if len(numeric) > 3 or not table.is_numbering(0) or _is_a_curve(table.column(1)):
            cause = "column 1 may number the points, or be a coordinate"
            table.doubt_columns(cause, numeric[1:], numeric)
        other = reading_option("columns")
        table.document.note(f"column 1 is taken as the points' numbers; {other} names x and y")
        return numeric[1:]
    if (in_space := table.named(X, Y, "z")) and len(numeric) > 3:
        table.doubt_columns("it has more numbers than x, y and z", in_space, numeric)
    if len(numeric) < 2:
        raise table.document.error(
            f"expected two coordinates, but {len(numeric)} of its {table.width} columns are numbers"
        )
    return in_space or numeric


def _steps(column: list[str]) -> list[int]:
    """From each whole number to the next. There are none if the column has anything else."""
    if not all(re.fullmatch(r"[-+]?[0-9]{1,99}(\.0*)?", field) for field in column):
        return []
    return [b - a for a, b in pairwise(int(field.partition(".")[0]) for field in column)]


def _counts_up(column: list[str]) -> bool:
    return set(_steps(column)) == {1}


def _is_a_curve(column: list[str]) -> bool:
    """Whether it is a quadratic function of the row's number, as on the moment curve."""
    bends = [b - a for a, b in pairwise(_steps(column))]
    return len(bends) > 1 and len(set(bends)) == 1 and bends[0] != 0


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
    describe=lambda points: f"{len(points)} points up to ({', '.join(map(str, max(points)))})",
    key=tuple,
    is_complete=lambda _: False,
    overlap=lambda one, other: bool(set(one) & set(other)),
)
