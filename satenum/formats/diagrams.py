"""Graphs for other programs to draw: Graphviz's DOT and TikZ, a graph on each line."""

import math
import re
from collections.abc import Hashable
from operator import mul

from satenum.engines.problem import Problem
from satenum.formats.writer import Writer, graph_cells
from satenum.model.layout import EdgeLayout
from satenum.support import lines
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

WIDTH = 5  # of a picture in centimetres, or in DOT in inches
TEX = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
TEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "-": "{-}"}
TEX |= {sign: "\\" + sign for sign in "#$%&_{}"}


class _Diagram(Writer):
    name: str

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        n, self.ends = graph_cells(self, self.name)
        self.labels = self.layout.labels if isinstance(self.layout, EdgeLayout) else range(n)
        graph = getattr(self.example, "to_networkx", None)
        drawn = (
            graph()
            if graph and "table" not in self.fields and "tables" not in self.fields
            else None
        )
        self.directed = drawn is None or drawn.is_directed()
        places = drawn and [place for _, place in drawn.nodes(data="pos") if place]
        self.places = _scaled(places) if places else None
        self._start, words, self._end = self.texts()
        # An undirected edge is written once.
        shown = (self.ends[:, 0] <= self.ends[:, 1]) | self.directed
        self._words = lines.encoded(map(mul, words, shown.tolist()))

    def texts(self) -> tuple[str, list[str], str]:
        """The start of a line, the text of each cell, and the end."""
        raise NotImplementedError

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        line = self._start, lines.chosen(self.edges_of(batch), self._words, ""), self._end
        return lines.joined(len(batch), line)


def _scaled(places: list[tuple[float, float]]) -> list[tuple[float, float]]:
    xs, ys = zip(*places, strict=True)
    span = max(max(xs) - min(xs), max(ys) - min(ys)) or 1
    return [
        (float(WIDTH * (x - min(xs)) / span), float(WIDTH * (y - min(ys)) / span))
        for x, y in places
    ]


def one_line(label: Hashable) -> str:
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in str(label))


def dot_name(label: Hashable) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", one_line(label)) + '"'


def as_tex(label: Hashable) -> str:
    return "".join(TEX.get(sign, sign) for sign in one_line(label))


class Dot(_Diagram):
    name = "dot"

    def texts(self) -> tuple[str, list[str], str]:
        names = list(map(dot_name, self.labels))
        places = [f' [pos="{x:.4f},{y:.4f}!"]' for x, y in self.places or ()] or [""] * len(names)
        start = "di" * self.directed + "graph { " + "".join(map("{}{}; ".format, names, places))
        words = [
            f"{names[a]} {'->' if self.directed else '--'} {names[b]}; "
            for a, b in self.ends.tolist()
        ]
        return start, words, "}\n"


class Tikz(_Diagram):
    """Vertices that have no places of their own stand on a circle."""

    name = "tikz"

    def texts(self) -> tuple[str, list[str], str]:
        turns = (math.tau * i / len(self.labels) for i in range(len(self.labels)))
        places = self.places or [(WIDTH / 2 * math.sin(t), WIDTH / 2 * math.cos(t)) for t in turns]
        start = r"\begin{tikzpicture}" + "".join(
            rf" \node[draw, circle] (v{i}) at ({x:.3f},{y:.3f}) {{{as_tex(label)}}};"
            for i, (label, (x, y)) in enumerate(zip(self.labels, places, strict=True))
        )
        command = r" \draw[->]" if self.directed else r" \draw"
        words = [
            f"{command} (v{a}) {'to[loop above]' if a == b else '--'} (v{b});"
            for a, b in self.ends.tolist()
        ]
        return start, words, " \\end{tikzpicture}\n"
