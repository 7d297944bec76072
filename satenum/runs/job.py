"""What is handed to a worker, and what comes back."""

import time
from typing import Any, NamedTuple

from satenum.engines.base import Goal, Quota, Runner, Way
from satenum.problems.problem import Problem
from satenum.support.deadline import Deadline


class Job(NamedTuple):
    """What a run is to do."""

    way: Way
    goal: Goal

    @property
    def problem(self) -> Problem:
        return self.way.problem


class Outcome(NamedTuple):
    result: Any
    rest: list[Any]  # the pieces that are left
    seconds: float
    leaders: frozenset[str] = frozenset()  # see `Runner`


def run_piece(runner: Runner[Any], piece: Any, quota: Quota, deadline: Deadline) -> Outcome:
    began = time.monotonic()
    result, rest = runner.run(piece, quota, deadline)
    return Outcome(result, rest, time.monotonic() - began, runner.leaders_so_far())
