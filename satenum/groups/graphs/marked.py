"""Digraphs of any size with colours on their vertices, and with labelled or parallel arcs."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.groups.graphs.automorphisms import certificates
from satenum.groups.graphs.decomposition import Arcs, Decomposition, Move, ranks
from satenum.support.arrays import Batch, Ints, distinct, ints
from satenum.support.deadline import Deadline

PLAIN = ("",)  # the bundle of one arc without a label


class Marked:
    """An empty text is no colour, or no label.

    `arcs` has each pair of a tail and a head once, in ascending order. Its entry in `bundles` has
    the sorted labels of all arcs between the two.
    """

    def __init__(self, colours: Sequence[str], arcs: Ints, labels: Sequence[str] = ()) -> None:
        self.colours = colours
        n = max(len(colours), 1)
        keys = distinct(listed := arcs[:, 0].astype(np.int64) * n + arcs[:, 1])
        self.arcs = ints(np.column_stack(divmod(keys, n)))
        self.bundles: list[tuple[str, ...]] = [PLAIN] * len(keys)
        if any(labels) or len(keys) < len(arcs):
            grouped, pair = defaultdict(list), np.searchsorted(keys, listed)
            for place, label in zip(pair.tolist(), labels or [""] * len(arcs), strict=True):
                grouped[place].append(label)
            self.bundles = [tuple(sorted(grouped[place])) for place in range(len(keys))]

    @cached_property
    def is_plain(self) -> bool:
        return not any(self.colours) and set(self.bundles) <= {PLAIN}

    def matrix(self) -> Batch:
        matrix = np.zeros((len(self.colours),) * 2, dtype=np.uint8)
        matrix[*self.arcs.T] = 1
        return matrix

    def group(self, deadline: Deadline) -> tuple[int, list[Move]]:
        """Its order, and generators."""
        return Decomposition(*self._as_numbers, deadline).group() if self.colours else (1, [])

    def canonical_form(self, deadline: Deadline) -> tuple[bytes, Ints]:
        """Bytes that are equal exactly for isomorphic graphs, and the order that gave them."""
        order = Decomposition(*self._as_numbers, deadline).order if self.colours else ints([])
        place = np.argsort(order)
        keys = place[self.arcs[:, 0]] * len(order) + place[self.arcs[:, 1]]
        bundles = self._bundle_numbers
        bundles = bundles[np.argsort(keys)] if bundles.any() else bundles
        arrays = _places(self.colours)[order], np.sort(keys), bundles
        names = ascii([len(order), sorted(set(self.colours)), sorted(set(self.bundles))])
        return names.encode() + np.concatenate(arrays).tobytes(), order

    def certificate(self, deadline: Deadline) -> bytes:
        """Equal exactly for isomorphic graphs. A small plain one gets that of its matrix."""
        if self.is_plain and len(self.colours) <= MAX_VERTICES:
            return certificates(self.matrix()[None], deadline)[0]
        return self.canonical_form(deadline)[0]

    def bijection(self, other: "Marked", deadline: Deadline) -> list[int] | None:
        """An isomorphism from this graph to the other, or None if there is none."""
        (form, order), (other_form, images) = (g.canonical_form(deadline) for g in (self, other))
        return images[np.argsort(order)].tolist() if form == other_form else None

    @cached_property
    def _bundle_numbers(self) -> Any:
        return _places(self.bundles)

    @cached_property
    def _as_numbers(self) -> tuple[Ints, Arcs]:
        """The colours, which include the loops, and the other arcs.

        Each arc is given a reverse, and a label that tells the bundles in both directions.
        """
        n = len(self.colours)
        bundles, (tails, heads) = self._bundle_numbers + 1, self.arcs.astype(np.int64).T
        is_loop, loops = tails == heads, np.zeros(n, dtype=np.int64)
        loops[tails[is_loop]] = bundles[is_loop]
        tails, heads, bundles = tails[~is_loop], heads[~is_loop], bundles[~is_loop]
        forwards, backwards = tails * n + heads, heads * n + tails
        if (bundles == 1).all() and np.array_equal(forwards, np.sort(backwards)):
            arcs = Arcs(ints(tails), ints(heads), ints(np.zeros(len(tails))))
        else:
            keys, place = np.unique([forwards, backwards], return_inverse=True)
            both_ways = np.zeros((2, len(keys)), dtype=np.int64)
            both_ways[[[0], [1]], place.reshape(2, -1)] = bundles
            arcs = Arcs(ints(keys // n), ints(keys % n), ranks(*both_ways))
        return ranks(_places(self.colours), loops), arcs


def _places(values: Sequence[Any]) -> Any:
    """For each value, how many different ones are less."""
    place = {value: number for number, value in enumerate(sorted(set(values)))}
    if len(place) == 1:
        return np.zeros(len(values), np.int64)
    return np.fromiter(map(place.__getitem__, values), np.int64, len(values))
