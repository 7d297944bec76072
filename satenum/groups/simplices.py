"""A group on some points, acting on a list of their sets of one size, such as simplices."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum import _native
from satenum.groups.chain import products, stabiliser_chain
from satenum.groups.generated import GeneratedGroup
from satenum.groups.graphs.automorphisms import GraphGroup
from satenum.groups.permutations import least_in_orbit
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline

KEY_OF_POINT = np.uint64(1) << np.arange(63, -1, -1, dtype=np.uint64)
"""The key of a set is the sum of these. Sets in lexicographic order have descending keys."""


def keys_of(sets: Ints) -> NDArray[np.uint64]:
    keys: NDArray[np.uint64] = KEY_OF_POINT[sets].sum(axis=-1, dtype=np.uint64)
    return keys


class OnSimplices(GeneratedGroup):
    """The cells are the `sets`, in lexicographic order, and after them come the points.

    `find` gives the automorphisms of a graph whose first vertices are the points. It is called only
    when the group is needed.
    """

    def __init__(self, points: int, sets: Ints, find: Callable[[], GraphGroup]) -> None:
        super().__init__(len(sets))
        self._points, self._sets, self._find = points, sets, find

    @cached_property
    def _found(self) -> GraphGroup:
        return self._find()

    @cached_property
    def _factors(self) -> Sequence[int]:
        return [1, *self._found.factors]

    @cached_property
    def _moves(self) -> Ints:
        """The generators, as permutations of the points."""
        moves = [move[: self._points] for move in self._found.generators()]
        return ints(moves).reshape(len(moves), self._points)

    def _generators(self) -> Iterator[Ints]:
        ascending = ~keys_of(self._sets)
        for move in self._moves:
            on_cells = np.searchsorted(ascending, ~keys_of(move[self._sets]))
            yield ints(np.append(on_cells, move + self._size))

    def least_in_orbits(self) -> Ints:
        moves = list(self.generators())
        return least_in_orbit(ints(moves).reshape(len(moves), self._size))

    @cached_property
    def elements(self) -> Ints | None:
        """All of them as permutations of the points, or None if they are too many to list."""
        if (order := math.prod(self._factors)) > _native.MAX_POINT_GROUP:
            return None
        _, transversals = stabiliser_chain(self._moves, order, Deadline.in_force())
        return ints(products(transversals, ints(np.arange(self._points))))

    @property
    def testable(self) -> bool:
        return self.elements is not None or super().testable

    def native(self) -> _native.Canon:
        if self.elements is None:
            return super().native()
        given = named(points=self._points, size=self._sets.shape[1], sets=self._sets)
        return _native.Canon("point_group", given | named(elements=self.elements))
