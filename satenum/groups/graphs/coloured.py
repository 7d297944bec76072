"""Coloured digraphs, to which every question of isomorphism comes down."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from satenum.groups.graphs.automorphisms import GraphGroup, automorphisms, canonical_order
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


class Coloured(NamedTuple):
    """A digraph without loops, and with a colour on each vertex."""

    colours: Sequence[Hashable]
    arcs: Ints

    def group(self, deadline: Deadline) -> GraphGroup:
        palette = {colour: i for i, colour in enumerate(dict.fromkeys(self.colours))}
        return automorphisms([palette[c] for c in self.colours], *self._pairs(), deadline)

    def certificate(self, deadline: Deadline) -> bytes:
        """Equal exactly for isomorphic graphs. The colours must be whole numbers of 64 bits."""
        colours = np.array(self.colours, dtype=np.uint64)
        order = canonical_order(
            np.unique(colours, return_inverse=True)[1], *self._pairs(), deadline
        )
        arcs = np.sort(np.argsort(order)[self.arcs] @ [len(order), 1]).astype(np.uint32)
        return len(order).to_bytes(4) + colours[order].tobytes() + arcs.tobytes()

    def _pairs(self) -> tuple[Ints, Ints, Ints]:
        """Those that are joined, with a label for either direction."""
        n, (tails, heads) = max(len(self.colours), 1), self.arcs.astype(np.int64).T
        keys, pair = np.unique(
            np.minimum(tails, heads) * n + np.maximum(tails, heads), return_inverse=True
        )
        up, down = (
            np.bincount(pair[way], minlength=len(keys)) for way in (tails < heads, tails > heads)
        )
        return ints(np.column_stack(divmod(keys, n))), ints(2 * up + down), ints(up + 2 * down)

    def bijection(self, other: "Coloured", deadline: Deadline) -> list[int] | None:
        """An isomorphism from this graph to the other, or None if there is none.

        Each graph gets a new vertex that is joined to all of its own. The two are isomorphic
        exactly if their union has an automorphism that exchanges the two new vertices.
        """
        n, apex = len(self.colours), object()
        if len(other.colours) != n:
            return None
        spokes = np.column_stack([np.full(n, n), np.arange(n)])
        arcs = np.concatenate([self.arcs, spokes, np.concatenate([other.arcs, spokes]) + n + 1])
        pair = Coloured([*self.colours, apex, *other.colours, apex], ints(arcs))
        for move in pair.group(deadline).generators():
            if move[n] != n:
                return [image - n - 1 for image in move[:n].tolist()]
        return None
