"""The verbs that give numbers: `count`, `record`, `stats` and `estimate`."""

import math
from collections import Counter
from typing import TYPE_CHECKING, Any

import satenum
from satenum.engines.problem import Problem
from satenum.methods import Facts
from satenum.runs.execution import start
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import seconds
from satenum.support.errors import InputError
from satenum.support.parameters import seeded

if TYPE_CHECKING:
    from satenum.groups.statistics import Statistics
    from satenum.runs.estimate import Estimate


def count(problem: Problem, options: Options) -> int:
    with Run(options, says_share=True) as run:
        return int(start(problem, "count", run).total())


def record(problem: Problem, options: Options) -> dict[str, Any]:
    from satenum.runs.saving.identity import Subject, cut_of  # A plain count starts without it.
    from satenum.runs.saving.reads import Reads
    from satenum.runs.saving.records import new_record

    with Run(options, says_share=True) as run:
        subject = Subject(problem, run, reads := Reads())
        portfolio = start(problem, "count", run)
        release = run.checkpoint.release if run.checkpoint else satenum.__version__
        cut = cut_of(portfolio.plan, release) if options.part.parts > 1 else None
        number = int(portfolio.total())
    found = new_record(subject, number, run.methods, options.part, run.elapsed)
    return found | {"cut": cut, "files": reads.files}


def stats(problem: Problem, options: Options) -> "Statistics":
    from satenum.groups.statistics import Statistics  # A count starts without it.

    classes, orders = problem.counterpart() if problem.labelled else problem, Counter[int]()
    classes.layout.check_labelling()
    with Run(options, says_share=True) as run:
        if problem.labelled and not _stand_for_all_labellings(classes, run):
            raise InputError(
                "stats counts labelled objects from their classes, which needs a proof that the "
                "group preserves all constraints, and no prescribed automorphisms; use count, or "
                "the stats of the unlabelled family"
            )
        tally = start(classes, "tally", run).total()
    for (order, *_), times in tally.items():
        orders[order] += times
    plain = Statistics(classes.layout.symmetry.order, dict(sorted(orders.items())))
    return facts.report(tally, plain) if (facts := classes.method(Facts)) else plain


def _stand_for_all_labellings(classes: Problem, run: Run) -> bool:
    """Not with prescribed automorphisms, and perhaps not if the family breaks symmetry itself."""
    if classes.selection.isomorph_filter():
        return False
    if classes.is_known_invariant or classes.reason:
        return True
    return classes.with_checked_group(run).is_proved_invariant(run)


GRACE_SECONDS, GRACE_SHARE = 0.6, 0.08  # of further time, for the probe that is under way


def estimate(problem: Problem, length: object, seed: object, options: Options) -> "Estimate":
    from satenum.runs.estimate import Prober  # A count starts without it.

    if (probing := seconds(length)) == math.inf:
        raise InputError("the probes need a finite number of seconds")
    with Run(options) as run:
        job = start(problem, "estimate", run).job
        if problem.selection.isomorph_filter() or not job.has_pieces:
            raise InputError("this run cannot be cut into pieces, so it cannot be estimated")
        prober = Prober(job, seeded(seed))
        prober.run(probing, run.sooner(probing + max(GRACE_SECONDS, GRACE_SHARE * probing)))
        if found := prober.estimate():
            return found
        run.check()
        return prober.least()
