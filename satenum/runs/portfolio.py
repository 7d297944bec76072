"""The portfolio runs a plan. It decides which strategy works when, and never what the work is.

- For a count, a tally or a list, the strategies are one `Job`, which the run shares out.
- A count may have challengers, which count by themselves for a small share of the time.
- In finding one object no strategy can tell how near it is, so all take turns.
- In optimising, each strategy improves the incumbent once, until that is proved optimal.
"""

import copy
from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from functools import partial
from itertools import chain, count
from typing import TYPE_CHECKING, Any, cast

from satenum.engines.pieces import Outcome, Quota, run_piece
from satenum.engines.strategy import Strategy
from satenum.runs.challengers import challengers_of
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
        with ExitStack() as stack:
            challengers = [stack.enter_context(closing(c)) for c in challengers_of(self.plan, run)]
            results = stack.enter_context(closing(run.results(self.job)))
            # Each is asked before the leader starts, and then after each of its results.
            turns = (challenger for _ in chain([0], results) for challenger in challengers)
            winner = next((challenger for challenger in turns if challenger.overtakes()), None)
        if winner is None:
            return run.found
        if winner.is_finished:
            run.methods = winner.job.methods()
            announce(f"auto has the count from {winner.job.first.title}")
            return winner.found
        announce(f"auto starts again with {winner.job.first.title}")
        return run.total(winner.job)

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
