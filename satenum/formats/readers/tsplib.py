"""The node coordinates of a TSPLIB file."""

import re
from itertools import takewhile

from satenum.formats.readers.document import Document, one_object
from satenum.formats.readers.point_records import from_rows
from satenum.formats.readers.table import Row
from satenum.objects.geometry.coordinates import PointList, check_point_count

_SECTION = re.compile(r"\s*([A-Z_]+_SECTION|EOF)\s*:?\s*$", re.IGNORECASE)


@one_object
def tsplib(document: Document) -> PointList:
    """The nodes in the order of the file, without their numbers."""
    lines = document.lines
    starts = {m[1].upper(): i for i, (_, text) in enumerate(lines) if (m := _SECTION.match(text))}
    if sum("NODE_COORD_SECTION" in text.upper() for _, text in lines) > 1:
        raise document.error("it holds more than one instance; save each in a file of its own")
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
        check_point_count(len(rows))
    dimension = header.get("DIMENSION", str(len(rows)))
    if dimension.lstrip("0") != str(len(rows)).lstrip("0"):
        raise document.error(f"it has {len(rows)} nodes, but its DIMENSION is {dimension[:20]}")
    points, metric = from_rows(document, rows), header.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    if metric in ("GEO", "GEOM"):
        document.note("its GEO coordinates are taken as plane ones")
    elif metric != "EUC_2D":
        points.without_lengths = f"{document.file.name} measures distances as {metric[:20]}"
    return points
