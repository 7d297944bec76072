"""Graphs and relations, by name or from a file."""

import re
from collections.abc import Hashable
from contextlib import suppress
from itertools import combinations
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from satenum.formats.readers.attributes import (
    Attributed,
    marks,
    records,
    sorted_out,
    without_undecided,
)
from satenum.formats.readers.document import Document, Kind, Reading
from satenum.formats.readers.doubts import reading_option
from satenum.formats.readers.labels import whole
from satenum.formats.readers.listed import MOST_PARALLEL, Listed
from satenum.formats.readers.reading import every_object, opened, read_one
from satenum.groups.graphs.graph import Graph, check_size
from satenum.groups.graphs.marked import Marked
from satenum.objects.relation import Relation, Undecided
from satenum.support.arrays import distinct
from satenum.support.errors import InputError
from satenum.support.process import without_garbage_collection

if TYPE_CHECKING:
    import networkx as nx


@without_garbage_collection()
def graph_from(source: str, **options: Unpack[Reading]) -> Graph:
    """The undirected graph of a family: `grid:RxC`, `complete:N`, or a file."""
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
    found, counted, undecided = read_one(source, options, FOR_A_FAMILY)
    check_size(len(found.vertices), len(found.edges))
    graph = Graph(found.vertices, found.edges)
    values = *found.vertex_values.values(), *found.edge_values.values()
    if any(len(set(own)) > 1 for own in values):
        graph.lost_attributes = ", ".join(sorted(counted | undecided))
    return graph


def every_graph_from(source: str, **options: Unpack[Reading]) -> list[Any]:
    """The same, but all graphs of a file that has several."""
    if source.startswith(("grid:", "complete:")) or options.get("index") is not None:
        return [graph_from(source, **options)]
    with opened(source, options, FOR_A_FAMILY, expects_several=True) as document:
        if not (graphs := [_as_networkx(each) for each, _ in every_object(document)]):
            raise document.error("it is empty")
    return graphs


@without_garbage_collection()
def read_graph(path: Any, **options: Unpack[Reading]) -> "nx.Graph[Any]":
    """The NetworkX graph in a file: directed if the file says so, and a multigraph if it has
    parallel edges. It has the file's attributes, or else those that `attributes` names.
    """
    return _as_networkx(read_one(path, options, GRAPH))


def read_relation(path: Any, **options: Unpack[Reading]) -> Relation:
    """The `Relation` in any graph's file. A line of an edge list is an arc, as is entry [i, j] of a
    matrix. Its isomorphisms keep the file's colours, edge labels and parallel arcs.
    """
    return relation_from(path, options, RELATION)


@without_garbage_collection()
def relation_from(path: Any, options: Reading, kind: Kind) -> Relation:
    found: Attributed = read_one(path, options, kind)
    relation = Relation(as_marked(without_undecided(found)), found.graph.vertices)
    if found.undecided:
        relation._undecided = Undecided(as_marked(found.graph), found.counted, found.undecided)
    return relation


def as_marked(found: Listed) -> Marked:
    arcs = found.ends()
    labels = marks(found.edge_values, len(arcs))
    if not found.directed:
        back = np.flatnonzero(arcs[:, 0] != arcs[:, 1])
        arcs = np.concatenate([arcs, arcs[back, ::-1]])
        labels = labels + [labels[place] for place in back.tolist()] if any(labels) else []
    return Marked(marks(found.vertex_values, len(found.vertices)), arcs, labels)


def _from_table(document: Document) -> Any:
    from satenum.formats.readers.graph_tables import from_table  # Most formats start without it.

    return from_table(document)


def _listed(document: Document, value: Any) -> Listed:
    if isinstance(value, Listed):
        return value
    from satenum.formats.readers.graph_records import from_value  # Most formats start without it.

    return from_value(document, value)


