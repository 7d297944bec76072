"""The .node and .poly files of Shewchuk's Triangle."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from satenum.formats.readers.document import Document, one_object
from satenum.formats.readers.file import File, Line
from satenum.formats.readers.labels import whole
from satenum.formats.readers.point_records import enclose, from_rows
from satenum.formats.readers.table import Row
from satenum.objects.geometry.coordinates import PointList, check_point_count, exact_number


def _rows(lines: Iterable[Line]) -> Iterator[Row]:
    rows = (Row(n, re.findall(r"[^\s,]+", text.partition("#")[0])) for n, text in lines)
    return (row for row in rows if row.fields)


def shape_of(document: Document) -> str | None:
    """A header of four numbers, and then numbered vertices of the width that it gives."""
    rows = [row.fields for row in islice(_rows(document.every_line), 2)]
    if len(rows) < 2 or not re.fullmatch("[1-9][0-9]{0,17} 2 [0-9] [01]", " ".join(rows[0])):
        return None
    fits = len(rows[1]) == 3 + sum(map(int, rows[0][2:])) and rows[1][0] in ("0", "1")
    return "triangle" if fits else None


def _section(document: Document, rows: Iterator[Row], width: int, what: str) -> list[Row]:
    """A count, and that many numbered rows. Nothing if the file has ended."""
    if (head := next(rows, None)) is None:
        return []
    if not re.fullmatch("[0-9]{1,17}", head.fields[0]) or (
        what == "vertices" and head.fields[1:2] not in ([], ["2"])
    ):
        raise document.error(f"expected the number of {what}, in two dimensions", head.line)
    if what == "vertices":
        check_point_count(int(head.fields[0]) or 1)
    found = list(islice(rows, int(head.fields[0])))
    if len(found) < int(head.fields[0]):
        raise document.error(
            f"{head.fields[0]} {what} are announced, but {len(found)} follow", head.line
        )
    for line, fields in found:
        if len(fields) < width or not re.fullmatch("[0-9]{1,17}", fields[0]):
            raise document.error(
                f"expected one of the {what}: its number and {width - 1} more", line
            )
    return found


@one_object
def triangle(document: Document) -> PointList:
    """A .poly file without vertices takes them from the .node file of the same name."""
    rows = _rows(document.every_line)
    vertices = _section(document, rows, 3, "vertices")
    if not vertices and document.file.suffix == ".poly":
        with File(document.file.stem + ".node", document.options.get("encoding")) as nodes:
            vertices = _section(replace(document, file=nodes), _rows(nodes), 3, "vertices")
    given, holes = _section(document, rows, 3, "segments"), _section(document, rows, 3, "holes")
    _section(document, rows, 4, "regions")
    for line, _ in rows:
        raise document.error("more follows than the file announces", line)
    points = from_rows(document, [Row(line, fields[1:3]) for line, fields in vertices])
    place = {whole(fields[0]): i for i, (_, fields) in enumerate(vertices)}
    segments: list[Sequence[int]] = []
    for line, (_, *ends) in given:
        segments.append([place.get(whole(end), -1) for end in ends[:2]])
        if -1 in segments[-1] or len(set(segments[-1])) < 2:
            raise document.error("a segment must join two of the vertices", line)
    if segments:
        marks = [(exact_number(fields[1]), exact_number(fields[2])) for _, fields in holes]
        enclose(document, points, segments, marks)
    return points
