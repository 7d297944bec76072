"""Graphs as adjacency and incidence matrices."""

from typing import Any

import numpy as np

from satenum.formats.readers.document import Document, Reading
from satenum.formats.readers.listed import MOST_PARALLEL, Listed
from satenum.formats.readers.matrices import NamedMatrix, matrices_in
from satenum.formats.readers.table import MOST_HEADINGS, TextTable
from satenum.groups.graphs.graph import check_size, from_adjacency, from_incidence


def matrix_in(table: TextTable) -> NamedMatrix | None:
    """Unless it is said to be one, a matrix has only 0 and 1, or is symmetric with no loops."""
    is_said = table.document.format is not None
    for found in matrices_in(table, 1):
        if is_said or len(found.entries[0]) != 2 or found.labels:
            return _in_step(table, found)
    is_narrow = len(table.rows) > table.width + MOST_HEADINGS
    for found in () if is_narrow and not is_said else matrices_in(table, MOST_PARALLEL):
        array = np.array((found := _in_step(table, found)).entries)
        is_square = len(array) == array.shape[1]
        if table.document.format == "incidence" or (is_said and is_square):
            return found
        if is_square and len(array) > 2 and _is_simple(array):
            return found
    return None


def _in_step(table: TextTable, matrix: NamedMatrix) -> NamedMatrix:
    """If the columns name the same vertices as the rows, they are put in the same order."""
    entries, rows, columns = matrix
    if not rows or not columns or len(rows) != len(columns) or table.document.format == "incidence":
        return matrix
    if set(rows) == set(columns):
        order = [columns.index(label) for label in rows]
        return NamedMatrix([[row[place] for place in order] for row in entries], rows)
    if any(isinstance(label, str) for label in set(rows) & set(columns)):
        raise table.document.error("its rows and its columns name different vertices")
    return matrix


def _is_simple(square: Any) -> bool:
    return bool((square == square.T).all() and not square.diagonal().any())


def from_matrix(document: Document, matrix: NamedMatrix) -> Listed:
    """An entry is a number of edges."""
    array, kind = np.array(matrix.entries), document.format
    is_square = array.shape[0] == array.shape[1]
    by_columns = matrix.column_labels if is_square and kind != "incidence" else None
    labels = matrix.labels or by_columns or list(range(len(array)))
    if len(set(labels)) < len(labels):
        raise document.error("two of its columns have the same name")
    wants_arcs = document.kind.name == "relation"
    columns_are_edges = (abs(array).sum(axis=0) == 2).all()
    could_be_either = is_square and columns_are_edges and len(array) > 2 and not _is_simple(array)
    if kind is None and could_be_either and not wants_arcs:
        cause = "it may be an adjacency matrix, or an incidence matrix"
        document.choice("format", cause, values=["adjacency", "incidence"])
    if kind is None and not is_square and not columns_are_edges:
        cause = f"its {len(array)} rows of {array.shape[1]} entries are no adjacency matrix"
        may_be_several = len(array) % array.shape[1] == 0 and document.options.get("split") is None
        others: list[Reading] = [{"split": True}] if may_be_several else []
        document.doubt(cause, None, [], [*others, {"format": "incidence"}])
    if kind == "incidence" or (not is_square and kind != "adjacency"):
        graph = from_incidence(array)
    elif is_square and array.min() >= 0 and (wants_arcs or (array != array.T).any()):
        check_size(0, int(array.sum()) // 2)
        pairs = np.argwhere(array).repeat(array[array > 0], axis=0).tolist()
        return Listed(labels, [(labels[a], labels[b]) for a, b in pairs], True, "keep")
    else:
        graph = from_adjacency(array)
    edges = [(labels[a], labels[b]) for a, b in graph.as_json()["edges"]]
    return Listed(labels, [*edges], repeats="keep")
