"""One call of a verb, from its options to its results, or to `Incomplete`."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, Protocol

from satenum.deadline import Deadline, OutOfTime
from satenum.engines import NOTHING
from satenum.engines.base import Engine, Piece, Walker, reduced, size_of
from satenum.engines.problem import Goal, Problem
from satenum.errors import Incomplete, InputError
from satenum.runs.options import Options

SAVE_SECONDS = 1.0
ALONE_SLICES = 4  # how long a problem must last, and at least a fiftieth of a second, for workers


class Sink(Protocol):
    """Where a list is going, as far as a checkpoint needs to know."""

    def mark(self) -> Any:
        """All that has been written, in JSON's types."""

    def sync(self) -> None: ...

    def rewind(self, mark: Any) -> None:
        """Go back to a mark, or with None to the start."""


class Run(Deadline):
    """The time runs from when it is made. A formula may run stages of its own through it."""

    def __init__(self, options: Options) -> None:
        super().__init__(options.seconds, options.memory, options.jobs)
        self.options = options
        self.found = 0
        self.checkpoint: Any = None

    @contextmanager
    def guarded(self, identity: Callable[[], dict[str, Any]] = dict) -> Iterator["Run"]:
        """Holds the checkpoint, which `identity` ties to this problem."""
        try:
            if self.options.checkpoint is not None:
                from satenum.runs.checkpoint import Checkpoint

                run = identity() | {"part": self.options.part}
                self.checkpoint = Checkpoint(self.options.checkpoint, run)
            yield self
        except OutOfTime as stop:
            raise Incomplete(self.found, self.cause(stop)) from None
        finally:
            if self.checkpoint:
                self.checkpoint.close()

    def results(
        self,
        engine: Engine,
        problem: Problem,
        goal: Goal,
        first: list[Piece] | None = None,
        sink: Sink | None = None,
        stage: str = "main",
    ) -> Generator[Any, None, None]:
        """Those of the whole problem or its part, or of the `first` pieces."""
        if engine.uses_group:
            problem = problem.admitted(self)
        options, sieve = self.options, problem.sieve()
        divided = options.part.parts > 1 or self.checkpoint
        plain = options.jobs == 1 and not (divided or options.scheduler or options.progress)
        walker = None if sieve or (plain and first is None) else engine.walker(problem, goal)
        if walker:
            results = self._scheduled(engine, problem, goal, walker, first, sink, stage)
        elif divided and engine is not NOTHING and (engine.lists or options.part.parts > 1):
            raise InputError(
                "this run cannot be cut into pieces, so it takes no part or checkpoint"
            )
        else:
            results = self._streamed(engine, problem, goal, sieve, sink)
        with closing(results):
            for result in results:
                self.found += size_of(result) if stage == "main" else 0
                if goal != "list" or len(result):
                    yield result

    def _streamed(
        self, engine: Engine, problem: Problem, goal: Goal, sieve: Any, sink: Sink | None
    ) -> Generator[Any, None, None]:
        if sink:
            sink.rewind(None)
        results = engine.results(problem, "list" if sieve else goal, self)
        reporter = self._reporter(None, 0)
        with closing(results):
            sifted = (sieve(batch, self) for batch in results)
            for result in reduced(sifted, problem, goal, self) if sieve else results:
                yield result
                if reporter:
                    reporter.update(self.found, 0, self)
        if reporter:
            reporter.send(self.found, 1.0)

    def _scheduled(
        self,
        engine: Engine,
        problem: Problem,
        goal: Goal,
        walker: Walker,
        first: list[Piece] | None,
        sink: Sink | None,
        stage: str,
    ) -> Generator[Any, None, None]:
        from satenum.runs.job import Job
        from satenum.runs.schedule import Schedule

        options, job = self.options, Job(engine, problem, goal)
        saved = self.checkpoint and self.checkpoint.load(stage)
        if sink:
            sink.rewind(saved["output"] if saved else None)
        count, tally = 0, Counter[tuple[Any, ...]]()
        if saved:
            first, count = list(map(tuple, saved["pieces"])), saved["count"]
            tally.update({tuple(key): times for *key, times in saved["tally"]})
            self.found += count if goal == "list" else 0
            yield from {"list": [], "count": [count], "tally": [tally.copy()]}[goal]
        elif first is None:
            first = walker.pieces(options.part, self)
        schedule = Schedule(job, walker, first, self)
        reporter = self._reporter(job if stage == "main" else None, count)
        shared = options.jobs > 1 or options.scheduler is not None
        start = partial(self._workers, job) if shared else None
        alone = 0 if options.scheduler else max(ALONE_SLICES * engine.slice_seconds, 0.02)
        state, due = None, 0.0  # the latest state in which every result was passed on, if unsaved

        def save() -> None:
            if sink:
                sink.sync()
            self.checkpoint.save(stage, state)

        try:
            with closing(schedule.outcomes(start, alone)) as outcomes:
                for result in outcomes:
                    if result is not None:
                        yield result
                        count += size_of(result)
                        tally.update(result if goal == "tally" else ())
                    if self.checkpoint and (
                        len(tally) < 1000 or time.monotonic() > due or not schedule.slots
                    ):
                        state = {
                            "pieces": schedule.pending(),
                            "count": count,
                            "tally": [(*key, times) for key, times in tally.items()],
                            "output": sink and sink.mark(),
                        }
                    if state and (time.monotonic() > due or not schedule.slots):
                        save()
                        state, due = None, time.monotonic() + SAVE_SECONDS
                    if reporter:
                        reporter.update(
                            count if stage == "main" else 0, schedule.busy_seconds, self
                        )
        finally:
            if state:
                with suppress(OSError):
                    save()
        if reporter and stage == "main":
            reporter.send(count, 1.0)

    def _workers(self, job: Any) -> Any:
        from satenum.runs.workers import Workers

        return Workers(job, self.options.jobs, self.options.scheduler, self)

    def _reporter(self, job: Any, before: int) -> Any:
        if not self.options.progress:
            return None
        from satenum.runs.progress import Reporter

        return Reporter(self.options.progress, job, self.options.part, before)


def tally_of(engine: Engine, problem: Problem, deadline: Deadline, stage: str) -> Counter[Any]:
    """For a formula: with the workers and the checkpoint of the run, if it is in one."""
    run = deadline if isinstance(deadline, Run) else None
    parts = (
        run.results(engine, problem, "tally", stage=stage)
        if run
        else engine.results(problem, "tally", deadline)
    )
    tally = Counter[Any]()
    for part in parts:
        tally.update(part)
    return tally
