"""The verb `estimate`."""

import math

from satenum.plans.execution import leading_job, start
from satenum.problems.problem import Problem
from satenum.runs.estimate import Estimate, Prober
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import seconds
from satenum.support.errors import InputError
from satenum.support.parameters import seeded

GRACE_SECONDS, GRACE_SHARE = 0.6, 0.08  # of further time, for the probe that is under way


def estimate(problem: Problem, length: object, seed: object, options: Options) -> Estimate:
    if (probing := seconds(length)) == math.inf:
        raise InputError("the probes need a finite number of seconds")
    with Run(options) as run:
        job = leading_job(start(problem, "estimate", run))
        if problem.selection.sieve() or not job.way.walker("count"):
            raise InputError("this run cannot be cut into pieces, so it cannot be estimated")
        prober = Prober(job, seeded(seed))
        prober.run(probing, run.sooner(probing + max(GRACE_SECONDS, GRACE_SHARE * probing)))
        if found := prober.estimate():
            return found
        run.check()
        return prober.least()
