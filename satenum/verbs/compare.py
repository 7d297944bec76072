"""The cross-check: several engines on one problem, held against each other and the mass formula."""

import time
from collections import Counter
from collections.abc import Iterable
from contextlib import closing, suppress

from satenum.plans import plan
from satenum.plans.execution import start, total
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.digest import Digest, in_bucket
from satenum.support.errors import Incomplete, InputError, TooLarge
from satenum.verbs.comparison import Comparison, Difference, EngineRun
from satenum.verbs.mass import mass_check, mass_of
from satenum.verbs.numbering import listing_job

MASS_SECONDS = 1.0  # for the other side of the mass formula, or a quarter of the engines' time


def compare(problem: Problem, engines: Iterable[str] | None, options: Options) -> Comparison:
    # A model that is too large, or too slow to build, is for each engine to report.
    with suppress(OutOfTime, TooLarge):
        problem = problem.with_checked_group(Deadline(options.seconds))
    runs, digests = [], {}
    for name in _checked(engines, problem):
        digests[name] = Digest()
        runs.append(_run(name, problem, digests[name], options))
    spent = sum(run.seconds for run in runs if run.finished)
    budget = min(options.seconds, max(MASS_SECONDS, spent / 4))
    masses = [run.mass for run in runs if run.mass is not None]
    mass, why_not = mass_check(problem, masses, budget)
    listed = [run for run in runs if run.digest]
    difference = None
    if odd := next((run for run in listed if run.digest != listed[0].digest), None):
        first, second = listed[0].engine, odd.engine
        bucket = digests[first].differing_bucket(digests[second])
        with suppress(Incomplete):
            longer = options._replace(seconds=2 * options.seconds)
            difference = _trace(problem, (first, second), bucket, longer)
    return Comparison(tuple(runs), mass, difference, _invariance(problem), why_not)


def _invariance(problem: Problem) -> str | None:
    if not problem.guard:
        return None if problem.labelled else "vouched"
    return problem.guard.finding.status.name.lower().replace("_", " ")


def _checked(engines: Iterable[str] | None, problem: Problem) -> list[str]:
    if engines is None:
        usable = [
            w for w in plan.engines(problem, "count").values() if not (w.obstacle or w.on_request)
        ]
        return [way.engine for way in sorted(usable, key=lambda way: "list" not in way.goals)]
    if isinstance(engines, str) or not isinstance(engines, Iterable):
        raise InputError("engines must be a list of names, such as ['dfs', 'sat']")
    names = list(engines)
    for name in names:
        plan.main_way(problem, "count", Options(engine=name))
    if "auto" in names or len(set(names)) < max(2, len(names)):
        raise InputError("a comparison needs two or more different engines, each by its own name")
    return names


def _run(name: str, problem: Problem, digest: Digest, options: Options) -> EngineRun:
    run, began = Run(options._replace(engine=name)), time.monotonic()
    try:
        with run:
            if "list" not in plan.main_way(problem, "count", run.options).goals:
                count = total(start(problem, "count", run), run)
                labelled = count if problem.labelled else None
                return EngineRun(name, count, None, labelled, time.monotonic() - began, count)
            mass = 0
            with closing(run.results(listing_job(problem, run))) as batches:
                for batch in batches:
                    digest.add(batch)
                    mass += mass_of(problem, batch, run)
    except (Incomplete, TooLarge) as stop:
        note = f"{stop.cause} stopped it" if isinstance(stop, Incomplete) else str(stop)
        return EngineRun(name, None, None, None, time.monotonic() - began, run.found, note)
    return EngineRun(name, run.found, digest.hex(), mass, time.monotonic() - began, run.found)


def _trace(
    problem: Problem, names: tuple[str, str], bucket: int, options: Options
) -> Difference | None:
    """Run two engines again, keeping only a bucket of vectors on which their digests differ."""
    found = []
    for name in names:
        with Run(options._replace(engine=name)) as run:
            batches = run.results(listing_job(problem, run))
            found.append(Counter(row.tobytes() for b in batches for row in in_bucket(b, bucket)))
    first, second = found
    for cells in (first - second) + (second - first):
        times = dict(zip(names, (first[cells], second[cells]), strict=True))
        return Difference(problem.solution(cells), times)
    return None
