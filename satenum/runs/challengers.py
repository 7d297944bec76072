"""Counts that go on beside the leading one, on this core between its results.

A challenger shares no work with the leader, so its time is lost unless it wins.
"""

import math
import random
import time
from abc import ABC, abstractmethod
from bisect import bisect
from contextlib import closing
from typing import TYPE_CHECKING, Any

from satenum.engines.merging.strategy import ByMerging
from satenum.engines.pieces import Part, Quota, Walker, run_piece
from satenum.methods import Counting
from satenum.runs.job import Job
from satenum.runs.plan import SearchPlan
from satenum.runs.run import Run
from satenum.support import tuning
from satenum.support.deadline import Deadline, OutOfMemory, OutOfTime
from satenum.support.errors import TooLarge

if TYPE_CHECKING:
    from satenum.engines.merging.burnside import MergedCount


class _Clock:
    """The leader's seconds, which stand still while any challenger works."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self.paused = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began - self.paused


class Challenger(ABC):
    def __init__(self, job: Job, run: Run, clock: _Clock, delay: float) -> None:
        self.job = job
        self.found = 0
        self.is_finished = False
        self._run = run
        self._clock = clock
        self._spent = 0.0
        self._next_trial = delay  # It is infinite once the challenger has dropped out.

    def overtakes(self) -> bool:
        """Have a trial if one is due, and say whether it has finished or is clearly faster."""
        began, leaders_seconds = time.monotonic(), self._clock.seconds
        if leaders_seconds < self._next_trial:
            return False
        wait = min((tuning.CHALLENGER_GROWTH - 1) * leaders_seconds, tuning.LONGEST_WAIT)
        self._next_trial = leaders_seconds + wait
        try:
            return self._wins_a_trial(leaders_seconds)
        except (TooLarge, OutOfMemory):
            self._next_trial = math.inf
            self.close()
            return False
        finally:
            self._clock.paused += time.monotonic() - began

    @abstractmethod
    def _wins_a_trial(self, leaders_seconds: float) -> bool: ...

    @abstractmethod
    def close(self) -> None:
        """Give back what it holds."""


def challengers_of(plan: SearchPlan, run: Run) -> list[Challenger]:
    merging = tuple(each for each in plan.challengers if isinstance(each, ByMerging))
    searches = tuple(each for each in plan.challengers if not isinstance(each, ByMerging))
    clock, found = _Clock(), list[Challenger]()
    if merging:
        found.append(_Merger(Job(merging, "count"), run, clock, Job(plan.strategies, "count")))
    if searches:
        found.append(_OtherPolarity(Job(searches, "count"), run, clock))
    return found


class _OtherPolarity(Challenger):
    """It wins if it finishes first, or finds objects far faster.

    Random probes of the two trees would be cheaper, but they are too uneven to decide between them.
    """

    def __init__(self, job: Job, run: Run, clock: _Clock) -> None:
        super().__init__(job, run, clock, tuning.POLARITY_DELAY)
        self._walker: Walker[Any] | None = None
        self._pieces: list[Any] = []
        self._leaders_counts = [(0.0, 0)]  # what the leader had found after so many seconds

    def overtakes(self) -> bool:
        self._leaders_counts.append((self._clock.seconds, self._run.found))
        return super().overtakes()

    def _wins_a_trial(self, leaders_seconds: float) -> bool:
        counts, leaders_count = self._leaders_counts, self._run.found
        if leaders_count > tuning.MANY_A_SECOND * leaders_seconds:
            return False
        self._trial(leaders_seconds)
        self.is_finished = not self._pieces
        _, in_equal_time = counts[min(bisect(counts, (self._spent, 0)), len(counts) - 1)]
        needed = max(tuning.CLEAR_LEAD * in_equal_time, tuning.LEAST_EVIDENCE, leaders_count / 2)
        return self.is_finished or self.found > needed

    def _trial(self, leaders_seconds: float) -> None:
        from satenum.runs.trials import trial_seconds

        run, problem = self._run, self.job.problem
        if self._walker is None:
            if problem.complemented and (obstacle := problem.obstacle_to_zeros_first(run)):
                raise TooLarge(obstacle)
            self._walker = self.job.walker()
            self._pieces = self._walker.pieces(Part(), run)
        end = self._spent + trial_seconds(tuning.POLARITY_SHARE, leaders_seconds)
        while self._pieces and self._spent < end:
            self._walker.prepare(self._pieces[0], run)
            outcome = run_piece(self._walker, self._pieces[0], Quota(end - self._spent), run)
            self._pieces[:1] = outcome.rest
            self.found += outcome.result
            self._spent += outcome.seconds

    def close(self) -> None:
        if self._walker:
            self._walker.close()
        self._walker = None


class _Merger(Challenger):
    """The engine `dp`, which gets a share of the time that the leader is going to need.

    A few of its states at each step give an estimate of the count, and with the leader's rate that
    tells the leader's time. Later, probes of the leader's tree tell it too. So it
    takes over almost at once where a list has no hope.
    """

    def __init__(self, job: Job, run: Run, clock: _Clock, leader: Job) -> None:
        assert isinstance(job.first, ByMerging)
        self._strategy, self._leader = job.first, leader
        super().__init__(job, run, clock, 0 if job.first.is_faster else tuning.MERGING_DELAY)
        self._count: MergedCount | None = None
        self._objects: float | None = None  # by the estimate
        self._beam = tuning.FIRST_BEAM
        self._looked = 0.0  # the seconds that have gone on estimates
        self._probed_seconds = 0.0  # that the leader will need, by the latest probes
        self._found_before: int | None = None if run.checkpoint else 0  # by an earlier run

    def overtakes(self) -> bool:
        if self._found_before is None and self._run.found:
            self._found_before = self._run.found
        return super().overtakes()

    def _wins_a_trial(self, leaders_seconds: float) -> bool:
        count = self._count = self._count or self._strategy.count()
        began = time.monotonic()
        try:
            if self._strategy.is_faster or count.is_saved(self._run):
                return self._finishes(count, math.inf, math.inf)
            try:
                self._look(count, leaders_seconds)
            finally:
                self._looked += time.monotonic() - began
            allowed = self._allowance(leaders_seconds) - self._spent - (time.monotonic() - began)
            # The leader goes on now and then, so that its rate becomes better known.
            turn = tuning.MERGING_LEAD * leaders_seconds
            return allowed > tuning.SHORTEST_TRIAL and self._finishes(count, turn, allowed)
        except OutOfMemory:
            raise
        except OutOfTime:
            self._run.check()
            return False
        finally:
            self._spent += time.monotonic() - began

    def _look(self, count: "MergedCount", leaders_seconds: float) -> None:
        """Order the variables and make estimates, as far as its share of time goes, or drop out."""
        seconds = max(tuning.FIRST_LOOK, tuning.BLIND_SHARE * leaders_seconds) - self._looked
        if seconds < tuning.SHORTEST_TRIAL:
            return
        with self._run.within(seconds).enforced() as run:
            if not count.has_a_sweep:
                model = self.job.problem.constraints(run)
                literals = model.size + model.unrolled_size
                if leaders_seconds < tuning.MERGING_DELAY_PER_LITERAL * literals:
                    return
            labelled = count.of_all(run)
            if not labelled.is_promising:
                raise TooLarge("too few states would merge")
            if leaders_seconds > tuning.PROBING_DELAY:
                self._probe(run)
            elif self._objects is None:
                self._estimate(labelled, run)

    def _estimate(self, labelled: Counting, deadline: Deadline) -> None:
        problem, bits = self.job.problem, labelled.log_estimate(self._beam, deadline)
        self._beam *= 4
        if bits is not None:
            bits -= 0 if problem.labelled else math.log2(problem.layout.symmetry.order)
            self._objects = 2 ** min(bits, 1000)

    def _probe(self, deadline: Deadline) -> None:
        from satenum.runs.estimate import Prober

        prober = Prober(Job(self._leader.strategies[:1], "count"), random.Random(0))
        with closing(prober.walker):
            prober.run(deadline.left / 2, deadline)
        if estimate := prober.estimate():
            cautious = max(estimate.seconds - estimate.seconds_error, estimate.seconds / 2)
            self._probed_seconds = cautious / self._run.jobs

    def _allowance(self, leaders_seconds: float) -> float:
        """The seconds that it may have had in all. A search often speeds up after its start."""
        found = min(self._run.found - (self._found_before or 0), 1 << 900)
        rate = max(tuning.LIKELY_SPEED_UP * found, tuning.LEAST_FOUND) / leaders_seconds
        expected = max((self._objects or 0) / rate, self._probed_seconds)
        return max(tuning.BLIND_SHARE * leaders_seconds, tuning.MERGING_SHARE * expected)

    def _finishes(self, count: "MergedCount", turn: float, most: float) -> bool:
        """It stops at its next pause after the `turn`, and in any case after the `most` seconds."""
        run, end = self._run.within(most), time.monotonic() + turn
        with run.enforced(), closing(count.steps(run)) as steps:
            try:
                while time.monotonic() < end:
                    next(steps)
            except StopIteration as done:
                self.found, self.is_finished = done.value, True
        return self.is_finished

    def close(self) -> None:
        self._count = None
