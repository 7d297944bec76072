"""One design from a file. A plain table may hold its matrix, its blocks, or its plots."""

from typing import Any, Unpack

from satenum.formats.readers import headings
from satenum.formats.readers.block_lists import listed_blocks, take_size_line
from satenum.formats.readers.design_records import from_value
from satenum.formats.readers.document import Document, Kind, Reading
from satenum.formats.readers.labels import labelled
from satenum.formats.readers.matrices import matrices_in
from satenum.formats.readers.plots import BLOCK, TREATMENT, blocks_of_plots, plot_columns
from satenum.formats.readers.reading import read_one
from satenum.formats.readers.table import Row, TextTable, places_named
from satenum.objects.design import Design
from satenum.support.process import without_garbage_collection

MOST_PLOTS = 200_000


@without_garbage_collection()
def read_design(path: Any, **options: Unpack[Reading]) -> Design:
    """The `Design` in a file, which may hold a matrix, a list of blocks or a table of plots."""
    design: Design = read_one(path, options, DESIGN)
    return design


def _from_table(document: Document) -> Design:
    table, kind = TextTable(document, MOST_PLOTS), document.format
    if kind in (None, "matrix") and not document.options.get("columns"):
        for matrix in matrices_in(table, 1):
            if kind is None and len(matrix.entries[0]) < 3 and not matrix.labels:
                document.choice(
                    "format", "it may be a matrix, or blocks", values=["matrix", "blocks"]
                )
            return Design(matrix.entries, matrix.labels)
    if kind == "matrix" or not table.rows:
        raise document.error("it holds no 0/1 matrix" if table.rows else "it has no blocks")
    points = take_size_line(table)
    headings.take_headings(table, _names_columns, headings.heads_labels)
    if not table.rows:
        raise document.error("it has no blocks")
    if kind == "words":
        words = (Row(line, list(word)) for line, fields in table.rows for word in fields)
        return Design.from_blocks(labelled(document, list(words)))
    if columns := plot_columns(table):
        return Design.from_blocks(blocks_of_plots(table, columns))
    return Design.from_blocks(listed_blocks(table), points)


def _names_columns(names: list[str]) -> bool:
    """A header has a column of blocks, beside one of treatments or at either end."""
    if len(names) < 2 or not (block := places_named(names, BLOCK)):
        return False
    return bool(places_named(names, TREATMENT)) or block[0] in (0, len(names) - 1)


def _describe(design: Design) -> str:
    return "{1} blocks on {0} points".format(*design.matrix.shape)


def _overlap(one: Design, other: Design) -> bool:
    """The parallel classes of one design are on the same points too, but have each only once."""
    return set(one.labels) == set(other.labels) and one.matrix.sum(axis=1).min() > 1


DESIGN = Kind(
    "design",
    _from_table,
    from_value,
    _describe,
    key=lambda design: (design.matrix.shape, design.matrix.tobytes()),
    is_complete=lambda design: design.parameters is not None,
    overlap=_overlap,
)
