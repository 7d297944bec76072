"""Graphs as nauty prints them for people: the outputs of showg, and the input of dreadnaut."""

import re
from collections.abc import Iterable, Iterator

from satenum.formats.readers.document import Document, Excerpt, from_each, ready
from satenum.formats.readers.file import Line
from satenum.formats.readers.listed import Listed
from satenum.groups.graphs.graph import check_size

NUMBER = "[0-9]{1,9}"
HEADING = re.compile(rf"\s*(?:Graph [0-9]+, order ({NUMBER})\.|({NUMBER}))\s*")
SIZES = re.compile(rf"\s*({NUMBER}) ({NUMBER})(?: [01])?\s*")


def shown_graphs(document: Document) -> Iterator[Excerpt]:
    rest = document.filled()

    def needed() -> Line:
        if (line := next(rest, None)) is None:
            raise document.error("it ends in the middle of a graph")
        return line

    for first in rest:
        heading = HEADING.fullmatch(first.text)
        n, line = (int(heading[1] or heading[2]), needed()) if heading else (None, first)
        check_size(n or 0, 0)
        body = [line]
        if (sizes := SIZES.fullmatch(line.text)) and n in (None, int(sizes[1])):
            check_size(n := int(sizes[1]), (edges := int(sizes[2])) // 2)
            ends: list[int] = []
            while len(ends) < 2 * edges:
                ends += _numbers(document, needed())
            yield ready(_from_ends(document, n, edges, ends, line))
        elif n is None:
            raise document.error("expected the heading of a graph", first.number)
        elif ":" in line.text:
            while (n := n - body[-1].text.count(";")) > 0:
                body.append(needed())
            yield ready(_from_lists(document, body))
        else:
            width = len("".join(line.text.split()))
            body += (needed() for _ in range(min(width, n) - 1))
            yield ready(_from_rows(document, n, body))


def _numbers(document: Document, line: Line) -> list[int]:
    if not re.fullmatch(rf"(?:\s*{NUMBER}\b)*\s*", line.text):
        raise document.error("expected the numbers of vertices", line.number)
    return list(map(int, line.text.split()))


def _with_direction(vertices: Iterable[int], arcs: list[tuple[int, int]]) -> Listed:
    """The output does not say whether a graph is directed, and may have only its upper triangle."""
    directed = any(tail > head for tail, head in arcs) or None
    found = Listed([*vertices], [*arcs], directed, "keep")
    return found.undirected_if_symmetric() if directed else found


def _from_ends(document: Document, n: int, edges: int, ends: list[int], line: Line) -> Listed:
    first = max(max(ends, default=0) - n + 1, 0)
    if len(ends) != 2 * edges or min(ends, default=0) < first:
        raise document.error(f"expected {edges} edges on {n} vertices", line.number)
    return _with_direction(range(first, first + n), [*zip(ends[::2], ends[1::2], strict=True)])


def _from_lists(document: Document, lines: list[Line]) -> Listed:
    lists, at = {}, lines[0].number
    for entry in " ".join(text for _, text in lines).rstrip().removesuffix(";").split(";"):
        vertex, _, others = (
            _numbers(document, Line(at, part.strip(":"))) for part in entry.partition(":")
        )
        lists[vertex[0] if len(vertex) == 1 else -1] = others
    arcs = [(vertex, other) for vertex, others in lists.items() for other in others]
    if -1 in lists or any(head not in lists for _, head in arcs):
        raise document.error("expected each vertex with a colon and its neighbours", at)
    return _with_direction(lists, arcs)


def _from_rows(document: Document, n: int, lines: list[Line]) -> Listed:
    """A whole matrix, or the part of each row that is after the diagonal."""
    arcs = []
    for vertex, (number, text) in enumerate(lines):
        row, first = "".join(text.split()), 0 if len(lines) == n else vertex + 1
        if len(row) != n - first or row.strip("01"):
            raise document.error(f"expected a row of a matrix on {n} vertices", number)
        arcs += [(vertex, other) for other, entry in enumerate(row, first) if entry == "1"]
    found = _with_direction(range(n), arcs)
    return (
        found
        if found.directed is not None
        else found._replace(directed=len(lines) == n and bool(arcs))
    )


@from_each(r"(?<![^\s;])n ?=? ?[0-9]")
def dreadnaut(document: Document) -> Listed:
    """The commands n, $, d and g, and a partition f=[...], whose cells are colours."""
    text, at = re.sub("!.*", "", document.text), document.lines[0].number
    match = re.search(
        rf"n ?=? ?({NUMBER})\s*(?:\$ ?=? ?({NUMBER})\s*)?(d?)\s*g([0-9\s,:;]*+)(-?)", text
    )
    if not match or match[5]:
        raise document.error("expected a graph such as n=3 g 0:1 2; 1:2.", at)
    check_size(n := int(match[1]), 0)
    vertices, arcs = range(vertex := int(match[2] or 0), vertex + n), []
    for number, colon in re.findall(r"([0-9]+)(\s*:)?|;", match[4]):
        if number and (
            len(number) > 9 or int(number) not in vertices or not (colon or vertex in vertices)
        ):
            raise document.error(f"{number[:20]} is not a vertex, or follows the last", at)
        if number and not colon:
            arcs.append((vertex, int(number)))
        else:
            vertex = int(number) if number else vertex + 1
    if "$$" in text and not match[3]:  # It is from showg, which writes no d.
        found = _with_direction(vertices, arcs)
    else:
        edges = arcs if match[3] else [(min(arc), max(arc)) for arc in arcs]
        found = Listed([*vertices], [*dict.fromkeys(edges)], bool(match[3]))
    if not re.fullmatch(
        r"[.\s$xq]*",
        re.sub(r"f ?=? ?\[[0-9\s,:|]*\]|[-+]?[acmpbzo]\b", "", text[match.end() :], count=99),
    ):
        raise document.error(
            "only a partition f=[...] and commands that change no graph may follow it", at
        )
    if not (partition := re.search(r"f ?=? ?\[([0-9\s,:|]*)\]", text[match.end() :])):
        return found
    cell_of: dict[int, int] = {}
    for cell, members in enumerate(partition[1].split("|"), 1):
        for low, high in re.findall(rf"({NUMBER})(?:\s*:\s*({NUMBER}))?", members):
            cell_of |= dict.fromkeys(
                range(int(low), min(int(high or low), vertices.stop) + 1), cell
            )
    rest = partition[1].count("|") + 2
    return found._replace(vertex_values={"color": [cell_of.get(v, rest) for v in vertices]})
