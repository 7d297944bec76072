"""The searches behind a family, for the tests that drive one by hand."""

from satenum.families.definition import problem_of
from satenum.plans.execution import leading_job
from satenum.plans.plan import plan
from satenum.runs.options import Options
from satenum.support.deadline import Deadline


def plan_of(family, goal, **options):
    return plan(problem_of(family), goal, Options(**options), Deadline())


def listing_job(family, engine):
    return leading_job(plan_of(family, "list", engine=engine))


def walker_of(family, engine, goal):
    """The one that lists, whatever the goal for which it is then used."""
    return listing_job(family, engine).way.walker(goal)
