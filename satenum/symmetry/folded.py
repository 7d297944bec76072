"""The group under which the objects with prescribed automorphisms are searched."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline
from satenum.symmetry.base import Symmetry
from satenum.symmetry.relabelling import Relabelling

FEW_VERTICES = 12  # Past these, refining a graph is faster than finding its largest matrix.


def first_of_each(key: Callable[[Batch, Deadline], bytes]) -> Callable[[Batch, Deadline], Batch]:
    """A filter on batches that remembers the key of each vector, and drops those seen before."""
    seen: set[bytes] = set()

    def is_new(cells: Batch, deadline: Deadline) -> bool:
        before = len(seen)
        seen.add(key(cells, deadline))
        return len(seen) > before

    return lambda batch, deadline: batch[[is_new(cells, deadline) for cells in batch]]


class Folded(Symmetry):
    """The searches compare vectors under the `searched` group, which keeps the prescribed one.

    Vectors that it does not take to each other can still be isomorphic under the `whole` group, so
    they are sieved. With `canonical`, each class is then given as the whole group would give it.
    """

    def __init__(self, whole: Symmetry, searched: Symmetry, canonical: bool) -> None:
        self._whole = whole
        self._searched = searched
        self._canonical = canonical

    @property
    def order(self) -> int:
        return self._whole.order

    @property
    def _takes_complements(self) -> bool:
        return False

    def _labelled_form(self, batch: Batch) -> Batch:
        return self._whole._labelled_form(batch)

    def generators(self) -> Iterator[Ints]:
        return (self._whole if self._canonical else self._searched).generators()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        yield from self._whole.lex_pairs(labelled=True)
        yield from self._searched.lex_pairs(labelled)

    def _search_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        yield from self._whole.lex_pairs(labelled=True)
        yield from self._searched._search_pairs(labelled)

    def native(self) -> Any:
        return self._searched.native()

    def climb(self, cells: Batch, deadline: Deadline) -> Ints:
        return (self._whole if self._canonical else self._searched).climb(cells, deadline)

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        return self._whole.aut_orders(batch, deadline)

    def sieve(self) -> Callable[[Batch, Deadline], Batch]:
        new_ones = first_of_each(self._key)

        def canonical_ones(batch: Batch, deadline: Deadline) -> Batch:
            kept = new_ones(batch, deadline)
            for cells in kept:
                cells[:] = cells[self._whole.climb(cells, deadline)]
            return kept

        return canonical_ones if self._canonical else new_ones

    def _key(self, cells: Batch, deadline: Deadline) -> bytes:
        if isinstance(self._whole, Relabelling) and len(cells) > FEW_VERTICES**2:
            return self._whole._graph(cells).certificate(deadline)
        return np.packbits(cells[self._whole.climb(cells, deadline)]).tobytes()
