"""Projective and affine spaces over a finite field, and their collineations."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum.groups.fields import finite_field, gaussian_binomial
from satenum.groups.generated import GeneratedGroup
from satenum.groups.permutations import orbit, swap_and_cycle
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import whole_number

MAX_POINTS = 1 << 20


class Geometry:
    """The points are in ascending order of their coordinates, so each subspace of the standard
    flag is a run of first points. A projective point's first coordinate that is not 0 is 1."""

    def __init__(self, dimension: int, q: int, projective: bool) -> None:
        self.dimension = whole_number("the dimension", dimension, least=0)
        self.q = q = whole_number("the order of the field", q)
        self.field, self.projective = finite_field(q), projective
        if dimension > 20 or self.point_count(dimension) > MAX_POINTS:
            raise InputError(f"the space is past the limit of {MAX_POINTS:,} points")
        self._length = dimension + projective
        self._places = q ** np.arange(self._length)[::-1]
        runs = (
            [range(q**k, 2 * q**k) for k in range(self._length)]
            if projective
            else [range(q**dimension)]
        )
        self._codes = np.concatenate(runs)
        self.coordinates = ints(self._codes[:, None] // self._places % q)

    def point_count(self, dimension: int) -> int:
        q: int = self.q
        return sum(q**k for k in range(dimension + 1)) if self.projective else int(q**dimension)

    def subspace_count(self, dimension: int) -> int:
        length, rank = self._length, dimension + self.projective
        translates: int = 1 if self.projective else self.q ** (length - rank)
        return gaussian_binomial(length, rank, self.q) * translates

    @cached_property
    def order_factors(self) -> list[int]:
        """The order of the group is their product."""
        if not self.dimension:
            return [1]
        q, length = self.q, self._length
        linear = [q**k - 1 for k in range(1 + self.projective, length + 1)]
        return [
            self.field.degree,
            *linear,
            *[q] * (math.comb(length, 2) + length * (not self.projective)),
        ]

    @cached_property
    def collineations(self) -> list[Ints]:
        """Permutations of the points that generate the group."""
        return [self._numbers(image) for image in self._images()] if self.dimension else []

    def _images(self) -> Iterator[Ints]:
        field, points = self.field, self.coordinates
        first = points[:, 0]
        yield from (points[:, order] for order in swap_and_cycle(self._length))
        if self.q > 2:
            yield np.column_stack([field.times[first, field.powers[1]], points[:, 1:]])
        if self._length > 1:
            yield np.column_stack([field.plus[first, points[:, 1]], points[:, 1:]])
        if not self.projective:
            yield np.column_stack([field.plus[first, 1], points[:, 1:]])
        if field.degree > 1:
            yield field.raised(field.characteristic)[points]

    def _numbers(self, vectors: Ints) -> Ints:
        if self.projective:
            leading = vectors[np.arange(len(vectors)), (vectors > 0).argmax(axis=1)]
            vectors = self.field.times[vectors, self.field.raised(-1)[leading, None]]
        return ints(np.searchsorted(self._codes, vectors @ self._places))

    def subspaces(self, dimension: int, expect: Callable[[int], None] | None = None) -> Ints:
        """The points of each, as the images of the first. `expect` may refuse so many entries."""
        if not 0 <= whole_number("the dimension of a subspace", dimension) <= self.dimension:
            raise InputError(
                f"a subspace has a dimension from 0 to {self.dimension}, not {dimension}"
            )
        size = self.point_count(dimension)
        if expect:
            expect(size * self.subspace_count(dimension))
        moves = ints(self.collineations).reshape(-1, len(self.coordinates))
        found = orbit([ints(np.arange(size))], lambda points: np.sort(moves[:, points]))
        return ints(np.unique(found, axis=0))


class Collineations(GeneratedGroup):
    """All semilinear maps of a space, on so many cells for each point."""

    def __init__(self, geometry: Geometry, values: int) -> None:
        super().__init__(len(geometry.coordinates) * values)
        self._geometry = geometry
        self._values = values

    @cached_property
    def _factors(self) -> Sequence[int]:
        return self._geometry.order_factors

    def _generators(self) -> Iterator[Ints]:
        for move in self._geometry.collineations:
            yield ints((move[:, None] * self._values + np.arange(self._values)).ravel())
