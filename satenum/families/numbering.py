"""The objects of a family: all of them, any one, those at given places, and random ones.

The list is that of the engine "auto". A family's `Ranking` finds a place at once, a native search
passes over the subtrees that it can count, and otherwise the list is gone through.
"""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from contextvars import copy_context
from typing import TYPE_CHECKING, Any

import numpy as np

from satenum.engines.merging.strategy import ByMerging
from satenum.engines.problem import Problem
from satenum.engines.tree import Subtree, native_search_of, open_search
from satenum.methods import Ranking, Sampler
from satenum.objects.solution import cells_in
from satenum.runs import execution
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.planner import basic_strategy, obstacle_to_a_challenge
from satenum.runs.run import Run, Sink
from satenum.runs.survey import Commitments
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.deadline import OutOfMemory, OutOfTime
from satenum.support.errors import InputError, NoObject, TooLarge
from satenum.support.parameters import seeded, shown, whole_number

if TYPE_CHECKING:
    from random import Random

    from satenum.runs.finding import Found


def check_listing(problem: Problem, start: Any, options: Options) -> None:
    """Refuse at once an engine that cannot list, or cannot begin with object number `start`."""
    basic = basic_strategy(problem, "list", options)
    if whole_number("start", start, least=0) and not problem.reason:
        if options.part.parts > 1:
            raise InputError("objects are numbered in the whole list, so a part takes no start")
        if basic.order != basic_strategy(problem, "list", Options()).order:
            raise InputError("objects are numbered in the order of the engine 'auto'; use that")


def listing_job(problem: Problem, run: Run, **more: Any) -> Job:
    return execution.start(problem, "list", run, **more).job


def batches(problem: Problem, start: int, options: Options) -> Generator[Batch, None, None]:
    """Wrong arguments are refused at once. The run starts with the first request."""
    check_listing(problem, start, options)

    def lazily() -> Generator[Batch, None, None]:
        with Run(options) as run:
            yield from batches_from(int(start), listing_job(problem, run), run)

    return _in_its_own_context(lazily())


def _in_its_own_context(found: Generator[Batch, None, None]) -> Generator[Batch, None, None]:
    """Run a generator with its own context variables.

    Otherwise the run's deadline would be in force for whatever the caller does between two batches.
    """
    context = copy_context()
    try:
        while (batch := context.run(next, found, None)) is not None:
            yield batch
    finally:
        context.run(found.close)


def batches_from(
    start: int, job: Job, run: Run, sink: Sink | None = None
) -> Generator[Batch, None, None]:
    if start and (search := _numbered_search(job)):
        yield from run.results(job, _pieces_from(start, search, job.problem, run), sink)
        return
    if start and run.checkpoint:
        raise InputError(
            "only the canonical list of a built-in search takes both a start and a checkpoint"
        )
    with closing(run.results(job, sink=sink)) as found:
        for batch in found:
            if start < len(batch):
                yield batch[start:]
            start = max(start - len(batch), 0)


def unrank(problem: Problem, number: int, options: Options) -> bytes:
    ranks = [whole_number("the number", number, least=0)]
    with Run(options) as run:
        for cells in objects_at(ranks, problem, run):
            return cells
    raise InputError(f"the list ends before object number {shown(number)}")


def objects_at(ranks: Iterable[int], problem: Problem, run: Run) -> Iterator[bytes]:
    """For ascending ranks, as far as they go before the list ends."""
    job = listing_job(problem, run)
    if ranking := problem.method(Ranking):
        objects = (ranking.unrank(rank, run) for rank in ranks)
        yield from (problem.layout.cells_of(found) for found in objects if found is not None)
    elif search := _numbered_search(job):
        passed = 0
        out = np.empty((1, problem.layout.size), dtype=np.uint8)
        for rank in ranks:
            _skip(search, rank - passed, run)
            while not search.advance(out, run.expired):
                if search.done:
                    return
                run.check()
            passed = rank + 1
            yield out.tobytes()
    else:
        with closing(run.results(job)) as found:
            batch, end = np.zeros((0, 0), dtype=np.uint8), 0
            for rank in ranks:
                while rank >= end:
                    if (following := next(found, None)) is None:
                        return
                    batch, end = following, end + len(following)
                yield batch[rank - end].tobytes()


