"""Finding one design: from a classical one, or under a group that is chosen at random.

Either may give another design first, of which the wanted one is the complement, a multiple, the
residual or the derived design. No design is stored.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from satenum.encodings.shared.designs.affine_groups import random_group
from satenum.encodings.shared.designs.classical import Incidences, classical
from satenum.encodings.shared.designs.existence import blocks_through, obstruction
from satenum.families import searches
from satenum.methods import Limits
from satenum.support.arrays import Ints, ints

SETUP_SECONDS = 0.0015  # what a group costs before its search starts
LEAST_SECONDS = 0.004  # for the search under one group
PATIENT_SHARE = 0.7  # of the effort, which goes to promising groups of odd order
MOST_ORBITS = 6


class Source(NamedTuple):
    """The parameters of a design, and how to make the wanted one from it."""

    v: int
    k: int
    lam: int
    t: int
    convert: Callable[[Incidences], Incidences] = lambda matrix: matrix

    @property
    def blocks(self) -> int:
        return int(blocks_through(*self[:4])[0])


def _sources(wanted: Source, simple: bool) -> Iterator[Source]:
    v, k, lam, t, convert = wanted
    if 2 * k > v >= k + t:
        outside = lam * math.comb(v - t, k) // math.comb(v - t, k - t)
        yield from _sources(Source(v, v - k, outside, t, lambda m: convert(~m)), simple)
        return
    for times in (d for d in range(1 if simple else lam, 0, -1) if lam % d == 0):
        if obstruction(v, k, part := lam // times, t):
            continue

        def repeated(matrix: Incidences, times: int = times) -> Incidences:
            return convert(matrix.repeat(times, axis=1))

        yield (own := Source(v, k, part, t, repeated))
        b = own.blocks
        if t == 2 and b * k == v * (k + part):
            yield Source(b + 1, k + part, part, 2, lambda m, f=repeated: f(m[~m[:, 0], 1:]))  # type: ignore[misc]
        if t == 2 and part == k - 1:
            yield Source(b + 1, v, k, 2, lambda m, f=repeated: f(m[m[:, 0], 1:]))  # type: ignore[misc]


def _is_promising(source: Source, fixed: Ints) -> bool:
    """Hard designs mostly come from groups that leave few orbits of blocks and fix few points.

    `fixed` has the number of points that each element but the identity fixes.
    """
    few_orbits = source.blocks <= MOST_ORBITS * (len(fixed) + 1)
    return few_orbits and bool(fixed.max(initial=0) <= source.k + 1)


class DesignFinder:
    def __init__(
        self, v: int, k: int, lam: int, t: int, simple: bool, suits: Callable[[Incidences], bool]
    ) -> None:
        """`suits` tests a design for all that the family asks."""
        self._simple, self._suits = simple, suits
        found = _sources(Source(v, k, lam, t), simple)
        self._sources = [each for each in found if each.v <= 256 and not obstruction(*each[:4])]

    def by_construction(self, run: Limits) -> Incidences | None:
        for source in self._sources:
            if (matrix := classical(*source[:4])) is not None and self._suits(
                source.convert(matrix)
            ):
                return source.convert(matrix)
        return None

    def by_a_group(self, run: Limits) -> Incidences | None:
        """First many groups get a moment each, and then a few of the likeliest get much longer."""
        sources = [
            each
            for each in self._sources
            if each.v <= searches.MAX_ROWS and each.v**each.t <= searches.MAX_TUPLES
            if each.lam <= searches.MAX_ORBIT_LAM and each.blocks < searches.MAX_COLUMNS
        ]
        rng, left, tried = run.random, run.effort, set[object]()
        while sources and left > 0:
            run.check()
            source, patient = rng.choice(sources), left < PATIENT_SHARE * run.effort
            group = random_group(source.v, rng, odd=patient)
            fixed = np.sort((group[1:] == np.arange(source.v)).sum(axis=1))
            kind = source[:4], fixed.tobytes(), np.sort(np.bincount(group.min(axis=0))).tobytes()
            left -= SETUP_SECONDS
            if patient and (kind in tried or not _is_promising(source, fixed)):
                continue
            tried |= {kind} if patient else set()
            seconds = run.effort / 8 if patient else LEAST_SECONDS / (1 - rng.random()) ** 0.7
            spent, matrix = self._under(source, group, min(seconds, run.effort), run)
            left -= spent
            if matrix is not None and self._suits(source.convert(matrix)):
                return source.convert(matrix)
        return None

    def _under(
        self, source: Source, group: Ints, seconds: float, run: Limits
    ) -> tuple[float, Incidences | None]:
        """The seconds of work that the search took, and the design if it found one."""
        names = ints(run.random.sample(range(source.v), source.v))
        group = names[group][:, np.argsort(names)]
        options = source.blocks, run.random.getrandbits(31), self._simple
        spent, bases = searches.orbit_design(source[:4], options, group, seconds, run)
        if not len(bases):
            return spent, None
        blocks = np.concatenate([np.unique(np.sort(group[:, base]), axis=0) for base in bases])
        matrix = np.zeros((source.v, len(blocks)), dtype=bool)
        matrix[blocks, np.arange(len(blocks))[:, None]] = True
        return spent, matrix
