"""The verbs `count` and `stats`, which add up what a run yields."""

from collections import Counter
from typing import TYPE_CHECKING

from satenum.methods import Facts
from satenum.problem import Problem
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.run import Run

if TYPE_CHECKING:
    from satenum.statistics import Statistics


def count(problem: Problem, engine: object, options: Options) -> int:
    with Run(options) as run:
        return int(run.total(run.start(Job.chosen(engine, problem, "count", options.part.parts))))


def stats(problem: Problem, engine: object, options: Options) -> "Statistics":
    from satenum.statistics import Statistics  # which a count starts without

    classes, orders = problem.up_to_symmetry(), Counter[int]()
    with Run(options) as run:
        tally = run.total(run.start(Job.chosen(engine, classes, "tally")))
    for (order, *_), times in tally.items():
        orders[order] += times
    plain = Statistics(classes.layout.symmetry.order, dict(sorted(orders.items())))
    return facts.report(tally, plain) if (facts := classes.method(Facts)) else plain
