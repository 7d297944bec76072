"""Several ways to search a model, of which the fastest does the work.

A plain search wins where objects are many, and clause learning where they are few, and no look at
a model tells which. But all give the objects in the same order, and each can go on from another's
frontier. So now and then a rival and the leader run the same piece for the same time, and whichever
gets further leads until the next trial. The trials take about a tenth of the time.

The clock thus decides who does the work, but never what the work is: parts are cut by unit
propagation alone.
"""

import time
from typing import Any, NamedTuple

from satenum.engines.base import Part, Quota, announce, size_of
from satenum.engines.cubes import Cube, CubeWalker
from satenum.engines.model_search import ModelWalker
from satenum.problems.problem import Goal, Problem
from satenum.support.arrays import as_batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

PLAIN, LEARNING = "dfs", "dfs with learning"

FIRST_TRIAL = 0.04  # seconds of plain search before any rival is tried
TRIAL_SHARE = 0.07  # of the time so far
SHORTEST_TRIAL = 0.01
LONGEST_TRIAL = 2.0  # unless a single step takes longer
HANDICAP = 1.8  # of the plain search where no object turns up, since what is learnt pays off later
GROWTH = 4  # of the time so far, from one trial of a rival to its next


class _Lap(NamedTuple):
    result: Any
    rest: list[Cube]
    seconds: float

    def beats(self, other: "_Lap", cells: int) -> bool:
        """Whether it got further, or as far in less time."""
        own, others = (lap.rest[0].bound(cells) if lap.rest else b"" for lap in (self, other))
        return (own, self.seconds) < (others, other.seconds)


class Race(CubeWalker):
    """Between the direct search as it is, and the same with learning. A subclass adds rivals."""

    engine_name = "dfs"

    def __init__(self, problem: Problem, goal: Goal) -> None:
        super().__init__(problem, goal)
        self._search = ModelWalker(problem, goal)
        self._walkers: dict[str, CubeWalker] = {PLAIN: self._search}
        self._leader = PLAIN
        self._spent = 0.0
        self._due: dict[str, float] = {}  # when each rival has its next trial
        self._patience = 0.25  # how long one step may overrun before it is given up

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        return self._search.pieces(part, deadline)

    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        return self._search.extended(values, deadline)

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        self._walker(self._leader).prepare(piece, deadline)

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        if not self._spent:
            self.prepare(piece, deadline)
            self._due = self._first_trials()
        began = time.monotonic()
        due, rival = min(((due, name) for name, due in self._due.items()), default=(0, ""))
        if rival and due <= self._spent:
            lap = self._trial(rival, piece, quota, deadline)
        else:
            seconds = min(quota.seconds, due - self._spent) if rival else quota.seconds
            lap = self._lap(self._leader, piece, quota._replace(seconds=seconds), deadline)
        self._spent += time.monotonic() - began
        return lap.result, lap.rest

    def close(self) -> None:
        for walker in self._walkers.values():
            walker.close()

    def _first_trials(self) -> dict[str, float]:
        return {} if self._search.model.laws else {LEARNING: FIRST_TRIAL}

    def _new_walker(self, name: str) -> CubeWalker:
        return self._search.with_learning()

    def _may_stall(self, name: str) -> bool:
        """Whether one step can take ages, and another rival could do better."""
        return False

    def _walker(self, name: str) -> CubeWalker:
        if name not in self._walkers:
            self._walkers[name] = self._new_walker(name)
        return self._walkers[name]

    def _trial(self, rival: str, piece: Cube, quota: Quota, deadline: Deadline) -> _Lap:
        seconds = min(max(TRIAL_SHARE * self._spent, SHORTEST_TRIAL), LONGEST_TRIAL)
        del self._due[rival]
        try:
            theirs = self._lap(rival, piece, quota._replace(seconds=seconds), deadline)
        except TooLarge:
            return self._lap(self._leader, piece, quota, deadline)
        fair = theirs.seconds
        if not size_of(theirs.result) and PLAIN in (rival, self._leader):
            fair *= HANDICAP if rival == PLAIN else 1 / HANDICAP
        ours = self._lap(self._leader, piece, quota._replace(seconds=fair), deadline)
        # The slices of a solver are coarse, so the rival makes up for any time that it lacks.
        if ours.seconds > 1.5 * fair and ours.beats(theirs, len(self.order)):
            theirs = self._lap(rival, piece, quota._replace(seconds=ours.seconds), deadline)
        if theirs.beats(ours, len(self.order)):
            self._leader, rival, ours = rival, self._leader, theirs
            announce(f"{self.engine_name} changes to {self._leader} after {self._spent:.2g} s")
        self._due[rival] = min(GROWTH * self._spent, self._spent + LONGEST_TRIAL / TRIAL_SHARE * 2)
        return ours

    def _lap(self, name: str, piece: Cube, quota: Quota, deadline: Deadline) -> _Lap:
        walker = self._walker(name)
        walker.prepare(piece, deadline)
        began, stalls = time.monotonic(), self._may_stall(name)
        limit = deadline.sooner(quota.seconds + self._patience) if stalls else deadline
        try:
            result, rest = walker.run(piece, quota, limit)
        except OutOfTime:
            deadline.check()
            self._patience *= 2
            nothing = as_batch([], len(self.order))
            result, rest = self.problem.reduce(self.goal, nothing, deadline), [piece]
        return _Lap(result, rest, time.monotonic() - began)
