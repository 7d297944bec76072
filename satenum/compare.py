"""The cross-check: several engines on one problem, held against each other and the mass formula."""

import dataclasses
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import closing, suppress
from typing import Any

from satenum.arrays import Batch
from satenum.deadline import Deadline, OutOfTime
from satenum.definition import Definition
from satenum.digest import Digest, in_bucket
from satenum.engines import applicable, choose
from satenum.engines.problem import Problem
from satenum.errors import Incomplete, InputError, TooLarge
from satenum.report import Comparison, Difference, EngineRun, MassCheck
from satenum.runs.options import Options
from satenum.runs.run import Run

MASS_SECONDS = 1.0  # for the other side of the mass formula, or a quarter of the engines' time


def compare(family: Definition[Any], engines: Iterable[str] | None, options: Options) -> Comparison:
    problem, runs, digests = family._problem, [], {}
    for name in _checked(engines, problem):
        digests[name] = Digest()
        runs.append(_run(name, problem, digests[name], options))
    spent = sum(run.seconds for run in runs if run.finished)
    mass = None
    if any(run.mass is not None for run in runs):
        with suppress(OutOfTime, InputError):
            budget = min(options.seconds, max(MASS_SECONDS, spent / 4))
            mass = _mass_check(
                problem, family._with(not family.labelled)._problem, Deadline(budget)
            )
    listed = [run for run in runs if run.digest]
    difference = None
    if odd := next((run for run in listed if run.digest != listed[0].digest), None):
        first, second = listed[0].engine, odd.engine
        bucket = digests[first].differing_bucket(digests[second])
        with suppress(Incomplete):
            longer = dataclasses.replace(options, seconds=2 * options.seconds)
            difference = _trace(family, (first, second), bucket, longer)
    return Comparison(tuple(runs), mass, difference)


def _checked(engines: Iterable[str] | None, problem: Problem) -> list[str]:
    if engines is None:
        usable = [name for name, _ in applicable(problem, listing=False) if name != "ganak"]
        return sorted(usable, key=lambda name: name == "formula")
    if isinstance(engines, str) or not isinstance(engines, Iterable):
        raise InputError("engines must be a list of names, such as ['dfs', 'sat']")
    names = list(engines)
    for name in names:
        choose(name, problem, listing=False)
    if "auto" in names or len(set(names)) < max(2, len(names)):
        raise InputError("a comparison needs two or more different engines, each by its own name")
    return names


def _mass(problem: Problem, batch: Batch, deadline: Deadline) -> int:
    """The number of labelled objects that these stand for."""
    if problem.labelled:
        return len(batch)
    group = problem.layout.symmetry
    orders = Counter(group.aut_orders(batch, deadline))
    return sum(group.order // order * times for order, times in orders.items())


def _run(name: str, problem: Problem, digest: Digest, options: Options) -> EngineRun:
    engine, run, began = choose(name, problem, listing=False), Run(options), time.monotonic()
    try:
        with run.guarded():
            if not engine.lists:
                count = sum(run.results(engine, problem, "count"))
                labelled = count if problem.labelled else None
                return EngineRun(name, count, None, labelled, time.monotonic() - began, count)
            mass = 0
            with closing(run.results(engine, problem, "list")) as batches:
                for batch in batches:
                    digest.add(batch)
                    mass += _mass(problem, batch, run)
    except (Incomplete, TooLarge) as stop:
        note = f"{stop.cause} stopped it" if isinstance(stop, Incomplete) else str(stop)
        return EngineRun(name, None, None, None, time.monotonic() - began, run.found, note)
    return EngineRun(name, run.found, digest.hex(), mass, time.monotonic() - began, run.found)


def _mass_check(problem: Problem, other: Problem, deadline: Deadline) -> MassCheck | None:
    """The labelled count by way of the labelled problem if this one is not, and the other way."""
    if problem.sieve() or other.sieve():
        return None
    circular = not isinstance(other.counter, str) and other.counter.by_classes
    for name, engine in applicable(other, listing=circular or not other.labelled):
        with suppress(TooLarge):
            if other.labelled:
                total = sum(engine.results(other, "count", deadline))
                return MassCheck(total, f"a labelled count by {name}")
            classes = mass = 0
            with closing(engine.results(other, "list", deadline)) as batches:
                for batch in batches:
                    classes, mass = classes + len(batch), mass + _mass(other, batch, deadline)
            return MassCheck(mass, f"the {classes} symmetry classes by {name}")
    return None


def _trace(
    family: Definition[Any], names: tuple[str, str], bucket: int, options: Options
) -> Difference | None:
    """Run two engines again, keeping only a bucket of vectors on which their digests differ."""
    problem, found = family._problem, []
    for name in names:
        with Run(options).guarded() as run:
            batches = run.results(choose(name, problem, listing=True), problem, "list")
            found.append(Counter(row.tobytes() for b in batches for row in in_bucket(b, bucket)))
    first, second = found
    for cells in (first - second) + (second - first):
        times = dict(zip(names, (first[cells], second[cells]), strict=True))
        return Difference(family._solution(cells), times)
    return None
