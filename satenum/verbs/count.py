"""The verbs `count` and `stats`, which add up what a run yields."""

from collections import Counter
from typing import TYPE_CHECKING, Any

from satenum.methods import Facts
from satenum.plans.execution import start, total
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.runs.run import Run

if TYPE_CHECKING:
    from satenum.solutions.statistics import Statistics


def count(problem: Problem, options: Options) -> int:
    with Run(options, says_share=True) as run:
        return int(total(start(problem, "count", run), run))


def record(problem: Problem, options: Options) -> dict[str, Any]:
    from satenum.runs.identity import Subject, cut_of  # which a plain count starts without
    from satenum.runs.reads import Reads
    from satenum.runs.records import new_record

    with Run(options, says_share=True) as run:
        subject = Subject(problem, run, reads := Reads())
        chosen = start(problem, "count", run)
        cut = cut_of(chosen.ways, problem) if options.part.parts > 1 else None
        number = int(total(chosen, run))
    found = new_record(subject, number, run.methods, options.part, run.elapsed)
    return found | {"cut": cut, "files": reads.files}


def stats(problem: Problem, options: Options) -> "Statistics":
    from satenum.solutions.statistics import Statistics  # which a count starts without

    classes, orders = problem.counterpart() if problem.labelled else problem, Counter[int]()
    classes.layout.check_labelling()
    with Run(options, says_share=True) as run:
        tally = total(start(classes, "tally", run), run)
    for (order, *_), times in tally.items():
        orders[order] += times
    plain = Statistics(classes.layout.symmetry.order, dict(sorted(orders.items())))
    return facts.report(tally, plain) if (facts := classes.method(Facts)) else plain
