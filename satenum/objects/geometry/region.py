"""The part of the plane that is to be triangulated: a polygon with holes, and segments to keep."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, combinations, groupby, pairwise
from typing import Any

import numpy as np

from satenum._native import Vector
from satenum.objects.bulk import Chosen
from satenum.objects.geometry.point_set import PointSet
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.errors import InputError

Path = Sequence[int]
Sides = NDArray[np.bool_]
"""For each edge, whether its right side has a property, and whether its left has. Left and right
are as seen from the end with the lesser number."""


MOST_POINTS_FOR_TABLE = 40  # On more, finding all possible faces takes longer than a few objects.


class Region:
    """Without a boundary, the convex hull is one. Different rings may touch, and share sides."""

    def __init__(
        self,
        plane: PointSet,
        boundary: Path | None,
        holes: Sequence[Path],
        segments: Sequence[Path],
        keeps: Callable[[Ints], bool] | None = None,
    ) -> None:
        """`keeps` is a further test that a symmetry must pass."""
        self.plane, self._keeps = plane, keeps
        names = [] if boundary is None else ["the boundary"]
        names += [f"hole {_text(hole)}" for hole in holes]
        rings = [*([] if boundary is None else [boundary]), *holes]
        self._rings = list(map(self._ring, rings, names))
        self._holes = self._rings[len(rings) - len(holes) :]
        names += [f"segment {_text(segment)}" for segment in segments]
        self._segments = list(map(self._pieces, segments, names[len(rings) :]))
        self._free = self._uncrossed([*self._rings, *self._segments], names)

        outer = self._in_hull() if boundary is None else self._inside(self._rings[0])
        inside = outer.copy()
        for hole, name in zip(self._holes, names[boundary is not None :], strict=False):
            within = self._inside(hole)
            if (within & ~inside).any():
                fault = (
                    "is not inside the boundary" if (within & ~outer).any() else "overlaps another"
                )
                raise InputError(f"{name} {fault}")
            inside &= ~within
        self._kept = inside.any(axis=1) | plane.collinear
        self.edges: Ints = self._free[self._kept]
        self.sides: Sides = inside[self._kept]
        self._check_contents(names[len(rings) :], outer)

    def _pieces(self, path: Path, name: str) -> Ints:
        """The edges along a path, in order, each as it is walked."""
        for point in path:
            if not 0 <= point < self.plane.size:
                raise InputError(
                    f"{name} names point {point}, but they run from 0 to {self.plane.size - 1}"
                )
        return ints([e for a, b in pairwise(path) for e in pairwise(self.plane.along(a, b))])

    def _ring(self, corners: Path, name: str) -> Ints:
        pieces = self._pieces([*corners, *corners[:1]], name)
        if len(set(corners)) < 3:
            raise InputError(f"{name} needs at least three different points")
        for point in np.flatnonzero(np.bincount(pieces[:, 0]) > 1):
            raise InputError(f"{name} crosses or touches itself, at point {point}")
        return pieces

    def _uncrossed(self, paths: list[Ints], names: list[str]) -> Ints:
        """The edges that cross no path, once the paths are known not to cross."""
        plane = self.plane
        if not paths:
            return plane.edges
        fixed = np.concatenate(paths)
        owner = [i for i, path in enumerate(paths) for _ in path]
        for one, others in enumerate(plane.crossings(fixed, fixed)):
            for other in others:
                second = "itself" if owner[one] == owner[other] else names[owner[other]]
                raise InputError(
                    f"{names[owner[one]]} crosses {second}: "
                    f"{_text(fixed[one], '-')} crosses {_text(fixed[other], '-')}"
                )
        crossed = np.concatenate([ints([]), *plane.crossings(fixed, plane.edges)])
        return np.delete(plane.edges, crossed, axis=0)

    def _in_hull(self) -> Sides:
        turns = self.plane.turns[self._free[:, 0], self._free[:, 1]]
        return np.column_stack([(turns < 0).any(axis=1), (turns > 0).any(axis=1)])

    def _inside(self, ring: Ints) -> Sides:
        """By the parity of the ring's edges below each edge, just past that edge's left end."""
        rank, turns = self.plane.rank, self.plane.turns
        rightward = rank[self._free[:, 0]] < rank[self._free[:, 1]]
        a, b = np.where(rightward[:, None], self._free, self._free[:, ::-1]).T[:, :, None]
        c, d = np.take_along_axis(ring, np.argsort(rank[ring]), axis=1).T
        spans = (rank[c] <= rank[a]) & (rank[a] < rank[d])
        below = (spans & (turns[c, d, np.where(a == c, b, a)] > 0)).sum(axis=1) % 2 == 1
        sides = np.column_stack([below, below ^ ((a == c) & (b == d)).any(axis=1)])
        return np.where(rightward[:, None], sides, sides[:, ::-1])

    def _check_contents(self, names: list[str], outer: Sides) -> None:
        plane = self.plane
        for point in np.setdiff1d(np.arange(plane.size), self.edges) if plane.size > 1 else ():
            place = (
                "in a hole" if point in self._free[outer.any(axis=1)] else "outside the boundary"
            )
            x, y = plane.points[point]
            raise InputError(f"point {point}, at ({x}, {y}), lies {place}")
        edges = _edge_set(self.edges)
        for segment, name in zip(self._segments, names, strict=True):
            if not _edge_set(segment) <= edges:
                raise InputError(f"{name} runs outside the region")

    @cached_property
    def symmetries(self) -> Ints:
        """Those of the points that keep the boundary, the set of holes and the segments' edges."""
        boundary = self._rings[: len(self._rings) - len(self._holes)]
        segments = [np.concatenate([self.edges[:0], *self._segments])]

        def image(move: Ints) -> list[set[frozenset[frozenset[int]]]]:
            return [
                {_edge_set(move[path]) for path in paths}
                for paths in (boundary, self._holes, segments)
            ]

        own = image(ints(np.arange(self.plane.size)))
        moves = (move for move in self.plane.symmetries if image(move) == own)
        return ints(list(filter(self._keeps, moves) if self._keeps else moves))

    def corners(self) -> Ints:
        """The points on its outer boundary, counterclockwise."""
        turns, rank = self.plane.turns, self.plane.rank
        if len(self._rings) > len(self._holes):
            ring = self._rings[0][:, 0]
        else:
            hull = self._free[~np.logical_and(*self._in_hull().T)]
            is_forward = turns[hull[:, 0], hull[:, 1]].max(axis=1) > 0
            after = dict(np.where(is_forward[:, None], hull, hull[:, ::-1]).tolist())
            ring = ints(
                list(accumulate(range(len(after) - 1), lambda p, _: after[p], initial=hull[0, 0]))
            )
        ring = np.roll(ring, -rank[ring].argmin())  # The leftmost corner is convex.
        return ring if turns[ring[-1], ring[0], ring[1]] > 0 else ring[::-1]

    def filling(self) -> Ints:
        """The edges of one triangulation of what the convex hull has outside the region."""
        return self._greedy(self._free[~self._kept])

    def largest(self) -> list[tuple[int, int]]:
        """The edges of one triangulation of the region."""
        return [(a, b) for a, b in self._greedy(self.edges).tolist()]

    def _greedy(self, edges: Ints) -> Ints:
        chosen = np.ones(len(edges), dtype=bool)
        for edge, crossed in enumerate(self.plane.crossings(edges, edges)):
            chosen[crossed] &= ~chosen[edge]
        return edges[chosen]

    def faces(self, edges: Sequence[Any]) -> tuple[tuple[int, int, int], ...]:
        """The triangles in the region, around no other point, that these ascending edges form."""
        present = set(edges)
        return tuple(
            (a, b, c)
            for a, leaving in groupby(edges, key=lambda edge: edge[0])
            for (_, b), (_, c) in combinations(leaving, 2)
            if (b, c) in present and self._is_face(a, b, c)
        )

    @cached_property
    def possible_faces(self) -> tuple[tuple[int, int, int], ...]:
        return self.faces([(a, b) for a, b in self.edges.tolist()])

    @cached_property
    def _face_sides(self) -> NDArray[np.intp]:
        """Three rows, with the numbers of the edges of each possible face."""
        number = np.zeros((self.plane.size,) * 2, dtype=np.intp)
        number[*self.edges.T] = np.arange(len(self.edges))
        a, b, c = ints(self.possible_faces).reshape(-1, 3).T
        return number[[a, a, b], [b, c, c]]

    def faces_in(self, batch: Batch) -> Chosen | None:
        """The faces of each triangulation, unless they are too few to be worth the table."""
        if self.plane.size > MOST_POINTS_FOR_TABLE and len(batch) < 16:
            return None
        return Chosen(self.possible_faces, self.face_cells(batch))

    def face_cells(self, batch: Batch) -> Batch:
        """For each triangulation, a 1 for each of the possible faces that it has."""
        first, second, third = np.ascontiguousarray(batch.T)[self._face_sides]
        return np.asarray((first & second & third).T)

    def faces_of(self, cells: bytes) -> tuple[tuple[int, int, int], ...]:
        if self.plane.size > MOST_POINTS_FOR_TABLE:
            return self.faces([(a, b) for a, b in self.edges[np.frombuffer(cells, bool)].tolist()])
        sides = np.frombuffer(cells, dtype=np.uint8).take(self._face_sides)
        return Vector(
            (None, None, self.possible_faces), (sides[0] & sides[1] & sides[2]).tobytes()
        )._chosen

    def _is_face(self, a: int, b: int, c: int) -> bool:
        left = bool(self.plane.turns[a, b, c] > 0)
        return (a, b, left) in self._half_edges and self.plane.is_empty_triangle(a, b, c)

    @cached_property
    def _half_edges(self) -> set[tuple[int, ...]]:
        edges = self.edges.tolist()
        return {(*edges[edge], side) for edge, side in np.argwhere(self.sides).tolist()}


def _edge_set(edges: Ints) -> frozenset[frozenset[int]]:
    return frozenset(map(frozenset, edges.tolist()))


def _text(points: Path | Ints, separator: str = ",") -> str:
    return separator.join(map(str, points))
