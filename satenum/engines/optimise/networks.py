"""Models whose objects are spanning trees, paths or tours: good first objects, and strong bounds.

They are recognised by their constraints, so a user's family gains as much as a built-in one.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.invariance.images import Membership
from satenum.engines.optimise import tree_bound
from satenum.engines.optimise.incumbent import Improvement, Incumbent
from satenum.engines.optimise.tours import short_tour
from satenum.engines.optimise.tree_bound import ABSENT, Numbers
from satenum.engines.problem import Problem
from satenum.methods import TightModel
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.connectivity import Connectivity
from satenum.model.constraints.sums import Sum
from satenum.model.layout import EdgeLayout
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

    def __init__(self, problem: Problem, network: Network) -> None:
        super().__init__(problem)
        self._network = network

    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None:
        model = self.problem.constraints(deadline, TightModel)
        incumbent.floors = _Start(self._network, model, incumbent).floors(deadline)


class _Start:
    """It offers good objects and raises the bound. `floors` then has for each cell a lower bound on
    the objects that hold it."""

    def __init__(self, network: Network, model: Constraints, incumbent: Incumbent) -> None:
        self._network, self._incumbent = network, incumbent
        self._model = Membership(model)
        n, (a, b) = len(network.most), network.ends.T
        self._cell, self._costs = np.full((n, n), -1), np.full((n, n), ABSENT)
        self._cell[a, b] = self._cell[b, a] = np.arange(len(a))
        self._costs[a, b] = self._costs[b, a] = incumbent.costs

    def floors(self, deadline: Deadline) -> Numbers | None:
        (ends, most, is_tour), costs, incumbent = self._network, self._costs, self._incumbent
        first = next(tree_bound.relaxations(costs, most, is_tour, ABSENT, deadline))
        if first.bound >= ABSENT // 2:
            return None
        incumbent.raise_bound(first.bound)
        self._offer(tree_bound.greedy_tree(costs, most), deadline)
        if (is_tour or self._network.is_path) and not incumbent.proven:
            self._offer(self._by_local_search(deadline.sooner(deadline.left / 2)), deadline)
        goal = int(min(incumbent.cost, first.bound + abs(first.bound) // 5 + 1))
        for last in tree_bound.relaxations(costs, most, is_tour, goal, deadline):
            incumbent.raise_bound(last.bound)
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
            cells = np.bincount(chosen, minlength=len(self._incumbent.costs)).astype(np.uint8)
            if self._incumbent.costs @ cells < self._incumbent.cost and self._model.holds(
                cells, deadline
            ):
                self._incumbent.offer(cells)
