"""Telling apart designs that admit a known group.

Refinement learns nothing from a design of strength t until t + 1 points are singled out. So t - 2
are singled out at once, in each way up to the group. What is left at them is a design of strength
2, whose points have useful hashes.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from satenum.encodings.shared.designs.design_type import incidences
from satenum.encodings.shared.designs.orbits import PointGroup
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.incidence import incidence_graph, point_hashes
from satenum.groups.permutations import least_in_orbit
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix

MOST_TUPLES, MOST_TUPLE_ORBITS = 1 << 21, 50


def depth_for(t: int, groups: list[PointGroup]) -> int:
    """How many points to single out. Designs that are to be compared need the same number."""
    tuples = groups[0].v ** (t - 2)
    is_cheap = tuples <= MOST_TUPLES and all(tuples <= MOST_TUPLE_ORBITS * g.order for g in groups)
    return t - 2 if is_cheap else 0


class Symmetric:
    """The designs that admit one group. Each comes as its blocks, in any order."""

    def __init__(self, group: PointGroup, depth: int) -> None:
        self._group, self._depth = group, depth

    @cached_property
    def _tuples(self) -> list[tuple[Ints, int]]:
        """One tuple of different points from each orbit, with the size of that orbit."""
        shape = (self._group.v,) * self._depth
        every = np.indices(shape).reshape(self._depth, -1)
        moves = [np.ravel_multi_index(tuple(g[every]), shape) for g in self._group.generators]
        firsts, sizes = np.unique(least_in_orbit(ints(moves)), return_counts=True)
        pairs = zip(ints(every[:, firsts].T), sizes.tolist(), strict=True)
        return [(points, size) for points, size in pairs if len(set(points)) == self._depth]

    def _views(self, blocks: NDArray[np.uint8]) -> list[tuple[int, int, Callable[[], Coloured]]]:
        """For each orbit of tuples: a hash, its size, and the graph with one singled out."""
        v = self._group.v
        if not self._depth:
            whole = incidence_graph(
                incidences(v, blocks) > 0, least_in_orbit(self._group.generators)
            )
            return [(int(mix(np.array(whole.colours, dtype=np.uint64)).sum()), 1, lambda: whole)]

        # The blocks through some points. Most tuples begin with the same ones.
        through: dict[tuple[int, ...], NDArray[np.uint8]] = {(): blocks}

        def view(points: Ints, size: int) -> tuple[int, int, Callable[[], Coloured]]:
            start: tuple[int, ...] = ()
            for point in points.tolist():
                wider, start = through[start], (*start, point)
                if start not in through:
                    through[start] = wider[np.flatnonzero(wider == point) // blocks.shape[1]]
            derived = incidences(v, through[start]) > 0
            derived[points] = False
            hashes: Hashes = point_hashes(derived.T, None)
            hashes[points] = np.arange(self._depth) + 1
            return (
                int(mix(hashes).sum()),
                size,
                lambda: incidence_graph(incidences(v, blocks) > 0, hashes=hashes),
            )

        return [view(points, size) for points, size in self._tuples]

    def invariant(self, blocks: NDArray[np.uint8]) -> bytes:
        return (sum(own * size for own, size, _ in self._views(blocks)) % (1 << 64)).to_bytes(8)

    def _least_views(self, blocks: NDArray[np.uint8]) -> list[tuple[int, Coloured]]:
        views = self._views(blocks)
        least = min(own for own, _, _ in views)
        return [(size, graph()) for own, size, graph in views if own == least]

    def certificate(self, blocks: NDArray[np.uint8], deadline: Deadline) -> bytes:
        return min(graph.certificate(deadline) for _, graph in self._least_views(blocks))

    def aut_order(self, blocks: NDArray[np.uint8], deadline: Deadline) -> int:
        """That of the stabiliser of one tuple, times the number of tuples that look like it."""
        if not self._depth:  # Without leaders the blocks get colours too, which speed the search.
            whole = incidence_graph(incidences(self._group.v, blocks) > 0)
            return math.prod(whole.group(deadline).factors)
        (size, graph), *others = self._least_views(blocks)
        own = graph.certificate(deadline) if others else b""
        size += sum(more for more, other in others if other.certificate(deadline) == own)
        return size * math.prod(graph.group(deadline).factors)
