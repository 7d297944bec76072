"""Steiner systems from seeds, for native/search/cover/seeds.c."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from satenum.encodings.shared.designs.covers import every_set, set_numbers, subsets_within
from satenum.encodings.shared.designs.design_type import DesignType, blocks_in
from satenum.groups.chain import products, stabiliser_chain
from satenum.groups.graphs.coloured import Coloured
from satenum.methods import NativeSearch
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline
from satenum.support.digest import mix

LARGEST_TRIPLE_SYSTEM = 21  # The next has about 10^8 seeds.
LARGEST_DERIVED = {3: 15, 4: 16, 5: 25}
"""By the size of the blocks: up to so many points, the 2-designs are classified in a moment."""
MOST_ELEMENTS = 1 << 17  # of the group of a seed


def have_seeds(kind: DesignType) -> bool:
    """Whether these designs are Steiner systems whose seeds can be listed."""
    v, k, lam, t = kind[:4]
    if lam > 1 or kind.groups or not t < k < v - 1 or kind.obstruction():
        return False
    if t == 2:
        return k == 3 and v <= LARGEST_TRIPLE_SYSTEM
    return v - t + 2 <= LARGEST_DERIVED.get(k - t + 2, 0) and (t == 3 or v <= 15)


class Seeds:
    """`derived` gives the incidence matrices of the classes of designs at a point."""

    def __init__(self, kind: DesignType, derived: Callable[[], Iterable[NDArray[Any]]]) -> None:
        self._kind, self._derived = kind, derived
        self._base = 3 if kind.t == 2 else 1  # its number of points
        r = kind.b * kind.k // kind.v
        self._size = 3 * r - 2 if kind.t == 2 else r  # the blocks of a seed

    @cached_property
    def _listed(self) -> Ints | None:
        """As the search takes them. It is None if the group of some seed is too large."""
        v, deadline = self._kind.v, Deadline.in_force()
        if self._kind.t == 2:
            return _triple_seeds(v)
        parts: list[Any] = [ints([])]
        for matrix in self._derived():
            blocks = np.pad(1 + blocks_in(matrix, self._kind.k - 1), ((0, 0), (1, 0)))
            group = self._graph(blocks, [0]).group(deadline)
            if (order := math.prod(group.factors)) > MOST_ELEMENTS:
                return None
            moves = ints([move[:v] for move in group.generators()]).reshape(-1, v)
            _, transversals = stabiliser_chain(moves, order, deadline)
            parts += blocks, order, products(transversals, np.arange(v))
        return ints(np.concatenate(parts, axis=None))

    def search(self) -> NativeSearch | None:
        if self._listed is None:
            return None
        (v, k, _, t), base = self._kind[:4], self._base
        free, subsets = every_set(v - base, k), every_set(v - base, t)
        subsets = subsets[np.argsort(set_numbers(subsets, v))]
        given = named(
            v=v, k=k, t=t, blocks=self._kind.b, seed_blocks=self._size, seeds=self._listed
        )
        given |= named(
            free=free + base, subsets=subsets + base, within=subsets_within(free, t, v), towards=[]
        )
        return NativeSearch(
            "seeds",
            given | named(tallies=False),
            knows_symmetry=True,
            tallying=given | named(tallies=True),
            is_dealt_by_intervals=True,
        )

    def towards(self, cells: Batch) -> Arguments:
        """For each base of a design, its seed's number, and the design in that seed's labels."""
        v, k = self._kind[:2]
        blocks, found = blocks_in(cells.reshape(v, -1), k), list[Any]()
        for base in blocks if self._base > 1 else np.arange(v)[:, None]:
            seed = blocks[np.isin(blocks, base).any(axis=1)]
            for number in np.flatnonzero(self._hashes == _hashes_of(seed[None], v)):
                listed = self._graph(self._blocks[number], range(self._base))
                if images := self._graph(seed, base).bijection(listed, Deadline.in_force()):
                    found += [number, ints(images)[blocks]]
                    break
        # If no seed is found, which is a fault, a number past the last stands for none.
        found = found or [len(self._blocks), blocks]
        return named(towards=np.concatenate(found, axis=None))

    @cached_property
    def _blocks(self) -> Ints:
        def each(listed: Ints) -> Iterator[Ints]:
            start, size = 0, self._size * self._kind.k
            while start < len(listed):
                yield listed[start : start + size]
                start += size + 1 + self._kind.v * int(listed[start + size])

        assert self._listed is not None
        return ints(list(each(self._listed))).reshape(-1, self._size, self._kind.k)

    @cached_property
    def _hashes(self) -> NDArray[np.uint64]:
        return _hashes_of(self._blocks, self._kind.v)

    def _graph(self, blocks: Ints, base: Iterable[int]) -> Coloured:
        v, (b, k) = self._kind.v, blocks.shape
        arcs = np.column_stack([blocks.ravel(), v + np.arange(b).repeat(k)])
        return Coloured([*np.isin(np.arange(v), list(base)).tolist(), *[2] * b], ints(arcs))


@lru_cache(maxsize=1)
def _triple_seeds(v: int) -> Ints:
    """They are kept, since a program often runs many parts of one count."""
    return compute("triple_seeds", named(v=v), Deadline.in_force())


def _hashes_of(seeds: Ints, v: int) -> NDArray[np.uint64]:
    """Isomorphic seeds get the same, from the numbers of short walks between their points."""
    together = np.zeros((len(seeds), v, v), dtype=np.float32)
    together[np.arange(len(seeds))[:, None, None, None], seeds[..., None], seeds[:, :, None]] = 1
    walks = together @ together
    hashes: NDArray[np.uint64] = mix(mix((walks @ walks).astype(np.uint64)).sum(axis=2)).sum(axis=1)
    return hashes
