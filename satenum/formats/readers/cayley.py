"""One semilattice from a file with its Cayley table."""

import re
from typing import Any, Unpack

import numpy as np

from satenum.formats.readers.document import Document, Kind, Reading
from satenum.formats.readers.labels import labelled, whole
from satenum.formats.readers.notation import hashable
from satenum.formats.readers.reading import read_one
from satenum.formats.readers.table import Row, TextTable
from satenum.objects.rooted_dag import MAX_ELEMENTS
from satenum.objects.semilattice import Semilattice, meets
from satenum.support.errors import InputError
from satenum.support.process import without_garbage_collection

CORNER = re.compile(r"\W*|op|meet|inf|min|gcd|and|id|name|unnamed: 0", re.I)


@without_garbage_collection()
def read_table(path: Any, **options: Unpack[Reading]) -> Semilattice:
    """The `Semilattice` whose Cayley table is in a file."""
    found: Semilattice = read_one(path, options, SEMILATTICE)
    return found


def _built(_: Document, value: Any) -> Semilattice:
    if isinstance(value, dict):
        return _from_record(value)
    return value if isinstance(value, Semilattice) else Semilattice(hashable(value))


def _from_record(record: dict[str, Any]) -> Semilattice:
    """The cells of a family are a strict order, or a table with a one-hot last axis."""
    if all(isinstance(key, tuple) for key in record):  # GAP's rec(("meet") := ...)
        record = {"tables": {key[0]: table for key, table in record.items() if key}}
    if isinstance(tables := record.get("tables"), dict):
        only = next(iter(tables.values())) if len(tables) == 1 else None
        return Semilattice(tables.get("meet", only))
    if "matrix" not in record:
        return Semilattice(record.get("table"), record.get("labels", record.get("elements")))
    try:
        cells = np.array(record["matrix"], dtype=np.int64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("its matrix is not an array of whole numbers") from None
    if cells.ndim == 3 and (cells.sum(axis=2) == 1).all() and cells.min(initial=0) == 0:
        return Semilattice(cells.argmax(axis=2))
    is_order = (
        cells.ndim == 2 and 0 < len(cells) == cells.shape[1] <= 64 and not cells.diagonal().any()
    )
    if not is_order:
        return Semilattice(cells)
    found = Semilattice(meets(at_least := cells + np.eye(len(cells), dtype=np.int64)))
    if ((found.table == np.arange(len(cells))) != at_least).any():
        raise InputError("its matrix is not the order of a semilattice")
    return found


def _from_table(document: Document) -> Semilattice:
    """The shape tells which headers there are. Where it cannot, the corner does."""
    table = TextTable(document, MAX_ELEMENTS)
    if not (width := table.width):
        raise document.error("it has no table")
    symbols = {field for row in table.rows[-max(width - 1, 1) :] for field in row.fields}
    while len(table.rows) > max(width - 1, 1) and not _fits(table.rows[0], width, symbols):
        if len(table.rows) <= width and len(table.rows[0].fields) == width:
            break
        document.note("taken as a heading", table.rows.pop(0).line)
    for line, fields in table.rows[1:]:
        if len(fields) != width:
            raise document.error(f"{len(fields)} entries, where other rows have {width}", line)
    if len(table.rows) == 1 < width or len(table.rows[0].fields) not in (width - 1, width):
        raise document.error(f"a table with {width} columns needs as many whole rows")
    (line, top), height = table.rows[0], len(table.rows)
    numbers = all(whole(field) is not None for field in symbols)
    cornered = (
        height == width > 1
        and top[0] not in symbols
        and bool(CORNER.fullmatch(top[0]) or (numbers and whole(top[0]) is None))
    )
    wanted = document.options.get("header")
    has_top = (
        height == width + 1
        or len(top) == width - 1
        or (height == width and (cornered if wanted is None else wanted))
    )
    has_side = height - has_top == width - 1
    if has_top:
        table.rows[0] = Row(line, top[len(top) - (width - has_side) :])
    rows = labelled(document.under({"exact_labels": True}), table.rows)
    names = rows.pop(0) if has_top else None
    side = [row.pop(0) for row in rows] if has_side else None
    if names and side and names != side:
        if set(names) != set(side):
            raise document.error("the header row and the header column name different elements")
        rows = [[row[names.index(name)] for name in side] for row in rows]
    labels = side or names
    if (
        labels
        and not set(labels) >= {entry for row in rows for entry in row}
        and not (names and side)
    ):
        labels = None  # they only number the rows or the columns
    return Semilattice(rows, labels)


def _fits(row: Row, width: int, symbols: set[str]) -> bool:
    """Whether it can be a row of the table or its header."""
    return len(row.fields) in (width - 1, width) and 2 * len(
        symbols.intersection(row.fields)
    ) >= min(len(set(row.fields)), width - 1)


SEMILATTICE = Kind(
    "table",
    _from_table,
    _built,
    describe=lambda found: f"{len(found.labels)} elements",
    key=lambda found: found.table.tobytes(),
    is_complete=lambda found: len(found.labels) > 1,
    overlap=lambda one, other: False,
)
