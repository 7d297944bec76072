"""Crossing-free graphs of several kinds (Popov, 2015)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from satenum import methods
from satenum.encodings.shared.plane import Drawing, PlaneFamily
from satenum.families import searches
from satenum.model.model import Model
from satenum.objects.geometry import monotone
from satenum.objects.geometry.sweep import GraphKind

SWEEPS = {
    "all": (GraphKind(), 15),
    "connected": (GraphKind(connected=True), 9),
    "forest": (GraphKind(acyclic=True), 10),
    "matching": (GraphKind(least_degree=1, most_degree=1), 18),
    "path": (GraphKind(connected=True, acyclic=True, most_degree=2), math.inf),
    "cycle": (GraphKind(connected=True, least_degree=2, most_degree=2), math.inf),
}
"""What the sweep is to count, and from how many points on it is faster than the search."""


@dataclass(frozen=True)
class CrossingFreeGraphs(PlaneFamily[Drawing]):
    """Graphs on a point set, drawn with straight edges that do not cross.

    kind: which graphs; a matching is perfect, and a path or cycle visits every point
    """

    kind: Literal["all", "connected", "forest", "matching", "path", "cycle"] = "all"

    def encode(self, model: Model) -> None:
        self._require_kind(model, self._crossing_free_edges(model))

    def _with_lazy_crossings(self, model: Model) -> None:
        self._require_kind(model, self._crossing_free_edges(model, lazily=True))

    def _require_kind(self, model: Model, edge: Any) -> None:
        if self.kind in ("connected", "path", "cycle"):
            model.connected(tree=self.kind == "path")
        if self.kind == "forest":
            model.forest()
        for at_point in edge:
            if self.kind == "path":
                model.at_most(2, at_point)
            elif self._degree:
                model.exactly(self._degree, at_point)
        if self.reason:  # a solver would take exponential time to see that a number is odd
            model.clause([])

    def further_methods(self) -> Iterator[methods.Method]:
        turns, edges = self._plane.turns, self._plane.edges
        if self.kind == "path":
            yield searches.plane_trees(turns=turns, edges=edges, max_degree=2)
        else:
            yield searches.plane_graphs(
                turns=turns,
                edges=edges,
                acyclic=self.kind == "forest",
                connected=self.kind in ("connected", "cycle"),
                degree=self._degree,
            )
        yield from self._sweep(*SWEEPS[self.kind])
        yield methods.Finder(self._by_a_sweep)
        yield methods.TightModel(self._with_lazy_crossings)

    def _by_a_sweep(self, run: methods.Limits) -> monotone.Edges:
        if self.kind == "cycle":
            return monotone.polygon(self._plane, run.random)
        return monotone.path(self._plane, run.random)[:: 2 if self.kind == "matching" else 1]

    @property
    def _degree(self) -> int:
        """Of every point, or 0 if that is free."""
        return {"matching": 1, "cycle": 2}.get(self.kind, 0)

    @property
    def reason(self) -> str | None:
        if self.kind == "matching" and self._plane.size % 2:
            return f"{self._plane.size} is an odd number of points"
        if self.kind == "cycle" and self._plane.collinear:
            return "the points lie on one line"
        return None
