"""Searching the complemented cells, which is the same as trying zeros first.

The classes are as many either way, but the search trees can differ greatly in size.
"""

import dataclasses
import math
import time
from bisect import bisect
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from functools import partial
from typing import Any

from satenum.cells.layout import StructureLayout
from satenum.engines import engine_named
from satenum.engines.base import announce
from satenum.invariance.finding import Status
from satenum.model.complement import complemented
from satenum.problems.problem import Problem
from satenum.runs.job import Job
from satenum.runs.run import Run
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.symmetry.relabelling import TriangularRelabelling

FIRST_TURN = 0.25  # seconds of counting before the other polarity gets any time ...
SHARE = 0.06  # ... and its share from then on
CLEAR_LEAD = 3  # how many times the objects it must have found in the same time, to take over
LEAST_EVIDENCE = 20  # objects
MANY_A_SECOND = 20_000  # With so many objects, the time goes on them and not on dead ends.


def complement(problem: Problem, deadline: Deadline) -> Problem:
    """Of an admitted problem. It is refused where it might have another number of classes."""
    layout = problem.layout
    fits = not isinstance(layout, StructureLayout) and not problem.batch_filter()
    if not fits or layout.symmetry._one_hot or isinstance(layout.symmetry, TriangularRelabelling):
        raise InputError("this family's group knows its cells only with polarity 'ones'")
    model = problem.as_stated(deadline)
    status = problem.invariance(model, deadline)
    if not problem.labelled and status not in (Status.PROVED, Status.TESTED):
        raise InputError("polarity 'zeros' needs a group that preserves all the constraints")
    guard = problem.guard if status is Status.TESTED else None
    stated = None if model.checks else complemented(model)
    return dataclasses.replace(problem, complemented=True, methods=(), stated=stated, guard=guard)


def count_either_way(job: Job, run: Run) -> int:
    """Count graphs or digraphs with the polarity that looks better, and let the other compete.

    The rival has a small share of the time. It may finish first, or take over if it finds objects
    far faster. Random probes of the two trees would be cheaper, but they are too uneven to decide.
    """
    problem = job.problem.keeping(job.problem.as_stated(run))
    zeros_first = _degrees_only_bounded_below(problem, run)

    def turned(zeros: bool) -> Job | None:
        with suppress(InputError):
            return job._replace(problem=complement(problem, run) if zeros else problem)
        return None

    if not (leader := turned(zeros_first)):
        return int(run.total(job))
    if zeros_first:
        announce("auto tries zeros first")
    spent, history = 0.0, [(0.0, 0)]  # what the leader had found by each time
    with closing(run.results(leader)) as results, closing(_Rival(turned, not zeros_first)) as rival:
        for seconds, _ in _timed(results):
            history.append((spent := spent + seconds, run.found))
            if run.found > MANY_A_SECOND * spent or rival.spent >= SHARE * (spent - FIRST_TURN):
                continue
            if rival.step(run):
                return rival.found
            then = history[min(bisect(history, (rival.spent, 0)), len(history) - 1)][1]
            if rival.found > max(CLEAR_LEAD * then, LEAST_EVIDENCE, run.found / 2):
                break
        else:
            return run.found
    assert rival.job
    announce(f"auto starts again with {'ones' if zeros_first else 'zeros'} first")
    run.found = 0
    return int(run.total(rival.job))


def _degrees_only_bounded_below(problem: Problem, deadline: Deadline) -> bool:
    """With zeros first, a search starts at a vertex of least degree, and otherwise of greatest.

    The end at which the degrees are bounded leaves it the fewer cases.
    """
    n = math.isqrt(problem.layout.size)
    rows = [
        total for total in problem.as_stated(deadline).sums if n - 1 <= len(total.literals) <= n
    ]
    rows = [row for row in rows if ((row.literals > 0) & (row.literals <= n * n)).all()]
    return len(rows) >= n > 0 and all(row.high == row.weights.sum() for row in rows)


def _timed(results: Iterator[Any]) -> Iterator[tuple[float, Any]]:
    began = time.monotonic()
    for result in results:
        yield time.monotonic() - began, result
        began = time.monotonic()


class _Rival:
    """A count on this core, which starts at its first step."""

    def __init__(self, turned: Callable[[bool], Job | None], zeros: bool) -> None:
        self._start = partial(turned, zeros)
        self._results: Generator[int, None, None] | None = None
        self.job: Job | None = None
        self.spent, self.found = 0.0, 0

    def step(self, run: Run) -> bool:
        """Count for a moment, and return whether the count is whole."""
        began = time.monotonic()
        if not self._results:
            self.job = self._start()
            if not self.job:
                self.spent = math.inf
                return False
            self._results = engine_named("dfs", self.job.problem).results(*self.job[1:], run)
        more = next(self._results, None)
        self.spent, self.found = self.spent + time.monotonic() - began, self.found + (more or 0)
        return more is None

    def close(self) -> None:
        if self._results:
            self._results.close()
