"""`dedupe`: the first object of each isomorphism class in a file of many."""

import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, groupby, islice
from typing import Any, Unpack

import numpy as np

from satenum.formats.readers import cayley, designs, graphs
from satenum.formats.readers.attributes import records
from satenum.formats.readers.document import Document, Line, Reading
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.parts import Excerpt, Judge, is_nauty, parts
from satenum.groups.graphs import graph6
from satenum.groups.graphs.automorphisms import certificates
from satenum.groups.graphs.incidence import incidence_graph
from satenum.objects.design import MAX_LINES
from satenum.support.deadline import Deadline, OutOfTime, seconds
from satenum.support.errors import Incomplete, InputError
from satenum.support.parameters import one_of

KINDS: dict[str, tuple[str, Judge]] = {
    "design": ("design", designs.are_designs),
    "graph": ("graph", graphs.are_graphs),
    "relation": ("graph", graphs.are_graphs),
    "semilattice": ("table", cayley.are_tables),
}
"""What a file must hold for each kind, and who tells whether blank lines separate its objects."""

CHUNK_CHARACTERS = 1 << 17  # of the lines of graph6 that are handled at once


def dedupe(
    kind: str, path: Any, *, time_limit: float | None = None, **options: Unpack[Reading]
) -> Iterator[str]:
    """A line for the first object of each class, as the file is read. Only the classes are kept.

    An object that is one line in the file comes as that line, and any other as a line of JSON.
    """
    held, judge = KINDS[one_of(tuple(KINDS)).check("kind", kind)]
    if options.get("index") is not None:
        raise InputError("dedupe reads every object, so it takes no index")
    document, limit = Document(path, options, held, read=False), seconds(time_limit)

    def lazily() -> Iterator[str]:
        seen, deadline = set[bytes](), Deadline(limit)
        lines = document.stream()
        first = list(islice(lines, 1))
        document.format = document.announced_format()
        every = chain(first, lines)
        if held == "graph" and _is_dense(document):
            entries = _in_bulk(document, every, deadline)
        else:
            found = parts(document, every, kind, document.format, judge) if document.lines else ()
            entries = (_entry(document, part, kind, deadline) for part in found)
        try:
            for certificate, line in entries:
                if certificate not in seen:
                    seen.add(certificate)
                    yield line
        except OutOfTime as stop:
            raise Incomplete(len(seen), deadline.cause(stop)) from None

    return lazily()


_Entry = tuple[bytes, str]
"""The certificate of an object, and its line."""


def _entry(file: Document, part: Excerpt, kind: str, deadline: Deadline) -> _Entry:
    deadline.check()
    document, record = part.opened(file), dict[str, Any]()
    with document.blamed():
        if kind == "design":
            design = designs.design_in(document)
            certificate = incidence_graph(design.matrix > 0).certificate(deadline)
            record = {} if part.stands_alone else {"points": design.labels, "blocks": design.blocks}
        elif kind == "semilattice":
            own = cayley.table_in(document)
            (certificate,) = certificates(
                np.uint8(1) * (own.table == np.arange(len(own.table)))[None], deadline
            )
            record = {"table": [[own.labels[x] for x in row] for row in own.table.tolist()]}
        else:
            graph = graphs.listed(document, arcs=True)
            if len(graph.vertices) > MAX_LINES:
                raise InputError(f"a graph is past the limit of {MAX_LINES:,} vertices")
            graph = graphs.settled(document, graph, arcs=kind == "relation")
            if (marked := graphs.as_marked(graph)).is_plain:
                (certificate,) = certificates(graphs.matrix_of(marked)[None], deadline)
            else:
                certificate = marked.certificate(deadline)
            record = _graph_record(graph)
    line = part.lines[0].text.strip()
    if line.startswith(";"):  # Incremental sparse6 needs the line before, so it is written whole.
        import networkx as nx

        (whole := nx.empty_graph(record["nodes"])).add_edges_from(record["edges"])
        return certificate, nx.to_sparse6_bytes(whole, header=False).decode().strip()
    return certificate, line if part.stands_alone else json.dumps(record, default=str)


def _graph_record(graph: Listed) -> dict[str, Any]:
    """With its attributes, as NetworkX's node-link data has them."""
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
    return record | ({"multigraph": True} if graph.repeats else {})


def _is_dense(document: Document) -> bool:
    """Whether it is in graph6 or digraph6."""
    is_sparse = ":" in document.text or ";" in document.text
    is_as_written = document.suffix != ".dig6" and not document.options.get("undirected")
    return (
        document.format in (None, "graph6")
        and is_nauty(document)
        and is_as_written
        and not is_sparse
    )


def _in_bulk(document: Document, lines: Iterator[Line], deadline: Deadline) -> Iterator[_Entry]:
    """Lines that are equally long mostly have graphs of one size, and then make one array."""
    size = CHUNK_CHARACTERS // max(len(line.text) for line in document.lines) + 1
    while chunk := list(islice(lines, size)):
        texts, found = [text for _, text in chunk], dict[str, bytes]()
        for length, group in groupby(sorted(set(texts), key=len), len):
            alike = list(group)
            directed = all(text[:1] == "&" for text in alike)
            codes = [text[1:] for text in alike] if directed else alike
            with suppress(InputError):  # Each line is then read alone, and the error names it.
                if (
                    length < 1 << 16
                    and (matrices := graph6.decode_many(codes, directed)) is not None
                ):
                    found.update(zip(alike, certificates(matrices, deadline), strict=True))
        for line, text in zip(chunk, texts, strict=True):
            if text in found:
                yield found[text], text
            elif text.strip():
                yield _entry(document, Excerpt([line], None, True), "relation", deadline)
