"""Taking a graph apart without changing its number of spanning trees."""

from typing import NamedTuple

import numpy as np

from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


class Link(NamedTuple):
    """An edge that stands for a part of the graph which meets the rest only at its two ends.

    A spanning tree of the whole leaves either a spanning tree in that part, or two trees with one
    end in each. The fields count those.
    """

    joined: int = 1
    apart: int = 1

    def in_series(self, other: "Link") -> "Link":
        return Link(self.joined * other.joined, self._one_joined(other))

    def in_parallel(self, other: "Link") -> "Link":
        return Link(self._one_joined(other), self.apart * other.apart)

    def _one_joined(self, other: "Link") -> int:
        return self.joined * other.apart + self.apart * other.joined


def blocks(vertices: int, ends: Ints, deadline: Deadline) -> list[list[int]] | None:
    """For each 2-connected part that is no bridge, the two ends of one edge after another.

    It is None if the graph is not connected. This is the method of Hopcroft and Tarjan.
    """
    halves = np.argsort(ends.ravel(), kind="stable")
    heads = ends.ravel()[halves ^ 1].tolist()
    starts = np.searchsorted(ends.ravel()[halves], np.arange(vertices + 1)).tolist()
    cursor, depth, low = starts[:-1], [0] * vertices, [0] * vertices
    found, met, path = [], list[int](), [(0, 0)]  # A step has the length of `met` before it.
    depth[0] = low[0] = 1
    while path:
        vertex, before = path[-1]
        if cursor[vertex] == starts[vertex + 1]:
            path.pop()
            parent = path[-1][0] if path else vertex
            low[parent] = min(low[parent], low[vertex])
            if low[vertex] >= depth[parent]:
                if len(met) > before + 2:
                    found.append(met[before:])
                del met[before:]
            continue
        other = heads[cursor[vertex]]
        cursor[vertex] += 1
        if not depth[other]:
            path.append((other, len(met)))
            depth[other] = low[other] = len(path)
        elif depth[other] < depth[vertex]:
            low[vertex] = min(low[vertex], depth[other])
            met += vertex, other
        if not cursor[vertex] % 4096:
            deadline.check()
    return found if all(depth) else None


def without_chains(block: tuple[int, ...], deadline: Deadline) -> tuple[Ints, list[Link]]:
    """Parallel edges become one, and so do the two at a vertex that has no others, again and again.

    The vertices of the block are numbered from 0, and so are those that are left.
    """
    links: list[dict[int, Link]] = [{} for _ in range(max(block) + 1)]

    def add(a: int, b: int, link: Link) -> None:
        links[a][b] = links[b][a] = link.in_parallel(links[a][b]) if b in links[a] else link

    edge = Link()
    for a, b in zip(block[::2], block[1::2], strict=True):
        add(a, b, edge)
    waiting = list(range(len(links)))
    for vertex in waiting:  # The list grows on the way.
        if len(links[vertex]) == 2:
            deadline.check()
            (a, first), (b, second) = links[vertex].items()
            links[vertex] = {}
            del links[a][vertex], links[b][vertex]
            add(a, b, first.in_series(second))
            waiting += a, b
    number = np.cumsum([bool(own) for own in links]) - 1
    left = [(a, b) for a, own in enumerate(links) for b in own if a < b]
    return ints(number[np.array(left)]), [links[a][b] for a, b in left]
