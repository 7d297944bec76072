"""What is handed to a worker, and what comes back."""

import time
from typing import Any, NamedTuple

from satenum.deadline import Deadline
from satenum.engines.base import Engine, Piece, Quota, Walker
from satenum.engines.problem import Goal, Problem
from satenum.invariance.finding import Finding


class Job(NamedTuple):
    engine: Engine
    problem: Problem
    goal: Goal

    def walker(self) -> Walker:
        walker = self.engine.walker(self.problem, self.goal)
        assert walker
        return walker


class Outcome(NamedTuple):
    result: Any
    rest: list[Piece]
    seconds: float
    finding: Finding | None = None  # what another process has seen of the model's invariance


def run_piece(walker: Walker, piece: Piece, quota: Quota, deadline: Deadline) -> Outcome:
    began = time.monotonic()
    return Outcome(*walker.run(piece, quota, deadline), time.monotonic() - began)