def _built(document: Document, value: Any) -> Attributed:
    """With the options applied. Its `repeats` is then "keep" exactly if it has parallel edges."""
    found = _listed(document, value)
    check_size(len(found.vertices), len(found.edges) // 2)
    if document.options.get("undirected") and found.directed is not False:
        found = found._replace(directed=False, repeats=None)
    elif found.directed is None:
        found = found._replace(directed=document.kind.name == "relation")
    if found.is_matrix and document.options.get("repeats") == "keep":
        found = _with_weights_as_edges(found) or found
    attributed = sorted_out(document, found)
    return attributed._replace(graph=_with_repeats_settled(document, attributed.graph))


def _built_for_a_family(document: Document, value: Any) -> Attributed:
    """A family takes an undirected graph, and has no use for attributes."""
    found = _listed(document, value)
    if found.is_matrix and _with_weights_as_edges(found) and not document.options.get("attributes"):
        cause = "its entries may be weights, or numbers of parallel edges"
        document.choice("repeats", cause, values=["merge", "keep"])
    if found.directed and not document.options.get("undirected"):
        # People write arrows in a list of edges loosely, unless they also write one the other way.
        from satenum.formats.readers.graph_lists import kind_of_list

        is_loose = (document.format or kind_of_list(document)) == "arrows"
        if not is_loose or set(found.edges) & {(b, a) for a, b in found.edges if a != b}:
            document.doubt("the graph is directed", None, [], [{"undirected": True}])
        document.note("the directions of its arrows are ignored")
        found = found._replace(directed=False)
    attributed = _built(document, found)
    if attributed.counted and document.options.get("attributes"):
        raise document.error("attributes count only in iso, dedupe, inspect and the readers")
    if names := sorted(attributed.counted | attributed.undecided):
        what = "attribute {} is" if len(names) == 1 else "attributes {} are"
        document.note(f"its {what.format(', '.join(names)[:200])} ignored")
    return attributed


def _with_weights_as_edges(found: Listed) -> Listed | None:
    """None unless the weights could be numbers of parallel edges, and some are above 1."""
    times = [whole(str(weight or 1)) or 0 for weight in found.edge_values.get("weight", ())]
    if not times or min(times) < 1 or not 1 < max(times) <= MOST_PARALLEL:
        return None
    check_size(0, sum(times) // 2)
    places = np.arange(len(times)).repeat(times).tolist()
    return found._replace(edge_values={}, is_matrix=False).with_edges(places)


def _with_repeats_settled(document: Document, found: Listed) -> Listed:
    """Edges with different attributes are never merged."""
    vertices, edges, repeats = found.vertices, found.edges, found.repeats
    ends, said = found.ends().astype(np.int64), document.options.get("repeats")
    keys = pairs = (ends if found.directed else np.sort(ends)) @ [len(vertices), 1]
    if len(distinct(pairs)) == len(edges):
        return found._replace(repeats=None)
    if found.edge_values:
        labels = np.unique(marks(found.edge_values, len(edges)), return_inverse=True)[1]
        keys = pairs * len(edges) + labels
    _, firsts, times = np.unique(keys, return_index=True, return_counts=True)
    if (extra := len(edges) - len(firsts)) and not said and repeats != "keep":
        loops = ends[firsts, 0] == ends[firsts, 1]
        both_ways = len(set(edges)) == len(edges) and (times == 2 - loops).all()
        if repeats := repeats or ("merge" if both_ways else None):
            keep = reading_option("repeats", "keep")
            document.note(f"{extra} repeated edges were merged; {keep} makes them parallel")
        else:
            merge = reading_option("repeats", "merge")
            document.note(f"{extra} repeated edges are parallel ones; {merge} drops them")
    if extra and (said or repeats) == "merge":
        found = found.with_edges(np.sort(firsts).tolist())
    return found._replace(repeats="keep" if len(distinct(pairs)) < len(found.edges) else None)


def _as_networkx(attributed: Attributed) -> "nx.Graph[Any]":
    """An attribute that is known to count stays text. Any other is a number if it can be."""
    import networkx as nx

    def typed(values: Any, count: int) -> list[dict[str, Any]]:
        values = dict(values)
        for name in attributed.undecided & values.keys():
            with suppress(ValueError):
                values[name] = [
                    x and (whole(x) if whole(x) is not None else float(x)) for x in values[name]
                ]
        return records(values, count)

    found = attributed.graph
    kinds: Any = (nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph)
    graph: nx.Graph[Any] = kinds[bool(found.directed)][found.repeats == "keep"]()
    graph.add_nodes_from(
        zip(found.vertices, typed(found.vertex_values, len(found.vertices)), strict=True)
    )
    of_edges = zip(found.edges, typed(found.edge_values, len(found.edges)), strict=True)
    graph.add_edges_from((a, b, own) for (a, b), own in of_edges)
    return graph


def _describe(found: Attributed) -> str:
    graph = found.graph
    edges = "arcs" if graph.directed else "edges"
    return f"{len(graph.edges)} {edges} on {len(graph.vertices)} vertices"


def _key(found: Attributed) -> Hashable:
    """Whether the vertices count from 0 or from 1 changes no answer."""
    marked = as_marked(found.graph)
    return tuple(marked.colours), marked.arcs.tobytes(), tuple(marked.bundles)


def _overlap(one: Attributed, other: Attributed) -> bool:
    return not set(one.graph.edges).isdisjoint(other.graph.edges)


GRAPH = Kind(
    "graph", _from_table, _built, _describe, _key, lambda found: found.graph.has_each_row, _overlap
)
RELATION = GRAPH._replace(name="relation")
FOR_A_FAMILY = GRAPH._replace(build=_built_for_a_family)
