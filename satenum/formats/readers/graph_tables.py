"""Graphs in plain tables: lists of edges, and adjacency and incidence matrices."""

import ast
import re
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document, Line
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.matrices import NamedMatrix, matrix_in
from satenum.formats.readers.table import ID_NAME, Row, TextTable, whole
from satenum.groups.graphs.graph import MAX_SIZE, check_size, from_adjacency, from_incidence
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
    rows, values = _edge_rows(table) if table.rows or not numbered else ([], {})
    edges: list[tuple[Any, ...]] = [tuple(row.fields) for row in rows]
    if tuples:
        edges = [(tuples.get(a, a), tuples.get(b, b)) for a, b in edges]
    vertices = in_order([*numbered, *(vertex for edge in edges for vertex in edge)])
    return Listed([*vertices], edges, None, edge_values=values)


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
    sizes = [whole(field) for field in rows[0].fields] if rows else []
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
    if not said and len(rows) == 1:
        if len(sizes) == 2 and n > 1:
            table.document.note("taken as an edge; --header reads it as the size", rows[0].line)
        return range(0)
    if not said:
        meets = numbers.issuperset(sizes) if len(rows) > 2 else not numbers.isdisjoint(sizes)
        if len(sizes) == table.width and meets:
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
            "say what this table is, with --input-format edges (or adjacency, or incidence)"
        )
    if kind == "incidence" or (kind is None and not square):
        graph = from_incidence(array)
    elif square and (arcs or not symmetric):
        times = array if array.min() >= 0 else zero_one_matrix(array)  # which refuses it
        check_size(0, int(times.sum()) // 2)
        pairs = np.argwhere(times).repeat(times[times > 0], axis=0).tolist()
        return Listed(labels, [(labels[a], labels[b]) for a, b in pairs], True, "keep")
    else:
        graph = from_adjacency(array)
    return Listed(
        labels, [(labels[a], labels[b]) for a, b in graph.as_json()["edges"]], repeats="keep"
    )


def _edge_rows(table: TextTable) -> tuple[list[Row], dict[str, list[Any]]]:
    """The two ends in each row, and by name what else the rows have."""

    def is_header(row: Row) -> bool:
        return all(
            any(re.fullmatch(end, field, re.I) for field in row.fields) for end in (TAIL, HEAD)
        ) and table.is_foreign(row)

    document = table.document
    written = _take_dictionaries(table)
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
    values = _other_columns(table, places or [0, 1])
    for name in dict.fromkeys(name for own in written.values() for name in own):
        values[str(name)] = [written.get(row.line, {}).get(name) for row in table.rows]
    if places or table.width > 2:
        table.select(places or [0, 1])
    table.refuse_doubtful_header()
    for line, fields in table.rows:
        if len(fields) != 2:
            raise document.error(f"expected two vertices, not {len(fields)} fields", line)
    return table.labels(), values


def _other_columns(table: TextTable, ends: list[int]) -> dict[str, list[Any]]:
    """Without a header, a third column is taken for weights."""
    options, names, found = table.document.options, table.column_names(), {}
    if options.get("columns") and not options.get("attributes"):
        return {}
    for place in set(range(table.width)) - set(ends):
        unnamed = "weight" if table.width == 3 else f"column_{place + 1}"
        name = names[place] if place < len(names) else unnamed
        if name.lower() == "label" or not ID_NAME.fullmatch(name):
            found[name] = ["".join(row.fields[place : place + 1]) for row in table.rows]
    return found


def _take_dictionaries(table: TextTable) -> dict[int, dict[Any, Any]]:
    """NetworkX writes an edge's attributes after it. They are removed, and returned by line."""
    found = {}
    may_have_some = table.delimiter is None and "{" in table.document.text
    for line, fields in table.rows if may_have_some else ():
        if start := next((i for i, f in enumerate(fields) if i > 1 and f[:1] == "{"), None):
            text, fields[start:] = " ".join(fields[start:]), []
            try:
                found[line] = {} if text == "{}" else dict(ast.literal_eval(text))
            except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
                found[line] = {"data": text}
    table.rows = [*table.rows]  # so that its width is measured anew
    return found
