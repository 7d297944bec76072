"""What is handed to a worker, and what comes back."""

import time
from typing import Any, NamedTuple

from satenum.engines import choose
from satenum.engines.base import Engine, Piece, Quota, Walker
from satenum.invariance.finding import Finding
from satenum.problems.problem import Goal, Problem
from satenum.support.deadline import Deadline


class Job(NamedTuple):
    """What a run is to do."""

    engine: Engine
    problem: Problem
    goal: Goal

    @classmethod
    def chosen(cls, engine: object, problem: Problem, goal: Goal, parts: int = 1) -> "Job":
        """With the engine of that name. A count in parts must go through the objects."""
        listing = goal != "count" or (engine == "auto" and parts > 1)
        return cls(choose(engine, problem, listing), problem, goal)

    def walker(self) -> Walker[Any]:
        walker = self.engine.walker(self.problem, self.goal)
        assert walker
        return walker


class Outcome(NamedTuple):
    result: Any
    rest: list[Piece]
    seconds: float
    finding: Finding | None = None  # what another process has seen of the model's invariance


def run_piece(walker: Walker[Any], piece: Piece, quota: Quota, deadline: Deadline) -> Outcome:
    began = time.monotonic()
    return Outcome(*walker.run(piece, quota, deadline), time.monotonic() - began)
