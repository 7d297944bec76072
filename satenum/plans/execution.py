"""From a verb's problem and goal to its results: the plan is made, announced and carried out."""

import os
from typing import Any

from satenum.engines.base import Goal, announce
from satenum.plans.plan import SearchPlan, main_way, plan, with_polarity
from satenum.problems.problem import Problem
from satenum.runs.job import Job
from satenum.runs.run import Run


def start(problem: Problem, goal: Goal, run: Run, **more: Any) -> SearchPlan:
    """Make the plan, and open the checkpoint, which `more` helps to identify."""
    if run.options.checkpoint is None:
        chosen = plan(problem, goal, run.options, run)
    else:
        chosen = _resumable_plan(with_polarity(problem, run.options, run), goal, run, more)
    announce(chosen)
    leader = chosen.ways[0]
    if run.options.engine == "auto" and len(chosen.ways) > 1:
        announce(f"auto starts with {leader.name}")
        if leader.problem.complemented and run.options.polarity == "auto":
            announce("auto tries zeros first")
    else:
        announce(
            f"the engine is {leader.stored_name if leader.engine == 'auto' else leader.engine}"
        )
    return chosen


def _resumable_plan(problem: Problem, goal: Goal, run: Run, more: dict[str, Any]) -> SearchPlan:
    """A checkpoint goes on with the search that made it, whichever the plan would now choose."""
    from satenum.runs.identity import RunIdentity  # which would slow every other start

    options, main = run.options, main_way(problem, goal, run.options)
    engine = "auto" if options.engine == "auto" and main.order == "descending" else main.stored_name
    if problem.complemented:
        more = {"polarity": "zeros"} | more
    # The check of the group calls the Python checks, which may change what they read. So the run is
    # identified before it is planned.
    name = RunIdentity(main, {"engine": engine, "goal": goal, **more, "part": options.part}, run)
    if not os.path.exists(str(options.checkpoint)):  # A run that is refused then leaves no file.
        chosen = plan(problem, goal, options, run)
        run.open_checkpoint(name, problem)
        return chosen
    problem = run.open_checkpoint(name, problem)
    if run.checkpoint.engine != engine:
        return plan(problem, goal, options._replace(engine=run.checkpoint.engine), run)
    chosen = plan(problem, goal, options, run)
    if (stages := run.checkpoint.stages) and chosen.ways[0].stage not in stages:
        resumed = options._replace(in_order=main.stage in stages, stages=stages)
        return plan(problem, goal, resumed, run)
    return chosen


def leading_job(chosen: SearchPlan) -> Job:
    """The first way, with the rivals that can take over its pieces. Any run can be given that."""
    if len(chosen.ways) == 1:
        return Job(chosen.ways[0], chosen.goal)
    from satenum.plans.relay import teams  # which a single way starts without

    return Job(teams(chosen.ways)[0], chosen.goal)


def total(chosen: SearchPlan, run: Run) -> Any:
    """The count or the tally."""
    if len(chosen.ways) == 1:
        return run.total(leading_job(chosen))
    from satenum.plans.competition import Competition
    from satenum.plans.relay import teams

    return Competition(teams(chosen.ways), chosen.goal).total(run)
