"""What an optimisation has so far: its best object, and a bound on all others."""

import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from satenum.engines.optimise.tree_bound import Numbers
from satenum.engines.strategy import Strategy
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Incumbent:
    """The object only ever gets better, and the bound only ever rises."""

    def __init__(self, costs: Numbers, report: Callable[["Incumbent"], None]) -> None:
        self.costs = costs
        self.report = report  # which a strategy calls now and then during long work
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


class Improvement(Strategy):
    """One step of an optimisation: it offers better objects, or raises the bound."""

    engine = "auto"

    @abstractmethod
    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None: ...
