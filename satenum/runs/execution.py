"""The start of every verb's search: open the checkpoint, make the plan, and hand it over."""

import os
from typing import TYPE_CHECKING, Any

from satenum.engines.merging import STAGE_PREFIX
from satenum.engines.pieces import Goal
from satenum.engines.problem import Problem
from satenum.runs.planner import basic_strategy, make_plan
from satenum.runs.portfolio import Portfolio
from satenum.runs.run import Run
from satenum.runs.survey import Commitments
from satenum.support.process import announce

if TYPE_CHECKING:
    from satenum.runs.saving.identity import RunIdentity


def start(
    problem: Problem, goal: Goal, run: Run, is_mass_check: bool = False, **output: Any
) -> Portfolio:
    """`output` describes the file that a list goes to, which helps to identify a checkpoint."""
    options, commitments = run.options, Commitments(is_mass_check=is_mass_check)
    # The survey calls the Python checks, which may change what they read. So this comes first.
    identity = _identity(problem, goal, run, output) if options.checkpoint else None
    if identity and os.path.exists(str(options.checkpoint)):
        problem = run.open_checkpoint(identity, problem)
        # A checkpoint goes on with the search that made it, whichever would now be chosen.
        engine = run.checkpoint.engine if run.checkpoint.engine != identity.name["engine"] else None
        stages = (stage for stage in run.checkpoint.stages if not stage.startswith(STAGE_PREFIX))
        commitments = Commitments(engine, tuple(stages), is_mass_check, not run.checkpoint.release)
    plan = make_plan(problem, goal, options, run, commitments)
    if identity and not run.checkpoint:  # It is created last, so a refused run leaves no file.
        run.open_checkpoint(identity, problem)

    announce(plan)
    first = plan.strategies[0]
    if options.engine == "auto" and len(plan.strategies) > 1:
        announce(f"auto starts with {first.title}")
    else:
        announce(f"the engine is {first.stored_name if first.engine == 'auto' else first.engine}")
    return Portfolio(plan, run)


def _identity(problem: Problem, goal: Goal, run: Run, output: dict[str, Any]) -> "RunIdentity":
    from satenum.runs.saving.identity import RunIdentity  # Only a checkpoint needs it.

    options = run.options
    basic = basic_strategy(problem, goal, options)
    # All strategies that descend have the same pieces, so "auto" may resume with any of them.
    is_any = options.engine == "auto" and basic.order == "descending"
    name = {"engine": "auto" if is_any else basic.stored_name, "goal": goal}
    if basic.problem.complemented:
        name["polarity"] = "zeros"
    return RunIdentity(basic, name | output | {"part": options.part}, run)
