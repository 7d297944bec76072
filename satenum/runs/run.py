"""One call of a verb, from its options to its results, or to `Incomplete`."""

import copy
import time
import warnings
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol, Self, cast

import numpy as np

import satenum
from satenum.engines.pieces import Part, Piece, reduced, size_of
from satenum.engines.problem import Problem
from satenum.engines.tree import OwnSearch
from satenum.groups.isomorphs import IsomorphFilter
from satenum.methods import CountingRun, NativeSearch, Tally
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import OutOfTime
from satenum.support.errors import Incomplete

if TYPE_CHECKING:
    from satenum.runs.saving.identity import RunIdentity

OTHER_PARTS = (
    "{} was begun by another version of satenum, which cut its parts in another way. Add its count "
    "only to those of parts that the same version began"
)

SAVE_SECONDS = 1.0
SAVING_SHARE = 0.1  # of a run's time, at most
FEW_SLOTS = 100  # With no more pieces, the state after every result is kept for a sudden stop.
ALONE_SECONDS = {True: 0.02, False: 0.2}  # before threads are started, or else processes


class Sink(Protocol):
    """Where a list is going, as far as a checkpoint needs to know."""

    def mark(self) -> Any:
        """A description of all that has been written so far, in JSON's types."""

    def sync(self) -> None: ...

    def rewind(self, mark: Any) -> None:
        """Go back to a mark, or with None to the start."""


