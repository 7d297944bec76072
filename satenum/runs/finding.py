"""One object from a plan. Unless it is the first of the list, it is checked and made canonical."""

import math
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from satenum.engines.invariance.images import Membership
from satenum.engines.invariance.moves import random_elements
from satenum.engines.optimise.incumbent import Improvement, Incumbent
from satenum.engines.problem import Problem
from satenum.methods import DirectTest, TightModel
from satenum.runs.options import Options
from satenum.runs.plan import SearchPlan
from satenum.runs.portfolio import Portfolio
from satenum.runs.run import Run
from satenum.support import tuning
from satenum.support.arrays import Batch, as_batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete, InputError, TooLarge
from satenum.support.process import announce

CANONICAL_SECONDS = 2
CHECKED_LITERALS = 10**8  # A model that only checks one object may be larger than others.


class Found(NamedTuple):
    cells: Batch
    canonical: bool


def find_one(portfolio: Portfolio, run: Run, patience: float) -> Found | None:
    """`patience` is the seconds that the canonical form may take."""
    if portfolio.plan.goal == "find":
        strategy, seed, batch = portfolio.first_answer()
    else:
        with closing(portfolio.batches()) as batches:
            strategy, seed, batch = portfolio.job.first, 0, next(batches, as_batch([], 0))
    if not len(batch):
        return None
    if portfolio.plan.goal == "find":
        announce(f"auto finds an object by the strategy {strategy.title!r}")
    problem = strategy.problem.but(complemented=False)
    if strategy.problem.complemented:
        return canonical_if_quick(
            problem, np.logical_not(batch[:1]).astype(np.uint8), run.sooner(patience)
        )
    if strategy.engine != "auto" and problem.selection.isomorph_filter():
        return canonical_if_quick(problem, batch[:1], run.sooner(patience))
    if (
        strategy.engine != "auto"
    ):  # It belongs to an engine, so this is the first object of its list.
        return Found(batch[0], True)
    return _checked(problem, problem.layout.symmetry._labelled_form(batch), seed, run, patience)


def _checked(problem: Problem, batch: Batch, seed: int, run: Run, patience: float) -> Found:
    """Test an object that a finder or a solver's attempt gave, and make it canonical.

    These do not go through an engine's ordered search, and a finder may be the user's own code. So
    the object is held against the model, or against the family's own test.
    """
    if test := problem.method(DirectTest):
        holds = test.holds
    else:
        model = Membership(problem.constraints(run, TightModel, limit=CHECKED_LITERALS))
        holds = partial(model.holds, deadline=run)
    if not holds(batch[0]) or not len(problem.selection.keep_rigid(batch, run)):
        text = f"{problem.solution(batch[0].tobytes())!s:.200}"
        raise InputError(f"a finder gave {text}, which breaks its constraints")
    found = canonical_if_quick(problem, batch, run.sooner(patience))
    if problem.labelled and problem.layout.symmetry._shape:
        found = Found(_random_image(problem, batch, seed)[0], True)
    if (found.cells == batch[0]).all() or problem.selection.isomorph_filter() or holds(found.cells):
        return found
    return Found(batch[0], problem.labelled)


def canonical_if_quick(problem: Problem, batch: Batch, deadline: Deadline) -> Found:
    try:
        return Found(problem.selection.canonical(batch, deadline)[0], True)
    except OutOfTime:
        return Found(problem.layout.symmetry._labelled_form(batch)[0], False)


def _random_image(problem: Problem, batch: Batch, seed: int) -> Batch:
    """A random relabelling of the object. So even a fixed construction varies with the seed."""
    group = problem.layout.symmetry
    for move in islice(random_elements(list(group.generators()), seed), 1):
        return group._labelled_form(batch[:, move])
    return batch


class FirstObject(Improvement):
    name = "find"

    def __init__(self, plan: SearchPlan) -> None:
        """The plan is one to find an object."""
        super().__init__(plan.strategies[0].problem)
        self._plan = plan

    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None:
        if incumbent.best is not None:
            return
        seconds = max(min(deadline.left / 3, tuning.FIRST_OBJECT_SECONDS), 0)
        with suppress(Incomplete, TooLarge), Run(Options(seconds)) as run:
            if found := find_one(Portfolio(self._plan, run), run, patience=0):
                incumbent.offer(found.cells)
            else:
                incumbent.raise_bound(math.inf)
