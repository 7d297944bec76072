"""Removing isomorphs that a search cannot avoid, by remembering the classes that it has met."""

import zlib
from collections.abc import Callable
from itertools import chain, repeat
from typing import Self

import numpy as np

from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class IsomorphFilter:
    """A filter on batches that keeps the first vector of each class.

    `invariants` gives each vector a key, which is the same for isomorphic vectors. If other vectors
    can share a key too, `certificate` must tell them apart. That is slower, and so is computed only
    for vectors that share one. `finish` may then relabel what is kept.
    """

    def __init__(
        self,
        invariants: Callable[[Batch, Deadline], list[bytes]],
        certificate: Callable[[Batch, Deadline], bytes] | None = None,
        finish: Callable[[Batch, Deadline], Batch] | None = None,
    ) -> None:
        self._invariants = invariants
        self._certificate = certificate
        self._finish = finish
        self._part, self._parts = 0, 1
        # For each invariant, the one vector that had it, or the certificates of several.
        self._seen: dict[bytes, Batch | set[bytes] | None] = {}

    def for_part(self, part: int, parts: int) -> Self:
        """Let it keep only one of several disjoint shares of the classes."""
        self._part, self._parts = part, parts
        return self

    def __call__(self, batch: Batch, deadline: Deadline) -> Batch:
        if not len(batch):  # A worker's slice of time may end before it has found anything.
            return batch
        pairs = zip(batch, self._keys(batch, deadline), strict=True)
        kept = batch[[self._is_new(cells, invariant, deadline) for cells, invariant in pairs]]
        return self._finish(kept, deadline) if self._finish and len(kept) else kept

    def _keys(self, batch: Batch, deadline: Deadline) -> list[bytes]:
        """They often cost more than the search, so each of the run's cores takes a share."""
        if (shares := min(deadline.jobs, len(batch))) == 1:
            return self._invariants(batch, deadline)
        from concurrent.futures import ThreadPoolExecutor  # A run on one core starts without it.

        with ThreadPoolExecutor(shares, "satenum") as threads:
            found = threads.map(self._invariants, np.array_split(batch, shares), repeat(deadline))
            return list(chain.from_iterable(found))

    def _is_new(self, cells: Batch, invariant: bytes, deadline: Deadline) -> bool:
        if zlib.crc32(invariant) % self._parts != self._part:
            return False
        if invariant not in self._seen:
            self._seen[invariant] = cells.copy() if self._certificate else None
            return True
        if (known := self._seen[invariant]) is None or not self._certificate:
            return False
        if not isinstance(known, set):
            known = self._seen[invariant] = {self._certificate(known, deadline)}
        before = len(known)
        known.add(self._certificate(cells, deadline))
        return len(known) > before