class Run(CountingRun):
    """One call of a verb, with its clock, its checkpoint and the objects that it has found.

    Its time runs from when it is made. In a `with` block, it turns a passed deadline into
    `Incomplete`.
    """

    def __init__(self, options: Options, says_share: bool = False) -> None:
        """If it `says_share`, a stop gets a note on about how much of the work was done."""
        super().__init__(options.seconds, options.memory, options.jobs)
        self.options = options
        self.found = 0
        self.checkpoint: Any = None
        self.methods: dict[str, str] = {}  # those that made its latest result, with their engines
        self._cleanup = ExitStack()
        self._tables_due = 0.0
        self._says_share = says_share
        self._job: Job | None = None  # whose objects are `found`, once it has got going

    def __enter__(self) -> Self:
        self._cleanup.enter_context(self.enforced())
        return self

    def __exit__(self, kind: object, stop: BaseException | None, trace: object) -> None:
        self._cleanup.close()
        if self.checkpoint:
            self.checkpoint.close()
        if isinstance(stop, SystemExit) and not stop.code:  # which would pass for success
            raise Incomplete(self.found, "a call of sys.exit") from stop
        if isinstance(stop, OutOfTime):
            raise self._with_share(Incomplete(self.found, self.cause(stop))) from None
        if isinstance(stop, KeyboardInterrupt):
            self._with_share(stop)

    def _with_share(self, stop: BaseException) -> BaseException:
        if self._says_share and self._job:
            from satenum.runs.progress import note_on_share

            if note := note_on_share(self._job, self.options.part, self.found, self.elapsed):
                stop.add_note(note)
        return stop

    def open_checkpoint(self, identity: "RunIdentity", problem: Problem) -> Problem:
        """Return the problem as the release that began the run understood it."""
        from satenum.runs.saving.checkpoint import Checkpoint  # Only a checkpoint needs it.

        assert self.options.checkpoint
        self.checkpoint = Checkpoint(self.options.checkpoint, identity.name, identity)
        if self.checkpoint.release != satenum.__version__ and self.options.part.parts > 1:
            warnings.warn(OTHER_PARTS.format(self.options.checkpoint), stacklevel=1)
        if self.checkpoint.release:
            return problem
        from satenum.runs.saving import migrations

        if fault := migrations.fault_in_totals(problem, self.checkpoint.engine, self):
            migrations.warn_of_recount(self.options.checkpoint, fault)
            self.checkpoint.start_again()
            return problem
        return migrations.as_it_was_understood(problem)

    def within(self, seconds: float) -> Self:
        """The same run with the same checkpoint, for work that must end after so many seconds."""
        other = copy.copy(self)
        other._end = min(self._end, time.monotonic() + seconds)
        return other

    @property
    def is_shared(self) -> bool:
        """Whether it may use workers."""
        return self.options.jobs > 1 or self.options.scheduler is not None

    def results(
        self,
        job: Job,
        first: list[Piece] | None = None,
        sink: Sink | None = None,
        stage: str = "",
    ) -> Generator[Any, None, None]:
        """Those of the whole problem, its part, or the `first` pieces.

        A checkpoint keeps the progress under the `stage`, or else under that of the job.
        """
        options, self._problem = self.options, job.problem
        # A formula may gather a tally on the way to its count. Its entries are not the objects.
        finds_objects = not (stage and job.goal == "tally")
        if finds_objects:
            self.found = 0
        if isomorph_filter := job.problem.selection.isomorph_filter():
            isomorph_filter = isomorph_filter.for_part(*options.part)
        is_plain = first is None and options.part.parts == 1
        is_plain &= not (self.is_shared or self.checkpoint or options.progress)
        if is_plain or not job.has_pieces:
            results = self._streamed(job, isomorph_filter, sink)
        else:
            stage = stage or job.first.stage
            results = self._scheduled(job, first, isomorph_filter, sink, stage, finds_objects)
        with closing(results):
            for result in results:
                if finds_objects:
                    self._job, self.found = job, self.found + size_of(result)
                if job.goal != "list" or len(result):
                    yield result
        self.methods = job.methods()

    def total(self, job: Job, stage: str = "") -> Any:
        """The count or the tally of a job."""
        if job.goal == "count":
            return sum(self.results(job, stage=stage))
        tally: Tally = Counter()
        for part in self.results(job, stage=stage):
            tally.update(part)
        return tally

    def tally(self, search: NativeSearch, stage: str) -> Tally:
        job = Job((OwnSearch(self._problem.but(methods=(search,)), search),), "tally")
        return cast(Tally, self.total(job, stage))

    def saved_state(self, stage: str) -> Any:
        return self.checkpoint and self.checkpoint.load(stage)

    def offer_state(self, stage: str, state: Callable[[], Any], last: bool) -> None:
        if self.checkpoint and ((began := time.monotonic()) > self._tables_due or last):
            self.checkpoint.save(stage, state())
            self._tables_due = _next_save(began)

    def saved_tables(self, stage: str) -> list[Ints] | None:
        if not self.checkpoint or (tables := self.checkpoint.load_tables(stage)) is None:
            return None
        return [ints(np.frombuffer(table, dtype="<i4")) for table in tables]

    def offer_tables(self, stage: str, tables: list[Ints], last: bool) -> None:
        if self.checkpoint and ((began := time.monotonic()) > self._tables_due or last):
            stored = [table.astype("<i4", copy=False).data.cast("B") for table in tables]
            self.checkpoint.save_tables(stage, stored)
            self._tables_due = _next_save(began)

    def _workers_ahead(self, *arguments: Any) -> Any:
        from satenum.runs.sharing.ahead import WorkersAhead

        return self._cleanup.enter_context(closing(WorkersAhead(self, *arguments)))

    def _streamed(
        self, job: Job, isomorph_filter: IsomorphFilter | None, sink: Sink | None
    ) -> Generator[Any, None, None]:
        """In one go on this core, which is the quickest to start."""
        if sink:
            sink.rewind(None)
        problem, goal = job.problem, job.goal
        results = job.results("list" if isomorph_filter else goal, self)
        reporter = self._reporter(None, 0)
        with closing(results):
            if isomorph_filter:
                kept = (isomorph_filter(batch, self) for batch in results)
            for result in reduced(kept, problem, goal, self) if isomorph_filter else results:
                yield result
                if reporter:
                    reporter.update(self.found, 0, self)
        if reporter:
            reporter.send(self.found, 1.0)

    def _scheduled(
        self,
        job: Job,
        first: list[Piece] | None,
        isomorph_filter: IsomorphFilter | None,
        sink: Sink | None,
        stage: str,
        finds_objects: bool,
    ) -> Generator[Any, None, None]:
        """Piece by piece, which allows for workers, parts, a checkpoint and reports."""
        from satenum.runs.saving.totals import Totals
        from satenum.runs.sharing.bundles import BundleSchedule  # A plain run starts without these.
        from satenum.runs.sharing.ordered import OrderedSchedule

        options, goal, problem = self.options, job.goal, job.problem
        walker = job.walker("list" if isomorph_filter else goal)
        saved = self.checkpoint and self.checkpoint.load(stage)
        if sink:
            sink.rewind(saved["output"] if saved else None)
        totals = Totals(problem, goal, isomorph_filter, self, resumable=bool(self.checkpoint))
        if saved:
            first = list(map(walker.from_json, saved["pieces"]))
            # Where a checkpoint does not say which strategies did the work, any may have.
            job.leaders.update(saved.get("leaders", (each.title for each in job.strategies)))
            self.found += saved["count"] if goal == "list" else 0
            yield from totals.resume(saved)
        elif first is None:
            # An isomorph filter must see every object, so each part goes through the whole
            # search.
            first = walker.pieces(Part() if isomorph_filter else options.part, self)
        reporter = self._reporter(
            job if finds_objects and not totals.isomorph_filter else None, totals.count
        )
        job = replace(job, goal="list") if totals.isomorph_filter else job
        kind = OrderedSchedule if job.goal == "list" else BundleSchedule
        schedule = kind(job, walker, first, self)
        start = self._workers if self.is_shared else None
        alone = 0 if options.scheduler else ALONE_SECONDS[schedule.is_threaded]
        state, due = None, 0.0  # the latest state in which every result was passed on, if unsaved

        def save() -> None:
            if sink:
                sink.sync()
            self.checkpoint.save(stage, state)

        try:
            with closing(schedule.outcomes(start, alone)) as outcomes:
                for result in outcomes:
                    if result is not None:
                        yield (result := totals.filtered(result))
                        totals.add(result)
                    began, slots = time.monotonic(), len(schedule)
                    is_due = began > due or not slots
                    if self.checkpoint and (is_due or (slots < FEW_SLOTS and totals.is_small())):
                        pieces = [piece.to_json() for piece in schedule.pending()]
                        state = {"pieces": pieces, "output": sink and sink.mark()}
                        state |= totals.to_json() | {"leaders": sorted(job.leaders)}
                    if state and is_due:
                        save()
                        state, due = None, _next_save(began)
                    if reporter:
                        reporter.place = job.place_of(next(schedule.pending())) if slots else None
                        reporter.update(
                            totals.count if finds_objects else 0, schedule.busy_seconds, self
                        )
        finally:
            if state:
                with suppress(OSError):
                    save()
        if reporter and finds_objects:
            reporter.send(totals.count, 1.0)

    def _workers(self, work: Any) -> Any:
        from satenum.runs.sharing.workers import Workers

        return Workers(work, self.options, self)

    def _reporter(self, job: Job | None, before: int) -> Any:
        if not self.options.progress:
            return None
        from satenum.runs.progress import Reporter

        return Reporter(self.options.progress, job, self.options.part, before)


def _next_save(began: float) -> float:
    """When to save again, after a save that began then."""
    return began + max(SAVE_SECONDS, (time.monotonic() - began) / SAVING_SHARE)
