"""Several strategies on one search tree, of which the fastest is found by timed trials.

No look at a model tells whether plain search, clause learning or a SAT solver will be fastest, and
the answer can change from one part of the tree to the next. All of them list in descending order,
so each can go on from where another stopped. One leads and does most of the work. Now and then a
rival runs the same piece for the same time, and takes the lead if it gets further. The clock thus
decides who does the work, but never what the work is. Each worker holds its own trials.
"""

import math
import threading
import time
from collections.abc import Sequence
from typing import Any, cast

from satenum.engines.cubes import Cube, CubeWalker, DescendingStrategy
from satenum.engines.pieces import (
    Goal,
    Outcome,
    Part,
    Quota,
    Runner,
    reduced_to,
    run_piece,
    size_of,
)
from satenum.engines.strategy import Strategy
from satenum.support import tuning
from satenum.support.arrays import as_batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge
from satenum.support.process import announce

Turn = tuple[int, Any]
"""The number of a strategy, and its piece. A piece of None stands for all of its work."""


class Runners(Runner[Turn]):
    """A runner for each of several strategies, which is made when that one has its first turn."""

    def __init__(self, strategies: Sequence[Strategy], goal: Goal) -> None:
        self._strategies = strategies
        self._goal: Goal = goal
        self._made: dict[int, Runner[Any]] = {}

    def __getitem__(self, number: int) -> Runner[Any]:
        if number not in self._made:
            strategy, first = self._strategies[number], self._made.get(0)
            if (
                isinstance(strategy, DescendingStrategy)
                and isinstance(first, CubeWalker)
                and first.problem is strategy.problem
            ):
                self._made[number] = strategy.rival_walker(first)
            else:
                self._made[number] = strategy.runner(self._goal)
        return self._made[number]

    def pieces(self, part: Part, deadline: Deadline) -> list[Turn]:
        return [(number, None) for number in range(len(self._strategies))]

    def prepare(self, piece: Turn, deadline: Deadline) -> None:
        self[piece[0]].prepare(self._own_piece(piece, deadline), deadline)

    def run(self, piece: Turn, quota: Quota, deadline: Deadline) -> tuple[Any, list[Any]]:
        """The pieces that it leaves are the strategy's own, without its number."""
        return self[piece[0]].run(self._own_piece(piece, deadline), quota, deadline)

    def close(self) -> None:
        for runner in self._made.values():
            runner.close()

    def _own_piece(self, turn: Turn, deadline: Deadline) -> Any:
        number, piece = turn
        return self[number].pieces(Part(), deadline)[0] if piece is None else piece


