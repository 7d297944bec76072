"""All simplices of some points, with their facets and circuits. A set of points is a 64-bit key."""

import math
from functools import cached_property, partial

import numpy as np

from satenum._native import MAX_SIMPLICES, MAX_SPATIAL_POINTS
from satenum.groups.graphs.automorphisms import GraphGroup, automorphisms
from satenum.groups.simplices import KEY_OF_POINT, OnSimplices
from satenum.objects.geometry.configuration import Configuration, Simplex
from satenum.objects.geometry.exact import Whole, largest, with_room
from satenum.support.arrays import Ints, NDArray, distinct, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

Keys = NDArray[np.uint64]
PRIME = (1 << 27) - 39


class SimplexTable:
    """Every simplex that the points span, in lexicographic order."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration, self.points = configuration, configuration.size
        if self.points > MAX_SPATIAL_POINTS:
            raise InputError(
                f"{self.points} points are past the limit of {MAX_SPATIAL_POINTS}, which holds for "
                "all but fine triangulations in the plane"
            )
        self._bits = KEY_OF_POINT[: self.points]
        if configuration.vectors.dtype == object:  # Small numbers show sooner if they are too many.
            self._determinants(modulus=PRIME)
        keys, determinants = self._determinants()
        self.volumes: Whole = abs(determinants)
        places = np.flatnonzero(self.members(keys))
        self.corners = ints(places % self.points).reshape(len(keys), -1)

        # `facets[s, i]` lies opposite corner i. `sides[f, p]` is the side of f that point p is on:
        # 1, -1 or 0. Simplex s lies on the side `own_side[s, i]` of that facet.
        without = keys[:, None] - self._bits[self.corners]
        self.facet_keys = distinct(without)
        self.facets = ints(np.searchsorted(self.facet_keys, without))
        alternating = np.int8(-1) ** np.arange(self.corners.shape[1], dtype=np.int8)
        self.own_side = np.sign(determinants).astype(np.int8)[:, None] * alternating
        self.sides = np.zeros((len(self.facet_keys), self.points), dtype=np.int8)
        self.sides[self.facets, self.corners] = self.own_side
        self.keys = keys

    def members(self, keys: Keys) -> NDArray[np.bool_]:
        """For each key, which points it has."""
        return np.not_equal(keys[..., None] & self._bits, 0)

    def _determinants(self, modulus: int = 0) -> tuple[Keys, Whole]:
        """The keys of the simplices, and their determinants, by Laplace's expansion row by row.

        The points are in terms of the base. So after k rows, a minor that is not zero stands for
        the simplex of its points and the rest of the base, and there are never more than simplices.
        """
        vectors, base_volume = self.configuration.vectors, self.configuration.base_volume
        if modulus:
            vectors, base_volume = with_room(vectors % modulus, 1), 1
        keys, minors = np.zeros(1, dtype=np.uint64), np.array([base_volume], dtype=object)
        for row in vectors:
            Deadline.in_force().check()
            minors, points = with_room(minors, self.points * largest(row)), np.flatnonzero(row)
            old, place = np.nonzero(keys[:, None] & self._bits[points] == 0)
            bit = self._bits[points[place]]
            is_odd = np.bitwise_count(keys[old] & (bit - np.uint64(1))) % 2 == 1
            terms = minors[old] * row[points[place]].astype(minors.dtype)
            terms[is_odd] *= -1
            order = np.argsort(~(joined := keys[old] | bit))
            joined = joined[order]
            starts = np.flatnonzero(np.append(True, joined[1:] != joined[:-1]))
            sums = np.add.reduceat(terms[order], starts)
            sums = sums % modulus if modulus else sums
            keys, minors = joined[starts][sums != 0], sums[sums != 0] // base_volume
            if len(keys) > MAX_SIMPLICES:
                raise InputError(
                    f"these points span more simplices than the limit of {MAX_SIMPLICES:,}"
                )
        return keys, minors

    @cached_property
    def _half_spaces(self) -> tuple[Keys, Keys]:
        """For each facet of each simplex: the points on the simplex's side, and those beyond it."""
        above, below = ((self.sides == side) @ self._bits for side in (1, -1))
        is_above, above, below = self.own_side > 0, above[self.facets], below[self.facets]
        return np.where(is_above, above, below), np.where(is_above, below, above)

    @cached_property
    def is_inner(self) -> NDArray[np.bool_]:
        """For each facet of each simplex, whether it lies inside the hull and not on it."""
        return np.not_equal(self._half_spaces[1], 0)

    @cached_property
    def is_empty(self) -> NDArray[np.bool_]:
        """For each simplex, whether no point lies in it or on it, but for its corners."""
        outside = np.bitwise_or.reduce(self._half_spaces[1], axis=1)
        return np.asarray(outside | self.keys == self._bits.sum())

    @cached_property
    def circuits(self) -> Keys:
        """The least pairs of faces whose interiors meet. Each comes from a simplex and a point."""
        near, far = self._half_spaces
        bits, found = self._bits[self.corners], []
        # A circuit is taken from its last point, which must be in the span of earlier corners.
        needs_later = np.bitwise_or.reduce((near | far) & ~(bits - np.uint64(1)), axis=1)
        for bit in self._bits:
            Deadline.in_force().check()
            rows = np.flatnonzero(needs_later & bit == 0)
            faces = [((side[rows] & bit != 0) * bits[rows]).sum(axis=1) for side in (near, far)]
            _, first = np.unique(faces[0] | faces[1], return_index=True)
            found.append(np.column_stack([faces[0][first], faces[1][first] | bit]))
        return np.concatenate(found)

    @property
    def most_in_a_triangulation(self) -> int:
        """With a cone over its boundary it is a sphere, so the upper bound theorem applies."""
        n, low, high = self.points + 1, self.corners.shape[1] // 2, -(-self.corners.shape[1] // 2)
        return math.comb(n - high, low) + math.comb(n - low - 1, high - 1)

    def symmetries(self, fixed: int | None = None) -> GraphGroup:
        """Those of the oriented matroid: they keep the ways in which hyperplanes divide the points.

        The graph has a vertex for each side of each hyperplane, joined to the points on that side.
        """
        _, first = np.unique((self.sides != 0) @ self._bits, return_index=True)
        halves = np.stack([self.sides[first] > 0, self.sides[first] < 0], axis=1)
        half, point = np.nonzero(halves.reshape(-1, self.points))
        vertices = self.points + np.arange(2 * len(first))
        pairs = ints(np.vstack([np.column_stack([point, vertices[half]]), vertices.reshape(-1, 2)]))
        colours = np.append(np.arange(self.points) == fixed, np.full(len(vertices), 2))
        return automorphisms(colours, pairs, 0, 0, Deadline.in_force())


