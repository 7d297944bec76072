"""Triangulations of a point set or a polygon (Popov, 2015)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Annotated, Any

import numpy as np

from satenum import methods
from satenum.encodings.shared.plane import Drawing, PlaneFamily
from satenum.families import searches
from satenum.model.model import Model
from satenum.objects.bulk import in_bulk
from satenum.objects.geometry import sweep
from satenum.objects.geometry.coordinates import PointList
from satenum.objects.geometry.region import Region
from satenum.support.errors import InputError
from satenum.support.parameters import NUMBER_LISTS, NUMBERS

MANY_POINTS = 20  # With fewer, a search finds the classes before dp has built its model.


class Triangulation(Drawing):
    """The edges and triangles of one triangulation."""

    __slots__ = ()
    _fields = ("edges", "triangles")

    @property
    @in_bulk(lambda self, batch: self._family._domain.faces_in(batch))
    def triangles(self) -> tuple[tuple[int, int, int], ...]:
        """The faces: three edges that close up around no other point and no hole."""
        region: Region = self._family._domain
        return region.faces_of(self._bits)


@dataclass(frozen=True)
class Triangulations(PlaneFamily[Triangulation]):
    """Triangulations that use every point, of a polygon with holes or of the convex hull.

    boundary: the corners of the polygon, in order, by their numbers (default: the convex hull)
    holes: the corners of a hole, in order
    segments: two points whose segment must be made of edges
    """

    boundary: Annotated[Iterable[int], NUMBERS] | None = None
    holes: Annotated[Iterable[Iterable[int]], NUMBER_LISTS] = ()
    segments: Annotated[Iterable[Iterable[int]], NUMBER_LISTS] = ()

    solution_type = Triangulation

    def __post_init__(self) -> None:
        """Points from a .poly file bring their region, where no other is given."""
        for name in ("boundary", "holes", "segments") if isinstance(self.points, PointList) else ():
            if getattr(self, name) is getattr(Triangulations, name):
                object.__setattr__(self, name, getattr(self.points, name))
        super().__post_init__()

    def validate(self) -> None:
        for segment in map(tuple, self.segments):
            if len(segment) != 2 or segment[0] == segment[1]:
                raise InputError(f"a segment is two different points, not {list(segment)}")
        _ = self._domain  # which checks the rings

    @cached_property
    def _domain(self) -> Region:
        paths: Any = self.boundary, self.holes, self.segments  # tuples, once checked
        return Region(self._plane, *paths)

    def encode(self, model: Model) -> None:
        """A triangulation is a crossing-free set of edges to which no edge can be added."""
        self._crossing_free_edges(model)
        edges = self._domain.edges
        for edge, crossed in zip(model.cells, self._plane.crossings(edges, edges), strict=True):
            model.clause(np.append(edge, model.cells[crossed]))
        if self._plane.collinear:
            model.clause([])

    def _encode_by_triangles(self, model: Model) -> None:
        """Each edge equals the sum of the triangles on either side of it that is in the region."""
        edge, region, turns = self._edges(model), self._domain, self._plane.turns
        faces = region.possible_faces
        beside = defaultdict(list)
        for (a, b, c), face in zip(faces, model.variables(len(faces)).tolist(), strict=True):
            for p, q, apex in (a, b, c), (a, c, b), (b, c, a):
                beside[p, q, turns[p, q, apex] > 0].append(face)
        for (a, b, _), options in beside.items():
            weights = [-1] + [1] * len(options)
            model.weighted_sum([edge[a, b], *options], weights, at_least=0, at_most=0)
        model.clauses(model.cells[~region.sides.all(axis=1), None])
        if self._plane.collinear:
            model.clause([])

    def further_methods(self) -> Iterator[methods.Method]:
        region = self._domain
        yield searches.triangulations(
            turns=self._plane.turns, edges=region.edges, sides=region.sides
        )
        obstacle = None if self.labelled else "counts only labelled triangulations"
        yield methods.Formula(partial(sweep.count, region), obstacle=obstacle)
        counting = partial(sweep.TriangulationSweep, region)
        yield methods.Sweep(counting, is_the_formula=self.labelled)
        if self.labelled or region.plane.size >= MANY_POINTS:
            yield methods.FasterByMerging()
        yield methods.TightModel(self._encode_by_triangles)

    @property
    def reason(self) -> str | None:
        return "the points lie on one line" if self._plane.collinear else None
