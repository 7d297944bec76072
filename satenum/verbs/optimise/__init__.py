"""The best object of a family. It starts from a good one, and CP-SAT improves and proves it."""

import dataclasses
import math
import time
from contextlib import suppress
from typing import Any, Generic

from satenum.problems.problem import Problem
from satenum.runs.options import Closing, Options
from satenum.runs.run import Run
from satenum.solutions.solution import S, as_found
from satenum.solvers.cp_thread import SolverThread
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete, TooLarge
from satenum.verbs.find import CANONICAL_SECONDS, by_portfolio, canonical_if_quick
from satenum.verbs.optimise.networks import Start, network_of
from satenum.verbs.optimise.rounds import Rounds
from satenum.verbs.optimise.standing import Standing
from satenum.verbs.optimise.weights import Objective

FINDING_SECONDS = 2  # for a first object, or a third of the time limit if that is less
REPORT_SECONDS = 0.2


@dataclasses.dataclass(frozen=True)
class Optimum(Generic[S]):
    """`value` is an int if the weights are. It is not `proven` if the time limit came first.

    No object has a value beyond `bound`: below it for a minimum, or above it for a maximum.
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


def optimise(problem: Problem, given: Any, sign: int, options: Options) -> Optimum[Any] | None:
    objective = Objective(problem, given, sign)
    if problem.reason:
        return None
    standing = Standing(objective.costs)
    with Run(options) as run:
        try:
            _improve(problem.admitted(run), standing, objective, run)
        except OutOfTime:
            if standing.best is None:
                raise
    proven, bound, best = standing.proven, standing.bound, standing.best
    if best is None:
        return None
    found = canonical_if_quick(problem, best[None], Deadline(CANONICAL_SECONDS))
    solution = as_found(problem.solution(found.cells.tobytes()), found.canonical)
    value = objective.value(found.cells)
    return Optimum(solution, value, proven, value if proven else objective.bound(int(bound)))


def _improve(problem: Problem, standing: Standing, objective: Objective, run: Run) -> None:
    tight, floors, began = problem.tight(), None, time.monotonic()
    stated = tight.as_stated(run)
    if (network := network_of(stated)) and not problem.layout.rigid:
        floors = Start(network, stated, standing).floors(run)
    if standing.best is None:
        seconds = min(run.left / 3, FINDING_SECONDS)
        with suppress(Incomplete, TooLarge), Run(Options(max(seconds, 0))) as finding:
            if found := by_portfolio(problem, None, True, finding, patience=0):
                standing.offer(found.cells)
            else:
                standing.raise_bound(math.inf)
    if standing.proven:
        return
    thread, reported = SolverThread(Rounds(tight, stated, standing, network, floors).run), 0.0
    try:
        thread.start()
        while not thread.poll(run):
            seconds, best = time.monotonic() - began, standing.best
            if run.options.progress and best is not None and seconds > reported + REPORT_SECONDS:
                value, bound = objective.value(best), objective.bound(int(standing.bound))
                share, count = min(max(1 - _gap(value, bound), 0), 0.999), standing.improvements
                report, reported = Closing(count, seconds, count / seconds, share, None), seconds
                report.value, report.bound = value, bound
                run.options.progress(report)
    finally:
        thread.stop()
