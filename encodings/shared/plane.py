"""What the families of crossing-free drawings share."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

import numpy as np

from satenum import methods
from satenum.families.family import Family
from satenum.formats.readers.points import points_from
from satenum.model.model import Model
from satenum.objects.geometry.coordinates import Coordinate, Point, PointList, plane_points
from satenum.objects.geometry.point_set import PointSet
from satenum.objects.geometry.region import Region
from satenum.objects.geometry.sweep import MAX_SWEPT_POINTS, GraphKind, GraphSweep
from satenum.objects.solution import EdgeSet, Solution
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.parameters import ParameterType

if TYPE_CHECKING:
    import networkx as nx

MOST_EAGER_EDGES = 800


def _as_text(points: Iterable[Point]) -> list[list[str]]:
    return [
        [f"{Decimal(c.numerator)}/{Decimal(c.denominator)}".removesuffix("/1") for c in p]
        for p in points
    ]


def points_type(check: Callable[[Any], tuple[Point, ...]]) -> ParameterType:
    return ParameterType(
        lambda _, rows: check(rows), points_from, "POINTS", dump=_as_text, reads_files=True
    )


Points = Annotated[Iterable[Iterable[Coordinate]], points_type(plane_points)]


class Drawing(EdgeSet):
    """Straight edges between the points of a family."""

    __slots__ = ()

    def to_networkx(self) -> "nx.Graph[int]":
        """A new NetworkX graph, in which each node has its exact coordinates as `pos`."""
        graph = super().to_networkx()
        for node, point in enumerate(self._family.points):
            graph.nodes[node]["pos"] = point
        return graph


D = TypeVar("D", bound=Solution)


@dataclass(frozen=True)
class PlaneFamily(Family[D]):
    """Graphs on a point set whose edges neither cross nor pass through a third point.

    points: a file (- for standard input), grid:RxC or convex:N
    """

    points: Points
    labelled: bool = field(default=True, kw_only=True)

    solution_type: ClassVar[type[Solution]] = Drawing
    invariant = True

    def __post_init__(self) -> None:
        given = self.points
        has_region = isinstance(given, PointList) and (
            given.boundary or given.holes or given.segments
        )
        if has_region and not hasattr(self, "boundary"):
            warnings.warn("only triangulations use the region of these points", stacklevel=1)
        # They only label a drawing, so they are no parameter and tell no two families apart.
        object.__setattr__(self, "_point_names", getattr(given, "names", None))
        object.__setattr__(self, "_without_lengths", getattr(given, "without_lengths", None))
        super().__post_init__()

    @cached_property
    def _plane(self) -> PointSet:
        return PointSet(self.points)  # type: ignore[arg-type]  # exact pairs, once checked

    @property
    def _domain(self) -> PointSet | Region:
        """What has the possible edges and their symmetries."""
        return self._plane

    def _edges(self, model: Model) -> Any:
        domain = self._domain
        return model.edges(
            self._plane.size, domain.edges.tolist(), symmetry=lambda: domain.symmetries
        )

    def _crossing_free_edges(self, model: Model, lazily: bool = False) -> Any:
        """Declare the possible edges as the cells, forbid crossings, and return their literals.

        Many edges have millions of crossings. `lazily` then forbids each only once it occurs.
        """
        plane, edges, edge = self._plane, self._domain.edges, self._edges(model)
        cells = model.cells

        def first_crossing(value: Callable[[Any], NDArray[np.bool_]]) -> Any:
            chosen = np.flatnonzero(value(cells))
            for one, crossed in zip(
                chosen, plane.crossings(edges[chosen], edges[chosen]), strict=True
            ):
                if len(crossed):
                    return -cells[[one, chosen[crossed[0]]]]
            return True

        if lazily and len(edges) > MOST_EAGER_EDGES:
            model.check(first_crossing)
            return edge
        for first, crossed in enumerate(plane.crossings(edges, edges)):
            later = crossed[crossed > first]
            model.clauses(~cells[np.column_stack([np.full_like(later, first), later])])
        return edge

    def _sweep(self, kind: GraphKind, faster_from: float) -> Iterator[methods.Method]:
        """From `faster_from` points on, it is faster than the search on random points."""
        size = self._plane.size
        obstacle = f"takes at most {MAX_SWEPT_POINTS} points" if size > MAX_SWEPT_POINTS else None
        yield methods.Sweep(partial(GraphSweep, self._plane, kind), obstacle=obstacle)
        if size >= faster_from:
            yield methods.FasterByMerging(obstacle=obstacle)

    def further_methods(self) -> Iterator[methods.Method]:
        yield methods.Weights("length", self._lengths)

    def _lengths(self) -> list[Decimal]:
        if cause := getattr(self, "_without_lengths", None):
            raise InputError(
                f"{cause}, but `length` is Euclidean in the plane. If that is meant, give just the "
                "x and y of the points; in Python, weights of your own can give any other length"
            )
        scale = math.lcm(*(value.denominator for point in self._plane.points for value in point))
        x, y = (
            [int(value * scale) for value in axis] for axis in zip(*self._plane.points, strict=True)
        )
        squares = ((x[a] - x[b]) ** 2 + (y[a] - y[b]) ** 2 for a, b in self._domain.edges.tolist())
        return [(Decimal(square) / (scale * scale)).sqrt() for square in squares]
