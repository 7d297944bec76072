"""Graphs and relations, by name or from a file."""

import math
import re
from itertools import combinations
from typing import TYPE_CHECKING, Any, Unpack, cast

import numpy as np

from satenum.formats import format_named, imported
from satenum.formats.readers import graph_lists, nested
from satenum.formats.readers.attributes import chosen_attributes, marks, records
from satenum.formats.readers.document import Document, Reading
from satenum.formats.readers.graph_records import from_json
from satenum.formats.readers.graph_tables import from_matrix, from_table
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.mace4_models import binary_table
from satenum.formats.readers.matrices import NamedMatrix
from satenum.formats.readers.parts import is_nauty, one_object, parts
from satenum.groups.graphs.graph import Graph, check_size
from satenum.groups.graphs.marked import Marked
from satenum.objects.marked_relation import MarkedRelation
from satenum.objects.relation import Relation, check_relation_size
from satenum.support.arrays import Batch, distinct, ints
from satenum.support.errors import InputError
from satenum.support.process import without_garbage_collection

if TYPE_CHECKING:
    import networkx as nx

MOST_RELATION_LINES = 20_000


@without_garbage_collection()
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
        found = listed(document, arcs=False)
        if found.directed and _may_lose_directions(document, found):
            document.note("the directions of its arrows are ignored")
            found = found._replace(directed=False)
        found = settled(document, found, can_take_attributes=False)
        if found.directed:
            raise document.error("the graph is directed; say --undirected if that is meant")
        check_size(len(found.vertices), len(found.edges))
        return Graph(found.vertices, found.edges)


def _may_lose_directions(document: Document, found: Listed) -> bool:
    """People write arrows in a list of edges loosely, unless they also write one the other way."""
    is_loose = (document.format or graph_lists.kind_of_list(document)) == "arrows"
    is_one_way = is_loose and set(found.edges).isdisjoint((b, a) for a, b in found.edges if a != b)
    return is_one_way and not document.options.get("undirected")


def every_graph_from(source: str, **options: Unpack[Reading]) -> list[Any]:
    """The same, but all graphs of a file that has several."""
    if source.startswith(("grid:", "complete:")) or options.get("index") is not None:
        return [graph_from(source, **options)]
    document = Document(source, options, "graph")
    found = parts(document, document.every_line(), "graph", document.announced_format(), are_graphs)
    with document.blamed():
        opened = (part.opened(document) for part in found)
        graphs = (settled(each, listed(each, False), can_take_attributes=False) for each in opened)
        return list(map(_as_networkx, graphs))


@without_garbage_collection()
def read_graph(path: Any, **options: Unpack[Reading]) -> "nx.Graph[Any]":
    """The NetworkX graph in a file: directed if the file says so, and a multigraph if it has
    parallel edges. It has the file's colours and edge labels, or else the named `attributes`.
    """
    document = _one_graph(path, options)
    with document.blamed():
        return _as_networkx(settled(document, listed(document, arcs=False)))


def read_relation(path: Any, **options: Unpack[Reading]) -> Relation:
    """The `Relation` in any graph's file. A line of an edge list is an arc, as is entry [i, j] of a
    matrix. Its isomorphisms keep the file's colours, edge labels and parallel arcs.
    """
    return relation_from(path, options, arcs=True)


