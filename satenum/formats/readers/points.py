"""Point sets by name or from a file."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any, Unpack

from satenum._native import MAX_POINTS
from satenum.formats.readers import nested, point_records, triangle, tsplib
from satenum.formats.readers.document import Document, Reading
from satenum.formats.readers.matrix_market import read_matrix
from satenum.formats.readers.parts import one_object
from satenum.formats.readers.table import ID_NAME, Row, TextTable
from satenum.objects.geometry.coordinates import (
    NUMBER,
    PointList,
    check_point_count,
    exact_number,
    exact_points,
)
from satenum.support.errors import InputError
from satenum.support.process import without_garbage_collection

# The start of a number, or a mark for a missing one.
_NUMBER_LIKE = re.compile(r"[-+(\[]?[.,]?[0-9]|#.|(N/?A|NULL|None)$", re.IGNORECASE)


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
    document = Document(path, options, "points")
    kind = document.announced_format() or (
        "tsplib" if tsplib.is_tsplib(document.lines[:1000])
        else "json" if nested.is_nested(document)
        else "triangle" if triangle.is_triangle(document)
        else None
    )  # fmt: skip
    document = one_object(document, "points", "json" if kind == "topcom" else kind, _are_point_sets)
    with document.blamed():
        if kind in ("json", "topcom"):
            return _from_json(document)
        if kind == "triangle":
            file = triangle.TriangleFile(document)
            return file.with_region(_exact(document, file.coordinates))
        if kind == "mtx":
            return PointList(exact_points(read_matrix(document).rows(document)))
        if kind == "tsplib":
            return _exact(document, tsplib.coordinate_rows(document))
        return _from_table(document)


def _are_point_sets(stretches: list[Document]) -> bool | None:
    """Sets that share a point are several. Others may be several too, if each has a heading."""
    sets = [set(_from_table(stretch)) for stretch in stretches]
    if min(map(len, sets)) < 3:
        return False
    if sets[0] & sets[1]:
        return True
    return (
        None
        if all(len(own) < len(s.lines) for own, s in zip(sets, stretches, strict=True))
        else False
    )


def _from_json(document: Document) -> PointList:
    value = nested.json_value(document, parse_float=str)
    if value is None:
        value = nested.bracketed(document, nested.code_of(document))
    if not isinstance(value, dict):
        return PointList(exact_points(_from_lists(document, value)))
    if point_records.has_rings(value):
        return point_records.from_rings(document, value)
    rows = point_records.point_rows(document, value)
    return point_records.with_region(
        document, PointList(exact_points(_from_lists(document, rows))), value
    )


def _take_size_lines(table: TextTable) -> None:
    """The number of points may come first. In Qhull's format the dimension comes before that."""
    rows, document = table.rows, table.document
    if len(rows) > 3 and rows[1].fields == [str(len(rows) - 2)] and rows[0].fields[0].isdigit():
        if rows[0].fields[0] != "2":
            raise document.error(
                f"these points have {rows[0].fields[0]:.9} dimensions, not 2", rows[0].line
            )
        del rows[:2]
    elif len(rows) > 2 and rows[0].fields == [str(len(rows) - 1)]:
        del rows[0]
    elif (
        len(rows) > 3
        and {*rows[0].fields} == {"2", str(len(rows) - 1)}
        and document.options.get("header") is None
    ):
        raise document.error(
            "this may be the size of the set; say --header or --no-header", rows[0].line
        )


def _exact(document: Document, rows: list[Row]) -> PointList:
    if not rows:
        raise InputError(f"{document.name} has no points: expected lines with two numbers, x and y")
    pairs = [row.fields for row in rows]
    return PointList(exact_points(pairs, lambda i: f"line {rows[i].line}", document.name + " "))


def _looks_numeric(field: str) -> bool:
    return bool(NUMBER.fullmatch(field) or _NUMBER_LIKE.match(field))


def _from_table(document: Document) -> PointList:
    if len(document.lines) > 10 * MAX_POINTS:  # The rest can only be comments, or too many.
        check_point_count(
            len(TextTable(document.part(document.lines[: 100 * MAX_POINTS])).rows) - 10
        )
    table = TextTable(document)
    table.rows = [
        Row(n, [f for f in (f.strip("()[]") for f in fields) if f or table.delimiter])
        for n, fields in table.rows
    ]
    table.rows = [row for row in table.rows if row.fields]

    def is_heading(row: Row) -> bool:
        numbers = sum(map(_looks_numeric, row.fields))
        frame = row.fields[0] == "" and row.fields[1:] == ["0", "1"]  # as pandas names columns
        return (
            frame
            or not numbers
            or (len(row.fields) > max(table.width, 2 * numbers) and not table.delimiter)
        )

    _take_size_lines(table)
    table.take_header(is_heading, quiet=True)
    if len(table.rows) == 1 and not table.header and is_heading(table.rows[0]):
        return _exact(document, [])
    for line, fields in table.rows[-1:]:
        if any(re.fullmatch(r"(totals?|sum|mean|average):?", field, re.I) for field in fields):
            raise document.error("this looks like a summary and not a point; delete it", line)
    names = None
    if places := table.chosen() or _coordinate_columns(table):
        if name_column := table.named("name|label"):
            names = tuple(table.column(name_column[0]))
        table.select(places)
    points = _exact(document, _with_decimal_points(table))
    points.names = names if names and len(names) == len(points) else None
    return points


