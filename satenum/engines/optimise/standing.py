"""What an optimisation has so far: its best object, and a bound on all others."""

import math
from abc import abstractmethod
from collections.abc import Callable
from random import Random

import numpy as np

from satenum.engines.attempts import Attempts
from satenum.engines.base import Request
from satenum.graphs.tree_bound import Numbers
from satenum.support.arrays import Batch, as_batch
from satenum.support.deadline import Deadline


class Standing:
    """The object only ever gets better, and the bound only ever rises."""

    def __init__(self, costs: Numbers, report: Callable[["Standing"], None]) -> None:
        self.costs = costs
        self.report = report  # which a way calls now and then during long work
        self.floors: Numbers | None = None  # for each cell, a bound on the objects that hold it
        self.best: Batch | None = None
        self.improvements = 0
        self.bound: float = int(np.minimum(costs, 0).sum())  # infinite if there is no object

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else int(self.costs @ self.best)

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost

    def offer(self, cells: Batch) -> None:
        if self.costs @ cells < self.cost:
            self.best = cells
            self.improvements += 1

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)


class Improvement(Attempts):
    """A way that has one turn at a standing. It ends the competition if it leaves that proven."""

    goals = ("optimise",)

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        assert request.standing
        self.standing = request.standing

    @abstractmethod
    def improve(self, deadline: Deadline) -> None: ...

    def attempt(self, rng: Random, effort: float, deadline: Deadline) -> Batch | None:
        self.improve(deadline)
        return as_batch([], len(self.standing.costs)) if self.standing.proven else None
