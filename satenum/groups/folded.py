"""The group under which the objects with prescribed automorphisms are searched."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from satenum.groups.base import Symmetry
from satenum.groups.graphs.automorphisms import lasting_certificates
from satenum.groups.isomorphs import IsomorphFilter
from satenum.groups.relabelling import Relabelling
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline


class Folded(Symmetry):
    """To prescribe a group folds the cells: those of one orbit must all have the same value.

    The searches compare vectors under `_searched`, a group that keeps the prescribed one. Vectors
    that it does not take to each other can still be isomorphic, so a filter removes those.
    """

    _searched: Symmetry

    @property
    def _takes_complements(self) -> bool:
        return False

    def generators(self) -> Iterator[Ints]:
        return self._searched.generators()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        return iter(()) if labelled else self._searched.lex_pairs(labelled)

    def native(self) -> Any:
        return self._searched.native()

    @abstractmethod
    def sieve(self) -> IsomorphFilter: ...


class FoldedCells(Folded):
    """The vectors are still those of the family, whose own group is the `whole` one.

    With `canonical`, each class is given as the whole group would give it.
    """

    def __init__(
        self, whole: Symmetry, searched: Symmetry, is_folded: bool, canonical: bool
    ) -> None:
        self._whole = whole
        self._searched = searched
        self._is_folded = is_folded  # whether one subgroup makes the cells of each orbit equal
        self._canonical = canonical
        self._axes_are_alike = whole._axes_are_alike

    @property
    def order(self) -> int:
        return self._whole.order

    def _labelled_form(self, batch: Batch) -> Batch:
        return self._whole._labelled_form(batch)

    def generators(self) -> Iterator[Ints]:
        return (self._whole if self._canonical else self._searched).generators()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        yield from self._labelled_pairs()
        yield from super().lex_pairs(labelled)

    def _search_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        yield from self._labelled_pairs()
        yield from self._searched._search_pairs(labelled)

    def _labelled_pairs(self) -> Iterator[tuple[Ints, Ints]]:
        """Those that sort unordered columns. Folded columns have to stay in their orbits."""
        return iter(()) if self._is_folded else self._whole.lex_pairs(labelled=True)

    def _canonical_labellings(self, batch: Batch, deadline: Deadline) -> Ints:
        return (self._whole if self._canonical else self._searched)._canonical_labellings(
            batch, deadline
        )

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        return self._whole.aut_orders(batch, deadline)

    def sieve(self) -> IsomorphFilter:
        return IsomorphFilter(
            self._keys, finish=self._whole._canonical_forms if self._canonical else None
        )

    def _keys(self, batch: Batch, deadline: Deadline) -> list[bytes]:
        if isinstance(self._whole, Relabelling):  # Refinement is faster than the largest matrix.
            n = math.isqrt(batch.shape[1])
            return lasting_certificates(batch.reshape(len(batch), n, n), deadline)
        return list(map(bytes, np.packbits(self._whole._canonical_forms(batch, deadline), axis=1)))
