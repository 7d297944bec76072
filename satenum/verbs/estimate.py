"""The verb `estimate`."""

import dataclasses
import math

from satenum.problems.problem import Problem
from satenum.runs.counting import faster_count
from satenum.runs.estimate import Estimate, Prober
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import OutOfTime, seconds
from satenum.support.errors import InputError
from satenum.support.parameters import seeded


def estimate(
    problem: Problem, engine: object, length: object, seed: object, options: Options
) -> Estimate:
    if (probing := seconds(length)) == math.inf:
        raise InputError("the probes need a finite number of seconds")
    with Run(options) as run:
        job = run.start(Job.chosen(engine, dataclasses.replace(problem, reason=None), "list"))
        if problem.batch_filter() or not job.engine.walker(job.problem, "count"):
            raise InputError("this run cannot be cut into pieces, so it cannot be estimated")
        prober = Prober(faster_count(job, run) or job, seeded(seed))
        prober.run(probing, run)
        if (found := prober.estimate()) is None:
            raise OutOfTime
        return found
