"""Crossing-free spanning trees (Popov, 2015)."""

from dataclasses import dataclass

from satenum.encodings.plane import Drawing, PlaneFamily
from satenum.engines.problem import DirectSearch
from satenum.model import Model
from satenum.parameters import whole_number


@dataclass(frozen=True)
class CrossingFreeTrees(PlaneFamily[Drawing]):
    """Spanning trees of a point set, drawn with straight edges that do not cross.

    max_degree: the most edges at one point
    """

    max_degree: int | None = None

    def validate(self) -> None:
        if self.max_degree is not None:
            whole_number("max_degree", self.max_degree, least=0)

    def encode(self, model: Model) -> None:
        edge = self._crossing_free_edges(model)
        model.connected(tree=True)
        for at_point in edge:
            model.at_most(self._degree_bound, at_point)

    def _direct_search(self) -> DirectSearch:
        return self._plane_search("plane_trees", self._degree_bound)

    @property
    def _degree_bound(self) -> int:
        most = self._plane.size - 1
        return most if self.max_degree is None else min(self.max_degree, most)

    @property
    def reason(self) -> str | None:
        needed = min(2, self._plane.size - 1)
        if self._degree_bound < needed:
            return f"a tree on {self._plane.size} points has a point of degree {needed} or more"
        return None
