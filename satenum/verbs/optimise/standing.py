"""What an optimisation has so far: its best object, and a bound on all others."""

import math

import numpy as np

from satenum.graphs.tree_bound import Numbers
from satenum.support.arrays import Batch


class Standing:
    """The object only ever gets better, and the bound only ever rises."""

    def __init__(self, costs: Numbers) -> None:
        self.costs = costs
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