class Simplices:
    """Those that a family's triangulations may have. They are its cells."""

    def __init__(
        self, table: SimplexTable, fine: bool, unimodular: bool, star: int | None, affine: bool
    ) -> None:
        self.table, self._kept = table, np.ones(len(table.corners), dtype=bool)
        if fine:
            self._kept &= table.is_empty
        if unimodular:
            self._kept &= table.volumes == table.configuration.unit_volume
        if star is not None:
            self._kept &= (table.corners == star).any(axis=1)
        self.corners, self.keys = table.corners[self._kept], table.keys[self._kept]
        find = table.configuration.affine_symmetries if affine else table.symmetries
        self.symmetry = OnSimplices(table.points, self.corners, partial(find, star))

    @cached_property
    def as_tuples(self) -> tuple[Simplex, ...]:
        return tuple(zip(*self.corners.T.tolist(), strict=True))

    @cached_property
    def sites(self) -> Ints:
        """A number for the side of each facet on which each simplex lies, or 0 on the hull.

        The other side of the facet has that number with its last bit changed.
        """
        table = self.table
        return ints(
            np.where(table.is_inner, 2 * table.facets + 2 + (table.own_side > 0), 0)[self._kept]
        )

    def across_facets(self) -> list[tuple[Ints, Ints]]:
        """For each facet inside the hull, the cells on one side of it and those on the other."""
        sites = self.sites.ravel()
        order = np.argsort(sites, kind="stable")
        starts = np.searchsorted(sites[order], 2 + np.arange(2 * len(self.table.sides)))
        cells = np.split(ints(order // self.corners.shape[1]), starts)[1:]
        return [(a, b) for a, b in zip(cells[::2], cells[1::2], strict=True) if len(a) or len(b)]

    def around_a_point(self, order: Ints | None = None) -> Ints:
        """The cells that cover one point in general position. A triangulation has exactly one.

        It is the first point of the `order`, moved a little towards the second, far less towards
        the third, and so on.
        """
        table = self.table
        sides = table.sides if order is None else table.sides[:, order]
        side = sides[np.arange(len(sides)), (sides != 0).argmax(axis=1)]
        return ints(np.flatnonzero((side[table.facets] == table.own_side).all(axis=1)[self._kept]))

    def with_face(self, face: int) -> Ints:
        """The cells that have the face with this key."""
        return ints(np.flatnonzero(self.keys & np.uint64(face) == np.uint64(face)))

    def overlapping(self, cell: int) -> NDArray[np.bool_]:
        """For each other cell, whether it overlaps this one."""
        circuits, found = self.table.circuits, np.zeros(len(self.keys), dtype=bool)
        for face in circuits[:, ::-1][circuits & self.keys[cell] == circuits].tolist():
            found[self.with_face(face)] = True
        return found
