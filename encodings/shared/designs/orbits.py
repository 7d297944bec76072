"""The orbits of a group on the sets of one size, in the order of their least sets."""

import math
from itertools import chain, combinations
from typing import Any

import numpy as np

from satenum.families import searches
from satenum.groups.permutations import closure, least_in_orbit
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.errors import InputError

MAX_SETS = 2_000_000  # that are ever written down
GENERATING_SECONDS = 5


class AllOrbits:
    """It writes down every set, which works for a group of any order."""

    def __init__(self, v: int, size: int, generators: Ints) -> None:
        flat = chain.from_iterable(combinations(range(v), size))
        self._sets = np.fromiter(flat, dtype=np.uint8).reshape(-1, size)
        self._binomials = ints(
            [[min(math.comb(v - 1 - p, size - i), MAX_SETS) for p in range(v)] for i in range(size)]
        )
        least = least_in_orbit(ints([self._number(move[self._sets]) for move in generators]))
        firsts, self._of, self.sizes = np.unique(least, return_inverse=True, return_counts=True)
        self.leaders = self._sets[firsts]

    def orbit_of(self, sets: NDArray[Any]) -> NDArray[np.int64]:
        return self._of[self._number(sets)]

    def members(self, times: NDArray[np.int64]) -> NDArray[Any]:
        """The sets of each orbit so many times, in ascending order."""
        return self._sets.repeat(times[self._of], axis=0)

    def _number(self, sets: NDArray[Any]) -> NDArray[np.int64]:
        later = self._binomials[np.arange(sets.shape[-1]), np.sort(sets)].sum(axis=-1)
        return np.asarray(len(self._sets) - 1 - later)


class FittingOrbits:
    """Only those that can be part of a design. They are generated, however many sets there are."""

    def __init__(self, v: int, k: int, lam: int, t: int, generators: Ints) -> None:
        elements = closure([ints(range(v)), *generators], searches.MAX_LISTED_ORDER)
        if not elements or v**t > searches.MAX_TUPLES:
            raise InputError(
                f"with over {MAX_SETS:,} sets of k points, a prescribed group may have up to "
                f"{searches.MAX_LISTED_ORDER:,} elements, and v^t may be up to 2^24"
            )
        self.elements = ints(elements)
        found = searches.block_orbits(
            v=v, k=k, lam=lam, t=t, elements=self.elements, seconds=GENERATING_SECONDS
        )
        if not found:
            raise InputError("too many orbits of blocks fit this group; prescribe a larger one")
        order = np.lexsort(found[1].T[::-1])
        self.sizes, self.leaders = found[0][order], found[1][order]

    def members(self, times: NDArray[np.int64]) -> NDArray[Any]:
        taken = self.leaders.repeat(times, axis=0)
        orbits = [np.unique(np.sort(self.elements[:, block]), axis=0) for block in taken]
        blocks = np.concatenate([taken[:0], *orbits])
        return blocks[np.lexsort(blocks.T[::-1])]
