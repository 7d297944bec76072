"""Graphs in nested lists and records: pairs, a matrix, lists of neighbours, or nodes and links."""

from typing import Any

from satenum.formats.readers import nested
from satenum.formats.readers.document import Document
from satenum.formats.readers.graph_matrices import from_matrix
from satenum.formats.readers.labels import whole
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.matrices import NamedMatrix, SparseMatrix, whole_rows
from satenum.formats.readers.nested import ROW
from satenum.formats.readers.notation import Arc, hashable
from satenum.groups.graphs.graph import check_size
from satenum.support.errors import InputError
from satenum.support.labels import in_order
from satenum.support.parameters import shown


def from_value(document: Document, value: Any) -> Listed:
    if isinstance(value, SparseMatrix):
        return _from_sparse_matrix(document, value)
    if isinstance(value, ROW):
        is_matrix = _is_matrix(document, value)
        return _from_record(
            document, {"matrix": value} if is_matrix else {"edges": value, "directed": None}
        )
    if not isinstance(value, dict):
        raise InputError("expected a list of edges, or a record with edges or a matrix")
    nested.refuse_keys(document, value, "hyperedges arcs adjacency" + " links" * ("edges" in value))
    if len(tables := value.get("tables") or ()) == 1 and isinstance(tables, dict):
        value = {"matrix": next(iter(tables.values()))}
    if value.keys() & {"matrix", "edges", "links"}:
        return _from_record(document, value)
    return _from_neighbours(value)


def _is_matrix(document: Document, rows: Any) -> bool:
    if document.format in ("edges", "adjacency", "incidence"):
        return document.format != "edges"
    if not rows or not all(type(row) is list and len(row) == len(rows) for row in rows):
        return False
    entries = {whole(str(entry)) for row in rows for entry in row}
    if (len(rows) == 2 and entries <= {0, 1}) or (len(rows) == 3 and not entries <= {0, 1, None}):
        cause = "it may be a list of edges, or an adjacency matrix"
        document.doubt(cause, None, [{"format": "edges"}, {"format": "adjacency"}])
    return len(rows) != 2 and None not in entries


def _from_sparse_matrix(document: Document, matrix: SparseMatrix) -> Listed:
    """A square one is the adjacency matrix, and any other the incidence matrix."""
    (n, width), entries, symmetric = matrix
    vertices = list(range(1, n + 1))
    if n != width:
        return from_matrix(
            document.under({"format": "incidence"}),
            NamedMatrix(whole_rows(matrix.rows()), vertices),
        )
    weights = {"weight": [value for _, _, value in entries]}
    arcs = [(i + 1, j + 1) for i, j, _ in entries]
    found = Listed(vertices, [*arcs], not symmetric, "merge", edge_values=weights, is_matrix=True)
    return found if symmetric else found.undirected_if_symmetric()


def _from_neighbours(lists: dict[Any, Any]) -> Listed:
    """As NetworkX's `to_dict_of_lists` and `to_dict_of_dicts` give them, and Sage."""
    is_a_record = bool(lists.keys() & {"nodes", "vertices", "points", "blocks"})
    if is_a_record or not lists or not all(isinstance(own, (*ROW, dict)) for own in lists.values()):
        raise InputError("expected a record with edges or a matrix, or each vertex's neighbours")
    arcs = [(vertex, hashable(other)) for vertex, own in lists.items() for other in own]
    if all(type(vertex) is str for vertex in lists):  # JSON has made the keys text.
        arcs = [(tail, str(head) if type(head) is int else head) for tail, head in arcs]
    if any(type(tail) is not type(head) for tail, head in arcs):
        raise InputError("its keys are not vertices of the same kind as their neighbours")
    data = (
        _data(own[other]) if isinstance(own, dict) else {}
        for own in lists.values()
        for other in own
    )
    vertices = list(in_order([*lists, *(head for _, head in arcs)]))
    found = Listed(vertices, [*arcs], None).with_attributes([{}] * len(vertices), data)
    return found.undirected_if_symmetric()


