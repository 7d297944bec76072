"""One triangulation. A fine one in the plane has edges as its cells, and any other simplices."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satenum.encodings.shared.plane import Drawing
from satenum.objects.bulk import bulk_form, in_bulk
from satenum.objects.geometry.coordinates import Exact
from satenum.objects.solution import SetSystem, Solution, as_found
from satenum.support.arrays import as_batch, rows_of
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

Sets = tuple[tuple[int, ...], ...]


class Triangulation(Solution):
    """One triangulation."""

    __slots__ = ()

    @property
    @in_bulk(lambda self, batch: bulk_form(self, "_chosen", batch))
    def simplices(self) -> Sets:
        """The simplices of full dimension, each as its ascending points, in lexicographic order."""
        return self._chosen

    @property
    def gkz(self) -> tuple[Exact, ...]:
        """For each point, the sum of the volumes of the simplices at it.

        The smallest simplex of whole points has the volume 1.
        """
        vector: tuple[Exact, ...] = self._family._configuration.gkz(self.simplices)
        return vector

    @property
    def heights(self) -> tuple[int, ...] | None:
        """A whole number for each point, such that this is the lower hull at those heights.

        It is None if there are none, that is if the triangulation is not regular.
        """
        from satenum.objects.geometry.regularity import heights_of

        if self._family._has_a_polygon:
            raise InputError("heights are for the convex hull, not for a boundary or holes")
        return heights_of(self._family._configuration, self.simplices)

    def flips(self) -> list[Self]:
        """The triangulations that differ from this one by a flip, and have the family's keywords.

        They have the points' own numbers, so among classes they need not be canonical.
        """
        family, batch = self._family, as_batch(list(self._flipped()), self._layout.size)
        if family.regular:
            batch = batch[family._are_regular(batch, Deadline.in_force())]
        return [as_found(other, family.labelled) for other in family._read(batch)]

    def _flipped(self) -> Iterator[bytes]:
        """The cells of the neighbours. A flip that needs another simplex is passed over."""
        family = self._family
        for simplices in family._configuration.flips(self.simplices):
            if family.star is None or all(family.star in simplex for simplex in simplices):
                with suppress(InputError):
                    yield self._cells_of(simplices)

    def _cells_of(self, simplices: list[tuple[int, ...]]) -> bytes:
        return self._layout.cells_of(simplices)


class SimplexTriangulation(Triangulation, SetSystem):
    """A triangulation whose cells are simplices."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("simplices",)

    @property
    def edges(self) -> Sets:
        """The edges of the simplices, ascending."""
        return _faces(self.simplices, 2)

    @property
    def triangles(self) -> Sets:
        """The triangles of the simplices, ascending."""
        return _faces(self.simplices, 3)

    def to_networkx(self) -> "nx.Graph[int]":
        """A new NetworkX graph of the edges, in which each node has its coordinates as `pos`."""
        import networkx as nx

        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from((i, {"pos": point}) for i, point in enumerate(self._family.points))
        graph.add_edges_from((a, b) for a, b in self.edges)
        return graph

    def _paint(self, axes: Any) -> None:
        from satenum.objects import drawing

        points = self._family.points
        names = getattr(self._family, "_point_names", None) or range(len(points))
        drawing.simplices(axes, points, self.simplices, names)


class PlaneTriangulation(Triangulation, Drawing):
    """A fine triangulation in the plane, whose cells are edges."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("edges", "triangles")

    @property
    @in_bulk(lambda self, batch: self._family._domain.faces_in(batch))
    def triangles(self) -> Sets:
        """The faces: three edges that close up around no other point and no hole."""
        faces: Sets = self._family._domain.faces_of(self._bits)
        return faces

    simplices = triangles

    def _flipped(self) -> Iterator[bytes]:
        """A flip takes away one edge and adds another. One that removed a point would add none.

        An edge that would cross a segment or a ring is no cell, so those stay.
        """
        edges = self._bits.count(1)
        return (cells for cells in super()._flipped() if cells.count(1) == edges)

    def _cells_of(self, simplices: list[tuple[int, ...]]) -> bytes:
        return self._layout.cells_of(_faces(simplices, 2))


def _faces(simplices: Iterable[tuple[int, ...]], size: int) -> Sets:
    return tuple(sorted({face for simplex in simplices for face in combinations(simplex, size)}))


def flip_graph(triangulations: Iterable[Triangulation], labelled: bool) -> "nx.Graph[Any]":
    import networkx as nx

    def names(own: Triangulation, vectors: list[bytes]) -> list[bytes]:
        """The vectors themselves, or the canonical forms that tell their classes."""
        if labelled:
            return vectors
        batch = as_batch(vectors, own._layout.size)
        return rows_of(own._layout.symmetry._canonical_forms(batch, Deadline.in_force()))

    nodes = {names(node, [node._bits])[0]: node for node in triangulations}
    graph: nx.Graph[Any] = nx.Graph()
    graph.add_nodes_from(nodes.values())
    for node in nodes.values():
        others = (nodes.get(name, node) for name in names(node, list(node._flipped())))
        graph.add_edges_from((node, other) for other in others if other is not node)
    return graph
