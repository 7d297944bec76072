"""The best object of a family. It starts from a good one, and CP-SAT improves and proves it."""

import dataclasses
import math
import time
from typing import Any, Generic

from satenum.engines.optimise.incumbent import Incumbent
from satenum.engines.problem import Problem
from satenum.families.weights import Objective
from satenum.objects.solution import S, as_found
from satenum.runs import finding
from satenum.runs.execution import start
from satenum.runs.options import Closing, Options
from satenum.runs.run import Run
from satenum.support.deadline import Deadline, OutOfTime

REPORT_SECONDS = 0.2


@dataclasses.dataclass(frozen=True)
class Optimum(Generic[S]):
    """The best `solution` that was found, with its `value`, which is an int if the weights are.

    It is not `proven` if the time limit came first. No object has a value beyond `bound`: below it
    for a minimum, or above it for a maximum.
    """

    solution: S
    value: int | float
    proven: bool
    bound: int | float = dataclasses.field(default=math.nan, compare=False)

    @property
    def gap(self) -> float:
        """The distance from the value to the bound, as a share of the value."""
        return _gap(self.value, self.bound)


def _gap(value: float, bound: float) -> float:
    return 0.0 if value == bound else abs(value - bound) / abs(value) if value else math.inf


def optimise(
    problem: Problem, given: Any, sign: int, options: Options, constant: int = 0
) -> Optimum[Any] | None:
    objective = Objective(problem, given, sign, constant)
    if problem.reason:
        return None
    incumbent = Incumbent(objective.costs, _Reporter(objective, options))
    with Run(options) as run:
        try:
            start(problem, "optimise", run).improve(incumbent)
        except OutOfTime:
            if incumbent.best is None:
                raise
    proven, bound, best = incumbent.proven, incumbent.bound, incumbent.best
    if best is None:
        return None
    found = finding.canonical_if_quick(problem, best[None], Deadline(finding.CANONICAL_SECONDS))
    solution = as_found(problem.solution(found.cells.tobytes()), found.canonical)
    value = objective.value(found.cells)
    return Optimum(solution, value, proven, value if proven else objective.bound(int(bound)))


class _Reporter:
    """Passes the incumbent on to the user's `progress`, a few times a second at most."""

    def __init__(self, objective: Objective, options: Options) -> None:
        self._objective, self._progress = objective, options.progress
        self._began = self._last = time.monotonic()

    def __call__(self, incumbent: Incumbent) -> None:
        now, best = time.monotonic(), incumbent.best
        if not self._progress or best is None or now < self._last + REPORT_SECONDS:
            return
        self._last, seconds, count = now, now - self._began, incumbent.improvements
        value, bound = self._objective.value(best), self._objective.bound(int(incumbent.bound))
        share = min(max(1 - _gap(value, bound), 0), 0.999)
        report = Closing(count, seconds, count / seconds, share, None)
        report.value, report.bound = value, bound
        self._progress(report)
