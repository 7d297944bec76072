"""The searches behind a family, for the tests that drive one by hand."""

from satenum.families.definition import problem_of
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.planner import job_for, make_plan
from satenum.runs.run import Run
from satenum.support.deadline import Deadline


def plan_of(family, goal, **options):
    return make_plan(problem_of(family), goal, Options(**options), Deadline())


def listing_job(family, engine):
    return job_for(problem_of(family), "list", engine, Deadline())


def walker_of(family, engine, goal):
    """The one that lists, whatever the goal for which it is then used."""
    return listing_job(family, engine).walker(goal)


def results_of(strategy, goal):
    """What one strategy gives by itself, whether or not the planner would choose it."""
    with Run(Options()) as run:
        return list(run.results(Job((strategy,), goal)))
