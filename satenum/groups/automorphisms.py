"""The automorphisms of a given graph, acting on its edges."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum.groups.generated import GeneratedGroup
from satenum.groups.graphs.automorphisms import EdgeLabellings, GraphGroup, automorphisms
from satenum.groups.graphs.graph import Graph
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline


class Automorphisms(GeneratedGroup):
    """Those that keep the number of loops at each vertex, with every exchange of parallel edges."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(len(graph.ends))
        self._graph = graph

    @cached_property
    def _bundles(self) -> tuple[Ints, Ints]:
        """Of each class of parallel edges, the first and their number."""
        _, first, sizes = np.unique(
            self._key(self._graph.ends), return_index=True, return_counts=True
        )
        return ints(first), ints(sizes)

    def _key(self, ends: Ints) -> NDArray[np.int64]:
        return np.asarray(np.sort(ends) @ np.array([len(self._graph.labels), 1]), dtype=np.int64)

    @cached_property
    def _simple_graph(self) -> tuple[Ints, Ints]:
        """The number of loops at each vertex, and one edge of each class of parallel ones."""
        graph = self._graph
        loops = np.bincount(ints(graph.loops), minlength=len(graph.labels))
        return ints(loops), graph.ends[self._bundles[0]]

    @cached_property
    def _labellings(self) -> EdgeLabellings:
        return EdgeLabellings(*self._simple_graph)

    @cached_property
    def _on_vertices(self) -> GraphGroup:
        sizes = self._bundles[1]
        return automorphisms(*self._simple_graph, sizes, sizes, Deadline.in_force())

    @cached_property
    def _factors(self) -> Sequence[int]:
        exchanges = (k for size in self._bundles[1].tolist() for k in range(2, size + 1))
        return [1, *self._on_vertices.factors, *exchanges]

    def _generators(self) -> Iterator[Ints]:
        ends, (first, sizes) = self._graph.ends, self._bundles
        keys, place = self._key(ends), np.arange(len(ends)) - first.repeat(sizes)
        for move in self._on_vertices.generators():
            images = np.searchsorted(keys, self._key(move[ends])) + place
            yield ints(np.append(images, move + len(ends)))
        for start, size in zip(first[sizes > 1], sizes[sizes > 1], strict=True):
            for length in {2, size}:
                cycle = ints(np.arange(len(ends) + len(self._graph.labels)))
                cycle[start : start + length] = np.roll(cycle[start : start + length], 1)
                yield cycle

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        """In a large group, from the graph with the true edges coloured, which needs no chain."""
        if self._listed:
            return super().aut_orders(batch, deadline)
        first, sizes = self._bundles
        if len(first) == batch.shape[1]:
            return self._labellings.group_orders(batch, deadline)
        chosen = np.add.reduceat(batch, first, axis=1, dtype=np.int64)
        _, labels = np.unique(sizes * np.int64(batch.shape[1] + 1) + chosen, return_inverse=True)
        orders = self._labellings.group_orders(labels.reshape(chosen.shape), deadline)
        exchanged = np.hstack([chosen[:, sizes > 1], (sizes - chosen)[:, sizes > 1]]).tolist()
        return [
            order * math.prod(map(math.factorial, parallel))
            for order, parallel in zip(orders, exchanged, strict=True)
        ]
