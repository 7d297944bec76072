"""Graphs in plain tables: lists of edges, and adjacency and incidence matrices."""

import ast
import re
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document, Line
from satenum.formats.readers.graph_formats import Listed
from satenum.formats.readers.matrices import NamedMatrix, matrix_in
from satenum.formats.readers.table import ID_NAME, Row, TextTable, whole
from satenum.graphs.graph import MAX_SIZE, check_size, from_adjacency, from_incidence
from satenum.objects.zero_one import zero_one_matrix
from satenum.support.labels import in_order

TAIL = r"source|from|src|start|tail|u|(node|vertex|id|v)[_ ]?(1|a)"
HEAD = r"target|to|dst|dest|end|head|v|(node|vertex|id|v)[_ ]?(2|b)"
MOST_PARALLEL = 99


def from_table(document: Document, kind: str | None, arcs: bool) -> Listed:
    _refuse_too_many_rows(document)
    tuples = _unbracket(document)
    table = TextTable(document)
    if kind != "edges" and (matrix := _graph_matrix(table, kind)):
        return from_matrix(document, matrix, kind, arcs)
    if kind not in (None, "edges"):
        raise document.error("it is not a matrix of whole numbers")
    numbered = _take_size_line(table)
    edges: list[tuple[Any, ...]] = [tuple(row.fields) for row in _edge_rows(table)]
    if tuples:
        edges = [(tuples.get(a, a), tuples.get(b, b)) for a, b in edges]
    return Listed(
        [*in_order([*numbered, *(vertex for edge in edges for vertex in edge)])], edges, None
    )


