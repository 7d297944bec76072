"""Graphs and relations, by name or from a file."""

import re
from collections import Counter
from itertools import combinations
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from satenum.errors import InputError
from satenum.formats.readers import nested
from satenum.formats.readers.document import Document, Reading
from satenum.formats.readers.graph_formats import READERS, Listed, detect
from satenum.formats.readers.matrices import Matrix, matrix_in
from satenum.formats.readers.table import ID_NAME, Row, Table, whole
from satenum.graphs.graph import Graph, as_graph, check_size, from_adjacency, from_incidence
from satenum.objects.relation import Relation, check_relation_size
from satenum.objects.zero_one import zero_one_matrix
from satenum.support.labels import in_order

if TYPE_CHECKING:
    import networkx as nx

FORMATS = "edges", "adjacency", "incidence", "json", *READERS
TAIL = r"source|from|src|start|tail|u|(node|vertex|id|v)[_ ]?(1|a)"
HEAD = r"target|to|dst|dest|end|head|v|(node|vertex|id|v)[_ ]?(2|b)"
MOST_PARALLEL = 99


def graph_from(source: str, **options: Unpack[Reading]) -> Any:
    """`grid:RxC`, `complete:N`, or a file."""
    if match := re.fullmatch(r"grid:([0-9]{1,99})[xX]([0-9]{1,99})", source):
        height, width = map(int, match.groups())
        n = height * width
        check_size(n, 2 * n - height - width)
        across = [(v, v + 1) for v in range(n) if (v + 1) % width]
        return Graph(range(n), across + [(v, v + width) for v in range(n - width)])
    if match := re.fullmatch(r"complete:([0-9]{1,99})", source):
        n = int(match[1])
        check_size(n, n * (n - 1) // 2)
        return Graph(range(n), combinations(range(n), 2))
    if source.startswith(("grid:", "complete:")):
        raise InputError(f"cannot read {source!r}: expected the form grid:3x4 or complete:8")
    return read_graph(source, **options)


def every_graph_from(source: str, **options: Unpack[Reading]) -> list[Any]:
    """The same, but all graphs of a file that has one on each line."""
    if source.startswith(("grid:", "complete:")) or options.get("index") is not None:
        return [graph_from(source, **options)]
    document = Document(source, options, FORMATS)
    several = (document.format or detect(document)) == "graph6"
    found = []
    for index in range(len(document.lines)) if several else [None]:
        document.options = options | {"index": index}
        found.append(_graph(document))
    return found


def read_graph(path: Any, **options: Unpack[Reading]) -> "nx.Graph[Any]":
    """A NetworkX graph: directed if the file says so, and a multigraph if it has parallel edges."""
    return _graph(Document(path, options, FORMATS))


def _graph(document: Document) -> "nx.Graph[Any]":
    import networkx as nx

    options = document.options
    with document.blamed():
        vertices, edges, directed, repeats = _listed(document, arcs=False)
        check_size(len(vertices), len(edges) // 2)
    times = Counter(edge if directed else frozenset(edge) for edge in edges)
    if (extra := len(edges) - len(times)) and not options.get("repeats") and repeats != "keep":
        both_ways = len(set(edges)) == len(edges) and all(
            n == len(set(e)) for e, n in times.items()
        )
        if repeats := repeats or ("merge" if both_ways else None):
            document.note(f"{extra} repeated edges were merged; --repeats keep makes them parallel")
        else:
            document.note(f"{extra} repeated edges are parallel ones; --repeats merge drops them")
    parallel = bool(extra) and (options.get("repeats") or repeats) != "merge"
    kinds: Any = (nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph)
    graph: nx.Graph[Any] = kinds[directed][parallel]()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(edges)
    return graph


def read_relation(path: Any, **options: Unpack[Reading]) -> Relation:
    """From any graph's file. A line of an edge list is an arc, as is entry [i, j] of a matrix."""
    document = Document(path, options, FORMATS)
    with document.blamed():
        vertices, edges, directed, _ = _listed(document, arcs=True)
        check_relation_size(len(vertices))
        number, matrix = (
            {v: i for i, v in enumerate(vertices)},
            np.zeros((len(vertices),) * 2, dtype=bool),
        )
        for a, b in edges:
            matrix[number[a], number[b]] = True
        return Relation(matrix if directed else matrix | matrix.T, vertices)


def _listed(document: Document, arcs: bool) -> Listed:
    kind = document.format or ("json" if nested.is_nested(document) else detect(document))
    if kind in READERS:
        return READERS[kind](document)
    if kind == "json":
        return _from_json(document, arcs)
    table = Table(document)
    if kind != "edges" and (matrix := _graph_matrix(table, kind)):
        return _from_matrix(document, matrix, kind, arcs)
    if kind not in (None, "edges"):
        raise document.error("it is not a matrix of whole numbers")
    edges = [tuple(row.fields) for row in _edge_rows(table)]
    return Listed([*in_order(vertex for edge in edges for vertex in edge)], edges, arcs)


def _graph_matrix(table: Table, kind: str | None) -> Matrix | None:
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


def _from_matrix(document: Document, matrix: Matrix, kind: str | None, arcs: bool) -> Listed:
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


def _edge_rows(table: Table) -> list[Row]:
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
            raise document.error(f"it has {table.width} columns; name an edge's two with --columns")
        else:
            document.note("its third column is taken as weights, and ignored; see --columns")
    if places or table.width > 2:
        table.select(places or [0, 1])
    table.refuse_doubtful_header()
    for line, fields in table.rows:
        if len(fields) != 2:
            raise document.error(f"expected two vertices, not {len(fields)} fields", line)
    return table.labels()


def _from_json(document: Document, arcs: bool) -> Listed:
    """Our own lines, a list of pairs, or NetworkX's nodes and links."""
    value = nested.json_value(document)
    record = value if isinstance(value, dict) else {"edges": value}
    if "matrix" in record:
        matrix = zero_one_matrix(record["matrix"])
        if not matrix.size or matrix.shape[0] != matrix.shape[1]:
            raise document.error("its matrix is not that of a graph")
        return _from_matrix(document, Matrix(matrix.astype(int).tolist(), None), "adjacency", arcs)
    try:
        given = record["edges"] if "edges" in record else record["links"]
        edges = [
            (e["source"], e["target"])
            if isinstance(e, dict)
            else tuple(e)[:2]
            if e is not None and "aut_order" in record
            else e
            for e in given
        ]
        pairs = [
            nested.hashable(list(edge)) if isinstance(edge, list | tuple) else edge
            for edge in edges
        ]
        nodes = [
            nested.hashable(v["id"] if isinstance(v, dict) else v) for v in record.get("nodes", [])
        ]
        if pairs:
            as_graph(pairs)  # which checks them
        vertices = in_order([*nodes, *(vertex for edge in pairs for vertex in edge)])
    except (LookupError, TypeError, RecursionError):
        raise document.error(
            "expected a list of edges, or a record with edges or a matrix"
        ) from None
    return Listed(list(vertices), pairs, bool(record.get("directed", arcs and record is not value)))
