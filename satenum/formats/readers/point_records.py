"""Points in nested lists and records: our own keys, Triangle's, those of CG:SHOP, and GeoJSON."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from satenum.formats.readers import nested
from satenum.formats.readers.document import Document
from satenum.formats.readers.homogeneous import from_vectors
from satenum.formats.readers.matrices import SparseMatrix
from satenum.formats.readers.table import Row
from satenum.objects.geometry.coordinates import (
    Point,
    PointList,
    check_point_count,
    exact_number,
    exact_points,
)
from satenum.objects.geometry.enclosure import enclosed_region
from satenum.objects.geometry.point_set import PointSet
from satenum.support.errors import InputError
from satenum.support.parameters import NUMBER_LISTS, NUMBERS, shown

UNUSED_KEYS = "edges edge_i triangles faces simplices regions z points_z obstacles"
GEOMETRIES = (
    *("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"),
    *("Feature", "FeatureCollection", "GeometryCollection"),
)


def from_rows(document: Document, rows: list[Row]) -> PointList:
    if not rows:
        raise InputError(f"{document.file.name} has no points: expected lines with two numbers")
    pairs = [row.fields for row in rows]
    return PointList(
        exact_points(pairs, lambda i: f"line {rows[i].line}", document.file.name + " ")
    )


def from_value(document: Document, value: Any) -> PointList:
    if isinstance(value, PointList):
        return value
    if isinstance(value, SparseMatrix):
        return PointList(exact_points(value.rows()))
    if not isinstance(value, dict):
        return _from_list(document, value)
    if "outer_boundary" in value or value.get("type") in GEOMETRIES:
        return _from_rings(document, value)
    return _with_region(document, _from_list(document, _point_rows(document, value)), value)


def _from_list(document: Document, value: Any) -> PointList:
    """Lists of coordinates, which may be homogeneous, or records with x, y and perhaps z."""
    if not isinstance(value, nested.ROW):
        raise InputError("expected a list of points")
    check_point_count(len(value))
    keyed = [{str(k).lower(): v for k, v in p.items()} if isinstance(p, dict) else p for p in value]
    if any(isinstance(point, dict) for point in keyed):
        is_flat = len({str(p.get("z")) for p in keyed if isinstance(p, dict)}) == 1
        axes = "xy" if is_flat else "xyz"
        return PointList(
            exact_points([[*map(p.get, axes)] if isinstance(p, dict) else p for p in keyed])
        )
    widths = {len(point) if isinstance(point, nested.ROW) else 0 for point in keyed}
    if len(widths) == 1 and min(widths) >= (2 if document.format == "topcom" else 3):
        return from_vectors(document, keyed)
    return PointList(exact_points(keyed))


def _point_rows(document: Document, record: dict[str, Any]) -> Any:
    """The points of a record, in any of the forms that a list of them may have."""
    nested.refuse_keys(document, record, UNUSED_KEYS)
    value = next((record[k] for k in ("points", "coordinates", "vertices") if k in record), record)
    if not isinstance(value, dict):
        return value
    x, y = (value.get(f"points_{axis}", value.get(axis)) for axis in "xy")
    if isinstance(x, list) and isinstance(y, list) and len(x) == len(y):
        return list(zip(x, y, strict=True))
    return list(value.values())


def _with_region(document: Document, points: PointList, record: dict[str, Any]) -> PointList:
    """A hole is a ring of points, or as in Triangle a mark inside the segments around it."""

    def given(*keys: str) -> Any:
        return next((record[key] for key in keys if record.get(key)), ())

    if (count := record.get("num_points", len(points))) != len(points):
        raise document.error(f"{shown(count)} points are announced, but it has {len(points)}")
    segments = NUMBER_LISTS.check(
        "segments", given("segments", "additional_constraints", "constraints")
    )
    boundary, holes = (
        NUMBERS.check("boundary", given("boundary", "region_boundary")),
        given("holes"),
    )
    are_marks = isinstance(holes, list | tuple) and all(
        isinstance(h, list) and len(h) == 2 for h in holes
    )
    if boundary or not are_marks or (not segments and not holes):
        points.boundary, points.segments = boundary or None, segments
        points.holes = NUMBER_LISTS.check("holes", holes)
    elif not all(
        len(set(s)) == len(s) == 2 and 0 <= min(s) <= max(s) < len(points) for s in segments
    ):
        raise document.error("a segment must be two of the points, counted from 0")
    elif not segments:
        raise document.error("its holes are marks, so segments must enclose them")
    else:
        enclose(document, points, segments, [(exact_number(x), exact_number(y)) for x, y in holes])
    return points


def enclose(document: Document, points: PointList, segments: Any, marks: Sequence[Point]) -> None:
    points.boundary, points.holes, points.segments = enclosed_region(
        PointSet(points), segments, marks
    )
    if points.boundary is None:
        document.note("the segments do not enclose all points, so the convex hull bounds them")


def _from_rings(document: Document, record: dict[str, Any]) -> PointList:
    """Each position is a point. One polygon may bound them, and a line's pieces are segments."""
    numbers: dict[Point, int] = {}
    as_written: dict[Point, tuple[Any, Any]] = {}
    polygons, segments, heights = [], list[tuple[int, ...]](), set[str]()

    def number(position: Any) -> int:
        x, y, *z = (position["x"], position["y"]) if isinstance(position, dict) else position
        heights.update(map(str, z))
        check_point_count(len(numbers) or 1)
        as_written.setdefault(point := (exact_number(x), exact_number(y)), (x, y))
        return numbers.setdefault(point, len(numbers))

    try:
        if "outer_boundary" in record:
            record = {
                "type": "Polygon",
                "coordinates": [record["outer_boundary"], *record.get("holes", [])],
            }
        for kind, coordinates in _geometries(record):
            if kind == "Point":
                number(coordinates)
            elif kind == "LineString":
                line = list(map(number, coordinates))
                segments += pairwise(line)
            else:
                rings = [tuple(map(number, ring)) for ring in coordinates]
                polygons.append([ring[:-1] if ring[0] == ring[-1] else ring for ring in rings])
        points = PointList(exact_points(list(as_written.values())))
        if polygons:
            points.boundary, points.holes = polygons[0][0], tuple(polygons[0][1:])
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, RecursionError):
        raise document.error("not valid GeoJSON") from None
    if len(polygons) > 1:
        raise document.error(f"it has {len(polygons)} polygons, and a region is just one")
    if len(heights) > 1:
        document.note("its altitudes are ignored")
        points.without_lengths = f"{document.file.name} has altitudes too"
    points.segments = tuple(segments)
    return points


def _geometries(record: Any) -> Iterator[tuple[str, Any]]:
    kind = record["type"]
    if kind not in GEOMETRIES:
        raise InputError(f"GeoJSON has no type {shown(kind)}")
    if kind == "Feature":
        yield from _geometries(record["geometry"]) if record["geometry"] else ()
    elif kind.endswith("Collection"):
        for item in record["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _geometries(item)
    elif kind.startswith("Multi"):
        yield from ((kind.removeprefix("Multi"), each) for each in record["coordinates"])
    else:
        yield kind, record["coordinates"]