def _coordinate_columns(table: TextTable) -> list[int] | None:
    if table.width <= 2:
        return table.named("x", "y")
    flat = (z := table.named("z")) is None or len(set(table.column(z[0]))) == 1
    if flat and (
        places := table.named("x|lon|lng|long(itude)?|east(ing)?", "y|lat(itude)?|north(ing)?")
    ):
        return places
    numeric = [
        i
        for i in range(table.width)
        if 2 * sum(map(_looks_numeric, table.column(i))) > len(table.rows)
    ]
    named_id = bool(table.header) and bool(ID_NAME.fullmatch(table.column_names()[0]))
    if flat and len(numeric) == 3 and numeric[0] == 0 and (named_id or table.is_numbering(0)):
        if not named_id:
            table.document.note("column 1 is taken as the points' numbers; --columns names x and y")
        return numeric[1:]
    if len(numeric) != 2:
        raise table.document.error(
            f"expected two coordinates, but {len(numeric)} of its {table.width} columns are "
            "numbers; name x and y with --columns, as in --columns 2,3"
        )
    return numeric


def _with_decimal_points(table: TextTable) -> list[Row]:
    fields = [(row.line, field) for row in table.rows for field in row.fields]
    mark = table.document.options.get("decimal")
    if not mark and (commas := [(line, field) for line, field in fields if "," in field]):
        points = any("." in field for _, field in fields)
        if points or all(re.fullmatch(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+", f) for _, f in commas):
            raise table.document.error(
                f"the comma in {commas[0][1]!r} may mark decimals, thousands or a new column; "
                "say which mark is decimal, with --decimal , or --decimal .",
                commas[0][0],
            )

    def plain(field: str) -> str:
        other = {".": ",", ",": r"\."}.get(mark or "", "")
        if re.fullmatch(rf"[-+]?[0-9]{{1,3}}([{other}\s'][0-9]{{3}})+([.,][0-9]*)?", field):
            field = re.sub(rf"[{other}\s']", "", field)
        return field if mark == "." else field.replace(",", ".")

    return [Row(line, list(map(plain, row))) for line, row in table.rows]


def _from_lists(document: Document, value: Any) -> list[Any]:
    """Pairs, records with x and y, or triples of homogeneous coordinates."""
    if not isinstance(value, list):
        raise document.error("expected a list of points")
    check_point_count(len(value))
    keyed = ({key.lower(): v for key, v in p.items()} if isinstance(p, dict) else p for p in value)
    points = [[p.get("x"), p.get("y")] if isinstance(p, dict) else p for p in keyed]
    if len({str(p.get("z")) for p in value if isinstance(p, dict)}) > 1:
        raise document.error("its key 'z' cannot be used; delete it if it does not matter")
    if not all(isinstance(point, list) and len(point) == 3 for point in points):
        return points
    if all(exact_number(point[2]) == 1 for point in points):
        return [point[:2] for point in points]
    vectors = [tuple(Fraction(exact_number(c)) for c in point) for point in points]
    document.note("its triples are taken as homogeneous coordinates")
    for form in _forms(vectors):
        if all(_dot(form, vector) > 0 for vector in vectors):
            dropped = max(axis for axis in range(3) if form[axis])
            return [
                [c / _dot(form, v) for axis, c in enumerate(v) if axis != dropped] for v in vectors
            ]
    raise document.error("these homogeneous coordinates are not those of points in one plane")


def _dot(a: Any, b: Any) -> Any:
    return sum(p * q for p, q in zip(a, b, strict=True))


def _forms(vectors: list[tuple[Fraction, ...]]) -> Iterator[Any]:
    """Linear forms that may be positive on all. If any is, so is the sum of those of the facets."""
    yield from [(0, 0, 1), (1, 0, 0), (0, 1, 0), (1, 1, 1), [*map(sum, zip(*vectors, strict=True))]]
    total = [Fraction(0)] * 3
    for a, b in combinations(vectors, 2):
        normal = [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]
        for sign in 1, -1:
            if all(sign * _dot(normal, vector) >= 0 for vector in vectors):
                total = [t + sign * c for t, c in zip(total, normal, strict=True)]
    yield total
