"""Points in any dimension: the volumes of their simplices, their circuits, and flips."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np

from satenum.groups.graphs.automorphisms import GraphGroup, automorphisms
from satenum.objects.geometry.exact import Whole, echelon, largest, tableaux, with_room
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline

Simplex: TypeAlias = tuple[int, ...]


class Configuration:
    """Distinct points. They may be degenerate, and may lie in a subspace.

    A volume is normalised: it is d! times the usual one, so that the smallest simplex of whole
    points has the volume 1. In a subspace it is relative to the whole points of that subspace.
    """

    def __init__(self, points: Sequence[tuple[int | Fraction, ...]]) -> None:
        self.points, self.size = points, len(points)
        self._scale = math.lcm(*(value.denominator for point in points for value in point))
        axes = [[int(value * self._scale) for value in axis] for axis in zip(*points, strict=True)]
        coordinates, self.base = echelon([[1] * self.size, *axes])
        self.dimension = len(self.base) - 1

        # The points in terms of the `base`, which is their first simplex, times its volume.
        self.vectors: Whole = tableaux(coordinates, ints([self.base]))[0]
        self.base_volume = int(self.vectors[0, 0])
        self._known: dict[Simplex, tuple[int, list[list[int]]]] = {}

    def tableaux(self, simplices: Ints) -> Whole:
        """For each simplex, the barycentric coordinates of all points, times its whole volume.

        That is the volume that it has once all coordinates are scaled to whole numbers.
        """
        return tableaux(self.vectors, simplices, self.base_volume)

    def _facts(self, simplices: Sequence[Simplex]) -> list[tuple[int, list[list[int]]]]:
        """The whole volume of each, and the signs of every point's barycentric coordinates."""
        if new := [simplex for simplex in simplices if simplex not in self._known]:
            for simplex, table in zip(new, self.tableaux(ints(new)), strict=True):
                self._known[simplex] = int(table[0, simplex[0]]), np.sign(table).T.tolist()
        return [self._known[simplex] for simplex in simplices]

    def gkz(self, simplices: Sequence[Simplex]) -> tuple[int | Fraction, ...]:
        """For each point, the sum of the volumes of the simplices at it."""
        sums, unit = [0] * self.size, self._scale**self.dimension
        for simplex, (volume, _) in zip(simplices, self._facts(simplices), strict=True):
            for point in simplex:
                sums[point] += volume
        return tuple(Fraction(total, unit) if total % unit else total // unit for total in sums)

    @cached_property
    def unit_volume(self) -> int:
        """The whole volume of a unimodular simplex.

        Whole points have the lattice of all whole points. Others have the one that they generate.
        """
        if self._scale == 1:
            return 1
        lattice, starts = echelon(self.vectors.T.tolist())
        covolume: int = abs(math.prod(lattice[range(len(starts)), starts]))
        return covolume // int(self.base_volume**self.dimension)

    def are_unimodular(self, simplices: Sequence[Simplex]) -> bool:
        return all(volume == self.unit_volume for volume, _ in self._facts(simplices))

    def flips(self, simplices: Sequence[Simplex]) -> Iterator[list[Simplex]]:
        """The triangulations that differ from this one by a flip.

        A circuit has two triangulations: each has a cell without each point of one of its sides. If
        those of one side are faces here, all with the same link, the others can take their place.
        """
        sets = list(map(frozenset, simplices))
        at_point = [{s for s in sets if point in s} for point in range(self.size)]
        for present, absent in self._walls(simplices):
            circuit = present | absent
            cells = [circuit - {point} for point in present]
            stars = [set.intersection(*(at_point[point] for point in cell)) for cell in cells]
            links = [{simplex - circuit for simplex in star} for star in stars]
            if all(link == links[0] for link in links):
                new = [circuit - {point} | rest for point in absent for rest in links[0]]
                yield sorted(tuple(sorted(s)) for s in [*set(sets).difference(*stars), *new])

    def _walls(self, simplices: Sequence[Simplex]) -> list[tuple[frozenset[int], frozenset[int]]]:
        """The circuits of two neighbours, and of a simplex with an unused point in it."""
        apexes = defaultdict(list)
        for simplex in simplices:
            for i, point in enumerate(simplex):
                apexes[simplex[:i] + simplex[i + 1 :]].append(point)
        unused, found = set(range(self.size)).difference(*simplices), []
        for simplex, (_, signs) in zip(simplices, self._facts(simplices), strict=True):
            facets = (simplex[:i] + simplex[i + 1 :] for i in range(len(simplex)))
            across = [point for facet in facets for point in apexes[facet][1:]]
            for point in [*across, *(p for p in sorted(unused) if min(signs[p]) >= 0)]:
                if point not in simplex:
                    corners = list(zip(simplex, signs[point], strict=True))
                    present = frozenset([point, *(p for p, sign in corners if sign < 0)])
                    found.append((present, frozenset(p for p, sign in corners if sign > 0)))
        return list(dict.fromkeys(found))

    def is_affine(self, move: Ints) -> bool:
        """Whether each point has the same coordinates as its image has in the image of the base."""
        return np.array_equal(self.tableaux(move[None, self.base])[0][:, move], self.vectors)

    def affine_symmetries(self, fixed: int | None = None) -> GraphGroup:
        """The permutations of the points that come from affine maps, and keep the `fixed` point.

        They are those that keep the orthogonal projection onto the affine functions of the points
        (Bremner and others, Computing symmetry groups of polyhedra, 2014).
        """
        rank = len(self.base)
        vectors = with_room(self.vectors, self.size * largest(self.vectors))
        joined = np.hstack([vectors @ vectors.T, vectors])
        solved = tableaux(joined, ints([range(rank)]))[0, :, rank:]
        projection = with_room(vectors, rank * largest(solved)).T @ solved
        numbers: dict[int, int] = {}
        labels = ints(
            [[numbers.setdefault(x, len(numbers)) for x in r] for r in projection.tolist()]
        )
        pairs = ints(np.transpose(np.triu_indices(self.size, 1)))
        colours = np.where(np.arange(self.size) == fixed, len(numbers), labels.diagonal())
        on_pairs = labels[*pairs.T]
        return automorphisms(colours, pairs, on_pairs, on_pairs, Deadline.in_force())
