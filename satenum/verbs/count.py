"""The verbs `count` and `stats`, which add up what a run yields."""

from collections import Counter
from typing import TYPE_CHECKING

from satenum.methods import Facts
from satenum.problems.problem import Problem
from satenum.runs.counting import faster_count, is_on_vertices
from satenum.runs.job import Job
from satenum.runs.options import POLARITY, Options
from satenum.runs.run import Run

if TYPE_CHECKING:
    from satenum.solutions.statistics import Statistics


def count(problem: Problem, engine: object, polarity: object, options: Options) -> int:
    """Parts and checkpoints must not depend on the clock, so with them the polarity is fixed.

    A part is that of the list. A checkpoint goes on with the search that it began with.
    """
    with Run(options) as run:
        if POLARITY.check("polarity", polarity) == "zeros" and not problem.reason:
            from satenum.runs.polarity import complement  # which most counts start without

            problem = complement(problem.admitted(run), run)
        stored = {"polarity": "zeros"} if problem.complemented else {}
        job = run.start(Job.chosen(engine, problem, "count", options.part.parts), **stored)
        if options.part.parts > 1 or polarity != "auto":
            return int(run.total(job))
        if not (run.checkpoint and run.checkpoint.load("main")) and (
            faster := faster_count(job, run)
        ):
            return int(run.total(faster, stage="faster count"))
        if job.engine.name == "auto" and not options.checkpoint and is_on_vertices(problem):
            from satenum.runs.polarity import count_either_way

            return count_either_way(job, run)
        return int(run.total(job))


def stats(problem: Problem, engine: object, options: Options) -> "Statistics":
    from satenum.solutions.statistics import Statistics  # which a count starts without

    classes, orders = problem.up_to_symmetry(), Counter[int]()
    with Run(options) as run:
        tally = run.total(run.start(Job.chosen(engine, classes, "tally")))
    for (order, *_), times in tally.items():
        orders[order] += times
    plain = Statistics(classes.layout.symmetry.order, dict(sorted(orders.items())))
    return facts.report(tally, plain) if (facts := classes.method(Facts)) else plain
