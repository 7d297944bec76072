"""Graphs in the formats of DIMACS, PACE and Pajek."""

import re
import shlex
from itertools import dropwhile

from satenum.formats.readers.document import Document, from_each
from satenum.formats.readers.labels import whole
from satenum.formats.readers.listed import Listed
from satenum.groups.graphs.graph import check_size


def vertex_number(document: Document, word: str, n: int, line: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= n:
        raise document.error(f"{word[:20]} is not a vertex from 1 to {n}", line)
    return int(word)


@from_each(r"^\s*p\s")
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
        elif kind[0] not in "c#" and kind not in (
            "d",
            "s",
            "v",
            "x",
        ):  # These tell how it was made.
            raise document.error("expected a comment, the line with p, or an edge", line)
    distinct = len(set(map(frozenset, edges)))
    if announced not in (len(edges), distinct, 2 * distinct):
        raise document.error(f"{announced} edges are announced, but {len(edges)} follow")
    if not any(text.split()[0] == "p" for _, text in document.lines):
        raise document.error("it has no line with p")
    vertices = list(range(1, n + 1))
    directed = has_arcs and set(edges) != {arc[::-1] for arc in edges}
    of_vertices = {"color": list(map(colours.get, vertices))} if colours else {}
    of_edges = {"weight": weights} if any(weights) else {}
    return Listed(vertices, edges, directed, "merge", of_vertices, of_edges)


@from_each(r"^\s*\*(?i:vertices)\b")
def pajek(document: Document) -> Listed:
    """NetworkX cannot serve here: it needs a line for each vertex, which Pajek does not."""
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
    if 0 < row < n:
        raise document.error(f"its matrix has {row} rows, and not {n}")
    pairs = sorted(arc[:2] for arc in found[True])
    directed = bool(pairs) and not (row and pairs == sorted((b, a) for a, b in pairs))
    edges = found[True] + found[False]
    edges += [(b, a, own) for a, b, own in found[False] if directed and a != b]
    listed = Listed(
        labels, [(labels[a - 1], labels[b - 1]) for a, b, _ in edges], directed, is_matrix=bool(row)
    )
    of_vertices = (colours.get(vertex, {}) for vertex in range(1, n + 1))
    return listed.with_attributes(of_vertices, (own for _, _, own in edges))


def _pajek_attributes(words: list[str], names: dict[str, str]) -> dict[str, str]:
    """Pairs of a key and a value end a line. Numbers and a shape may come before them."""
    words = list(dropwhile(re.compile(r"[-+.]*[0-9]").match, words))
    keys, values = words[len(words) % 2 :: 2], words[len(words) % 2 + 1 :: 2]
    return {names.get(key, key): value for key, value in zip(keys, values, strict=True)}


def _weighing(word: str = "1") -> dict[str, str]:
    return {"weight": word} if re.match(r"[-+.]?[0-9]", word) and whole(word) != 1 else {}
