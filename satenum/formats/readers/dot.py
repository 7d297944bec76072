"""The graphs in a file of Graphviz's DOT, with the attributes of their vertices and edges."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from satenum.formats.readers.document import Document, Excerpt, ready
from satenum.formats.readers.listed import Listed
from satenum.groups.graphs.graph import check_size

TOKEN = re.compile(
    r'\s+|//.*|/\*(?s:.*?)\*/|(?m:^#.*)|("(?:[^"\\]|\\(?s:.))*+"|<(?:[^<>]|<[^<>]*>)*+>|--|->'
    r"|-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?!\w)|[^\W\d]\w*|[{}\[\];,=:]|(?s:.))"
)
MAX_DEPTH = 50

Attributes = dict[str, str]


def dot(document: Document) -> Iterator[Excerpt]:
    """A file with a graph on each line, as satenum writes it, is read line by line."""
    if not all(re.fullmatch(r"(di)?graph .*\}", text) for text in document.head):
        yield from map(ready, _graphs(document))
        return
    for line in document.filled():
        graphs = list(_graphs(document.part([line])))
        yield from (
            ready(graph)._replace(own_line=line if len(graphs) == 1 else None) for graph in graphs
        )


def _graphs(document: Document) -> Iterator[Listed]:
    parser = _DotParser(document)
    while parser.tokens[-1]:
        yield parser.graph()


class _DotParser:
    def __init__(self, document: Document) -> None:
        self._document = document
        found = [match for match in TOKEN.finditer(document.text) if match[1]][::-1]
        self.tokens = ["", *(match[1] for match in found)]  # The next one is the last.
        self._places = [len(document.text), *(match.start() for match in found)]

    def graph(self) -> Listed:
        strict, directed = self._takes("strict"), self._takes("digraph")
        if not directed and not self._takes("graph"):
            raise self._expected("graph or digraph")
        self._arrow = "->" if directed else "--"
        self._vertices: dict[str, Attributes] = {}
        self._edges: list[tuple[str, str, Attributes]] = []
        if self.tokens[-1] != "{":
            self._name()
        self._block(0, {"node": {}, "edge": {}, "graph": {}})
        edges = [edge[:2] for edge in self._edges]
        found = Listed([*self._vertices], [*edges], directed, "merge" if strict else None)
        of_edges = (own for _, _, own in self._edges)
        return found.with_attributes(self._vertices.values(), of_edges).with_numbers()

    def _block(self, depth: int, outer: dict[str, Attributes]) -> list[str]:
        """A default holds for what is made after it, up to the end of its block."""
        if depth > MAX_DEPTH or not self._takes("{"):
            raise self._expected(f"an opening brace, at most {MAX_DEPTH} deep")
        vertices, usual = list[str](), dict(outer)
        while not self._takes("}"):
            if self.tokens[-2:-1] == ["="]:
                self._name(), self._takes("="), self._name()
            elif (kind := self.tokens[-1].lower()) in usual and self._takes(kind):
                usual[kind] = usual[kind] | self._attributes()
            else:
                vertices += self._statement(depth, usual)
            self._takes(";")
        return list(dict.fromkeys(vertices))

    def _statement(self, depth: int, usual: dict[str, Attributes]) -> list[str]:
        ends = [self._ends(depth, usual)]
        while self._takes(self._arrow):
            ends.append(self._ends(depth, usual))
        own = self._attributes()
        for vertex in ends[0] if own and len(ends) == 1 else ():
            self._vertices[vertex] = self._vertices[vertex] | own
        for tails, heads in pairwise(ends):
            check_size(0, (len(self._edges) + len(tails) * len(heads)) // 2)
            self._edges += product(tails, heads, [usual["edge"] | own])
        return [vertex for end in ends for vertex in end]

    def _attributes(self) -> Attributes:
        found = {}
        while self._takes("["):
            while not self._takes("]"):
                name = self._name()
                found[name] = self._name() if self._takes("=") else "true"
                self._takes(",") or self._takes(";")
        return found

    def _ends(self, depth: int, usual: dict[str, Attributes]) -> list[str]:
        if self._takes("subgraph") and self.tokens[-1] != "{":
            self._name()
        if self.tokens[-1] == "{":
            return self._block(depth + 1, usual)
        names = [self._name()]
        while self.tokens[-1] in (":", ","):  # a port, or a further vertex
            is_vertex, name = self.tokens.pop() == ",", self._name()
            if is_vertex:
                names.append(name)
        for name in names:
            self._vertices.setdefault(name, usual["node"])
        return names

    def _name(self) -> str:
        if not re.match(r'"(?s:.)|<.|[-.]?\w|-\.', self.tokens[-1]):
            raise self._expected("a name")
        token = self.tokens.pop()
        if token[0] != '"':
            return token
        return re.sub(r'\\(["\\\n])', lambda m: m[1].strip(), token[1:-1])

    def _takes(self, word: str) -> bool:
        return self.tokens[-1].lower() == word and bool(self.tokens.pop())

    def _expected(self, what: str) -> Exception:
        before = self._document.text.count("\n", 0, self._places[len(self.tokens) - 1])
        found = repr(self.tokens[-1][:20]) if self.tokens[-1] else "the end"
        return self._document.error(
            f"not valid DOT: expected {what}, not {found}",
            before + next(iter(self._document.every_line)).number,
        )