@without_garbage_collection()
def relation_from(path: Any, options: Reading, arcs: bool) -> Relation:
    """Without `arcs`, a list of pairs is undirected."""
    document = _one_graph(path, options)
    with document.blamed():
        if len(document.lines) > MOST_RELATION_LINES and not document.announced_format():
            check_relation_size(math.isqrt(len({line.text for line in document.lines}) // 2))
        found = listed(document, arcs)
        check_relation_size(len(found.vertices))
        marked = as_marked(found := settled(document, found, arcs))
        if marked.is_plain:
            return Relation(matrix_of(marked), found.vertices)
        return MarkedRelation(matrix_of(marked), found.vertices, marked)


def as_marked(found: Listed) -> Marked:
    number = {vertex: place for place, vertex in enumerate(found.vertices)}
    labels = zip(found.edges, marks(found.edge_values, len(found.edges)), strict=True)
    arcs = [(number[a], number[b], label) for (a, b), label in labels]
    back = [] if found.directed else [(b, a, label) for a, b, label in arcs if a != b]
    return Marked.of(marks(found.vertex_values, len(number)), arcs + back)


def matrix_of(marked: Marked) -> Batch:
    matrix = np.zeros((len(marked.colours),) * 2, dtype=np.uint8)
    matrix[*ints([*marked.labels]).reshape(-1, 2).T] = 1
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
    if isinstance(document.record, Listed):
        return document.record
    if document.record is not None or kind in ("json", "json-positions", "gap"):
        return from_json(document, arcs)
    if kind in ("mace4", "portable"):
        return from_matrix(
            document, NamedMatrix(binary_table(document, "relation"), None), "adjacency", arcs
        )
    if not kind and nested.is_nested(document) and not is_nauty(document):
        return from_json(document, arcs)
    kind = kind or ("graph6" if is_nauty(document) else graph_lists.kind_of_list(document))
    if reader := format_named(kind).graph_reader:
        return cast(Listed, imported(f"readers.{reader}")(document))
    return from_table(document, kind, arcs)


def settled(
    document: Document, found: Listed, arcs: bool = False, can_take_attributes: bool = True
) -> Listed:
    """With the options applied. Its `repeats` is then "keep" exactly if it has parallel edges."""
    check_size(len(found.vertices), len(found.edges) // 2)
    if document.options.get("undirected") and found.directed is not False:
        found = found._replace(directed=False, repeats=None)
    found = found._replace(directed=arcs if found.directed is None else found.directed)
    return _with_repeats_settled(document, chosen_attributes(document, found, can_take_attributes))


def _with_repeats_settled(document: Document, found: Listed) -> Listed:
    """Edges with different labels are never merged."""
    vertices, edges, repeats = found.vertices, found.edges, found.repeats
    number, said = {v: i for i, v in enumerate(vertices)}, document.options.get("repeats")
    ends = np.array([number[v] for edge in edges for v in edge], dtype=np.int64).reshape(-1, 2)
    keys = pairs = (ends if found.directed else np.sort(ends)) @ [len(vertices), 1]
    if found.edge_values:
        labels = np.unique(marks(found.edge_values, len(edges)), return_inverse=True)[1]
        keys = pairs * len(edges) + labels
    _, firsts, times = np.unique(keys, return_index=True, return_counts=True)
    if (extra := len(edges) - len(firsts)) and not said and repeats != "keep":
        loops = ends[firsts, 0] == ends[firsts, 1]
        both_ways = len(set(edges)) == len(edges) and (times == 2 - loops).all()
        if repeats := repeats or ("merge" if both_ways else None):
            document.note(f"{extra} repeated edges were merged; --repeats keep makes them parallel")
        else:
            document.note(f"{extra} repeated edges are parallel ones; --repeats merge drops them")
    if extra and (said or repeats) == "merge":
        found = found.with_edges(np.sort(firsts).tolist())
    return found._replace(repeats="keep" if len(distinct(pairs)) < len(found.edges) else None)


def _as_networkx(found: Listed) -> "nx.Graph[Any]":
    import networkx as nx

    kinds: Any = (nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph)
    graph: nx.Graph[Any] = kinds[bool(found.directed)][found.repeats == "keep"]()
    of_vertices = records(found.vertex_values, len(found.vertices))
    graph.add_nodes_from(zip(found.vertices, of_vertices, strict=True))
    of_edges = zip(found.edges, records(found.edge_values, len(found.edges)), strict=True)
    graph.add_edges_from((a, b, own) for (a, b), own in of_edges)
    return graph
