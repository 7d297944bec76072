"""The one competition in which the ways of a plan take turns.

No look at a model tells which way is best. So one way leads and does most of the work, and now and
then a rival has a trial, after which it may take the lead. The clock thus decides who does the
work, but never what the work is.

- Ways that list in the same order run the same piece, and the one that gets further leads. They
  form a relay, whose competition is held in each worker.
- A way with another order counts by itself. It wins if it finishes, or finds objects far faster.
- In finding or optimising no way can tell how near it is, so none leads, and all take turns.
"""

import copy
import math
import time
from bisect import bisect
from collections.abc import Sequence
from contextlib import closing, suppress
from itertools import count
from random import Random
from typing import Any, cast

from satenum.engines.base import (
    Goal,
    Quota,
    Way,
    announce,
    reduced_to,
    size_of,
)
from satenum.engines.cubes import Cube, DescendingWay
from satenum.plans.polarity import check_complement
from satenum.plans.runners import AllWays, Runners
from satenum.runs.job import Job, Outcome, run_piece
from satenum.runs.run import Run
from satenum.support import tuning
from satenum.support.arrays import as_batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError, TooLarge


class Entrant:
    """A way in a competition, with how far it has come."""

    def __init__(self, place: int, way: Way) -> None:
        self.place = place  # among the ways of the competition
        self.way = way
        self.due = 0.0  # the time of the competition at which it has its next turn
        self.piece: Any = None  # what is left of its own work, once it has started
        self.effort = tuning.FIRST_EFFORT
        self.found = 0
        self.spent = 0.0
        self.history = [(0.0, 0)]  # while it leads, what it had found after each time


