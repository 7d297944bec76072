"""Models whose objects are spanning trees, paths or tours: good first objects, and strong bounds.

They are recognised by their constraints, so a user's family gains as much as a built-in one.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from satenum.cells.layout import EdgeLayout
from satenum.constraints.connectivity import Connectivity
from satenum.constraints.constraints import Constraints
from satenum.constraints.sums import Sum
from satenum.engines.base import Request
from satenum.engines.optimise.standing import Improvement, Standing
from satenum.graphs import tree_bound
from satenum.graphs.tours import short_tour
from satenum.graphs.tree_bound import ABSENT, Numbers
from satenum.invariance.images import Membership
from satenum.methods import TightModel
from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline

MOST_VERTICES = 1000


class Network(NamedTuple):
    ends: Ints
    most: Numbers  # the bound on each degree
    is_tour: bool

    @property
    def is_path(self) -> bool:
        return not self.is_tour and self.most.max() <= 2


def network_of(model: Constraints) -> Network | None:
    """If the cells are the edges of a simple graph, and an object is a spanning tree or a tour."""
    graph = next(iter(model.of_kind(Connectivity)), None)
    if not graph or not graph.connected or not isinstance(model.layout, EdgeLayout):
        return None
    if not 3 <= graph.vertices <= MOST_VERTICES or any(len(e) > 2 for e in model.layout.edges[:1]):
        return None
    least, most = (
        np.zeros(graph.vertices),
        np.bincount(graph.ends.ravel(), minlength=graph.vertices),
    )
    degrees = most.copy()
    for total in model.of_kind(Sum):
        literals, weights, low, high = total.literals, total.weights, total.low, total.high
        on_cells = (weights == 1).all() and literals.min() > 0 and literals.max() < model.false
        for vertex in graph.ends[literals[0] - 1] if on_cells else ():
            at_vertex = (graph.ends[literals - 1] == vertex).any(axis=1).all()
            if at_vertex and len(set(literals.tolist())) == len(literals) == degrees[vertex]:
                least[vertex], most[vertex] = max(least[vertex], low), min(most[vertex], high)
    is_tour = not graph.acyclic and bool((least == 2).all() and (most == 2).all())
    return Network(graph.ends, most, is_tour) if is_tour or graph.acyclic else None


class NetworkBounds(Improvement):
    name = "greedy and local search"
    reason = "for trees, paths and tours they give a good object, and Held and Karp a close bound"

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._model = self.problem.constraints(request.deadline, TightModel)
        self._network = None if self.problem.layout.rigid else network_of(self._model)
        self.obstacle = None if self._network else "are only for spanning trees, paths and tours"

    def improve(self, deadline: Deadline) -> None:
        assert self._network
        self.standing.floors = _Start(self._network, self._model, self.standing).floors(deadline)


class _Start:
    """It offers good objects and raises the bound. `floors` then has for each cell a lower bound on
    the objects that hold it."""

    def __init__(self, network: Network, model: Constraints, standing: Standing) -> None:
        self._network, self._standing = network, standing
        self._model = Membership(model)
        n, (a, b) = len(network.most), network.ends.T
        self._cell, self._costs = np.full((n, n), -1), np.full((n, n), ABSENT)
        self._cell[a, b] = self._cell[b, a] = np.arange(len(a))
        self._costs[a, b] = self._costs[b, a] = standing.costs

    def floors(self, deadline: Deadline) -> Numbers | None:
        (ends, most, is_tour), costs, standing = self._network, self._costs, self._standing
        first = next(tree_bound.relaxations(costs, most, is_tour, ABSENT, deadline))
        if first.bound >= ABSENT // 2:
            return None
        standing.raise_bound(first.bound)
        self._offer(tree_bound.greedy_tree(costs, most), deadline)
        if (is_tour or self._network.is_path) and not standing.proven:
            self._offer(self._by_local_search(deadline.sooner(deadline.left / 2)), deadline)
        goal = int(min(standing.cost, first.bound + abs(first.bound) // 5 + 1))
        for last in tree_bound.relaxations(costs, most, is_tour, goal, deadline):
            standing.raise_bound(last.bound)
            if last.feasible:
                self._offer(last.edges, deadline)
        self._offer(tree_bound.greedy_tree(last.costs, most), deadline)
        return np.asarray(last.bound + tree_bound.surcharges(last, is_tour)[*ends.T].clip(0))

    def _by_local_search(self, deadline: Deadline) -> list[tuple[int, int]]:
        """A path is a tour through one more vertex, which is free to reach."""
        n = len(self._costs)
        tour = short_tour(np.pad(self._costs, (0, int(self._network.is_path))), deadline).tolist()
        return [edge for edge in pairwise(tour + tour[:1]) if n not in edge]

    def _offer(self, edges: Any, deadline: Deadline) -> None:
        if edges is not None and (chosen := self._cell[*np.transpose(edges)]).min() >= 0:
            cells = np.bincount(chosen, minlength=len(self._standing.costs)).astype(np.uint8)
            if self._standing.costs @ cells < self._standing.cost and self._model.holds(
                cells, deadline
            ):
                self._standing.offer(cells)
