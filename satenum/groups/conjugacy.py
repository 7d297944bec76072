"""The conjugacy classes of a group, over which Burnside's lemma sums."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from satenum.groups.base import OnPoints, Symmetry
from satenum.groups.chain import products, stabiliser_chain
from satenum.groups.permutations import least_in_orbit
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import mix
from satenum.support.errors import TooLarge

MOST_CYCLE_TYPES = 2_000_000
MOST_LISTED = 30_000_000  # the elements of a group, times the points that tell them apart

Cycles = Sequence[Sequence[int]]


class ConjugacyClass(NamedTuple):
    size: int
    element: Any  # a permutation of the cells, or in a group on points its cycles
    powers: tuple[int, ...] = ()  # the places of some earlier classes that hold powers of it


class PointGroup:
    """All permutations of some points that keep their kinds, acting on tuples of those points."""

    def __init__(self, action: OnPoints) -> None:
        self.action = action
        self.parts = [
            np.flatnonzero(action.kinds == kind).tolist() for kind in np.unique(action.kinds)
        ]
        self.order = math.prod(math.factorial(len(part)) for part in self.parts)
        places = np.arange(action.ends.shape[1], dtype=np.uint64) * np.uint64(action.ordered)
        names = np.append(mix(~np.arange(len(action.kinds), dtype=np.uint64)), np.uint64(1))
        self._hash_of = mix(names[:, None] + places)  # of each point, in each place of a tuple
        self._labels = mix(action.labels.astype(np.uint64))
        hashes = self._hashes(np.arange(len(names)))
        self._by_hash = np.argsort(hashes)
        self._sorted = hashes[self._by_hash]

    @classmethod
    def of(cls, action: OnPoints | None) -> "PointGroup | None":
        """None unless it is a plain product of symmetric groups, with one tuple for each cell."""
        if action is None or (action.lines != np.arange(len(action.lines))).any():
            return None
        return cls(action) if np.array_equal(action.cells, np.arange(len(action.cells))) else None

    def on_cells(self, sources: Sequence[int], images: Sequence[int]) -> Ints | None:
        """Of the permutation that moves these points so. None if an image is not a cell."""
        move = np.arange(len(self._hash_of))
        move[list(sources)] = images
        hashes = self._hashes(move)
        found = np.minimum(self._sorted.searchsorted(hashes), len(hashes) - 1)
        return ints(self._by_hash[found]) if np.array_equal(self._sorted[found], hashes) else None

    def exchange(self, one: list[int], other: list[int]) -> Ints | None:
        """The permutation of the cells that exchanges two parts, as transposing a matrix does.

        It is None unless each cell is known by its points, in whatever order, and has an image.
        """
        if len(one) != len(other):
            return None
        names, move = self._hash_of[:, 0], np.arange(len(self._hash_of))
        move[one + other] = other + one
        before, after = (
            names[ends].sum(axis=1) + self._labels
            for ends in (self.action.ends, move[self.action.ends])
        )
        if not np.array_equal(np.unique(before), np.sort(after)):
            return None
        return ints(np.argsort(before)[np.argsort(np.argsort(after))])

    def _hashes(self, move: NDArray[Any]) -> NDArray[np.uint64]:
        ends = self.action.ends
        of_ends: NDArray[np.uint64] = self._hash_of[move[ends], np.arange(ends.shape[1])].sum(1)
        return of_ends + self._labels

    def cycles(self, lengths: Sequence[Sequence[int]]) -> list[list[int]]:
        """Those of an element with these lengths of cycles in each part."""
        found = []
        for part, own in zip(self.parts, lengths, strict=True):
            points = iter(part)
            found += [[next(points) for _ in range(length)] for length in own]
        return found

    def classes(self, deadline: Deadline) -> list[ConjugacyClass]:
        """The identity first, and each after its powers. An element is its lengths of cycles."""
        each = []
        for part in self.parts:
            each.append(list(islice(_partitions(len(part), len(part)), MOST_CYCLE_TYPES + 1)))
            if math.prod(map(len, each)) > MOST_CYCLE_TYPES:
                raise TooLarge(f"dp sums over at most {MOST_CYCLE_TYPES:,} conjugacy classes")
        orders = {own: math.lcm(*(k for part in own for k in part)) for own in product(*each)}
        place = {own: number for number, own in enumerate(sorted(orders, key=orders.__getitem__))}
        centraliser, power, found = cache(_centraliser), cache(_power), []
        for own in place:
            deadline.check()
            primes = (p for p in _PRIMES if orders[own] % p == 0)
            powers = tuple(place[tuple(power(part, p) for part in own)] for p in primes)
            found.append(
                ConjugacyClass(self.order // math.prod(map(centraliser, own)), own, powers)
            )
        return found


_PRIMES = 2, 3, 5, 7, 11, 13


def _partitions(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not n or largest == 1:
        yield (1,) * n
        return
    for first in range(min(n, largest), 0, -1):
        yield from ((first, *rest) for rest in _partitions(n - first, first))


def _centraliser(lengths: tuple[int, ...]) -> int:
    return math.prod(k**times * math.factorial(times) for k, times in Counter(lengths).items())


def _power(lengths: tuple[int, ...], prime: int) -> tuple[int, ...]:
    pieces = ([k // prime] * prime if k % prime == 0 else [k] for k in lengths)
    return tuple(sorted((k for own in pieces for k in own), reverse=True))


def listed_classes(group: Symmetry, cells: int, deadline: Deadline) -> list[ConjugacyClass]:
    """For any group that is small enough to be listed. The identity comes first.

    Each element is written as a product of coset representatives along a stabiliser chain, and is
    listed only on the orbits of the base. Conjugation by the generators then joins the classes.
    """
    moves = ints(list(group._faithful_generators()))
    if not moves.size or (moves == np.arange(moves.shape[1])).all():
        return [ConjugacyClass(1, ints(np.arange(cells)))]
    _refuse_listing(group.order, 1)
    base, transversals = stabiliser_chain(moves, group.order, deadline)
    orbits = least_in_orbit(moves)
    points = np.flatnonzero(np.isin(orbits, orbits[base]))
    _refuse_listing(math.prod(map(len, transversals)), len(points))
    number = np.zeros(moves.shape[1], dtype=np.min_scalar_type(len(points)))
    number[points] = np.arange(len(points))
    elements = products([number[own[:, points]] for own in transversals], number[points])

    def names(images: NDArray[Any]) -> NDArray[np.uint64]:
        found = np.zeros(len(images), dtype=np.uint64)
        for column in images.T:
            found = mix(found + column + np.uint64(1))
        return found

    by_name, conjugations = np.argsort(names(elements[:, number[base]])), []
    for move in moves:
        deadline.check()
        conjugates = number[move[points]][elements[:, number[np.argsort(move)[base]]]]
        conjugations.append(np.empty_like(by_name))
        conjugations[-1][np.argsort(names(conjugates))] = by_name
    found = []
    for first, size in zip(
        *np.unique(least_in_orbit(ints(conjugations)), return_counts=True), strict=True
    ):
        element = np.arange(moves.shape[1])
        for own, digit in zip(
            transversals,
            np.unravel_index(first, list(map(len, transversals))) if base else (),
            strict=True,
        ):
            element = element[own[digit]]
        found.append(ConjugacyClass(int(size), ints(element[:cells])))
    return found


def _refuse_listing(order: int, points: int) -> None:
    if order * points > MOST_LISTED:
        raise TooLarge(
            f"dp must list this group to find its conjugacy classes, and its {order:,} elements "
            "are too many. Only groups that permute indices freely need no list"
        )
