"""Triangulations of points in any dimension, or of a polygon (Popov, 2015)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from satenum import methods
from satenum.encodings.shared import triangulation
from satenum.encodings.shared.plane import PlaneFamily, points_type
from satenum.encodings.shared.triangulation import (
    PlaneTriangulation,
    SimplexTriangulation,
    Triangulation,
)
from satenum.families import searches
from satenum.families.derived import verb
from satenum.model.declarations import declare_sets
from satenum.model.model import Model
from satenum.objects.geometry import sweep
from satenum.objects.geometry.configuration import Configuration
from satenum.objects.geometry.coordinates import Coordinate, PointList, exact_points
from satenum.objects.geometry.fronts import FrontSweep
from satenum.objects.geometry.region import Region
from satenum.objects.geometry.simplices import SimplexTable, Simplices
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import NUMBER_LISTS, NUMBERS

if TYPE_CHECKING:
    import networkx as nx

    from satenum.objects.geometry.regularity import Regularity

MANY_POINTS = 20  # With fewer, a search finds the classes before dp has built its model.


@dataclass(frozen=True)
class Triangulations(PlaneFamily[Triangulation]):
    """Triangulations of points in any dimension, or of a polygon with holes.

    points: a file (- for standard input), or one of grid:RxC, convex:N, cube:D, cyclic:N,D,
    simplices:AxB and hypersimplex:N,K boundary: the corners of the polygon, in order, by their
    numbers (default: the convex hull) holes: the corners of a hole, in order
    segments: two points whose segment must be made of edges
    fine: every point is used
    regular: it is the lower hull of the points at some heights
    unimodular: every simplex has the least volume that the lattice allows
    star: a point that lies in every simplex
    """

    points: Annotated[Iterable[Iterable[Coordinate]], points_type(exact_points)]
    boundary: Annotated[Iterable[int], NUMBERS] | None = None
    holes: Annotated[Iterable[Iterable[int]], NUMBER_LISTS] = ()
    segments: Annotated[Iterable[Iterable[int]], NUMBER_LISTS] = ()
    fine: bool = field(default=True, kw_only=True)
    regular: bool = field(default=False, kw_only=True)
    unimodular: bool = field(default=False, kw_only=True)
    star: int | None = field(default=None, kw_only=True)

    solution_type = Triangulation

    def __post_init__(self) -> None:
        """Points from a .poly file bring their region, where no other is given."""
        for name in ("boundary", "holes", "segments") if isinstance(self.points, PointList) else ():
            if getattr(self, name) is getattr(Triangulations, name):
                object.__setattr__(self, name, getattr(self.points, name))
        super().__post_init__()

    def validate(self) -> None:
        count, width = self._shape
        if count == 2 and width > 3:
            raise InputError(
                f"these are two points with {width} coordinates; "
                "give a row for each point, and not for each axis"
            )
        if self.star is not None and not 0 <= self.star < count:
            raise InputError(f"star names point {self.star}, but they run from 0 to {count - 1}")
        if (self._has_a_polygon or self.segments) and not self._has_edge_cells:
            raise InputError(
                "a boundary, holes and segments are for fine triangulations in the plane"
            )
        if self._has_a_polygon and (self.regular or self.star is not None):
            raise InputError(
                "regular and star are for the convex hull, not for a boundary or holes"
            )
        for segment in map(tuple, self.segments):
            if len(segment) != 2 or segment[0] == segment[1]:
                raise InputError(f"a segment is two different points, not {list(segment)}")
        _ = self._domain if self._has_edge_cells else self._simplices  # which check the rest

    def encode(self, model: Model) -> None:
        if self._has_edge_cells:
            self._encode_by_edges(model)
        else:
            self._encode_by_simplices(model)
        self._require_regularity(model)

    def _encode_by_simplices(self, model: Model) -> None:
        """Some simplices, no two of which overlap, that leave no gap."""
        simplices, chosen = self._simplices, self._declared_simplices(model)

        @cache
        def is_a_face(points: int) -> Any:
            return model.any_of(chosen[None, simplices.with_face(points)])[0]

        # Two simplices overlap if each has one of the two faces of a circuit, which cross.
        circuits = simplices.table.circuits.tolist()
        model.clauses([[~is_a_face(one), ~is_a_face(other)] for one, other in circuits])

        # There is no gap if one point is covered, and beyond each inner facet lies a neighbour.
        model.clause(chosen[simplices.around_a_point()])
        for sides in simplices.across_facets():
            left, right = (model.any_of(chosen[None, side])[0] for side in sides)
            model.clauses([[~left, right], [left, ~right]])

    def _encode_by_facets(self, model: Model) -> None:
        """Linear equations are enough: if one point is covered exactly once, then all are."""
        simplices, chosen = self._simplices, self._declared_simplices(model)
        model.exactly(1, chosen[simplices.around_a_point()])
        for left, right in simplices.across_facets():
            weights = [1] * len(left) + [-1] * len(right)
            model.weighted_sum(chosen[np.append(left, right)], weights, at_least=0, at_most=0)
        self._require_regularity(model)

    def _declared_simplices(self, model: Model) -> Any:
        simplices = self._simplices
        declare_sets(model, self._configuration.size, simplices.as_tuples, simplices.symmetry)
        return model.cells

    def _encode_by_edges(self, model: Model) -> None:
        """A triangulation is a crossing-free set of edges to which no edge can be added."""
        self._crossing_free_edges(model)
        edges = self._domain.edges
        for edge, crossed in zip(model.cells, self._plane.crossings(edges, edges), strict=True):
            model.clause(np.append(edge, model.cells[crossed]))
        self._require_keywords_of_edges(model)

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
        self._require_keywords_of_edges(model)
        self._require_regularity(model)

    def _require_keywords_of_edges(self, model: Model) -> None:
        if self.star is not None:  # Each edge inside the hull ends at the centre.
            region = self._domain
            is_astray = region.sides.all(axis=1) & (region.edges != self.star).all(axis=1)
            model.clauses(~model.cells[is_astray, None])
        if self._why_none:
            model.clause([])

    def _require_regularity(self, model: Model) -> None:
        def is_regular(value: Any) -> bool:
            batch = np.array([value(cells)], dtype=np.uint8)
            return bool(self._are_regular(batch, Deadline.in_force())[0])

        if self.regular:
            cells = model.cells
            model.check(is_regular)

    def further_methods(self) -> Iterator[methods.Method]:
        accepts = self._are_regular if self.regular else None
        if not self._has_edge_cells:
            yield replace(searches.simplices(self._simplices, self.labelled), accepts=accepts)
            yield methods.TightModel(self._encode_by_facets)
            if not self.regular:
                yield methods.Sweep(partial(FrontSweep, self._simplices))
                if self.labelled and self._configuration.dimension <= 3:
                    yield methods.FasterByMerging()
            return
        region = self._domain
        yield methods.TightModel(self._encode_by_triangles)
        if self.star is not None or (self.unimodular and self._why_none):
            return  # There is at most one, which the search of the model finds at once.
        search = searches.triangulations(
            turns=self._plane.turns, edges=region.edges, sides=region.sides
        )
        if self.regular:
            yield replace(search, accepts=accepts, large_group=2)
            return
        yield search
        obstacle = None if self.labelled else "counts only labelled triangulations"
        yield methods.Formula(partial(sweep.count, region), obstacle=obstacle)
        counting = partial(sweep.TriangulationSweep, region)
        yield methods.Sweep(counting, is_the_formula=self.labelled)
        if self.labelled or region.plane.size >= MANY_POINTS:
            yield methods.FasterByMerging()

    @property
    def reason(self) -> str | None:
        return self._why_none

    @verb
    def flip_graph(self, **options: Any) -> "nx.Graph[Triangulation]":
        """A NetworkX graph whose nodes are the family's solutions, with an edge for each flip.

        Two classes are joined if a flip leads from one to the other. There are no loops. The
        options are those of `solutions`.

        >>> Triangulations([(i, i * i) for i in range(6)]).flip_graph().number_of_edges()
        21
        """
        return triangulation.flip_graph(self.solutions(**options), self.labelled)

    @cached_property
    def _why_none(self) -> str | None:
        if not self._has_edge_cells:
            return None
        if self._plane.collinear:
            return "the points lie on one line"
        # All fine triangulations in the plane have the same number of triangles, and the same area.
        region = self._domain
        if self.unimodular and not self._configuration.are_unimodular(
            region.faces(region.largest())
        ):
            return "not every lattice point of the region is among the points"
        return None

    def _are_regular(self, batch: Batch, deadline: Deadline) -> NDArray[np.bool_]:
        simplices = self._domain.face_cells(batch) if self._has_edge_cells else batch
        return self._regularity.are_regular(simplices, deadline)

    @cached_property
    def _regularity(self) -> "Regularity":
        from satenum.objects.geometry.regularity import Regularity

        if self._has_edge_cells:
            return Regularity(self._configuration, ints(self._domain.possible_faces).reshape(-1, 3))
        return Regularity(self._configuration, self._simplices.corners)

    @property
    def _shape(self) -> tuple[int, int]:
        points: Any = self.points  # tuples, once checked
        return len(points), len(points[0])

    @property
    def _has_edge_cells(self) -> bool:
        return self.fine and self._shape[1] == 2

    @property
    def _has_a_polygon(self) -> bool:
        return self.boundary is not None or bool(self.holes)

    @property
    def _solution_type(self) -> Any:
        if self.solution_type is not Triangulation:
            return self.solution_type
        return PlaneTriangulation if self._has_edge_cells else SimplexTriangulation

    @cached_property
    def _configuration(self) -> Configuration:
        return Configuration(self.points)  # type: ignore[arg-type]  # exact, once checked

    @cached_property
    def _simplices(self) -> Simplices:
        table, is_affine = SimplexTable(self._configuration), self.regular or self.unimodular
        return Simplices(table, self.fine, self.unimodular, self.star, is_affine)

    @cached_property
    def _domain(self) -> Region:
        paths: Any = self.boundary, self.holes, self.segments, self._keeps  # tuples, once checked
        return Region(self._plane, *paths)

    def _keeps(self, move: Ints) -> bool:
        """Whether a symmetry of the points in the plane is also one of the family."""
        if self.star is not None and move[self.star] != self.star:
            return False
        return not (self.regular or self.unimodular) or self._configuration.is_affine(move)

    def _lengths(self) -> list[Decimal]:
        if not self._has_edge_cells:
            raise InputError(
                "`length` is for fine triangulations in the plane; give a weight for each simplex"
            )
        return super()._lengths()
