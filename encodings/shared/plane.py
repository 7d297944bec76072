"""What the families of crossing-free drawings share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, TypeVar

import numpy as np

from satenum import methods
from satenum.family import Family
from satenum.formats.readers.points import points_from
from satenum.geometry.coordinates import Coordinate, Point, exact_points
from satenum.geometry.point_set import PointSet
from satenum.geometry.region import Region
from satenum.model import Model
from satenum.parameters import ParameterType
from satenum.solution import EdgeSet
from satenum.support.arrays import Ints

if TYPE_CHECKING:
    import networkx as nx


def _as_text(points: Iterable[Point]) -> list[list[str]]:
    return [
        [f"{Decimal(c.numerator)}/{Decimal(c.denominator)}".removesuffix("/1") for c in p]
        for p in points
    ]


Points = Annotated[
    Iterable[Iterable[Coordinate]],
    ParameterType(
        lambda _, rows: exact_points(rows), points_from, "POINTS", dump=_as_text, reads_files=True
    ),
]


class Drawing(EdgeSet):
    """Straight edges between the points of a family."""

    __slots__ = ()

    def to_networkx(self) -> "nx.Graph[int]":
        """Each node has its exact coordinates as `pos`."""
        graph = super().to_networkx()
        for node, point in enumerate(self._family.points):
            graph.nodes[node]["pos"] = point
        return graph


D = TypeVar("D", bound=Drawing)


@dataclass(frozen=True)
class PlaneFamily(Family[D]):
    """Graphs on a point set whose edges neither cross nor pass through a third point.

    points: a file (- for standard input), grid:RxC or convex:N
    """

    points: Points
    labelled: bool = field(default=True, kw_only=True)

    solution_type = Drawing
    invariant = True

    @cached_property
    def _plane(self) -> PointSet:
        return PointSet(self.points)  # type: ignore[arg-type]  # exact pairs, once checked

    @property
    def _domain(self) -> PointSet | Region:
        """What has the possible edges and their symmetries."""
        return self._plane

    def _edges(self, model: Model) -> Ints:
        domain = self._domain
        return model.edges(
            self._plane.size, domain.edges.tolist(), symmetry=lambda: domain.symmetries
        )

    def _crossing_free_edges(self, model: Model) -> Ints:
        """Declare the possible edges as the cells, forbid crossings, and return their literals."""
        plane, edges, edge = self._plane, self._domain.edges, self._edges(model)
        cells = model.cells
        for first, crossed in enumerate(plane.crossings(edges, edges)):
            later = cells[crossed[crossed > first]]
            model.clauses(np.column_stack([np.full_like(later, -cells[first]), -later]))
        return edge

    def further_methods(self) -> Iterator[methods.Method]:
        yield methods.Weights("length", self._lengths)

    def _lengths(self) -> list[Decimal]:
        points, lengths = self._plane.points, []
        for a, b in self._domain.edges:
            square = sum(Fraction(p - q) ** 2 for p, q in zip(points[a], points[b], strict=True))
            lengths.append((Decimal(square.numerator) / square.denominator).sqrt())
        return lengths
