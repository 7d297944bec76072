"""What "auto" does for a model without a search of its own: it lets `dfs` and `sat` compete.

A plain search wins where objects are many, and clause learning where they are few, and no look at
a model tells which. But both give the objects in the same order, and either can go on from the
other's frontier. So now and then both run the same piece for the same time, and whichever gets
further does the work until the next trial. The trials take about a tenth of the time.

The clock thus decides who does the work, but never what the work is: parts are cut by unit
propagation alone.
"""

import math
import time
from contextlib import suppress
from typing import Any, NamedTuple

from satenum.engines.base import Engine, Part, Quota, announce
from satenum.engines.cubes import Cube, CubeWalker
from satenum.engines.model_search import ModelWalker
from satenum.errors import TooLarge
from satenum.model.builder import MAX_LITERALS
from satenum.model.constraints import Constraints
from satenum.problem import Goal, Problem
from satenum.support.arrays import as_batch
from satenum.support.deadline import Deadline, OutOfTime

FIRST_TRIAL = 0.15  # seconds of search before the solver is loaded ...
LOADING_SECONDS = 2e-6  # ... and more for each literal of the model
TRIAL_SHARE = 0.1  # of the time so far
LONGEST_TRIAL = 2.0  # unless a single step takes longer
GROWTH = 3  # of the time so far, from one trial to the next


class Auto(Engine):
    name = "auto"
    slice_seconds = 0.25

    def walker(self, problem: Problem, goal: Goal) -> "Race":
        return Race(problem, goal)


class _Lap(NamedTuple):
    result: Any
    rest: list[Cube]
    seconds: float

    def beats(self, other: "_Lap", cells: int) -> bool:
        """Whether it got further, or as far in less time."""
        own, others = (lap.rest[0].bound(cells) if lap.rest else b"" for lap in (self, other))
        return (own, self.seconds) < (others, other.seconds)


class Race(CubeWalker):
    def __init__(self, problem: Problem, goal: Goal) -> None:
        super().__init__(problem, goal)
        self._search = ModelWalker(problem, goal)
        self._walkers: dict[str, CubeWalker] = {"dfs": self._search}
        self._leader = "dfs"
        self._spent = 0.0
        self._next_trial = FIRST_TRIAL
        self._patience = 0.25  # how long one step may overrun before it is given up
        announce("auto starts with dfs")

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        """The parts are those of `sat`, so they fit the ones that a first release has counted.

        Laws may be too large for `sat`, and their parts are those of `dfs`.
        """
        if part.parts == 1:
            return [Cube()]
        with suppress(TooLarge):
            if not self.problem.as_stated(deadline).laws:
                return self._walker("sat").pieces(part, deadline)
        return self._search.pieces(part, deadline)

    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        return self._search.extended(values, deadline)

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        self._walker(self._leader).prepare(piece, deadline)

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        if not self._spent:
            self.prepare(piece, deadline)
            self._next_trial += LOADING_SECONDS * _solver_size(self._search.model)
        began = time.monotonic()
        if self._spent < self._next_trial:
            seconds = min(quota.seconds, self._next_trial - self._spent)
            lap = self._lap(self._leader, piece, quota._replace(seconds=seconds), deadline)
        else:
            lap = self._trial(piece, quota, deadline)
        self._spent += time.monotonic() - began
        return lap.result, lap.rest

    def close(self) -> None:
        for walker in self._walkers.values():
            walker.close()

    def _walker(self, name: str) -> CubeWalker:
        if name not in self._walkers:
            from satenum.engines.sat import SatWalker  # which a short run does without

            self._walkers[name] = SatWalker(self.problem, self.goal)
        return self._walkers[name]

    def _trial(self, piece: Cube, quota: Quota, deadline: Deadline) -> _Lap:
        rival = "sat" if self._leader == "dfs" else "dfs"
        quota = quota._replace(seconds=min(TRIAL_SHARE * self._spent, LONGEST_TRIAL))
        try:
            theirs = self._lap(rival, piece, quota, deadline)
        except TooLarge:
            self._next_trial = float("inf")
            return self._lap(self._leader, piece, quota, deadline)
        ours = self._lap(self._leader, piece, quota._replace(seconds=theirs.seconds), deadline)
        # The slices of `sat` are coarse, so the rival makes up for any time that it lacks.
        if ours.seconds > 1.5 * theirs.seconds and ours.beats(theirs, len(self.order)):
            theirs = self._lap(rival, piece, quota._replace(seconds=ours.seconds), deadline)
        self._next_trial = min(GROWTH * self._spent, self._spent + LONGEST_TRIAL / TRIAL_SHARE * 2)
        if not theirs.beats(ours, len(self.order)):
            return ours
        self._leader = rival
        announce(f"auto changes to {rival} after {self._spent:.2g} s")
        return theirs

    def _lap(self, name: str, piece: Cube, quota: Quota, deadline: Deadline) -> _Lap:
        """`dfs` can spend ages on the free variables of one vector, and is then cut short."""
        walker = self._walker(name)
        walker.prepare(piece, deadline)
        began, stalls = time.monotonic(), name == "dfs" and self._search.model.free
        limit = deadline.sooner(quota.seconds + self._patience) if stalls else deadline
        try:
            result, rest = walker.run(piece, quota, limit)
        except OutOfTime:
            deadline.check()
            self._patience *= 2
            nothing = as_batch([], len(self.order))
            result, rest = self.problem.reduce(self.goal, nothing, deadline), [piece]
        return _Lap(result, rest, time.monotonic() - began)


def _solver_size(model: Constraints) -> int:
    """Roughly how many literals a solver would be given."""
    if not (laws := model.laws):
        return model.size
    sizes = laws.signature.sizes
    instances = sum(law.size * math.prod(sizes[v.set] for v in law.free) for law in laws.formulas)
    return min(model.size + instances * max(sizes, default=0) ** 2, MAX_LITERALS)


ENGINE = Auto()
