"""The verb `find`."""

from satenum.plans import finding
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.runs.run import Run


def find(problem: Problem, options: Options) -> finding.Found | None:
    with Run(options) as run:
        return finding.find_one(problem, run, finding.CANONICAL_SECONDS)
