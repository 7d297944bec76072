"""Graphs in JSON: our own lines, a list of pairs, or nodes and links as in NetworkX and D3."""

from typing import Any

from satenum.formats.readers import nested
from satenum.formats.readers.document import Document
from satenum.formats.readers.graph_tables import from_matrix
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.matrices import NamedMatrix
from satenum.groups.graphs.graph import as_graph, check_size
from satenum.objects.zero_one import zero_one_matrix
from satenum.support.labels import in_order


def from_json(document: Document, arcs: bool) -> Listed:
    value = nested.json_value(document)
    record = value if isinstance(value, dict) else {"edges": value}
    nested.refuse_keys(
        document, record, "hyperedges arcs adjacency" + (" links" if "edges" in record else "")
    )
    if len(tables := record.get("tables") or ()) == 1 and isinstance(tables, dict):
        record = {"matrix": next(iter(tables.values()))}
    if "matrix" in record:
        matrix = zero_one_matrix(record["matrix"])
        if not matrix.size or matrix.shape[0] != matrix.shape[1]:
            raise document.error("its matrix is not that of a graph")
        return from_matrix(
            document, NamedMatrix(matrix.astype(int).tolist(), None), "adjacency", arcs
        )
    try:
        given = record["edges"] if "edges" in record else record["links"]
        check_size(0, len(given) // 2)
        pairs = [_pair(edge, is_ours="aut_order" in record) for edge in given]
        if pairs:
            as_graph(pairs)  # which checks them
        ends = {vertex for edge in pairs for vertex in edge}
        nodes = _nodes(record, ends)
        if _links_by_position(document, record, nodes, ends):
            pairs = [(nodes[a], nodes[b]) for a, b in pairs]
        elif nodes and ends - set(nodes):
            document.note("some ends of its edges are not among its nodes, and are added")
        vertices = in_order([*nodes, *(vertex for edge in pairs for vertex in edge)])
    except (LookupError, TypeError, RecursionError):
        raise document.error(
            "expected a list of edges, or a record with edges or a matrix"
        ) from None
    directed = bool(record.get("directed")) if record is value else None
    is_ours = "aut_order" in record or document.record is not None
    repeats = "keep" if is_ours or record.get("multigraph") else None
    described = _stated_nodes(record)
    own = dict(zip(nodes, described, strict=True)) if isinstance(described, list) else {}
    return Listed(list(vertices), pairs, directed, repeats).with_attributes(
        (_attributes(own.get(vertex), "id") for vertex in vertices),
        (_attributes(edge, "source target from to key id") for edge in given),
    )


def _stated_nodes(record: dict[str, Any]) -> Any:
    keys = "nodes", "vertices", "points", "v", "n"
    return next((record[key] for key in keys if key in record), [])


def _attributes(item: Any, other_keys: str) -> dict[str, Any]:
    keys = item.keys() - other_keys.split() if isinstance(item, dict) else ()
    return {key: item[key] for key in keys}


def _pair(edge: Any, is_ours: bool) -> Any:
    """Our own edges may have a key as their third item."""
    if isinstance(edge, dict):
        edge = [edge["source"], edge["target"]] if "source" in edge else [edge["from"], edge["to"]]
    return (
        nested.hashable(list(edge[: 2 if is_ours else None]))
        if isinstance(edge, list | tuple)
        else edge
    )


def _nodes(record: dict[str, Any], ends: set[Any]) -> list[Any]:
    """A list of them, or their number."""
    given = _stated_nodes(record)
    if type(given) is int:
        check_size(given, 0)
        return list(range(1, given + 1) if given in ends and 0 not in ends else range(given))
    names = (
        v.get("id", v.get("name", i)) if isinstance(v, dict) else v for i, v in enumerate(given)
    )
    return list(map(nested.hashable, names))


def _links_by_position(
    document: Document, record: dict[str, Any], nodes: list[Any], ends: set[Any]
) -> bool:
    are_places = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if document.format == "json-positions" and not are_places:
        raise document.error("its links are not places among its nodes, counted from 0")
    if document.format or not are_places or all(nodes[end] == end for end in ends):
        return document.format == "json-positions" or (are_places and not ends <= set(nodes))
    if not ends <= set(nodes):
        return True
    if "multigraph" in record or "links" not in record:  # NetworkX and plain lists go by name.
        return False
    raise document.error(
        "its links may be by id or by position; say --input-format json or "
        "--input-format json-positions"
    )
