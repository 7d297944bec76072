"""The orbits of a group on the sets of one size, in the order of their least sets."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from satenum.encodings.shared.designs.covers import every_set, set_numbers
from satenum.encodings.shared.designs.design_type import DesignType
from satenum.families import searches
from satenum.groups.chain import products, stabiliser_chain
from satenum.groups.permutations import least_in_orbit
from satenum.support.arrays import Ints, NDArray, distinct, ints
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

MAX_SETS = 2_000_000  # that are ever written down, and so also of orbits
MAX_ENTRIES = 1 << 25  # the order of a listed group times its number of points
MAX_WORK = 3e10  # for all orbits under a listed group, in nanoseconds
GENERATING_SECONDS = 5
MOST_ORDER = 24  # for orbit matrices, where an entry is one of up to 2^24 sets of blocks


class TooManyOrbits(InputError):
    """The group is too small for its orbits of blocks to be listed."""


class PointGroup:
    """A prescribed group."""

    def __init__(self, generators: Any) -> None:
        self.generators = ints(generators)
        self.v = self.generators.shape[1]

    @cached_property
    def _transversals(self) -> list[Ints]:
        return stabiliser_chain(self.generators, 0, Deadline.in_force())[1]

    @property
    def order(self) -> int:
        return math.prod(map(len, self._transversals))

    @cached_property
    def elements(self) -> Ints | None:
        """With the identity first, or None if they are too many."""
        if self.order * self.v > MAX_ENTRIES:
            return None
        return ints(products(self._transversals, ints(np.arange(self.v))))


class SetOrbits(ABC):
    leaders: Ints  # the least set of each
    sizes: NDArray[Any]

    @abstractmethod
    def orbit_of(self, sets: NDArray[Any]) -> NDArray[Any]:
        """For each row of points. It is -1 for a set of none of these orbits."""

    @abstractmethod
    def members(self, orbit: int) -> NDArray[np.uint8]: ...


class ByNumbering(SetOrbits):
    """It writes down every set, which works for a group of any order."""

    def __init__(self, group: PointGroup, size: int) -> None:
        self._v, self._sets = group.v, every_set(group.v, size).astype(np.uint8)
        self._place = np.argsort(set_numbers(self._sets, self._v))
        least = least_in_orbit(ints([self._number(move[self._sets]) for move in group.generators]))
        firsts, self._of, self.sizes = np.unique(least, return_inverse=True, return_counts=True)
        self.leaders = ints(self._sets[firsts])

    def orbit_of(self, sets: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self._of[self._number(sets)])

    def members(self, orbit: int) -> NDArray[np.uint8]:
        return np.asarray(self._sets[self._of == orbit])

    def _number(self, sets: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self._place[set_numbers(np.sort(sets), self._v)])


class ByLeastImages(SetOrbits):
    """Under a listed group, it keeps only the least set of each orbit."""

    def __init__(self, elements: Ints, leaders: Ints, sizes: NDArray[Any]) -> None:
        order = np.argsort(_names(leaders))
        self._elements, self.leaders, self.sizes = elements, leaders[order], sizes[order]

    @classmethod
    def of_all_sets(cls, elements: Ints, size: int) -> "ByLeastImages":
        """Without its last point, a least set is still a least one."""
        (order, v), leaders, fixing = elements.shape, ints([[]]), ints([])
        for length in range(size):
            last = leaders[:, -1:] if length else ints([[-1]])
            row, point = np.nonzero(np.arange(v - size + length + 1) > last)
            longer = ints(np.column_stack([leaders[row], point]))
            fixing, images = _least_images(elements, longer)
            is_least = (images == longer).all(axis=1)
            leaders, fixing = longer[is_least], fixing[is_least]
        return cls(elements, leaders, order // fixing.astype(np.int64))

    def orbit_of(self, sets: NDArray[Any]) -> NDArray[Any]:
        _, images = _least_images(self._elements, ints(sets).reshape(-1, sets.shape[-1]))
        wanted, known = _names(images), _names(self.leaders)
        places = np.searchsorted(known, wanted)
        is_known = np.append(known, wanted[:1])[places] == wanted
        return np.where(is_known & (places < len(known)), places, -1).reshape(sets.shape[:-1])

    def members(self, orbit: int) -> NDArray[np.uint8]:
        leader = self.leaders[orbit]
        names = distinct(_names(np.sort(self._elements[:, leader])))
        points = names.astype(names.dtype.newbyteorder(">")).view(np.uint8)
        return points.reshape(len(names), -1)[:, : len(leader)].copy()


def _least_images(elements: Ints, sets: Ints) -> tuple[Ints, Ints]:
    """For each set, the order of its stabiliser and its least image."""
    given = named(v=elements.shape[1], size=sets.shape[1], elements=elements, sets=sets)
    found = compute("least_images", given, Deadline.in_force()).reshape(-1, sets.shape[1] + 1)
    return found[:, 0], found[:, 1:]


def _names(sets: NDArray[Any]) -> NDArray[Any]:
    """Texts that compare as the ascending sets do. Short ones are numbers, which sort faster."""
    names = np.zeros((len(sets), max(sets.shape[1], 8)), dtype=np.uint8)
    names[:, : sets.shape[1]] = sets
    if names.shape[1] == 8:
        return names.view(">u8").ravel().astype(np.uint64)
    return names.view(f"S{sets.shape[1]}").ravel()


def orbits_of_sets(group: PointGroup, size: int) -> SetOrbits | None:
    """All of them, or None if they are too many."""
    sets = math.comb(group.v, size)
    is_cheap = sets <= MAX_SETS * group.order // 8 and sets * size**3 <= MAX_WORK * group.v
    if is_cheap and group.order > 8 and group.elements is not None:
        return ByLeastImages.of_all_sets(group.elements, size)
    return ByNumbering(group, size) if sets <= MAX_SETS else None


def orbits_of_blocks(kind: DesignType, group: PointGroup) -> SetOrbits:
    """At least those that can be part of a design."""
    v, k, lam, t = kind[:4]
    is_small = group.order <= searches.MAX_LISTED_ORDER and v**t <= searches.MAX_TUPLES
    if (math.comb(v, k) <= MAX_SETS or not is_small) and (every := orbits_of_sets(group, k)):
        return every
    if not is_small or group.elements is None:
        raise InputError(
            f"the sets of {k} points have too many orbits under this group of order "
            f"{group.order:,}, and those that fit a design are generated only up to the order "
            f"{searches.MAX_LISTED_ORDER:,}"
        )
    found = searches.block_orbits(
        v=v, k=k, lam=lam, t=t, blocks=kind.b, elements=group.elements, seconds=GENERATING_SECONDS
    )
    if found:
        return ByLeastImages(group.elements, found[1], found[0])
    if every := orbits_of_sets(group, k):
        return every
    raise TooManyOrbits("too many orbits of blocks fit this group; prescribe a larger one")
