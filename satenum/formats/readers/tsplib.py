"""The node coordinates of a TSPLIB file."""

import re
from itertools import takewhile

from satenum.formats.readers.document import Document, Line
from satenum.formats.readers.table import Row

_SECTION = re.compile(r"\s*([A-Z_]+_SECTION|EOF)\s*:?\s*$", re.IGNORECASE)


def is_tsplib(lines: list[Line]) -> bool:
    return any("_SECTION" in text.upper() and _SECTION.match(text) for _, text in lines)


def coordinate_rows(document: Document) -> list[Row]:
    """The nodes in the order of the file, without their numbers."""
    lines = document.lines
    starts = {m[1].upper(): i for i, (_, text) in enumerate(lines) if (m := _SECTION.match(text))}
    start = starts.get("NODE_COORD_SECTION", starts.get("DISPLAY_DATA_SECTION"))
    if start is None:
        raise document.error("it has no NODE_COORD_SECTION, so it gives no points")
    entries = (text.upper().partition(":") for _, text in lines[: min(starts.values())])
    header = {key.strip(): value.strip() for key, _, value in entries}
    rows = []
    for number, text in takewhile(lambda line: not _SECTION.match(line.text), lines[start + 1 :]):
        fields = text.split()
        if len(fields) != 3 or not fields[0].isdecimal():
            raise document.error("expected a node's number, then x and y", number)
        rows.append(Row(number, fields[1:]))
    dimension = header.get("DIMENSION", str(len(rows)))
    if dimension.lstrip("0") != str(len(rows)).lstrip("0"):
        raise document.error(f"it has {len(rows)} nodes, but its DIMENSION is {dimension[:20]}")
    if header.get("EDGE_WEIGHT_TYPE") in ("GEO", "GEOM"):
        document.note("its GEO coordinates are taken as plane ones")
    return rows
