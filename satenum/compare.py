"""The cross-check: several engines on one problem, held against each other and the mass formula."""

import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass

from satenum.arrays import Batch
from satenum.deadline import Deadline, OutOfTime
from satenum.digest import Digest, in_bucket
from satenum.engines import applicable, choose
from satenum.engines.problem import Problem
from satenum.errors import InputError
from satenum.report import Comparison, Difference, MassCheck, Run
from satenum.solution import Solution

MASS_SECONDS = 1.0  # for the other side of the mass formula, or a quarter of the engines' time


@dataclass
class _Tally:
    """What is known of the objects that an engine has listed so far."""

    count: int = 0
    mass: int = 0  # the number of labelled objects that they stand for

    def add(self, problem: Problem, batch: Batch, deadline: Deadline) -> None:
        self.count += len(batch)
        if problem.labelled:
            self.mass += len(batch)
        else:
            group = problem.layout.symmetry
            orders = Counter(group.aut_orders(batch, deadline))
            self.mass += sum(group.order // order * times for order, times in orders.items())


def compare(
    problem: Problem,
    counterpart: Problem,
    engines: Iterable[str] | None,
    time_limit: float,
    read: Callable[[bytes], Solution],
) -> Comparison:
    """`counterpart` is the labelled problem of an unlabelled one, and the other way round."""
    runs, digests = [], {}
    for name in _checked(engines, problem):
        digests[name] = Digest()
        runs.append(_run(name, problem, digests[name], time_limit))
    budget = min(time_limit, max(MASS_SECONDS, sum(r.seconds for r in runs if r.finished) / 4))
    mass = _mass_check(counterpart, budget) if any(run.mass is not None for run in runs) else None
    listed = [run for run in runs if run.digest]
    difference = None
    if odd := next((run for run in listed if run.digest != listed[0].digest), None):
        first, second = listed[0].engine, odd.engine
        bucket = digests[first].differing_bucket(digests[second])
        with suppress(OutOfTime):
            difference = _trace(problem, (first, second), bucket, time_limit, read)
    return Comparison(tuple(runs), mass, difference)


def _checked(engines: Iterable[str] | None, problem: Problem) -> list[str]:
    if engines is None:
        return sorted(applicable(problem, listing=False), key=lambda name: name == "formula")
    if isinstance(engines, str) or not isinstance(engines, Iterable):
        raise InputError("engines must be a list of names, such as ['dfs', 'sat']")
    names = list(engines)
    for name in names:
        choose(name, problem, listing=False)
    if "auto" in names or len(set(names)) < max(2, len(names)):
        raise InputError("a comparison needs two or more different engines, each by its own name")
    return names


def _run(name: str, problem: Problem, digest: Digest, time_limit: float) -> Run:
    tally, deadline, began = _Tally(), Deadline(time_limit), time.monotonic()
    engine = choose(name, problem, listing=False)
    try:
        if not engine.lists:
            count = sum(engine.counts(problem, deadline))
            mass = count if problem.labelled else None
            return Run(name, count, None, mass, time.monotonic() - began, count)
        with closing(engine.batches(problem, deadline)) as batches:
            for batch in batches:
                digest.add(batch)
                tally.add(problem, batch, deadline)
    except (OutOfTime, InputError) as stop:
        note = f"{deadline.cause(stop)} stopped it" if isinstance(stop, OutOfTime) else str(stop)
        return Run(name, None, None, None, time.monotonic() - began, tally.count, note)
    return Run(name, tally.count, digest.hex(), tally.mass, time.monotonic() - began, tally.count)


def _mass_check(counterpart: Problem, budget: float) -> MassCheck | None:
    """The labelled count by way of the other problem, if the fastest engine gets it in time."""
    circular = not isinstance(counterpart.counter, str) and counterpart.counter.by_classes
    name = applicable(counterpart, listing=circular or not counterpart.labelled)[0]
    engine, deadline = choose(name, counterpart, listing=False), Deadline(budget)
    try:
        if counterpart.labelled:
            total = sum(engine.counts(counterpart, deadline))
            return MassCheck(total, f"a labelled count by {name}")
        tally = _Tally()
        with closing(engine.batches(counterpart, deadline)) as batches:
            for batch in batches:
                tally.add(counterpart, batch, deadline)
        return MassCheck(tally.mass, f"the {tally.count} symmetry classes by {name}")
    except (OutOfTime, InputError):
        return None


def _trace(
    problem: Problem,
    names: tuple[str, str],
    bucket: int,
    time_limit: float,
    read: Callable[[bytes], Solution],
) -> Difference | None:
    """Run two engines again, keeping only a bucket of vectors on which their digests differ."""
    first, second = (
        Counter(
            row.tobytes()
            for batch in choose(name, problem, listing=True).batches(
                problem, Deadline(2 * time_limit)
            )
            for row in in_bucket(batch, bucket)
        )
        for name in names
    )
    for cells in (first - second) + (second - first):
        return Difference(read(cells), dict(zip(names, (first[cells], second[cells]), strict=True)))
    return None
