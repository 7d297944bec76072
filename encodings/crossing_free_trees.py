"""Crossing-free spanning trees (Popov, 2015)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from satenum import methods
from satenum.encodings.shared.degree_bound import DegreeBound
from satenum.encodings.shared.plane import Drawing, PlaneFamily
from satenum.families import searches
from satenum.model.model import Model
from satenum.objects.geometry import monotone
from satenum.objects.geometry.sweep import GraphKind


@dataclass(frozen=True)
class CrossingFreeTrees(PlaneFamily[Drawing]):
    """Spanning trees of a point set, drawn with straight edges that do not cross.

    max_degree: the most edges at one point
    """

    max_degree: int | None = None

    def validate(self) -> None:
        self._degree.validate()

    def encode(self, model: Model) -> None:
        self._require_tree(model, self._crossing_free_edges(model))

    def _require_tree(self, model: Model, edge: Any) -> None:
        model.connected(tree=True)
        for at_point in edge:
            model.at_most(self._degree.most, at_point)

    def further_methods(self) -> Iterator[methods.Method]:
        plane = self._plane
        yield searches.plane_trees(
            turns=plane.turns, edges=plane.edges, max_degree=self._degree.most
        )
        bound = self._degree.most if self._degree.most < plane.size - 1 else 0
        kind = GraphKind(connected=True, acyclic=True, most_degree=bound)
        yield from self._sweep(kind, faster_from=math.inf if bound else 12)
        yield methods.Finder(lambda run: monotone.path(plane, run.random))
        yield methods.TightModel(self._with_lazy_crossings)

    def _with_lazy_crossings(self, model: Model) -> None:
        self._require_tree(model, self._crossing_free_edges(model, lazily=True))

    @property
    def _degree(self) -> DegreeBound:
        return DegreeBound(self._plane.size, self.max_degree)

    @property
    def reason(self) -> str | None:
        return self._degree.reason
