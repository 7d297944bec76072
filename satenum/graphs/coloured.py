"""Coloured digraphs, to which every question of isomorphism comes down."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from satenum.graphs.automorphisms import Group, automorphisms
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


class Coloured(NamedTuple):
    """A digraph without loops, and with a colour on each vertex."""

    colours: Sequence[Hashable]
    arcs: Ints

    def group(self, deadline: Deadline) -> Group:
        palette = {colour: i for i, colour in enumerate(dict.fromkeys(self.colours))}
        n, (tails, heads) = max(len(self.colours), 1), self.arcs.astype(np.int64).T
        keys, pair = np.unique(
            np.minimum(tails, heads) * n + np.maximum(tails, heads), return_inverse=True
        )
        up, down = (
            np.bincount(pair[way], minlength=len(keys)) for way in (tails < heads, tails > heads)
        )
        colours, pairs = [palette[c] for c in self.colours], ints(np.column_stack(divmod(keys, n)))
        return automorphisms(colours, pairs, 2 * up + down, up + 2 * down, deadline)

    def bijection(self, other: "Coloured", deadline: Deadline) -> list[int] | None:
        """Give each graph a vertex joined to all, and seek an automorphism that swaps those."""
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
