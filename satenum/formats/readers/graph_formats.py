"""The formats that are made for graphs. NetworkX reads those that it can."""

import re
import shlex
from collections.abc import Callable
from typing import Any, NamedTuple

from satenum.formats.readers.document import Document
from satenum.formats.readers.matrix_market import read_matrix
from satenum.formats.readers.parts import nauty_graph
from satenum.formats.readers.table import whole
from satenum.graphs.graph import check_size, from_incidence
from satenum.support.errors import InputError


class Listed(NamedTuple):
    vertices: list[Any]
    edges: list[tuple[Any, ...]]
    directed: bool | None = False  # None if the format leaves that to the reader
    repeats: str | None = None  # what the format itself says of repeated edges


def with_numbers(found: Listed) -> Listed:
    """The labels as integers, if all of them are."""
    if not all(re.fullmatch("0|-?[1-9][0-9]{0,98}", label) for label in found.vertices):
        return found
    edges = [(int(a), int(b)) for a, b in found.edges]
    return found._replace(vertices=sorted(map(int, found.vertices)), edges=edges)


def _by_networkx(document: Document, kind: str, parse: Callable[[Any], Any]) -> Listed:
    import networkx as nx

    try:
        graph = parse(nx)
    except InputError:
        raise
    except Exception as error:  # its parsers raise whatever a bad file leads them into
        raise document.error(f"not valid {kind}: {error!s:.200}") from None
    return Listed(list(graph), [edge[:2] for edge in graph.edges], graph.is_directed())


def gml(document: Document) -> Listed:
    def parse(nx: Any) -> Any:
        text = document.text.encode("ascii", "xmlcharrefreplace").decode()
        text = re.sub(r"^\s*multigraph\s+[01]", "", text, flags=re.M)
        graph = nx.parse_gml(
            re.sub(r"^\s*graph\s*\[", "graph [ multigraph 1 ", text, count=1, flags=re.M),
            label="id",
        )
        labels = dict(graph.nodes(data="label"))
        named = None not in labels.values() and len(set(labels.values())) == len(graph)
        return nx.relabel_nodes(graph, labels) if named else graph

    return _by_networkx(document, "GML", parse)


def graphml(document: Document) -> Listed:
    if "<!ENTITY" in document.text:
        raise document.error("XML entities are not read")
    text = re.sub(r"^\s*<\?xml.*?\?>", "", document.text, flags=re.S)
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        document.note("it holds several graphs, and the first is read")
    text = re.sub(
        r"<graphml(?![^>]*xmlns=)", '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"', text
    )
    return _by_networkx(document, "GraphML", lambda nx: nx.parse_graphml(text))


def graph6(document: Document) -> Listed:
    """Or sparse6 or digraph6, by the line's first character."""
    line, text = document.lines[0]
    try:
        n, edges, mark = nauty_graph(text)
    except InputError as error:
        raise document.error(str(error), line) from None
    return Listed(list(range(n)), list(edges), mark == "&", "keep")


def matrix_market(document: Document) -> Listed:
    """A square matrix is the adjacency matrix, and any other the incidence matrix."""
    (n, width), entries, symmetric = matrix = read_matrix(document)
    if n != width:
        graph = from_incidence(matrix.rows(document))
        return Listed(
            list(range(1, n + 1)),
            [(a + 1, b + 1) for a, b in graph.as_json()["edges"]],
            repeats="keep",
        )
    if any(value != "1" and whole(value) != 1 for _, _, value in entries):
        document.note("its values are taken as weights, and ignored")
    arcs = [(i + 1, j + 1) for i, j, _ in entries]
    directed = not symmetric and set(arcs) != {arc[::-1] for arc in arcs}
    edges = arcs if symmetric or directed else [(a, b) for a, b in arcs if a <= b]
    return Listed(list(range(1, n + 1)), list(edges), directed, "merge")


def vertex_number(document: Document, word: str, n: int, line: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= n:
        raise document.error(f"{word[:20]} is not a vertex from 1 to {n}", line)
    return int(word)


def dimacs(document: Document) -> Listed:
    """Or a graph of the PACE challenges, whose edges have no letter before them."""
    n, announced, edges = 0, 0, []
    for line, text in document.lines:
        kind, *words = text.split()
        if kind == "p" and not n and re.fullmatch(r"\w+( [0-9]{1,99}){2,}", " ".join(words)):
            sizes = list(map(int, words[1:]))
            n, announced = (
                (sizes[0] + sizes[1], *sizes[2:], 0)[:2] if words[0] == "ocr" else sizes[:2]
            )
            check_size(n, announced // 2)
        elif (kind in ("e", "a") and len(words) >= 2) or (kind.isdigit() and len(words) == 1):
            ends = [kind, *words] if kind.isdigit() else words[:2]
            edges.append(tuple(vertex_number(document, word, n, line) for word in ends))
        elif kind[0] not in "c#dnsvx":  # comments, and facts that are no edges
            raise document.error("expected a comment, the line with p, or an edge", line)
    distinct = len(set(map(frozenset, edges)))
    if announced not in (len(edges), distinct, 2 * distinct):
        raise document.error(f"{announced} edges are announced, but {len(edges)} follow")
    return Listed(list(range(1, n + 1)), edges, repeats="merge")


def pajek(document: Document) -> Listed:
    """NetworkX needs a line for each vertex, which Pajek does not."""
    section, n, names, row = "", 0, {}, 0
    found: dict[bool, list[tuple[int, int]]] = {False: [], True: []}
    for line, text in document.lines:
        try:
            words = shlex.split(text) if '"' in text else text.split()
        except ValueError as error:
            raise document.error(str(error), line) from None
        if not words or text.lstrip().startswith(("%", "#")):
            continue
        if words[0].startswith("*"):
            section = words[0].lower()
            if (
                section == "*vertices"
                and not n
                and re.fullmatch("[0-9]{1,99}", "".join(words[1:2]))
            ):
                check_size(n := int(words[1]), 0)
            elif section not in (
                "*network",
                "*edges",
                "*arcs",
                "*edgeslist",
                "*arcslist",
                "*matrix",
            ):
                raise document.error(f"the section {words[0][:20]} is not read", line)
        elif section == "*vertices":
            names[vertex_number(document, words[0], n, line)] = words[:2][-1]
        elif section == "*matrix" and len(words) == n > row:
            row += 1
            found[True] += [(row, i) for i, word in enumerate(words, 1) if word.strip("0.")]
        elif section.endswith("list") or (section in ("*edges", "*arcs") and len(words) > 1):
            tail, *heads = (
                vertex_number(document, w, n, line)
                for w in words[: None if section.endswith("list") else 2]
            )
            found["arcs" in section] += [(tail, head) for head in heads]
        else:
            raise document.error("this line does not fit its section", line)
    labels = [names.get(vertex, vertex) for vertex in range(1, n + 1)]
    if len(set(labels)) < n or list(map(str, labels)) == list(map(str, range(1, n + 1))):
        labels = list(range(1, n + 1))
    directed = bool(found[True]) and not (
        row and sorted(found[True]) == sorted((b, a) for a, b in found[True])
    )
    edges = found[True] + found[False] + [(b, a) for a, b in found[False] if directed]
    return Listed(labels, [(labels[a - 1], labels[b - 1]) for a, b in edges], directed)
