"""GML and GraphML, which NetworkX reads."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from satenum.formats.readers.document import Document, Excerpt, from_each, ready
from satenum.formats.readers.listed import Listed
from satenum.support.errors import InputError


@contextmanager
def _parsing(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # The parsers raise whatever a bad file leads them into.
        raise InputError(f"not valid {name}: {error!s:.200}") from None


@from_each(r"^\s*graph\s*(?:\[|$)")
def gml(document: Document) -> Listed:
    """NetworkX takes a repeated edge only in a graph that is said to be a multigraph."""
    with _parsing("GML"):
        body, bracket, rest = document.text.rpartition("]")
        graph = nx.parse_gml(f"{body}\nmultigraph 1 {bracket}{rest}", label="id")
        labels = dict(graph.nodes(data="label"))
        are_names = None not in labels.values() and len(set(labels.values())) == len(graph)
    return _listed(nx.relabel_nodes(graph, labels) if are_names else graph)


def graphml(document: Document) -> list[Excerpt]:
    reader: Any = nx.GraphMLReader()
    if "<!ENTITY" in document.text:
        raise InputError("XML entities are not read")
    # Old files have no namespace, and NetworkX's own functions supply it in this way too.
    text = document.text.lstrip().replace("<graphml>", f'<graphml xmlns="{reader.NS_GRAPHML}">', 1)
    with _parsing("GraphML"):
        graphs = list(reader(string=text))
    if not graphs:
        raise InputError(f"it has no graph in the namespace {reader.NS_GRAPHML}")
    if len(reader.xml.findall(".//{*}graph")) > len(graphs):
        raise InputError("it has a graph nested in a node or an edge; only flat graphs are read")
    if len(reader.xml.findall(".//{*}edge")) > sum(graph.number_of_edges() for graph in graphs):
        raise InputError("two of its edges have the same ends and the same id")
    return [ready(_listed(graph)) for graph in graphs]


def _listed(graph: Any) -> Listed:
    def flat(given: dict[str, Any], usual: str) -> dict[str, Any]:
        """GML keeps colours among the `graphics`, and GraphML may give default values."""
        drawn = given.pop("graphics") if isinstance(given.get("graphics"), dict) else {}
        given.pop("id", None)
        return dict(graph.graph.get(usual, {})) | given | {"fill": drawn.get("fill")}

    edges = list(graph.edges(data=True))
    return Listed(list(graph), [edge[:2] for edge in edges], graph.is_directed()).with_attributes(
        (flat(own, "node_default") for _, own in graph.nodes(data=True)),
        (flat(own, "edge_default") for *_, own in edges),
    )
