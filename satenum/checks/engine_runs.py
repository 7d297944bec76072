"""One engine's run in a comparison: its list goes by, and leaves a digest and a mass."""

import time
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from satenum.checks.comparison import PROBABILISTIC, Difference, EngineRun
from satenum.checks.mass import mass_of
from satenum.engines.cubes import Cube
from satenum.engines.matching import MatchingWalker
from satenum.engines.pieces import Part
from satenum.engines.problem import Problem
from satenum.engines.sat import Sat
from satenum.engines.strategy import Strategy, Undivided
from satenum.engines.tree import OwnSearch
from satenum.runs.options import Options
from satenum.runs.planner import basic_strategy, job_for
from satenum.runs.run import Run
from satenum.runs.saving.identity import RunIdentity
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.digest import Digest, in_bucket
from satenum.support.errors import Incomplete, TooLarge
from satenum.support.process import announce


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

    def counted(self, engine: str, seconds: float) -> EngineRun:
        """By the search that `count` takes."""
        began, run = time.monotonic(), self._run(engine, seconds)
        try:
            with run:
                job = job_for(self.problem, "count", engine, run)
                count = run.total(job, f"count by {engine}")
        except (Incomplete, TooLarge) as stop:
            return unfinished(engine, began, 0, stop)
        mass = count if self.problem.labelled else None
        self.methods.setdefault(engine, run.methods)
        note = PROBABILISTIC if job.first.is_probabilistic else ""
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
        part = self._options.part if self._is_filtered else Part()
        self.current = run = Run(self._options._replace(seconds=seconds, part=part))
        basic = basic_strategy(self.problem, "count", Options(engine=engine))
        if self._identity and not is_a_generator(basic):
            run.open_checkpoint(self._identity, self.problem)
        return run

    def _batches(
        self, engine: str, run: Run, sink: ListSoFar | None
    ) -> Generator[Batch, None, None]:
        job = job_for(self.problem, "list", engine, run)
        pieces: list[Any] | None = self._part(run)
        if pieces is not None and isinstance(job.first, OwnSearch):
            job = replace(job, own_walker=partial(MatchingWalker, job.first, pieces))
            pieces = job.walker().pieces(Part(), run)
        yield from run.results(job, pieces, sink, f"list by {engine}")

    @property
    def _is_filtered(self) -> bool:
        """An isomorph filter makes parts that are the same for every engine."""
        return self._options.part.parts > 1 and bool(self.problem.selection.isomorph_filter())

    def _part(self, deadline: Deadline) -> list[Cube] | None:
        """The cubes of the part, which are those of `sat`. None stands for the whole problem."""
        if self._cubes is None and self._options.part.parts > 1 and not self._is_filtered:
            walker = Sat(self.problem).walker("list")
            self._cubes = walker.pieces(self._options.part, deadline)
        return self._cubes


def is_a_generator(strategy: Strategy) -> bool:
    """Whether it lists, but has no pieces."""
    return isinstance(strategy, Undivided) and strategy.can_list


def unfinished(engine: str, began: float, found: int, cause: Exception | str) -> EngineRun:
    note = f"{cause.cause} stopped it" if isinstance(cause, Incomplete) else str(cause)
    return EngineRun(engine, None, None, None, time.monotonic() - began, found, note)
