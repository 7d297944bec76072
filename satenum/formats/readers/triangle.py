"""The .node and .poly files of Shewchuk's Triangle."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from satenum.formats.readers.document import Document
from satenum.formats.readers.point_records import enclose
from satenum.formats.readers.table import Row
from satenum.objects.geometry.coordinates import PointList, check_point_count, exact_number


def _rows(document: Document) -> list[Row]:
    rows = (Row(n, re.findall(r"[^\s,]+", text.partition("#")[0])) for n, text in document.lines)
    return [row for row in rows if row.fields]


def is_triangle(document: Document) -> bool:
    """A header of four numbers, and then as many numbered vertices of the width that it gives."""
    if document.suffix in (".node", ".poly"):
        return True
    rows = _rows(document.part(document.lines[:100]))
    if len(rows) < 2 or not re.fullmatch("[1-9][0-9]{0,17} 2 [0-9] [01]", " ".join(rows[0].fields)):
        return False
    width = 3 + sum(map(int, rows[0].fields[2:]))
    return len(rows[1].fields) == width and rows[1].fields[0] in ("0", "1")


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


class TriangleFile:
    def __init__(self, document: Document) -> None:
        self._document, rows = document, iter(_rows(document))
        self._vertices = _section(document, rows, 3, "vertices")
        if not self._vertices and document.suffix == ".poly":
            nodes = Document(
                os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", document.path))[0] + ".node", {}
            )
            self._vertices = _section(nodes, iter(_rows(nodes)), 3, "vertices")
        self._segments = _section(document, rows, 3, "segments")
        self._holes = _section(document, rows, 3, "holes")
        _section(document, rows, 4, "regions")
        for line, _ in rows:
            raise document.error("more follows than the file announces", line)

    @property
    def coordinates(self) -> list[Row]:
        return [Row(line, fields[1:3]) for line, fields in self._vertices]

    def with_region(self, points: PointList) -> PointList:
        if not self._segments:
            return points
        place = {int(fields[0]): i for i, (_, fields) in enumerate(self._vertices)}
        segments: list[Sequence[int]] = []
        for line, (_, *ends) in self._segments:
            known = [
                place.get(int(end)) if re.fullmatch("[0-9]{1,17}", end) else None
                for end in ends[:2]
            ]
            if None in known or known[0] == known[1]:
                raise self._document.error("a segment must join two of the vertices", line)
            segments.append([end or 0 for end in known])
        marks = [(exact_number(fields[1]), exact_number(fields[2])) for _, fields in self._holes]
        enclose(self._document, points, segments, marks)
        return points