def _from_record(document: Document, record: dict[str, Any]) -> Listed:
    if "matrix" in record:
        said = document.format if document.format == "incidence" else "adjacency"
        return from_matrix(
            document.under({"format": said}), NamedMatrix(whole_rows(record["matrix"]))
        )
    given, described = record.get("edges", record.get("links")), _stated_nodes(record)
    if not isinstance(given, ROW) or not isinstance(described, list | tuple | int):
        raise InputError("its nodes and its edges must be lists")
    check_size(0, len(given) // 2)
    has_keys = "aut_order" in record or bool(record.get("multigraph"))  # as our own lines do
    edges = [_edge(edge, has_keys) for edge in given]
    pairs: list[tuple[Any, ...]] = [(hashable(a), hashable(b)) for a, b, _ in edges]
    ends = {vertex for pair in pairs for vertex in pair}
    nodes = _nodes(described, ends)
    if _links_by_position(document, record, nodes, ends):
        pairs = [(nodes[a], nodes[b]) for a, b in pairs]
    elif nodes and (unknown := ends - set(nodes)):
        raise InputError(f"the end {shown(unknown.pop())} of an edge is not among its nodes")
    vertices = in_order([*nodes, *(vertex for pair in pairs for vertex in pair)])
    arrows = {isinstance(edge, Arc) for edge in given}
    if len(arrows) > 1:
        raise InputError("it has both arrows and undirected edges")
    directed = True in arrows or record.get("directed", False)
    repeats = "keep" if has_keys else None
    own = {} if isinstance(described, int) else dict(zip(nodes, described, strict=True))
    found = Listed(list(vertices), pairs, None if directed is None else bool(directed), repeats)
    of_vertices = (_without(own.get(vertex), "id") for vertex in vertices)
    return found.with_attributes(of_vertices, (data for _, _, data in edges))


def _edge(edge: Any, has_keys: bool) -> tuple[Any, Any, dict[Any, Any]]:
    """Its ends and its attributes. A third item is a key in our own edges, and data in others."""
    match edge:
        case {"source": a, "target": b} | {"from": a, "to": b}:
            return a, b, _without(edge, "source target from to key id")
        case [a, b] | [a, b, None]:
            return a, b, {}
        case [a, b, data] if has_keys or isinstance(edge, tuple) or isinstance(data, dict):
            return a, b, {} if has_keys and not isinstance(data, dict) else _data(data)
    raise InputError(f"expected an edge with two ends, not {shown(edge)}")


def _data(given: Any) -> dict[Any, Any]:
    """Sage gives an edge one value, which it calls the label even if it is a weight."""
    if isinstance(given, dict) or given is None:
        return given or {}
    return {"weight" if str(given).lstrip("-")[:1].isdigit() else "label": given}


def _stated_nodes(record: dict[str, Any]) -> Any:
    keys = "nodes", "vertices", "points", "v", "n"
    return next((record[key] for key in keys if key in record), [])


def _without(item: Any, other_keys: str) -> dict[str, Any]:
    keys = item.keys() - other_keys.split() if isinstance(item, dict) else ()
    return {key: item[key] for key in keys}


def _nodes(given: Any, ends: set[Any]) -> list[Any]:
    """From a list of them, or from their number."""
    if isinstance(given, int):
        check_size(given, 0)
        return list(range(1, given + 1) if given in ends and 0 not in ends else range(given))
    names = (
        v.get("id", v.get("name", i)) if isinstance(v, dict) else v for i, v in enumerate(given)
    )
    return list(map(hashable, names))


def _links_by_position(
    document: Document, record: dict[str, Any], nodes: list[Any], ends: set[Any]
) -> bool:
    """D3 gives the ends of a link by their places among the nodes, and NetworkX by their names."""
    are_places = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if document.format == "json-positions" and not are_places:
        raise InputError("its links are not places among its nodes, counted from 0")
    if document.format == "json-positions" or (are_places and not ends <= set(nodes)):
        return True
    could_be_d3 = are_places and "links" in record and "multigraph" not in record
    if (
        could_be_d3
        and not document.options.get("format")
        and any(nodes[end] != end for end in ends)
    ):
        cause = "its links may be by name or by position"
        document.doubt(cause, None, [{"format": "json"}, {"format": "json-positions"}])
    return False
