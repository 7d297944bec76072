"""The automorphisms of a coloured graph of any size, by partition refinement in C."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from satenum.support.arrays import Ints, ints
from satenum.support.computing import compute
from satenum.support.deadline import Deadline


class Group(NamedTuple):
    vertices: int
    factors: list[int]  # whose product is the order
    moves: Ints  # as native/graph/automorphisms.c writes them

    def generators(self) -> Iterator[Ints]:
        start = 0
        while start < len(self.moves):
            stop = start + 1 + 2 * int(self.moves[start])
            image = ints(np.arange(self.vertices))
            image[self.moves[start + 1 : stop : 2]] = self.moves[start + 2 : stop : 2]
            yield image
            start = stop


def automorphisms(
    colours: ArrayLike, pairs: Ints, forward: ArrayLike, back: ArrayLike, deadline: Deadline
) -> Group:
    """No two pairs may join the same vertices. Each has a label, 0 or more, in either direction."""
    vertices = len(ints(colours))
    tails, heads = np.concatenate([pairs, pairs[:, ::-1]]).T
    labels = np.concatenate([np.broadcast_to(side, len(pairs)) for side in (forward, back)])
    order = np.argsort(tails, kind="stable")
    first = np.searchsorted(tails[order], np.arange(vertices + 1))
    result = compute("automorphisms", [colours, first, heads[order], labels[order]], deadline)
    return Group(vertices, result[1 : result[0] + 1].tolist(), result[result[0] + 1 :])
