"""The vertices and edges of a graph in Graphviz's DOT. Attributes are passed over."""

import re
from itertools import pairwise, product

from satenum.formats.readers.document import Document
from satenum.formats.readers.graph_formats import Listed, with_numbers
from satenum.graphs.graph import check_size

TOKEN = re.compile(
    r'\s+|//.*|/\*(?s:.*?)\*/|(?m:^#.*)|("(?:[^"\\]|\\(?s:.))*+"|<(?:[^<>]|<[^<>]*>)*+>|--|->'
    r"|-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?!\w)|[^\W\d]\w*|[{}\[\];,=:]|(?s:.))"
)
MAX_DEPTH = 50


def dot(document: Document) -> Listed:
    parser, graphs = _DotParser(document), []
    while parser.tokens[-1]:
        graphs.append(parser.graph())
    found: Listed = document.one_of(graphs, "graphs")
    return found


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
        self._arrow, self._edges = "->" if directed else "--", list[tuple[str, str]]()
        if self.tokens[-1] != "{":
            self._name()
        vertices = self._block(0)
        return with_numbers(
            Listed(vertices, list(self._edges), directed, "merge" if strict else None)
        )

    def _block(self, depth: int) -> list[str]:
        if depth > MAX_DEPTH or not self._takes("{"):
            raise self._expected(f"an opening brace, at most {MAX_DEPTH} deep")
        vertices: list[str] = []
        while not self._takes("}"):
            if self.tokens[-2:-1] == ["="]:
                self._name(), self._takes("="), self._name()
            elif not (self._takes("graph") or self._takes("node") or self._takes("edge")):
                ends = [self._ends(depth)]
                while self._takes(self._arrow):
                    ends.append(self._ends(depth))
                for tails, heads in pairwise(ends):
                    check_size(0, (len(self._edges) + len(tails) * len(heads)) // 2)
                    self._edges += product(tails, heads)
                vertices += (vertex for end in ends for vertex in end)
            while self._takes("["):
                while not self._takes("]"):
                    (
                        self._name(),
                        self._takes("=") and self._name(),
                        self._takes(",") or self._takes(";"),
                    )
            self._takes(";")
        return list(dict.fromkeys(vertices))

    def _ends(self, depth: int) -> list[str]:
        if self._takes("subgraph") and self.tokens[-1] != "{":
            self._name()
        if self.tokens[-1] == "{":
            return self._block(depth + 1)
        names = [self._name()]
        while self.tokens[-1] in (":", ","):  # a port, or a further vertex
            is_vertex, name = self.tokens.pop() == ",", self._name()
            if is_vertex:
                names.append(name)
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
        return self._document.error(f"not valid DOT: expected {what}, not {found}", before + 1)