def _refuse_too_many_rows(document: Document) -> None:
    """There may be twice as many rows as edges, if each edge is listed both ways."""
    if (rows := len(document.lines) - 100) <= MAX_SIZE:
        return
    rows -= sum(text.lstrip()[0] in "#%" for _, text in document.lines)
    ends = [re.escape(word) for word in re.findall(r"[^\s,;|\"]+", document.lines[-1].text)[:2]]
    both_ways = re.search(r"\W+".join(ends[::-1]), document.text)
    check_size(0, rows // 2 if both_ways or document.options.get("repeats") == "merge" else rows)


def _unbracket(document: Document) -> dict[str, Any]:
    """A line such as (0, 1) is an edge, and in (0, 0) (1, 0) each bracket is a name.

    Returns the tuples of integers for which such names stand.
    """
    group, texts = r"\([^()]*\)|\[[^\[\]]*\]", [line.text for line in document.lines[-20:]]
    if all(re.fullmatch(rf"\s*(?:{group})\s*,?\s*", text) for text in texts):
        document.lines = [
            Line(n, t.strip().rstrip(", ").strip("()[]").replace("'", '"'))
            for n, t in document.lines
        ]
    elif all(re.match(rf"\s*(?:{group})[\s,;]+(?:{group})", text) for text in texts):
        document.lines = [Line(n, re.sub(group, r'"\g<0>"', text)) for n, text in document.lines]
        names = set(
            re.findall(
                r"\(-?(?:0|[1-9][0-9]{0,18})(?:, ?-?(?:0|[1-9][0-9]{0,18}))+\)", document.text
            )
        )
        return {name: ast.literal_eval(name) for name in names}
    return {}


def _take_size_line(table: TextTable) -> range:
    """If the first row counts the vertices and edges, removes it and returns the vertices."""
    rows, said = table.rows, table.document.options.get("header")
    sizes = [whole(field) for field in rows[0].fields] if len(rows) > 2 else []
    if said is False or None in sizes or sizes[1:] not in ([], [len(rows) - 1]) or not sizes:
        return range(0)
    labels = {whole(field) for field in {field for row in rows[1:] for field in row.fields[:2]}}
    n, numbers = sizes[0] or 0, {label for label in labels if label is not None}
    vertices = range(n) if 0 in numbers else range(1, n + 1)
    if (
        n > MAX_SIZE
        or len(numbers) < len(labels)
        or not all(label in vertices for label in numbers)
    ):
        return range(0)
    if not said:
        if len(sizes) == table.width and numbers.issuperset(sizes):
            raise table.document.error(
                "this may be the numbers of vertices and edges; say --header or --no-header",
                rows[0].line,
            )
        table.document.note(
            "taken as the size of the graph; --no-header reads it as an edge", rows[0].line
        )
    table.header, table.rows = ["?", "?"], rows[1:]
    return vertices


def _graph_matrix(table: TextTable, kind: str | None) -> NamedMatrix | None:
    """Unless it is said to be one, a matrix has only 0 and 1, or is symmetric with no loops."""
    if table.document.options.get("columns"):
        return None
    found = matrix_in(table, 1)
    if found and (kind or len(found.entries[0]) != 2 or len(found.entries) in (2, 3)):
        return found
    if found := matrix_in(table, MOST_PARALLEL):
        array = np.array(found.entries)
        square = len(array) == array.shape[1] > 2
        if kind or (square and (array == array.T).all() and not array.diagonal().any()):
            return found
    return None


def from_matrix(document: Document, matrix: NamedMatrix, kind: str | None, arcs: bool) -> Listed:
    array = np.array(matrix.entries)
    labels, square = matrix.labels or list(range(len(array))), array.shape[0] == array.shape[1]
    symmetric, edgelike = square and (array == array.T).all(), (abs(array).sum(axis=0) == 2).all()
    if (
        kind is None
        and not (square and (arcs or symmetric))
        and (square == edgelike or array.shape[1] == 2)
    ):
        raise document.error(
            "say what this table is, with --input-format edges, adjacency or incidence"
        )
    if kind == "incidence" or (kind is None and not square):
        graph = from_incidence(array)
    elif square and (arcs or not symmetric):
        pairs = np.argwhere(zero_one_matrix(array)).tolist()
        return Listed(labels, [(labels[a], labels[b]) for a, b in pairs], directed=True)
    else:
        graph = from_adjacency(array)
    return Listed(
        labels, [(labels[a], labels[b]) for a, b in graph.as_json()["edges"]], repeats="keep"
    )


def _edge_rows(table: TextTable) -> list[Row]:
    def is_header(row: Row) -> bool:
        return all(
            any(re.fullmatch(end, field, re.I) for field in row.fields) for end in (TAIL, HEAD)
        ) and table.is_foreign(row)

    document = table.document
    if table.delimiter is None:  # NetworkX writes an edge's attributes after it
        cut = (
            next((i for i, f in enumerate(r.fields) if i > 1 and f[:1] == "{"), None)
            for r in table.rows
        )
        table.rows = [
            Row(line, fields[:stop]) for (line, fields), stop in zip(table.rows, cut, strict=True)
        ]
    named = any(map(is_header, table.rows[:4]))
    table.take_header(lambda row: is_header(row) or table.heads_labels(row) or named, quiet=named)
    if not table.rows or (
        len(table.rows) == 1
        and not table.header
        and is_header(table.rows[0])
        and min(map(len, table.rows[0].fields)) > 1
    ):
        raise document.error("it has no edges: expected lines with two vertices")
    places = table.chosen() or table.named(TAIL, HEAD)
    if not places and table.width > 2:
        numbered = table.is_numbering(0) and all(whole(f) is not None for f in table.column(2))
        if table.header and ID_NAME.fullmatch(table.column_names()[0]):
            places = [1, 2]
        elif (
            numbered
            or table.width > 3
            or not all(re.match(r"[-+.]?[0-9]", f) for f in table.column(2))
        ):
            raise document.error(
                f"it has {table.width} columns; name an edge's two with --columns, "
                "or say --input-format adjlist"
            )
        else:
            document.note("its third column is taken as weights, and ignored; see --columns")
    if places or table.width > 2:
        table.select(places or [0, 1])
    table.refuse_doubtful_header()
    for line, fields in table.rows:
        if len(fields) != 2:
            raise document.error(f"expected two vertices, not {len(fields)} fields", line)
    return table.labels()
