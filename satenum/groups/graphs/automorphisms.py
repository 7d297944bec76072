"""The automorphisms and canonical orders of coloured graphs, by partition refinement in C."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from satenum.support.arrays import ArrayLike, Batch, Ints, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline


class GraphGroup(NamedTuple):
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
) -> GraphGroup:
    """No two pairs may join the same vertices. Each has a label, 0 or more, in either direction."""
    return group_of(_adjacency(colours, pairs, forward, back), deadline)


def group_of(graph: Arguments, deadline: Deadline) -> GraphGroup:
    """Of a graph as the native code takes it."""
    result = compute("automorphisms", graph, deadline)
    levels = result[0]
    return GraphGroup(len(graph["colours"]), result[1 : levels + 1].tolist(), result[levels + 1 :])


class EdgeLabellings:
    """One graph with coloured vertices, whose undirected edges get labels in many ways."""

    def __init__(self, colours: ArrayLike, pairs: Ints) -> None:
        numbers = np.arange(len(pairs))
        self._graph = _adjacency(colours, pairs, numbers, numbers)
        self._edge_of_arc: Ints = self._graph["label"]

    def group_orders(self, labels: ArrayLike, deadline: Deadline) -> list[int]:
        """For each row of labels, which are 0 or more."""
        rows = ints(labels).take(self._edge_of_arc, axis=1)
        given = self._graph | named(label=rows, labellings=len(rows))
        found = iter(compute("group_orders", given, deadline).tolist())
        return [math.prod(islice(found, size)) for size in found]


def canonical_order(
    colours: ArrayLike, pairs: Ints, forward: ArrayLike, back: ArrayLike, deadline: Deadline
) -> Ints:
    """An order of the vertices in which isomorphic graphs are equal."""
    if not (n := len(ints(colours))):
        return ints([])
    given = _adjacency(colours, pairs, forward, back) | named(vertices=n)
    return compute("canonical_orders", given, deadline)


def certificates(matrices: Batch, deadline: Deadline) -> list[bytes]:
    """For 0/1 matrices of one size, up to 64: texts that are equal exactly for isomorphic ones."""
    count, n, _ = matrices.shape
    if not n:
        return [b""] * count
    size = -(-n * n // 32)  # in numbers of 32 bits
    packed = np.zeros((count, 4 * size), dtype=np.uint8)
    packed[:, : -(-n * n // 8)] = np.packbits(matrices.reshape(count, n * n), 1, bitorder="little")
    forms = np.full((count, size + 1), n, dtype=np.int32)  # The last number tells the sizes apart.
    given = named(vertices=n, matrices=packed.view("<i4"))
    forms[:, :-1] = compute("matrix_forms", given, deadline).reshape(count, size)
    return list(forms.view(f"V{4 * size + 4}").ravel().tolist())


def lasting_certificates(matrices: Batch, deadline: Deadline) -> list[bytes]:
    """The same for any size, but slower. These texts must never change.

    They decide to which part a class belongs, and a checkpoint of a part relies on that.
    """
    count, n, _ = matrices.shape
    if not n:
        return [b""] * count
    labels = (2 * matrices + matrices.swapaxes(1, 2)) * ~np.eye(n, dtype=bool)
    arcs = ints(np.flatnonzero(labels != 0))
    first = np.searchsorted(arcs, ints(np.arange(0, labels.size + 1, n)))
    given = named(
        colours=matrices.diagonal(0, 1, 2),
        first=first,
        head=arcs % n,
        label=labels.ravel()[arcs],
        vertices=n,
    )
    orders = compute("canonical_orders", given, deadline).reshape(count, n)
    rows = (orders + n * ints(np.arange(count))[:, None]).ravel()
    moved = matrices.reshape(-1, n).take(rows, axis=0).reshape(count, n, n).swapaxes(1, 2)
    packed = np.packbits(moved.reshape(-1, n).take(rows, axis=0).reshape(count, -1), axis=1)
    sized = np.hstack([np.full((count, 2), divmod(n, 256), dtype=np.uint8), packed])
    return list(sized.view(f"V{sized.shape[1]}").ravel().tolist())


def _adjacency(colours: ArrayLike, pairs: Ints, forward: ArrayLike, back: ArrayLike) -> Arguments:
    tails, heads = np.concatenate([pairs, pairs[:, ::-1]]).T
    labels = np.concatenate([np.broadcast_to(side, len(pairs)) for side in (forward, back)])
    order = np.argsort(tails, kind="stable")
    first = np.searchsorted(tails[order], np.arange(len(ints(colours)) + 1))
    return named(colours=colours, first=first, head=heads[order], label=labels[order])
