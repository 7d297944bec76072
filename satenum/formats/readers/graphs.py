"""Graphs and relations, by name or from a file."""

import math
import re
from itertools import combinations
from typing import TYPE_CHECKING, Any, Unpack, cast

import numpy as np

from satenum.formats import format_named, imported
from satenum.formats.readers import graph_lists, nested
from satenum.formats.readers.document import Document, Reading
from satenum.formats.readers.graph_formats import Listed
from satenum.formats.readers.graph_records import from_json
from satenum.formats.readers.graph_tables import from_matrix, from_table
from satenum.formats.readers.mace4_models import binary_table
from satenum.formats.readers.matrices import NamedMatrix
from satenum.formats.readers.parts import is_nauty, one_object, parts
from satenum.graphs.graph import Graph, as_graph, check_size
from satenum.objects.relation import Relation, check_relation_size
from satenum.support.arrays import Batch
from satenum.support.collector import paused
from satenum.support.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

MOST_RELATION_LINES = 20_000


@paused()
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
    document = _one_graph(source, options)
    with document.blamed():
        vertices, edges, directed, _ = found = _simplified(document)
        check_size(len(vertices), len(edges))
        return as_graph(_as_networkx(found)) if directed else Graph(vertices, edges)


def every_graph_from(source: str, **options: Unpack[Reading]) -> list[Any]:
    """The same, but all graphs of a file that has several."""
    if source.startswith(("grid:", "complete:")) or options.get("index") is not None:
        return [graph_from(source, **options)]
    document = Document(source, options, "graph")
    found = parts(document, document.every_line(), "graph", document.announced_format(), are_graphs)
    with document.blamed():
        return [_as_networkx(_simplified(part.opened(document))) for part in found]


@paused()
def read_graph(path: Any, **options: Unpack[Reading]) -> "nx.Graph[Any]":
    """The NetworkX graph in a file: directed if the file says so, and a multigraph if it has
    parallel edges.
    """
    document = _one_graph(path, options)
    with document.blamed():
        return _as_networkx(_simplified(document))


@paused()
def read_relation(path: Any, **options: Unpack[Reading]) -> Relation:
    """The `Relation` in any graph's file. A line of an edge list is an arc, as is entry [i, j] of a
    matrix.
    """
    document = _one_graph(path, options)
    with document.blamed():
        if len(document.lines) > MOST_RELATION_LINES and not document.announced_format():
            check_relation_size(math.isqrt(len({line.text for line in document.lines}) // 2))
        found = listed(document, arcs=True)
        check_relation_size(len(found.vertices))
        return Relation(relation_matrix(document, found), found.vertices)


def relation_matrix(document: Document, found: Listed) -> Batch:
    number, directed = {v: i for i, v in enumerate(found.vertices)}, found.directed is not False
    matrix = np.zeros((len(number),) * 2, dtype=np.uint8)
    for a, b in found.edges:
        matrix[number[a], number[b]] = 1
    matrix = matrix if directed else matrix | matrix.T
    distinct = (matrix if directed else np.triu(matrix)).sum()
    if (
        found.repeats == "keep"
        and distinct < len(found.edges)
        and document.options.get("repeats") != "merge"
    ):
        document.note(
            "a relation has no parallel edges, so they were merged", document.lines[0].number
        )
    return matrix


def _one_graph(path: Any, options: Reading) -> Document:
    document = Document(path, options, "graph")
    document.format = document.announced_format()
    return one_object(document, "graph", document.format, are_graphs)


def are_graphs(stretches: list[Document]) -> bool | None:
    """Matrices and lists of neighbours show where they end. Lists of edges do not."""
    graphs = [listed(stretch, arcs=True) for stretch in stretches]
    if all(
        len(g.vertices) <= len(s.lines) and _has_a_line_for_each(s)
        for g, s in zip(graphs, stretches, strict=True)
    ):
        return True
    alike = all(set(g.vertices) == set(graphs[0].vertices) and len(g.edges) > 2 for g in graphs)
    return None if alike and not set(graphs[0].edges).isdisjoint(graphs[1].edges) else False


def _has_a_line_for_each(document: Document) -> bool:
    """Whether it ends with a vertex and its neighbours, or with a row of a matrix."""
    text = document.lines[-1].text
    return bool(
        re.match(r"\s*\w+\s*:", text) or re.fullmatch(r"[\s,;]*(?:[01][\s,;]*){3,}|[01]{2}", text)
    )


def listed(document: Document, arcs: bool) -> Listed:
    kind = document.format
    if document.record is not None or kind in ("json", "json-positions", "gap"):
        return from_json(document, arcs)
    if kind == "mace4":
        return from_matrix(
            document, NamedMatrix(binary_table(document, "relation"), None), "adjacency", arcs
        )
    if not kind and nested.is_nested(document) and not is_nauty(document):
        return from_json(document, arcs)
    kind = kind or ("graph6" if is_nauty(document) else graph_lists.kind_of_list(document))
    if reader := format_named(kind).graph_reader:
        return cast(Listed, imported(f"readers.{reader}")(document))
    return from_table(document, kind, arcs)


def _simplified(document: Document) -> Listed:
    """Its `repeats` is "keep" exactly if it has parallel edges."""
    vertices, edges, directed, repeats = listed(document, arcs=False)
    check_size(len(vertices), len(edges) // 2)
    number, said = {v: i for i, v in enumerate(vertices)}, document.options.get("repeats")
    ends = np.array([number[vertex] for edge in edges for vertex in edge], dtype=np.int64).reshape(
        -1, 2
    )
    keys = (ends if directed else np.sort(ends)) @ [len(vertices), 1]
    _, firsts, times = np.unique(keys, return_index=True, return_counts=True)
    if (extra := len(edges) - len(firsts)) and not said and repeats != "keep":
        loops = ends[firsts, 0] == ends[firsts, 1]
        both_ways = len(set(edges)) == len(edges) and (times == 2 - loops).all()
        if repeats := repeats or ("merge" if both_ways else None):
            document.note(f"{extra} repeated edges were merged; --repeats keep makes them parallel")
        else:
            document.note(f"{extra} repeated edges are parallel ones; --repeats merge drops them")
    if extra and (said or repeats) == "merge":
        edges, extra = [edges[place] for place in np.sort(firsts).tolist()], 0
    return Listed(vertices, edges, bool(directed), "keep" if extra else None)


def _as_networkx(found: Listed) -> "nx.Graph[Any]":
    import networkx as nx

    kinds: Any = (nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph)
    graph: nx.Graph[Any] = kinds[bool(found.directed)][found.repeats == "keep"]()
    graph.add_nodes_from(found.vertices)
    graph.add_edges_from(found.edges)
    return graph
