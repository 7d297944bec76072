"""A line for one object that has been read from a file, as `dedupe` writes it.

The writers of a family's list work on its cells, of which such an object has none. These lines are
in the same formats.
"""

import json
from collections.abc import Callable
from typing import Any

from satenum.formats.diagrams import dot_name
from satenum.formats.readers.attributes import Attributed, records
from satenum.formats.readers.listed import Listed
from satenum.formats.writer import refusal
from satenum.groups.graphs import graph6
from satenum.objects.design import Design
from satenum.objects.semilattice import Semilattice
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

MAX_DENSE_VERTICES = 4095


def writer(format: str, kind: str) -> Callable[[Any], str]:
    """`kind` is graph, design or table."""
    if not isinstance(format, str) or format not in WRITERS[kind]:
        raise InputError(f"a {kind} is written as {', '.join(WRITERS[kind])}, not {shown(format)}")
    return WRITERS[kind][format]


def _node_link(found: Attributed) -> str:
    """With its attributes, as NetworkX's node-link data has them."""
    graph = found.graph
    nodes, edges = graph.vertices, list[Any](graph.edges)
    if graph.vertex_values:
        values = records(graph.vertex_values, len(nodes))
        nodes = [own | {"id": node} for node, own in zip(nodes, values, strict=True)]
    if graph.edge_values:
        values = records(graph.edge_values, len(edges))
        edges = [
            own | {"source": a, "target": b} for (a, b), own in zip(edges, values, strict=True)
        ]
    record = {"directed": graph.directed, "nodes": nodes, "edges": edges}
    return json.dumps(record | ({"multigraph": True} if graph.repeats else {}), default=str)


def _dot(found: Attributed) -> str:
    def listed(values: dict[str, Any]) -> str:
        pairs = ", ".join(f"{dot_name(name)}={dot_name(value)}" for name, value in values.items())
        return f" [{pairs}]; " if pairs else "; "

    graph = found.graph
    arrow = " -> " if graph.directed else " -- "
    names = [*map(dot_name, graph.vertices), *(arrow.join(map(dot_name, e)) for e in graph.edges)]
    values = records(graph.vertex_values, len(graph.vertices))
    values += records(graph.edge_values, len(graph.edges))
    body = "".join(name + listed(own) for name, own in zip(names, values, strict=True))
    return f"{'di' * bool(graph.directed)}graph {{ {body}}}"


def _plain(found: Attributed, format: str) -> tuple[Listed, Ints]:
    """With its edges as numbers of vertices. Nothing that tells two classes apart may be lost."""
    graph = found.graph
    if found.counted or found.undecided:
        raise refusal(format, "attributes; use jsonl or dot")
    if graph.repeats and format != "sparse6":
        raise refusal(format, "parallel edges; use jsonl or dot")
    if len(graph.vertices) > MAX_DENSE_VERTICES and format != "sparse6":
        raise refusal(format, f"over {MAX_DENSE_VERTICES:,} vertices; use sparse6, jsonl or dot")
    number = {vertex: place for place, vertex in enumerate(graph.vertices)}
    return graph, ints([number[end] for edge in graph.edges for end in edge]).reshape(-1, 2)


def _matrix(found: Attributed, format: str) -> list[list[int]]:
    graph, ends = _plain(found, format)
    rows = [[0] * len(graph.vertices) for _ in graph.vertices]
    for a, b in ends.tolist() + ([] if graph.directed else ends[:, ::-1].tolist()):
        rows[a][b] = 1
    return rows


def _undirected_code(found: Attributed, format: str) -> str:
    graph, ends = _plain(found, format)
    if graph.directed and (graph := graph.undirected_if_symmetric()).directed:
        raise refusal(format, "arcs; use digraph6")
    _, ends = _plain(found._replace(graph=graph._replace(repeats=found.graph.repeats)), format)
    if format == "sparse6":
        return graph6.encode_sparse(len(graph.vertices), ends.tolist())
    if (ends[:, 0] == ends[:, 1]).any():
        raise refusal(format, "loops; use sparse6")
    return graph6.encode(len(graph.vertices), ends)


def _rows(rows: list[list[int]], separator: str) -> str:
    return " ".join(separator.join(map(str, row)) for row in rows)


def _interpretation(table: str, rows: list[list[int]]) -> str:
    entries = ",".join(str(entry) for row in rows for entry in row)
    return f"interpretation({len(rows)}, [], [{table}(_,_), [{entries}])])."


def _block_design(design: Design) -> str:
    blocks = sorted((column.nonzero()[0] + 1).tolist() for column in design.matrix.T)
    return f"rec(isBlockDesign := true, v := {len(design.labels)}, blocks := {blocks}),"


def _blocks(design: Design) -> str:
    """Blocks by the numbers of their points, or the matrix where those would not show all."""
    matrix = design.matrix
    if (
        matrix.sum(axis=1).min(initial=1) < 1
        or matrix.sum(axis=0).min(initial=2) < 2
        or matrix.shape[1] < 2
    ):
        return _rows(matrix.tolist(), "")
    return _rows([column.nonzero()[0].tolist() for column in matrix.T], ",")


def _cayley_record(found: Semilattice) -> str:
    rows = [[found.labels[x] for x in row] for row in found.table.tolist()]
    return json.dumps({"table": rows}, default=str)


WRITERS: dict[str, dict[str, Callable[[Any], str]]] = {
    "graph": {
        "text": lambda found: _rows(_matrix(found, "text"), ""),
        "jsonl": _node_link,
        "graph6": lambda found: _undirected_code(found, "graph6"),
        "sparse6": lambda found: _undirected_code(found, "sparse6"),
        "digraph6": lambda found: graph6.encode_digraph(_matrix(found, "digraph6")),
        "dot": _dot,
        "gap": lambda found: f"{_matrix(found, 'gap')},",
        "mace4": lambda found: _interpretation("relation(R", _matrix(found, "mace4")),
    },
    "design": {
        "text": _blocks,
        "jsonl": lambda found: json.dumps(
            {"points": found.labels, "blocks": found.blocks}, default=str
        ),
        "gap": _block_design,
    },
    "table": {
        "text": lambda found: _rows(found.table.tolist(), ","),
        "jsonl": _cayley_record,
        "gap": lambda found: f"{(found.table + 1).tolist()},",
        "mace4": lambda found: _interpretation("function(*", found.table.tolist()),
    },
}
