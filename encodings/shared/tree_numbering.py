"""One spanning tree without the others: by its number, or at random."""

import random
from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from satenum.groups.graphs.graph import Forest, Graph
from satenum.objects.kirchhoff import spanning_trees
from satenum.support.deadline import Deadline


class TreeNumbering:
    """In Popov's order, the trees with an edge come before those without it that agree up to it.

    Their number is the determinant of the later edges, with the chosen ones contracted.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @cached_property
    def _ends(self) -> list[list[int]]:
        return list(self._graph.ends.tolist())

    def unrank(self, rank: int, deadline: Deadline) -> bytes | None:
        tree = self._tree(rank, deadline)
        return None if tree is None else np.isin(np.arange(len(self._ends)), tree).tobytes()

    def path(self, cells: bytes) -> list[int]:
        """A tree's edges are the keys that lead the search to it."""
        return [edge for edge, chosen in enumerate(cells) if chosen]

    def rank(self, cells: bytes, deadline: Deadline) -> int | None:
        forest, rank, tree = self._forest([]), 0, self.path(cells)
        if len(tree) != len(self._graph.labels) - 1 or self._greedy(tree) != tree:
            return None
        for edge in range(max(tree, default=-1) + 1):
            if cells[edge]:
                forest.join(*self._ends[edge])
            else:
                rank += self._trees_with(forest, edge, deadline)
        return rank

    def _forest(self, edges: list[int]) -> Forest:
        forest = Forest(len(self._graph.labels))
        for edge in edges:
            forest.join(*self._ends[edge])
        return forest

    def _greedy(self, edges: Iterable[int]) -> list[int]:
        forest = self._forest([])
        return [edge for edge in edges if forest.join(*self._ends[edge])]

    def _trees_with(self, forest: Forest, edge: int, deadline: Deadline) -> int:
        """The ways to finish a forest by this edge and later ones."""
        a, b = map(forest.leader, self._ends[edge])
        if a == b:
            return 0
        part = forest.components()
        low, high = sorted(part[[a, b]])
        part = np.where(part == high, low, part - (part > high))
        return spanning_trees(int(part.max()) + 1, part[self._graph.ends[edge + 1 :]], deadline)

    def _tree(self, rank: int, deadline: Deadline) -> list[int] | None:
        first = self._greedy(range(len(self._ends)))
        if len(first) < len(self._graph.labels) - 1:
            return None

        def sharing(dropped: int) -> int:
            """The trees that begin as the first one does, up to its last `dropped` edges."""
            *before, last = first[: len(first) - dropped]
            return self._trees_with(self._forest(before), last, deadline)

        # A small rank changes only the end of the first tree, where the determinants are small.
        bound = 1
        while bound < len(first) and sharing(bound) <= rank:
            bound *= 2
        dropped = bisect_left(range(min(bound, len(first))), rank + 1, bound // 2, key=sharing)
        tree = first[: len(first) - dropped]
        forest = self._forest(tree)
        for edge in range(tree[-1] + 1 if tree else 0, len(self._ends)):
            trees = self._trees_with(forest, edge, deadline) if rank else 1
            if rank >= trees:
                rank -= trees
            elif forest.join(*self._ends[edge]):
                tree.append(edge)
        return tree if len(tree) == len(first) and not rank else None


def wilson(graph: Graph, size: int, rng: random.Random, deadline: Deadline) -> list[bytes]:
    """Uniform trees of a connected graph, by loop-erased random walks (Wilson, 1996)."""
    stars = [star.tolist() for star in graph.incident]
    both_ends = graph.ends.sum(axis=1).tolist()
    root, trees = int(graph.degrees.argmax()), []
    for _ in range(size):
        deadline.check()
        cells, exit_from, reached = bytearray(len(both_ends)), [0] * len(stars), {root}
        for start in range(len(stars)):
            vertex, steps = start, 0
            while vertex not in reached:
                exit_from[vertex] = edge = rng.choice(stars[vertex])
                vertex, steps = both_ends[edge] - vertex, steps + 1
                if not steps % 4096:
                    deadline.check()
            vertex = start
            while vertex not in reached:
                reached.add(vertex)
                cells[exit_from[vertex]] = 1
                vertex = both_ends[exit_from[vertex]] - vertex
        trees.append(bytes(cells))
    return trees
