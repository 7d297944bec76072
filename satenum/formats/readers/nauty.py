"""Formats with a graph on each line: nauty's codes, the text of directg, and plantri's ASCII."""

import re
from collections.abc import Iterator
from typing import Any

from satenum.formats.readers.document import Document, Excerpt, line_part
from satenum.formats.readers.file import Line
from satenum.formats.readers.listed import Listed
from satenum.groups.graphs import graph6
from satenum.groups.graphs.graph import check_size
from satenum.support.errors import InputError

CODE = re.compile(r"(?:>>\w+<<)?([&:;]?)([?-~]*)")


def shape_of(document: Document) -> str | None:
    head = document.head
    # The lines of a table with bars between its columns may be made of the same characters.
    has_bars = all("|" in text for text in head) and not all(map(_is_valid_code, head[:9]))
    if all(map(CODE.fullmatch, head)) and not has_bars:
        return "graph6"
    if all(map(_directg_arcs, head)) and any(len(text.split()) > 3 for text in head):
        return "directg"
    return None


def _is_valid_code(text: str) -> bool:
    try:
        _decoded(text)
    except InputError:
        return False
    return True


def codes(document: Document) -> Iterator[Excerpt]:
    """graph6, sparse6 and digraph6, each line by its first character.

    A line of incremental sparse6 has the edges in which a graph differs from the one before.
    """
    before: Line | Listed | None = None
    for line in document.filled():
        if not line.text.lstrip().startswith(";"):
            yield code_part(before := line)
            continue
        with document.blamed(line.number):
            if before is None:
                raise InputError("incremental sparse6 cannot come first")
            graph = _decoded(before.text.strip()) if isinstance(before, Line) else before
            n, changes = len(graph.vertices), line.text.strip()[1:]
            edges = {tuple(sorted(edge)) for edge in graph.edges}
            before = graph._replace(edges=sorted(edges ^ {*graph6.decode_sparse(changes, n)}))
        yield code_part(Line(line.number, graph6.encode_sparse(n, before.edges)))


def code_part(line: Line) -> Excerpt:
    return line_part(line, _code)


def _code(document: Document, text: str) -> Listed:
    if document.format == "dig6":  # Sage leaves out the & of digraph6.
        return _decoded("&" + text)
    try:
        return _decoded(text)
    except InputError as error:
        document.doubt(str(error), document.lines[0].number, [], [{"format": "dig6"}])


def _decoded(text: str) -> Listed:
    if not (match := CODE.fullmatch(text)) or match[1] == ";":
        raise InputError("not graph6, sparse6 or digraph6")
    edges: list[Any]
    if match[1] == ":":
        n, rest = graph6.split_size(match[2])
        edges = graph6.decode_sparse(rest, n)
    else:
        n, pairs = graph6.decode(match[2], directed=bool(match[1]))
        edges = list(zip(*pairs.T.tolist(), strict=True))
    return Listed(list(range(n)), edges, match[1] == "&", "keep")


def _directg_arcs(text: str) -> tuple[int, list[int]] | None:
    if not re.fullmatch(r"[0-9]{1,9}(?: +[0-9]{1,9})++", text):
        return None
    n, arcs, *ends = map(int, text.split())
    return (n, ends) if len(ends) == 2 * arcs and max(ends, default=0) < n else None


def directg(document: Document) -> Iterator[Excerpt]:
    """As `directg -T` prints: the numbers of vertices and arcs, and the two ends of each arc."""

    def read(_: Document, text: str) -> Listed:
        if not (found := _directg_arcs(text)):
            raise InputError("expected the numbers of vertices and arcs, and the ends of each arc")
        n, ends = found
        check_size(n, 0)
        return Listed(list(range(n)), list(zip(ends[::2], ends[1::2], strict=True)), True, "keep")

    return (line_part(line, read) for line in document.filled())


def plantri(document: Document) -> Iterator[Excerpt]:
    """As `plantri -a` prints: the number of vertices, and the neighbours of a, of b, and so on."""

    def read(_: Document, text: str) -> Listed:
        size, _space, rest = text.partition(" ")
        lists = rest.split(",")
        names = [chr(ord("a") + vertex) for vertex in range(min(len(lists), 99))]
        if size != str(len(names)) or not set(rest) <= {",", *names}:
            raise InputError("expected the number of vertices, and so many lists of their letters")
        arcs = [(name, other) for name, own in zip(names, lists, strict=False) for other in own]
        if (found := Listed(names, [*arcs], True).undirected_if_symmetric()).directed:
            raise InputError("each edge must be listed at both of its ends")
        return found

    return (line_part(line, read) for line in document.filled())
