"""Designs in nested lists and records, and in the XML of DesignTheory.org."""

import re
from typing import Any

from satenum.formats.readers import nested
from satenum.formats.readers.document import Document, from_each
from satenum.formats.readers.labels import whole
from satenum.formats.readers.matrices import SparseMatrix, whole_rows
from satenum.formats.readers.nested import ROW
from satenum.formats.readers.notation import hashable
from satenum.objects.design import MAX_LINES, Design
from satenum.support.errors import InputError


def from_value(document: Document, value: Any) -> Design:
    if isinstance(value, Design):
        return value
    if isinstance(value, SparseMatrix):
        return Design(whole_rows(value.rows()))
    if isinstance(value, dict):
        if value.keys() & {"blocks", "sets", "matrix", "v", "points", "edges"}:
            return _from_record(document, value)
        value = list(value.values())  # The keys name the blocks.
    return (
        Design(whole_rows(value))
        if _is_matrix(document, value)
        else Design.from_blocks(_blocks(value))
    )


def _is_matrix(document: Document, rows: Any) -> bool:
    if document.format in ("matrix", "blocks"):
        return document.format == "matrix"
    if not isinstance(rows, ROW) or not rows or not all(isinstance(row, ROW) for row in rows):
        return False
    if not all(whole(str(entry)) in (0, 1) for row in rows for entry in row):
        return False
    return bool(
        document.doubt(
            "it may be a matrix, or a list of blocks",
            None,
            [{"format": "matrix"}, {"format": "blocks"}],
        )
    )


def _blocks(given: Any) -> list[list[Any]]:
    if not isinstance(given, ROW) or not all(isinstance(block, ROW) for block in given):
        raise InputError("expected a list of lists, such as [[1, 2, 3], [1, 4, 5]]")
    blocks = [list(map(hashable, block)) for block in given]
    items = [item for block in blocks for item in block]
    # Points that are lists, and of which none comes twice, are the blocks of parallel classes.
    if items and all(isinstance(item, tuple) for item in items) and len(set(items)) == len(items):
        return list(map(list, items))
    return blocks


def _from_record(document: Document, record: dict[str, Any]) -> Design:
    nested.refuse_keys(document, record, "multiplicities base_blocks baseBlocks starter")
    if "matrix" in record:
        design = Design(whole_rows(record["matrix"]))
    else:
        design = Design.from_blocks(blocks := _blocks(record.get("blocks", record.get("sets"))))
        points = next((record[key] for key in ("points", "treatments", "v") if key in record), None)
        if type(points) is int and points != len(design.labels):
            first = 0 if 0 in design.labels else 1
            points = list(range(first, first + min(points, MAX_LINES + 1)))
        if isinstance(points, ROW):
            design = Design.from_blocks(blocks, points := hashable(points))
            if len(design.labels) > len(set(points)):
                raise InputError("its blocks have points that its key 'points' or 'v' does not")
    for key, size in zip("vb", design.matrix.shape, strict=True):
        if record.get(key, size) != size:
            raise InputError(f"its key {key!r} is not {size}, as its blocks say")
    return design


@from_each(r"<(?:\w+:)?block_design\b", keeps_head=False)
def external_representation(document: Document) -> Design:
    """Only the element `block_design` is parsed, so no declaration before it can have an effect."""
    from xml.etree import ElementTree

    text = re.sub(r"(</?)\w+:", r"\1", document.text).partition("</block_design>")
    line = document.lines[0].number
    try:
        root = ElementTree.fromstring("".join(text[:2]))
        blocks = [[int(z.text or "") for z in block] for block in root.iterfind("blocks/block")]
        v, b = int(root.attrib["v"]), int(root.get("b", len(blocks)))
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise document.error(f"not a valid block_design: {error}", line) from None
    if b != len(blocks) or not all(0 <= point < v for block in blocks for point in block):
        raise document.error(f"expected {b} blocks of points from 0 to {v - 1}", line)
    return Design.from_blocks(blocks, range(min(v, MAX_LINES + 1)))
