"""One engine's run in a comparison: its list goes by, and leaves a digest and a mass."""

import time
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Any

from satenum.engines.base import Part, Request, Way, announce
from satenum.engines.cubes import Cube
from satenum.engines.matching import InCubes
from satenum.engines.sat import Sat
from satenum.engines.tree import OwnSearch
from satenum.plans.execution import leading_job
from satenum.plans.plan import main_way, plan
from satenum.problems.problem import Problem
from satenum.runs.identity import RunIdentity
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.digest import Digest, in_bucket
from satenum.support.errors import Incomplete, TooLarge
from satenum.verbs.comparison import PROBABILISTIC, Difference, EngineRun
from satenum.verbs.mass import mass_of


class ListSoFar:
    """What is known of a list so far. A checkpoint keeps it as the `Sink` of the run."""

    def __init__(self) -> None:
        self.digest = Digest()
        self.mass = 0
        self.is_resumed = False

    def mark(self) -> Any:
        return [self.digest.hex(), hex(self.mass)]

    def sync(self) -> None:
        """It is all in the mark."""

    def rewind(self, mark: Any) -> None:
        if mark:
            self.digest.resume(mark[0])
            self.mass, self.is_resumed = int(mark[1], 16), True


class EngineRunner:
    """Runs engines on one problem, or on one part that is the same objects for all of them."""

    def __init__(self, problem: Problem, options: Options, identity: RunIdentity | None) -> None:
        self.problem = problem
        self.lists: dict[str, ListSoFar] = {}
        self.methods: dict[str, dict[str, str]] = {}  # by engine, those that made its row
        self.current: Run | None = None
        self._options = options
        self._identity = identity
        self._cubes: list[Cube] | None = None

    def job(self, engine: str, goal: Any, deadline: Deadline) -> Job:
        return leading_job(plan(self.problem, goal, Options(engine=engine), deadline))

    def counted(self, engine: str, seconds: float) -> EngineRun:
        """By the search that `count` takes."""
        began, run = time.monotonic(), self._run(engine, seconds)
        try:
            with run:
                job = self.job(engine, "count", run)
                count = run.total(job, f"count by {engine}")
        except (Incomplete, TooLarge) as stop:
            return unfinished(engine, began, 0, stop)
        mass = count if self.problem.labelled else None
        self.methods.setdefault(engine, run.methods)
        note = PROBABILISTIC if job.way.is_probabilistic else ""
        return EngineRun(engine, count, None, mass, time.monotonic() - began, count, note)

    def listed(self, engine: str, goes_on: Callable[[Batch, int], bool]) -> EngineRun:
        """`goes_on` is given each batch and the number so far, and can end the run early."""
        began, run = time.monotonic(), self._run(engine, self._options.seconds)
        self.lists[engine] = listed = ListSoFar()
        try:
            with run, closing(self._batches(engine, run, listed)) as batches:
                for batch in batches:
                    listed.mass += mass_of(self.problem, batch, run)
                    listed.digest.add(batch)
                    if not goes_on(batch, run.found):
                        return unfinished(engine, began, run.found, "it would need far more time")
        except (Incomplete, TooLarge) as stop:
            return unfinished(engine, began, run.found, stop)
        seconds, self.methods[engine] = time.monotonic() - began, run.methods
        return EngineRun(engine, run.found, listed.digest.hex(), listed.mass, seconds, run.found)

    def difference(self, engines: tuple[str, str]) -> Difference | None:
        """Run two engines again, keeping only a bucket of vectors on which their digests differ."""
        again = EngineRunner(self.problem, self._options._replace(checkpoint=None), None)
        lists = self.lists
        if any(lists[engine].is_resumed for engine in engines):
            if not all(again.listed(engine, lambda *_: True).finished for engine in engines):
                return None
            lists = again.lists
        bucket, found = lists[engines[0]].digest.differing_bucket(lists[engines[1]].digest), []
        with suppress(Incomplete):
            for engine in engines:
                with again._run(engine, 2 * self._options.seconds) as run:
                    batches = again._batches(engine, run, None)
                    found.append(
                        Counter(bytes(row) for b in batches for row in in_bucket(b, bucket))
                    )
            first, second = found
            for cells in (first - second) + (second - first):
                times = dict(zip(engines, (first[cells], second[cells]), strict=True))
                return Difference(self.problem.solution(cells), times)
        return None

    def _run(self, engine: str, seconds: float) -> Run:
        announce(f"the engine is {engine}")
        part = self._options.part if self._is_sieved else Part()
        self.current = run = Run(self._options._replace(seconds=seconds, part=part))
        way = main_way(self.problem, "count", Options(engine=engine))
        if self._identity and not is_a_generator(way):
            run.open_checkpoint(self._identity, self.problem)
        return run

    def _batches(
        self, engine: str, run: Run, sink: ListSoFar | None
    ) -> Generator[Batch, None, None]:
        job = self.job(engine, "list", run)
        pieces: list[Any] | None = self._part(run)
        if pieces is not None and isinstance(job.way, OwnSearch):
            job = Job(way := InCubes(job.way, pieces), "list")
            pieces = way.walker("list").pieces(Part(), run)
        yield from run.results(job, pieces, sink, f"list by {engine}")

    @property
    def _is_sieved(self) -> bool:
        """A sieve makes parts that are the same for every engine."""
        return self._options.part.parts > 1 and bool(self.problem.selection.sieve())

    def _part(self, deadline: Deadline) -> list[Cube] | None:
        """The cubes of the part, which are those of `sat`. None stands for the whole problem."""
        if self._cubes is None and self._options.part.parts > 1 and not self._is_sieved:
            walker = Sat(Request(self.problem, "list")).walker("list")
            self._cubes = walker.pieces(self._options.part, deadline)
        return self._cubes


def is_a_generator(way: Way) -> bool:
    """Whether it lists, but has no pieces."""
    return "list" in way.goals and type(way).walker is Way.walker


def unfinished(engine: str, began: float, found: int, cause: Exception | str) -> EngineRun:
    note = f"{cause.cause} stopped it" if isinstance(cause, Incomplete) else str(cause)
    return EngineRun(engine, None, None, None, time.monotonic() - began, found, note)
