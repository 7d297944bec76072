"""Graphs in plain tables, and above all lists of edges."""

import re
from typing import Any

from satenum.formats.readers import graph_lists, headings
from satenum.formats.readers.document import Document, Reading
from satenum.formats.readers.doubts import reading_option
from satenum.formats.readers.graph_matrices import from_matrix, matrix_in
from satenum.formats.readers.labels import labelled, whole
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.table import ID_NAME, NUMBER_LIKE, TextTable, places_named
from satenum.groups.graphs.graph import MAX_SIZE
from satenum.support.labels import in_order

TAIL = r"source|from|src|start|tail|u|(?:node|vertex|id|v)[_ ]?(?:1|a)"
HEAD = r"target|to|dst|dest|end|head|v|(?:node|vertex|id|v)[_ ]?(?:2|b)"
NO_END = re.compile(f"{ID_NAME.pattern}|weight|w|colou?r|label|cost|length|distance|type", re.I)


def from_table(document: Document) -> Listed:
    kind = document.format or graph_lists.kind_of_list(document)
    if kind in ("adjlist", "arrows"):
        return graph_lists.adjlist(document) if kind == "adjlist" else graph_lists.arrows(document)
    table = TextTable(document, most_rows=2 * MAX_SIZE)  # Each edge may be listed both ways.
    if kind != "edges" and not document.options.get("columns"):
        if matrix := matrix_in(table):
            return from_matrix(document, matrix)._replace(has_each_row=True)
        if kind:
            raise document.error("it is not a matrix of whole numbers")
        _doubt_other_formats(table)
    return _from_edges(table)


def _doubt_other_formats(table: TextTable) -> None:
    """A list of neighbours, or a small matrix, may look like a list of edges."""
    rows, document = [row.fields for row in table.rows], table.document
    cause, as_edges = "it may be a list of edges, or in another format", Reading(format="edges")
    is_square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    is_loopless = is_square and len(rows) > 2 and all(row[i] == "0" for i, row in enumerate(rows))
    if is_loopless or (is_square and all(field in "01" for row in rows for field in row)):
        document.doubt(cause, None, [as_edges], [{"format": "adjacency"}])
    firsts = {row[0] for row in rows}
    if len(firsts) == len(rows) and not table.delimiter and any(len(row) != 2 for row in rows):
        is_ragged = len({len(row) for row in rows[len(rows) // 3 :]}) > 1
        if is_ragged or all(map(firsts.issuperset, rows)):
            document.doubt(cause, None, [as_edges], [{"format": "adjlist"}])


def _from_edges(table: TextTable) -> Listed:
    document = table.document
    numbered = _take_size_line(table)
    headings.take_headings(
        table, lambda row: bool(places_named(row, TAIL, HEAD)), headings.heads_labels
    )
    if headings.has_default_header(table):
        # As an edge it is very common, so there must be some sign against that.
        first, *rest = (row.fields for row in table.rows)
        if first in rest or any(whole(field) is None for row in rest[:9] for field in row[:2]):
            headings.doubt_default_header(table)
    if not table.rows and not numbered:
        raise document.error("it has no edges: expected lines with two vertices")
    places = _ends(table)
    if max(table.width, len(table.header)) <= 2:
        for line, fields in table.rows:
            if len(fields) != 2:
                raise document.error(f"expected two vertices, not {len(fields)} fields", line)
    edges = [tuple(row) for row in labelled(document, table.selected(places))]
    vertices = in_order([*numbered, *(vertex for edge in edges for vertex in edge)])
    return Listed([*vertices], edges, None, edge_values=_other_columns(table, places))


def _take_size_line(table: TextTable) -> range:
    """If the first row counts the vertices and edges, removes it and returns the vertices."""
    rows, said = table.rows, table.document.options.get("header")
    sizes = [whole(field) for field in rows[0].fields] if rows else []
    if None in sizes or sizes[1:] not in ([], [len(rows) - 1]) or not sizes:
        return range(0)
    labels = {whole(field) for field in {field for row in rows[1:] for field in row.fields[:2]}}
    n, numbers = sizes[0] or 0, {label for label in labels if label is not None}
    vertices = range(n) if 0 in numbers else range(1, n + 1)
    if n > MAX_SIZE or len(numbers) < len(labels) or not all(x in vertices for x in numbers):
        return range(0)
    cannot_be_an_edge = len(sizes) != table.width
    counts_the_rest = len(numbers) == n and not numbers.issuperset(sizes) and len(rows) > 3
    is_sure = cannot_be_an_edge or counts_the_rest or numbers.isdisjoint(sizes)
    return (
        vertices
        if (len(rows) > 1 or said) and headings.take_size_line(table, is_sure)
        else range(0)
    )


def _ends(table: TextTable) -> list[int]:
    """The two columns that hold the ends of the edges."""
    document, names = table.document, table.column_names()
    if places := table.chosen() or table.named(TAIL, HEAD):
        if len(places) != 2:
            raise document.error(f"{reading_option('columns')} must name the two ends of an edge")
        return places
    lacks_a_column = len(names) == 2 and table.named("weight")
    if lacks_a_column or bool(table.named("source|from|src")) != bool(table.named("target|to|dst")):
        raise document.error(
            f"its header names only one end of an edge; name both with {reading_option('columns')}"
        )
    if table.width <= 2:
        return [0, 1]
    if table.width == 3 and not names and table.is_numbering(0):
        table.doubt_columns("its first column may number the edges", [0, 1], [1, 2])
    places = [place for place, name in enumerate(names or "xyz") if not NO_END.fullmatch(name)]
    has_weights = len(places) == 3 and all(map(NUMBER_LIKE.match, table.column(places[2])))
    if (names or table.width == 3) and (len(places) == 2 or has_weights):
        return places[:2]
    raise document.error(
        f"it has {table.width} columns. If a row is an edge, name its two ends with "
        f"{reading_option('columns')}"
    )


def _other_columns(table: TextTable, ends: list[int]) -> dict[str, list[Any]]:
    """Without a header, a third column is taken for weights."""
    names, found = table.column_names(), {}
    for place in sorted(set(range(max(table.width, len(names)))) - set(ends)):
        unnamed = "weight" if table.width == 3 else f"column_{place + 1}"
        name = names[place] if place < len(names) and not names[place].isdigit() else unnamed
        is_index = ID_NAME.fullmatch(name) or (place == 0 and not names and table.is_numbering(0))
        if not is_index:
            found[name] = ["".join(row.fields[place : place + 1]) for row in table.rows]
    return found
