"""A lower bound on the cost of a spanning tree or a tour with bounded degrees (Held and Karp).

Each vertex gets a penalty, which is added to the costs of its edges. The cheapest tree, less the
penalties that the bounds allow for, is then a bound, and the penalties are tuned to raise it. All
is in whole numbers, so the bound is exact.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from satenum.groups.graphs.graph import Forest
from satenum.support.arrays import NDArray
from satenum.support.deadline import Deadline

Numbers: TypeAlias = NDArray[np.int64]

ABSENT = 1 << 60  # the cost of a pair that is no edge
MOST_STEPS = 400
PATIENCE = 12  # steps without a gain, after which they are made shorter


class Relaxation(NamedTuple):
    bound: int
    costs: Numbers  # with the penalties
    edges: Numbers  # of the cheapest tree, as pairs
    feasible: bool  # whether those obey the bounds


def cheapest_tree(costs: Numbers) -> Numbers:
    """By Prim's algorithm. Each edge is a vertex and its parent, after the edge of that parent."""
    n = len(costs)
    open_costs, distance, parent = costs.copy(), np.full(n, 2 * ABSENT), np.zeros(n, dtype=np.int64)
    order, vertex = [], 0
    for _ in range(n - 1):
        open_costs[:, vertex] = distance[vertex] = 2 * ABSENT
        parent[open_costs[vertex] < distance] = vertex
        np.minimum(distance, open_costs[vertex], out=distance)
        order.append(vertex := int(distance.argmin()))
    return np.column_stack([order, parent[order]])


def relaxations(
    costs: Numbers, most: Numbers, tour: bool, goal: int, deadline: Deadline
) -> Iterator[Relaxation]:
    """Each has a better bound than the last. `goal` is the cost of some solution, or near it.

    A tour is relaxed to a tree on all vertices but the last, with two edges at the last.
    """
    n, present = len(costs), costs < ABSENT
    penalties, best, rate, idle = np.zeros(n), -ABSENT, 1.0, 0
    direction = np.zeros(n)
    for _ in range(MOST_STEPS):
        deadline.check()
        whole = penalties.astype(np.int64)
        own = np.where(present, costs + whole[:, None] + whole, ABSENT)
        edges = cheapest_tree(own[: n - tour, : n - tour])
        if tour:
            edges = np.vstack([edges, [(n - 1, other) for other in np.argsort(own[-1])[:2]]])
        excess = np.bincount(edges.ravel(), minlength=n) - most
        bound = sum(own[*edges.T].tolist()) - int(whole @ most)
        if bound > best:
            best, idle = bound, 0
            yield Relaxation(bound, own, edges, bool((excess <= 0).all()))
        elif (idle := idle + 1) == PATIENCE:
            rate, idle = rate / 2, 0
        excess[(penalties <= 0) & (excess < 0) & (not tour)] = 0
        if not excess.any() or bound >= goal or rate < 1e-3:
            return
        direction = 0.7 * excess + 0.3 * direction
        penalties += rate * (goal - bound) / (excess @ excess) * direction
        penalties = penalties.clip(-ABSENT / 1024 if tour else 0, ABSENT / 1024)


def surcharges(relaxation: Relaxation, tour: bool) -> Numbers:
    """How far above the bound any solution with a given edge must be.

    The edge would take the place of the dearest one on the tree's path between its ends.
    """
    costs, n = relaxation.costs, len(relaxation.costs)
    dearest = np.full((n, n), -ABSENT)
    for vertex, parent in relaxation.edges[: n - 1 - tour].tolist():
        dearest[vertex] = dearest[:, vertex] = np.maximum(dearest[parent], costs[vertex, parent])
        dearest[vertex, vertex] = -ABSENT
    if tour:
        dearest[-1] = dearest[:, -1] = costs[*relaxation.edges[-1]]
    return np.asarray(costs - dearest)


def greedy_tree(costs: Numbers, most: Numbers) -> list[tuple[int, int]] | None:
    """The cheapest edges that close no cycle and keep the bounds, if they come to a tree."""
    pairs = np.argwhere(np.triu(costs < ABSENT, 1))
    forest, room, edges = Forest(len(costs)), most.tolist(), []
    for a, b in pairs[np.argsort(costs[*pairs.T], kind="stable")].tolist():
        if room[a] and room[b] and forest.join(a, b):
            room[a], room[b] = room[a] - 1, room[b] - 1
            edges.append((a, b))
            if len(edges) == len(costs) - 1:
                return edges
    return None
