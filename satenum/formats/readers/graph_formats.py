"""The formats that are made for graphs. NetworkX reads those that it can."""

import re
import shlex
from collections.abc import Callable
from typing import Any, NamedTuple

from satenum.errors import InputError
from satenum.formats.readers.document import Document
from satenum.graphs.graph import check_size
from satenum.graphs.graph6 import decode, split_size


class Listed(NamedTuple):
    vertices: list[Any]
    edges: list[tuple[Any, ...]]
    directed: bool = False
    repeats: str | None = None  # what the format itself says of repeated edges


def detect(document: Document) -> str | None:
    text, first = document.text.lstrip(), document.lines[0].text.strip() if document.lines else ""
    nauty = all(re.fullmatch(r"(>>\w+<<)?[&:]?[?-~]+", t.strip()) for _, t in document.lines[:99])
    if text.startswith("<") and not nauty:
        return "graphml"
    if re.search(r"^[ \t]*\*vertices\b", text, re.M | re.I):
        return "pajek"
    if re.search(r"^[ \t]*p[ \t]+\w+[ \t]+[0-9]+[ \t]+[0-9]+", text, re.M):
        return "dimacs"
    if re.search(r"^[ \t]*graph\s*\[", text, re.M):
        return "gml"
    return "graph6" if first and nauty else None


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
    line, text = document.one_of(document.lines, "graphs")
    mark, code = re.findall(r"(?s)^(?:>>\w+<<)?([&:]?)(.*)", text.strip())[0]
    try:
        if mark != ":":
            n, edges = decode(code, directed=bool(mark))
            return Listed(list(range(n)), list(map(tuple, edges.tolist())), bool(mark))
        split_size(code)
    except InputError as error:
        raise document.error(str(error), line) from None
    found = _by_networkx(document, "sparse6", lambda nx: nx.from_sparse6_bytes(f":{code}".encode()))
    return found._replace(repeats="keep")


def _vertex(document: Document, word: str, n: int, line: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= n:
        raise document.error(f"{word[:20]} is not a vertex from 1 to {n}", line)
    return int(word)


def dimacs(document: Document) -> Listed:
    n, announced, edges = 0, 0, []
    for line, text in document.lines:
        kind, *words = text.split()
        if (
            kind == "p"
            and not n
            and (sizes := re.fullmatch(r"\w+ ([0-9]{1,99}) ([0-9]{1,99})", " ".join(words)))
        ):
            n, announced = map(int, sizes.groups())
            check_size(n, announced // 2)
        elif kind in ("e", "a") and len(words) >= 2:
            edges.append(tuple(_vertex(document, word, n, line) for word in words[:2]))
        elif kind[0] not in "c#dnsvx":  # comments, and facts that are no edges
            raise document.error("expected a line of DIMACS, starting with c, p or e", line)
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
            names[_vertex(document, words[0], n, line)] = words[:2][-1]
        elif section == "*matrix" and len(words) == n > row:
            row += 1
            found[True] += [(row, i) for i, word in enumerate(words, 1) if word.strip("0.")]
        elif section.endswith("list") or (section in ("*edges", "*arcs") and len(words) > 1):
            tail, *heads = (
                _vertex(document, w, n, line)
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


READERS = {"gml": gml, "graphml": graphml, "graph6": graph6, "dimacs": dimacs, "pajek": pajek}
