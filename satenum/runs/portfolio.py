"""The portfolio runs a plan. It decides which strategy works when, and never what the work is.

- For a count, a tally or a list, the strategies are one `Job`, which the run shares out.
- A count may have challengers with the other polarity. They count by themselves for a small share
  of the time, and win if they finish first or find objects far faster.
- In finding one object no strategy can tell how near it is, so all take turns.
- In optimising, each strategy improves the incumbent once, until that is proved optimal.
"""

import copy
import time
from bisect import bisect
from collections.abc import Generator
from contextlib import closing, suppress
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, cast

from satenum.engines.pieces import Outcome, Part, Quota, Walker, run_piece
from satenum.engines.strategy import Strategy
from satenum.runs.job import Job
from satenum.runs.plan import SearchPlan
from satenum.runs.run import Run, Sink
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.errors import TooLarge
from satenum.support.process import announce

if TYPE_CHECKING:
    from satenum.engines.optimise.incumbent import Improvement, Incumbent


class Portfolio:
    def __init__(self, plan: SearchPlan, run: Run) -> None:
        self.plan = plan
        self.job = Job(plan.strategies, plan.goal)
        self._run = run

    def batches(self, sink: Sink | None = None) -> Generator[Batch, None, None]:
        return self._run.results(self.job, sink=sink)

    def total(self) -> Any:
        """The count or the tally."""
        run = self._run
        if not self.plan.challengers:
            return run.total(self.job)
        challenger = _Challenger(Job(self.plan.challengers, "count"), run)
        with closing(challenger), closing(run.results(self.job)) as results:
            if not any(challenger.overtakes() for _ in results):
                return run.found
        if challenger.is_finished:
            run.methods = challenger.job.methods()
            return challenger.found
        announce(f"auto starts again with {challenger.job.first.title}")
        return run.total(challenger.job)

    def first_answer(self) -> tuple[Strategy, int, Batch]:
        """The first strategy that settles whether there is an object, its seed, and its batch.

        The batch is empty if there is no object.
        """
        return _Turns(self.plan, self._run).first_answer()

    def improve(self, incumbent: "Incumbent") -> None:
        """Go on until the incumbent is proved optimal, or it is proved that there is no object."""
        *preparing, proving = cast("tuple[Improvement, ...]", self.plan.strategies)
        for strategy in preparing:
            with suppress(TooLarge):
                strategy.improve(incumbent, self._run)
            if incumbent.proven:
                return
        proving.improve(incumbent, self._run)


class _Challenger:
    """A second count, with the other polarity, on this core between the results of the first.

    Random probes of the two trees would be cheaper, but they are too uneven to decide between them.
    """

    def __init__(self, job: Job, run: Run) -> None:
        self.job = job
        self.found = 0
        self._run = run
        self._walker: Walker[Any] | None = None
        self._pieces: list[Any] = []
        self._spent = 0.0
        self._began = time.monotonic()
        self._next_trial: float | None = tuning.POLARITY_DELAY  # None once it has dropped out
        self._leaders_counts = [(0.0, 0)]  # what the leader had found after so many seconds
        self._paused = 0.0  # the seconds for which the leader has waited

    @property
    def is_finished(self) -> bool:
        return self._walker is not None and not self._pieces

    def overtakes(self) -> bool:
        """Have a trial if one is due, and say whether it has finished or is clearly faster."""
        now = time.monotonic()
        leaders_seconds, leaders_count = now - self._began - self._paused, self._run.found
        self._leaders_counts.append((leaders_seconds, leaders_count))
        if self._next_trial is None or leaders_seconds < self._next_trial:
            return False
        wait = min((tuning.POLARITY_GROWTH - 1) * leaders_seconds, tuning.LONGEST_WAIT)
        self._next_trial = leaders_seconds + wait
        if leaders_count > tuning.MANY_A_SECOND * leaders_seconds:
            return False
        try:
            self._trial(leaders_seconds)
        except TooLarge:
            self._next_trial = None
            return False
        finally:
            self._paused += time.monotonic() - now
        counts = self._leaders_counts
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


class _Seeker:
    """A strategy that looks for one object, with how far it has come."""

    def __init__(self, number: int, strategy: Strategy) -> None:
        self.number = number  # among the strategies of the plan
        self.strategy = strategy
        self.piece: Any = None  # what is left of its work, or the seed of its next attempt
        self.effort = tuning.FIRST_EFFORT

    @property
    def quota(self) -> Quota:
        """Turns are measured in steps and not by the clock, so on one core a run is repeatable."""
        return Quota(self.effort, rows=1, by_work=True)


class _Turns:
    """The strategies take turns that grow longer, first on this core and then on the workers."""

    def __init__(self, plan: SearchPlan, run: Run) -> None:
        self._plan = plan
        self._run = run
        self._queue = list(map(_Seeker, count(), plan.strategies))
        self._refusal: TooLarge | None = None

    def first_answer(self) -> tuple[Strategy, int, Batch]:
        from satenum.runs.trials import Runners

        run, answer = self._run, None
        with closing(Runners(self._plan.strategies, "list")) as runners:
            for turns in count():
                if answer or not self._queue or (run.is_shared and turns == tuning.TURNS_ALONE):
                    break
                seeker = self._queue.pop(0)
                try:
                    runners.prepare(turn := (seeker.number, seeker.piece), run)
                    answer = self._settle(seeker, run_piece(runners, turn, seeker.quota, run))
                except TooLarge as refusal:
                    self._refusal = self._refusal or refusal
        if not answer and self._queue:
            answer = self._on_workers()
        if answer:
            return answer
        raise self._refusal or TooLarge("no way to find an object can take a model of this size")

    def _on_workers(self) -> tuple[Strategy, int, Batch] | None:
        from random import Random

        from satenum.runs.sharing.workers import Work, Workers
        from satenum.runs.trials import Runners

        run, queue, rng = self._run, self._queue, Random(self._plan.seed)
        running: dict[Any, _Seeker] = {}
        work = Work(partial(Runners, self._plan.strategies, "list"), 1.0, is_threaded=False)
        with closing(Workers(work, run.options, run)) as workers:
            while seekers := [*queue, *running.values()]:
                run.check()
                # With more workers than strategies, those that use chance run several times over.
                by_chance = [seeker for seeker in seekers if seeker.strategy.uses_chance]
                for _ in range(workers.size() - len(seekers) if by_chance else 0):
                    queue.append(twin := copy.copy(rng.choice(by_chance)))
                    twin.piece = rng.getrandbits(64)
                while queue and len(running) < workers.size():
                    seeker = queue.pop(0)
                    running[workers.submit((seeker.number, seeker.piece), seeker.quota)] = seeker
                if future := workers.next_done():
                    with suppress(TooLarge):
                        if answer := self._settle(running.pop(future), future.result()):
                            return answer
        return None

    def _settle(self, seeker: _Seeker, outcome: Outcome) -> tuple[Strategy, int, Batch] | None:
        """The answer, if the turn gave one. If not, a seeker with more to try joins the queue."""
        if outcome.result is not None and (len(outcome.result) or not outcome.rest):
            seed = seeker.piece if isinstance(seeker.piece, int) else self._first_seed(seeker)
            return seeker.strategy, seed, outcome.result
        if outcome.rest:
            seeker.piece = outcome.rest[0]
            seeker.effort = seeker.strategy.next_effort(seeker.effort)
            self._queue.append(seeker)
        return None

    def _first_seed(self, seeker: _Seeker) -> int:
        return int(getattr(seeker.strategy, "seed", self._plan.seed))
