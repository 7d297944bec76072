"""The formats that are made for graphs. NetworkX reads those that it can."""

import re
import shlex
from collections.abc import Callable
from itertools import dropwhile
from typing import Any

from satenum.formats.readers.document import Document
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.matrix_market import read_matrix
from satenum.formats.readers.parts import nauty_graph
from satenum.formats.readers.table import whole
from satenum.groups.graphs.graph import check_size, from_incidence
from satenum.groups.graphs.graph6 import is_unmarked_digraph
from satenum.support.errors import InputError


def _by_networkx(document: Document, kind: str, parse: Callable[[Any], Any]) -> list[Listed]:
    import networkx as nx

    try:
        return list(map(_from_networkx, parse(nx)))
    except InputError:
        raise
    except Exception as error:  # its parsers raise whatever a bad file leads them into
        raise document.error(f"not valid {kind}: {error!s:.200}") from None


def _from_networkx(graph: Any) -> Listed:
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
        return [nx.relabel_nodes(graph, labels) if named else graph]

    return _by_networkx(document, "GML", parse)[0]


def graphml(document: Document) -> list[Listed]:
    if "<!ENTITY" in document.text:
        raise document.error("XML entities are not read")
    text = re.sub(r"^\s*<\?xml.*?\?>", "", document.text, flags=re.S)
    text = re.sub(
        r"<graphml(?![^>]*xmlns=)", '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"', text
    )
    return _by_networkx(document, "GraphML", lambda nx: nx.GraphMLReader()(string=text))


def graph6(document: Document) -> Listed:
    """Or sparse6 or digraph6, by the line's first character. Sage leaves out the & of digraph6."""
    line, text = document.lines[0]
    try:
        if re.fullmatch("[?-~]+", text := text.strip()):
            is_said = (document.format or document.suffix[1:]) == "dig6"
            if not is_said and is_unmarked_digraph(text):
                document.note("it is no graph6, and is read as a digraph in Sage's form")
            text = "&" + text if is_said or is_unmarked_digraph(text) else text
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
    found = Listed(list(range(1, n + 1)), [(i + 1, j + 1) for i, j, _ in entries], True, "merge")
    if any(value != "1" and whole(value) != 1 for _, _, value in entries):
        found = found._replace(edge_values={"weight": [value for _, _, value in entries]})
    if symmetric or set(found.edges) != {arc[::-1] for arc in found.edges}:
        return found._replace(directed=not symmetric)
    forwards = [place for place, (a, b) in enumerate(found.edges) if a <= b]
    if not document.options.get("attributes"):
        return found.with_edges(forwards)._replace(directed=False)
    return found.undirected_if_symmetric()


def vertex_number(document: Document, word: str, n: int, line: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= n:
        raise document.error(f"{word[:20]} is not a vertex from 1 to {n}", line)
    return int(word)


def dimacs(document: Document) -> Listed:
    """Or a graph of the PACE challenges, whose edges have no letter before them.

    A line `n v c` gives a vertex a colour, as for bliss, and a line `a` is an arc.
    """
    n, announced, edges, has_arcs = 0, 0, [], False
    colours, weights = dict[int, str](), list[str]()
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
            weights.append(" ".join(words[2:]))
            has_arcs |= kind == "a"
        elif kind == "n" and words:
            colour = " ".join(words[1:]) or "marked"
            colours[vertex_number(document, words[0], n, line)] = "" if colour == "0" else colour
        elif kind[0] not in "c#dnsvx":  # comments, and facts that are no edges
            raise document.error("expected a comment, the line with p, or an edge", line)
    distinct = len(set(map(frozenset, edges)))
    if announced not in (len(edges), distinct, 2 * distinct):
        raise document.error(f"{announced} edges are announced, but {len(edges)} follow")
    vertices = list(range(1, n + 1))
    directed = has_arcs and set(edges) != {arc[::-1] for arc in edges}
    of_vertices = {"color": list(map(colours.get, vertices))} if colours else {}
    of_edges = {"weight": weights} if any(weights) else {}
    return Listed(vertices, edges, directed, "merge", of_vertices, of_edges)


def pajek(document: Document) -> Listed:
    """NetworkX needs a line for each vertex, which Pajek does not."""
    section, n, names, row = "", 0, {}, 0
    found: dict[bool, list[tuple[int, int, dict[str, str]]]] = {False: [], True: []}
    colours: dict[int, dict[str, str]] = {}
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
            names[vertex := vertex_number(document, words[0], n, line)] = words[:2][-1]
            colours[vertex] = _pajek_attributes(words[2:], {"ic": "color"})
        elif section == "*matrix" and len(words) == n > row:
            row += 1
            found[True] += [(row, i, _weighing(w)) for i, w in enumerate(words, 1) if w.strip("0.")]
        elif section.endswith("list") or (section in ("*edges", "*arcs") and len(words) > 1):
            tail, *heads = (
                vertex_number(document, w, n, line)
                for w in words[: None if section.endswith("list") else 2]
            )
            rest = [] if section.endswith("list") else words[2:]
            own = _pajek_attributes(rest, {"c": "color", "l": "label"}) | _weighing(*rest[:1])
            found["arcs" in section] += [(tail, head, own) for head in heads]
        else:
            raise document.error("this line does not fit its section", line)
    labels = [names.get(vertex, vertex) for vertex in range(1, n + 1)]
    if len(set(labels)) < n or list(map(str, labels)) == list(map(str, range(1, n + 1))):
        labels = list(range(1, n + 1))
    pairs = sorted(arc[:2] for arc in found[True])
    directed = bool(pairs) and not (row and pairs == sorted((b, a) for a, b in pairs))
    edges = found[True] + found[False]
    edges += [(b, a, own) for a, b, own in found[False] if directed and a != b]
    listed = Listed(labels, [(labels[a - 1], labels[b - 1]) for a, b, _ in edges], directed)
    of_vertices = (colours.get(vertex, {}) for vertex in range(1, n + 1))
    return listed.with_attributes(of_vertices, (own for _, _, own in edges))


def _pajek_attributes(words: list[str], names: dict[str, str]) -> dict[str, str]:
    """Pairs of a key and a value end a line. Numbers and a shape may come before them."""
    words = list(dropwhile(re.compile(r"[-+.]*[0-9]").match, words))
    keys, values = words[len(words) % 2 :: 2], words[len(words) % 2 + 1 :: 2]
    return {names.get(key, key): value for key, value in zip(keys, values, strict=True)}


def _weighing(word: str = "1") -> dict[str, str]:
    return {"weight": word} if re.match(r"[-+.]?[0-9]", word) and whole(word) != 1 else {}