def rank(problem: Problem, solution: object, options: Options) -> int:
    with Run(options) as run:
        job = listing_job(problem, run)
        cells = cells_in(problem.layout, solution)
        if cells is not None and (number := _rank(cells, job, run)) is not None:
            return number
    raise InputError(f"{shown(solution)} is not one of this family's objects")


def _rank(cells: bytes, job: Job, run: Run) -> int | None:
    passed = 0
    if ranking := job.problem.method(Ranking):
        return ranking.rank(cells, run)
    if search := _numbered_search(job):
        met = False
        while not search.done:
            run.check()
            found, met = search.approach(cells, run.expired)
            passed += found
        return passed if met else None
    with closing(run.results(job)) as listed:
        for batch in listed:
            for row in np.flatnonzero((batch == np.frombuffer(cells, np.uint8)).all(axis=1)):
                return passed + int(row)
            passed += len(batch)
    return None


def _numbered_search(job: Job) -> Any:
    """The job's search at its start, if it is native and lists in the order of the family."""
    search = native_search_of(job.first) if job.first.order == "its tree" else None
    return search and open_search(job.problem, search)


def _pieces_from(start: int, search: Any, problem: Problem, run: Run) -> list[Any]:
    ranking = problem.method(Ranking)
    if not ranking or not ranking.path:
        _skip(search, start, run)
    elif (first := ranking.unrank(start, run)) is None:
        return []
    elif not search.seek((0, 0, *ranking.path(problem.layout.cells_of(first))), run.expired):
        raise OutOfTime
    return [] if search.done else [Subtree().at(search.position())]


def _skip(search: Any, count: int, run: Run) -> None:
    while count and not search.done:
        run.check()
        count -= search.advance(None, run.expired, min(count, 1 << 62))


MAX_SAMPLE = 10_000_000


def find(problem: Problem, options: Options) -> "Found | None":
    from satenum.runs import finding  # A list starts without it.

    with Run(options) as run:
        return finding.find_one(
            execution.start(problem, "find", run), run, finding.CANONICAL_SECONDS
        )


def sample(problem: Problem, size: int, seed: object, options: Options) -> Batch:
    if (size := whole_number("size", size, least=0)) > MAX_SAMPLE:
        raise InputError(f"a sample of {shown(size)} is past the limit of {MAX_SAMPLE:,}")
    layout, rng = problem.layout, seeded(seed)
    with Run(options) as run:
        if not size or problem.reason:
            drawn = layout.batch_of([])
        elif sampler := problem.method(Sampler):
            drawn = layout.batch_of(sampler.draw(size, rng, run))
            drawn = problem.with_checked_group(run).selection.canonical(drawn, run)
        else:
            drawn = _drawn(problem, size, rng, run)
    if len(drawn) < size:
        raise NoObject("no such object exists, so none can be drawn")
    return drawn


def _drawn(problem: Problem, size: int, rng: "Random", run: Run) -> Batch:
    """The way depends on no race between engines, so a seed always gives the same objects."""
    obstacle = obstacle_to_a_challenge(problem, run.options, Commitments())
    is_usable = problem.labelled and not (obstacle or problem.method(Ranking))
    merging = ByMerging(problem) if is_usable else None
    total = (
        None if merging and merging.is_faster else execution.start(problem, "count", run).total()
    )
    if merging and (total is None or total > tuning.LONG_LIST):
        with suppress(TooLarge, OutOfMemory):
            if (found := merging.count().sample(size, rng, run)) is not None:
                return found
    if total is None:
        total = execution.start(problem, "count", run).total()
    ranks = [rng.randrange(total) for _ in range(size if total else 0)]
    distinct = sorted(set(ranks))
    objects = dict(zip(distinct, objects_at(distinct, problem, run), strict=True))
    return problem.layout.batch_of(objects[rank] for rank in ranks)
