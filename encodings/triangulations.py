"""Triangulations of a point set (Popov, 2015)."""

from dataclasses import dataclass
from itertools import combinations, groupby

import numpy as np

from satenum.encodings.plane import Drawing, PlaneFamily
from satenum.engines.problem import DirectSearch
from satenum.model import Model


class Triangulation(Drawing):
    __slots__ = ()
    _fields = ("edges", "triangles")

    @property
    def triangles(self) -> tuple[tuple[int, int, int], ...]:
        """The faces: three edges that close up around no other point."""
        edges, is_empty = self.edges, self._family._plane.is_empty_triangle
        present = set(edges)
        return tuple(
            (a, b, c)
            for a, leaving in groupby(edges, key=lambda edge: edge[0])
            for (_, b), (_, c) in combinations(leaving, 2)
            if (b, c) in present and is_empty(a, b, c)
        )


@dataclass(frozen=True)
class Triangulations(PlaneFamily[Triangulation]):
    """Triangulations of the convex hull of a point set that use every point."""

    solution_type = Triangulation

    def encode(self, model: Model) -> None:
        """A triangulation is a crossing-free set of edges to which no edge can be added."""
        self._crossing_free_edges(model)
        for edge, crossed in zip(model.cells, self._plane.crossings(), strict=True):
            model.clause(np.append(edge, model.cells[crossed]))
        if self._plane.collinear:
            model.clause([])

    def _direct_search(self) -> DirectSearch:
        return self._plane_search("triangulations")

    @property
    def reason(self) -> str | None:
        return "the points lie on one line" if self._plane.collinear else None
