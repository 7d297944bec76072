"""Graphs for other programs to draw: Graphviz's DOT and TikZ, a graph on each line."""

import math
import re
from collections.abc import Hashable, Iterator

import numpy as np

from satenum.formats.writer import Writer, graph_cells
from satenum.model.layout import EdgeLayout
from satenum.problem import Problem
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

    def edge_lists(self, batch: Batch) -> Iterator[list[int]]:
        """The true cells of each object, with an undirected edge once."""
        shown = (self.ends[:, 0] <= self.ends[:, 1]) | self.directed
        return (np.flatnonzero(cells * shown).tolist() for cells in batch)


def _scaled(places: list[tuple[float, float]]) -> list[tuple[float, float]]:
    xs, ys = zip(*places, strict=True)
    span = max(max(xs) - min(xs), max(ys) - min(ys)) or 1
    return [
        (float(WIDTH * (x - min(xs)) / span), float(WIDTH * (y - min(ys)) / span))
        for x, y in places
    ]


def _one_line(label: Hashable) -> str:
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in str(label))


def _as_tex(label: Hashable) -> str:
    return "".join(TEX.get(sign, sign) for sign in _one_line(label))


class Dot(_Diagram):
    name = "dot"

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        names = ['"' + re.sub(r'["\\]', r"\\\g<0>", _one_line(x)) + '"' for x in self.labels]
        places = [f' [pos="{x:.4f},{y:.4f}!"]' for x, y in self.places or ()] or [""] * len(names)
        start = "di" * self.directed + "graph { " + "".join(map("{}{}; ".format, names, places))
        words = [
            f"{names[a]} {'->' if self.directed else '--'} {names[b]}; "
            for a, b in self.ends.tolist()
        ]
        lines = (
            start + "".join(map(words.__getitem__, cells)) + "}\n"
            for cells in self.edge_lists(batch)
        )
        return "".join(lines).encode()


class Tikz(_Diagram):
    """Vertices that have no places of their own stand on a circle."""

    name = "tikz"

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        turns = (math.tau * i / len(self.labels) for i in range(len(self.labels)))
        places = self.places or [(WIDTH / 2 * math.sin(t), WIDTH / 2 * math.cos(t)) for t in turns]
        start = r"\begin{tikzpicture}" + "".join(
            rf" \node[draw, circle] (v{i}) at ({x:.3f},{y:.3f}) {{{_as_tex(label)}}};"
            for i, (label, (x, y)) in enumerate(zip(self.labels, places, strict=True))
        )
        command = r" \draw[->]" if self.directed else r" \draw"
        words = [
            f"{command} (v{a}) {'to[loop above]' if a == b else '--'} (v{b});"
            for a, b in self.ends.tolist()
        ]
        end = " \\end{tikzpicture}\n"
        return "".join(
            start + "".join(map(words.__getitem__, cells)) + end for cells in self.edge_lists(batch)
        ).encode()