class Competition:
    def __init__(self, ways: Sequence[Way], goal: Goal, engine: str = "auto") -> None:
        self._has_leader = goal not in ("find", "optimise")
        self._goal: Goal = goal if self._has_leader else "list"
        self._waiting = list(map(Entrant, count(), ways))
        self.leader = self._waiting.pop(0) if self._has_leader else self._waiting[0]
        self.runners = Runners(ways, self._goal)
        self._ways = ways
        self._engine = engine
        self._spent = 0.0
        self._patience = tuning.FIRST_PATIENCE
        self._refusal: TooLarge | None = None

    def _next_rival(self) -> Entrant | None:
        """The rival whose turn has come. It leaves the queue, until `_wait` puts it back."""
        rival = min(self._waiting, key=lambda entrant: entrant.due, default=None)
        if rival is None or rival.due > self._spent:
            return None
        self._waiting.remove(rival)
        return rival

    def _wait(self, entrant: Entrant, growth: float) -> None:
        entrant.due = min(growth * self._spent, self._spent + tuning.LONGEST_WAIT)
        self._waiting.append(entrant)

    def _trial_seconds(self, share: float) -> float:
        return min(max(share * self._spent, tuning.SHORTEST_TRIAL), tuning.LONGEST_TRIAL)

    def _turn(
        self,
        entrant: Entrant,
        piece: Any,
        quota: Quota,
        deadline: Deadline,
        most: float | None = None,
    ) -> Outcome:
        """A way that cannot take the problem has no result and no rest, and so drops out.

        Once it is prepared, it may run for at `most` so many seconds.
        """
        try:
            self.runners.prepare((entrant.place, piece), deadline)
            own = deadline if most is None else deadline.sooner(most)
            return run_piece(self.runners, (entrant.place, piece), quota, own)
        except TooLarge as refusal:
            if entrant is self.leader and self._has_leader:
                raise
            self._refusal = self._refusal or refusal
            return Outcome(None, [], 0.0)

    # Ways that list in the same order

    def advance(self, piece: Cube, quota: Quota, deadline: Deadline) -> Outcome:
        """One turn at a piece that all the ways can run."""
        if not self._spent:
            self.runners.prepare((0, piece), deadline)
            for entrant in self._waiting:
                entrant.due = cast(DescendingWay, entrant.way).delay(self.runners.first.model)
        began = time.monotonic()
        if rival := self._next_rival():
            outcome = self._trial(rival, piece, quota, deadline)
        else:
            until_trial = min((each.due for each in self._waiting), default=math.inf) - self._spent
            outcome = self._lap(
                self.leader, piece, quota, min(quota.seconds, until_trial), deadline
            )
        self._spent += time.monotonic() - began
        return outcome

    def _trial(self, rival: Entrant, piece: Cube, quota: Quota, deadline: Deadline) -> Outcome:
        """The rival and the leader run the same piece for the same time."""
        leader = self.leader
        theirs = self._lap(rival, piece, quota, self._trial_seconds(tuning.TRIAL_SHARE), deadline)
        if theirs.result is None:
            return self._lap(leader, piece, quota, quota.seconds, deadline)
        fair = theirs.seconds
        if not size_of(theirs.result):
            ours_learns, theirs_learns = (
                cast(DescendingWay, e.way).learns for e in (leader, rival)
            )
            fair *= tuning.LEARNING_HANDICAP ** (ours_learns - theirs_learns)
        ours = self._lap(leader, piece, quota, fair, deadline)
        # The slices of a solver are coarse, so the rival makes up for any time that it lacks.
        if ours.seconds > 1.5 * fair and self._is_ahead(ours, theirs):
            theirs = self._lap(rival, piece, quota, ours.seconds, deadline)
        if theirs.result is not None and self._is_ahead(theirs, ours):
            self.leader, rival, ours = rival, leader, theirs
            announce(f"{self._engine} changes to {self.leader.way.name} after {self._spent:.2g} s")
        self._wait(rival, tuning.TRIAL_GROWTH)
        return ours

    def _is_ahead(self, one: Outcome, other: Outcome) -> bool:
        """Whether it got further down the order, or as far in less time."""
        cells = self.leader.way.problem.layout.size
        own, others = (lap.rest[0].bound(cells) if lap.rest else b"" for lap in (one, other))
        return (own, one.seconds) < (others, other.seconds)

    def _lap(
        self, entrant: Entrant, piece: Cube, quota: Quota, seconds: float, deadline: Deadline
    ) -> Outcome:
        """A turn that is dropped if it stalls, as long as some way may do better."""
        quota, model = quota._replace(seconds=seconds), self.runners.first.model
        stalling = [cast(DescendingWay, way).may_stall(model) for way in self._ways]
        if not stalling[entrant.place] or all(stalling):
            return self._turn(entrant, piece, quota, deadline)
        most = seconds + self._patience
        try:
            return self._turn(entrant, piece, quota, deadline, most)
        except OutOfTime:
            deadline.check()
            self._patience *= 2
            problem = entrant.way.problem
            nothing = reduced_to(problem, self._goal, as_batch([], problem.layout.size), deadline)
            return Outcome(nothing, [piece], most)

    # Ways with orders of their own

    def total(self, run: Run) -> Any:
        """The leader has the run's workers. The rivals count on this core between its results."""
        leader, job = self.leader, Job(self.leader.way, self._goal)
        if not self._waiting:
            return run.total(job)
        for entrant in self._waiting:
            entrant.due = tuning.POLARITY_DELAY
        with closing(self.runners), closing(run.results(job)) as results:
            began = time.monotonic()
            for _ in results:
                self._spent += time.monotonic() - began
                leader.history.append((self._spent, run.found))
                if (rival := self._next_rival()) and self._overtakes(rival, run):
                    break
                began = time.monotonic()
            else:
                return run.found
        if rival.piece is None:
            run.methods = rival.way.methods()
            return rival.found
        announce(
            f"auto starts again with {'zeros' if rival.way.problem.complemented else 'ones'} first"
        )
        run.found = 0
        return run.total(Job(rival.way, self._goal))

    def _overtakes(self, rival: Entrant, run: Run) -> bool:
        """Give it a trial, and return whether it has finished or has a clear lead.

        Random probes of the two trees would be cheaper, but they are too uneven to decide.
        """
        if rival.piece is None and rival.way.problem.complemented:
            try:
                check_complement(rival.way.problem, run)
            except InputError:
                return False
        left = self._trial_seconds(tuning.POLARITY_SHARE)
        while left > 0 and run.found <= tuning.MANY_A_SECOND * self._spent:
            found, rest, seconds, _ = self._turn(rival, rival.piece, Quota(left), run)
            if found is None:
                return False
            rival.found, rival.spent, left = (
                rival.found + found,
                rival.spent + seconds,
                left - seconds,
            )
            rival.piece = rest[0] if rest else None
            if not rest:
                return True
        self._wait(rival, tuning.POLARITY_GROWTH)
        history = self.leader.history
        _, then = history[min(bisect(history, (rival.spent, 0)), len(history) - 1)]
        return rival.found > max(tuning.CLEAR_LEAD * then, tuning.LEAST_EVIDENCE, run.found / 2)

    # No leader

    def answer(self, run: Run) -> tuple[Entrant, Any]:
        """The first way that settles the question, and its batch. An empty one means "none"."""
        is_shared = run.options.jobs > 1 or run.options.scheduler is not None
        with closing(self.runners):
            for turns in count():
                if is_shared and turns == tuning.TURNS_ALONE:
                    return self._answer_of_workers(run)
                if not (entrant := self._next_rival()):
                    break
                outcome = self._turn(entrant, entrant.piece, _effort_of(entrant), run)
                if self._settles(entrant, outcome):
                    return entrant, outcome.result
        raise self._no_way()

    def _answer_of_workers(self, run: Run) -> tuple[Entrant, Any]:
        from satenum.runs.workers import Workers  # which an easy case does without

        rng, running = Random(self.leader.way.seed), dict[Any, Entrant]()
        job, options = Job(AllWays(self._ways), "list"), run.options
        with closing(Workers(job, options.jobs, options.scheduler, run)) as workers:
            while entrants := [*self._waiting, *running.values()]:
                run.check()
                # With more workers than ways, those that use chance run several times over.
                by_chance = [entrant for entrant in entrants if entrant.way.uses_chance]
                for _ in range(workers.size() - len(entrants) if by_chance else 0):
                    twin = copy.copy(rng.choice(by_chance))
                    twin.piece = rng.getrandbits(64)
                    self._waiting.append(twin)
                while len(running) < workers.size() and (entrant := self._next_rival()):
                    piece = entrant.place, entrant.piece
                    running[workers.submit(piece, _effort_of(entrant))] = entrant
                if future := workers.next_done():
                    entrant = running.pop(future)
                    with suppress(TooLarge):
                        if self._settles(entrant, outcome := future.result()):
                            return entrant, outcome.result
        raise self._no_way()

    def _settles(self, entrant: Entrant, outcome: Outcome) -> bool:
        """Whether a turn found an object, or that there is none. If not, the way may wait again."""
        if outcome.result is not None and (len(outcome.result) or not outcome.rest):
            return True
        if outcome.rest:
            entrant.piece, entrant.effort = outcome.rest[0], entrant.way.next_effort(entrant.effort)
            self._wait(entrant, growth=1)
        return False

    def _no_way(self) -> TooLarge:
        return self._refusal or TooLarge("no way to find an object can take a model of this size")


def _effort_of(entrant: Entrant) -> Quota:
    return Quota(entrant.effort, rows=1, by_work=True)
