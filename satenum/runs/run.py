"""One call of a verb, from its options to its results, or to `Incomplete`."""

import time
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, Self, cast

from satenum.engines import engine_named
from satenum.engines.base import Piece, Walker, announce, reduced, size_of
from satenum.engines.listing import NOTHING
from satenum.errors import Incomplete, InputError
from satenum.methods import Limits, NativeSearch, Tally
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime

SAVE_SECONDS = 1.0
ALONE_SLICES = 4  # how long a problem must last, and at least a fiftieth of a second, for workers


class Sink(Protocol):
    """Where a list is going, as far as a checkpoint needs to know."""

    def mark(self) -> Any:
        """All that has been written, in JSON's types."""

    def sync(self) -> None: ...

    def rewind(self, mark: Any) -> None:
        """Go back to a mark, or with None to the start."""


class Run(Limits):
    """Its time runs from when it is made. As a context, it turns a stop into `Incomplete`."""

    def __init__(self, options: Options) -> None:
        super().__init__(options.seconds, options.memory, options.jobs)
        self.options = options
        self.found = 0
        self.checkpoint: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, stop: BaseException | None, trace: object) -> None:
        if self.checkpoint:
            self.checkpoint.close()
        if isinstance(stop, OutOfTime):
            raise Incomplete(self.found, self.cause(stop)) from None

    def start(self, job: Job, **more: Any) -> Job:
        """Check the job's group, and open the checkpoint, which `more` helps to identify."""
        path = self.options.checkpoint
        if path is not None:  # These imports would slow the start of every other run.
            from satenum.runs.checkpoint import Checkpoint
            from satenum.runs.identity import identity

            run = identity(job, self) | more | {"part": self.options.part}
        if job.engine.uses_group:
            job = job._replace(problem=job.problem.admitted(self))
        if path is not None:
            self.checkpoint = Checkpoint(path, run)
            if self.checkpoint.engine != run["engine"]:
                job = job._replace(engine=engine_named("sat", job.problem))
        if job.engine.name != "auto":
            announce(f"the engine is {job.engine.name}")
        self._problem = job.problem
        return job

    def results(
        self,
        job: Job,
        first: list[Piece] | None = None,
        sink: Sink | None = None,
        stage: str = "main",
    ) -> Generator[Any, None, None]:
        """Those of a started job: of the whole problem, its part, or the `first` pieces."""
        (engine, problem, goal), options = job, self.options
        batch_filter, divided = problem.batch_filter(), options.part.parts > 1 or self.checkpoint
        plain = options.jobs == 1 and not (divided or options.scheduler or options.progress)
        walker = None if batch_filter or (plain and first is None) else engine.walker(problem, goal)
        if walker:
            results = self._scheduled(job, walker, first, sink, stage)
        elif divided and engine is not NOTHING and (engine.lists or options.part.parts > 1):
            raise InputError(
                "this run cannot be cut into pieces, so it takes no part or checkpoint"
            )
        else:
            results = self._streamed(job, batch_filter, sink)
        with closing(results):
            for result in results:
                self.found += size_of(result) if _finds_objects(job, stage) else 0
                if goal != "list" or len(result):
                    yield result

    def total(self, job: Job, stage: str = "main") -> Any:
        """The count or the tally of a job that was started."""
        if job.goal == "count":
            return sum(self.results(job, stage=stage))
        tally: Tally = Counter()
        for part in self.results(job, stage=stage):
            tally.update(part)
        return tally

    def tally(self, search: NativeSearch, stage: str) -> Tally:
        job = Job.chosen("dfs", replace(self._problem, methods=(search,)), "tally")
        return cast(Tally, self.total(job, stage))

    def _streamed(
        self, job: Job, batch_filter: Callable[[Batch, Deadline], Batch] | None, sink: Sink | None
    ) -> Generator[Any, None, None]:
        if sink:
            sink.rewind(None)
        engine, problem, goal = job
        results = engine.results(problem, "list" if batch_filter else goal, self)
        reporter = self._reporter(None, 0)
        with closing(results):
            if batch_filter:
                kept = (batch_filter(batch, self) for batch in results)
            for result in reduced(kept, problem, goal, self) if batch_filter else results:
                yield result
                if reporter:
                    reporter.update(self.found, 0, self)
        if reporter:
            reporter.send(self.found, 1.0)

    def _scheduled(
        self,
        job: Job,
        walker: Walker[Any],
        first: list[Piece] | None,
        sink: Sink | None,
        stage: str,
    ) -> Generator[Any, None, None]:
        from satenum.runs.schedule import Schedule  # which a plain run starts without

        options, (engine, problem, goal) = self.options, job
        saved = self.checkpoint and self.checkpoint.load(stage)
        if sink:
            sink.rewind(saved["output"] if saved else None)
        count, tally = 0, Counter[tuple[Any, ...]]()
        if saved:
            first, count = list(map(walker.from_json, saved["pieces"])), saved["count"]
            tally.update({tuple(key): times for *key, times in saved["tally"]})
            self.found += count if goal == "list" else 0
            yield from {"list": [], "count": [count], "tally": [tally.copy()]}[goal]
        elif first is None:
            first = walker.pieces(options.part, self)
        schedule = Schedule(job, walker, first, self)
        reporter = self._reporter(job if (shown := _finds_objects(job, stage)) else None, count)
        shared = options.jobs > 1 or options.scheduler is not None
        start = partial(self._workers, job) if shared else None
        slice_seconds = (
            engine.slice_seconds if engine.threaded(problem) else max(engine.slice_seconds, 0.25)
        )
        alone = 0 if options.scheduler else max(ALONE_SLICES * slice_seconds, 0.02)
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
                            "pieces": [piece.to_json() for piece in schedule.pending()],
                            "count": count,
                            "tally": [(*key, times) for key, times in tally.items()],
                            "output": sink and sink.mark(),
                        }
                    if state and (time.monotonic() > due or not schedule.slots):
                        save()
                        state, due = None, time.monotonic() + SAVE_SECONDS
                    if reporter:
                        reporter.update(count if shown else 0, schedule.busy_seconds, self)
        finally:
            if state:
                with suppress(OSError):
                    save()
        if reporter and shown:
            reporter.send(count, 1.0)

    def _workers(self, job: Job) -> Any:
        from satenum.runs.workers import Workers

        return Workers(job, self.options.jobs, self.options.scheduler, self)

    def _reporter(self, job: Job | None, before: int) -> Any:
        if not self.options.progress:
            return None
        from satenum.runs.progress import Reporter

        return Reporter(self.options.progress, job, self.options.part, before)


def _finds_objects(job: Job, stage: str) -> bool:
    """False for a tally that a formula gathers on the way to its count."""
    return stage == "main" or job.goal != "tally"