class TrialWalker(CubeWalker):
    """Strategies go by their numbers here. Times are those that this walker has spent running."""

    def __init__(
        self,
        strategies: Sequence[Strategy],
        goal: Goal,
        leaders: set[str],
        lock_holders: dict[int, int],
    ) -> None:
        """It shares the `leaders` and the `lock_holders` with the other walkers of its `Job`."""
        super().__init__(strategies[0].problem, goal)
        self._strategies = cast("Sequence[DescendingStrategy]", strategies)
        self._runners = Runners(strategies, goal)
        self._leaders, self._lock_holders = leaders, lock_holders
        self._leader = 0
        self._next_trials: dict[int, float] | None = None  # the time of each rival's next trial
        self._spent = 0.0
        self._patience = tuning.FIRST_PATIENCE

    @property
    def _first(self) -> CubeWalker:
        return cast(CubeWalker, self._runners[0])

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        return self._first.pieces(part, deadline)

    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        return self._first.extended(values, deadline)

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        self._runners.prepare((self._leader, piece), deadline)

    def leaders_so_far(self) -> frozenset[str]:
        return frozenset(self._leaders)

    def close(self) -> None:
        self._runners.close()

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        if self._next_trials is None:
            self._runners.prepare((0, piece), deadline)
            self._next_trials = {
                number: 0 if rival.title in self._leaders else rival.delay(self._first.model)
                for number, rival in enumerate(self._strategies[1:], 1)
            }
        began, due = time.monotonic(), self._next_trials
        for number in [n for n in due if due[n] <= self._spent and not self._may_try(n)]:
            del due[number]
        rival = min(due, key=due.__getitem__, default=None)
        if rival is not None and due[rival] <= self._spent:
            del due[rival]
            outcome, loser = self._trial(rival, piece, quota, deadline)
            if loser is not None:
                wait = min((tuning.TRIAL_GROWTH - 1) * self._spent, tuning.LONGEST_WAIT)
                due[loser] = self._spent + wait
        else:
            until_trial = min(due.values(), default=math.inf) - self._spent
            outcome = self._lead(piece, quota, min(quota.seconds, until_trial), deadline)
        self._spent += time.monotonic() - began
        self._leaders.add(self._strategies[self._leader].title)
        return outcome.result, outcome.rest

    def _may_try(self, rival: int) -> bool:
        """Of several threads, only one tries a rival that holds Python's global lock."""
        if threading.current_thread() is threading.main_thread():
            return True
        if self._strategies[rival].is_threaded():
            return True
        return self._lock_holders.setdefault(rival, threading.get_ident()) == threading.get_ident()

    def _trial(
        self, rival: int, piece: Cube, quota: Quota, deadline: Deadline
    ) -> tuple[Outcome, int | None]:
        """The winner's outcome, and the loser. That is None if the rival cannot take the model."""
        seconds = trial_seconds(tuning.TRIAL_SHARE, self._spent)
        try:
            theirs = self._turn(rival, piece, quota, seconds, deadline)
        except TooLarge:
            return self._lead(piece, quota, quota.seconds, deadline), None
        seconds = theirs.seconds
        if not size_of(theirs.result):
            seconds *= self._handicap(self._leader) / self._handicap(rival)
        ours = self._lead(piece, quota, seconds, deadline)
        # A solver cannot be stopped at a precise time. If the leader has overrun by much, the
        # rival starts again with as much time as the leader took.
        if ours.seconds > 1.5 * seconds and self._is_ahead(ours, theirs):
            theirs = self._turn(rival, piece, quota, ours.seconds, deadline)
        if not self._is_ahead(theirs, ours):
            return ours, rival
        loser, self._leader = self._leader, rival
        announce(f"{self._strategies[rival].title} takes the lead after {self._spent:.2g} s")
        return theirs, loser

    def _handicap(self, number: int) -> float:
        """The factor on its time in a trial that meets no object."""
        return tuning.LEARNING_HANDICAP if self._strategies[number].learns else 1

    def _is_ahead(self, one: Outcome, other: Outcome) -> bool:
        """Whether it got further down the order, or as far in less time."""

        def reached(outcome: Outcome) -> bytes:
            return outcome.rest[0].bound(self.problem.layout.size) if outcome.rest else b""

        return (reached(one), one.seconds) < (reached(other), other.seconds)

    def _lead(self, piece: Cube, quota: Quota, seconds: float, deadline: Deadline) -> Outcome:
        return self._turn(self._leader, piece, quota, seconds, deadline)

    def _turn(
        self, number: int, piece: Cube, quota: Quota, seconds: float, deadline: Deadline
    ) -> Outcome:
        """Let one strategy run the piece for about so many seconds.

        A single step of some strategies can take ages. If another is free of that risk, a turn that
        overruns by more than the patience is dropped, and the patience doubles.
        """
        turn, quota = (number, piece), quota._replace(seconds=seconds)
        may_stall = [strategy.may_stall(self._first.model) for strategy in self._strategies]
        self._runners.prepare(turn, deadline)
        if not may_stall[number] or all(may_stall):
            return run_piece(self._runners, turn, quota, deadline)
        most = seconds + self._patience
        try:
            return run_piece(self._runners, turn, quota, deadline.sooner(most))
        except OutOfTime:
            deadline.check()
            self._patience *= 2
            nothing = as_batch([], self.problem.layout.size)
            return Outcome(reduced_to(self.problem, self.goal, nothing, deadline), [piece], most)


def trial_seconds(share: float, spent: float) -> float:
    """The length of a trial that is to take this share of the time spent so far."""
    return min(max(share * spent, tuning.SHORTEST_TRIAL), tuning.LONGEST_TRIAL)
