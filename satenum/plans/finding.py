"""One object from a plan. Unless it is the first of the list, it is checked and made canonical."""

import math
from contextlib import closing, suppress
from itertools import islice
from typing import NamedTuple

from satenum.engines.base import announce
from satenum.engines.optimise.standing import Improvement
from satenum.invariance.images import Membership
from satenum.invariance.moves import random_elements
from satenum.methods import TightModel
from satenum.plans.competition import Competition
from satenum.plans.execution import leading_job, start
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete, InputError, TooLarge

CANONICAL_SECONDS = 2
CHECKED_LITERALS = 10**8  # A model that only checks one object may be larger than others.


class Found(NamedTuple):
    cells: Batch
    canonical: bool


def find_one(problem: Problem, run: Run, patience: float) -> Found | None:
    """`patience` is the seconds that the canonical form may take."""
    chosen = start(problem, "find", run)
    if chosen.goal == "find":
        winner, batch = Competition(chosen.ways, "find").answer(run)
        way, seed = winner.way, winner.way.seed if winner.piece is None else winner.piece
    else:
        with closing(run.results(leading_job(chosen))) as batches:
            way, seed, batch = chosen.ways[0], 0, next(batches, ())
    if not len(batch):
        return None
    if chosen.goal == "find":
        announce(f"auto finds an object in the way called {way.title}")
    problem = way.problem.but(complemented=False, methods=problem.methods)
    if way.problem.complemented:
        return canonical_if_quick(problem, batch[:1] ^ 1, run.sooner(patience))
    if way.engine != "auto" and problem.selection.sieve():
        return canonical_if_quick(problem, batch[:1], run.sooner(patience))
    if way.engine != "auto":  # It belongs to an engine, so this is the first object of its list.
        return Found(batch[0], True)
    return _checked(problem, problem.layout.symmetry._labelled_form(batch), seed, run, patience)


def _checked(problem: Problem, batch: Batch, seed: int, run: Run, patience: float) -> Found:
    """Nothing but the engines is trusted, so the object is held against the model."""
    model = Membership(problem.constraints(run, TightModel, limit=CHECKED_LITERALS))
    if not model.holds(batch[0], run) or not len(problem.selection.keep_rigid(batch, run)):
        text = f"{problem.solution(batch[0].tobytes())!s:.200}"
        raise InputError(f"a finder gave {text}, which breaks its constraints")
    found = canonical_if_quick(problem, batch, run.sooner(patience))
    if problem.labelled and problem.layout.symmetry._shape:
        found = Found(_random_image(problem, batch, seed)[0], True)
    if (
        (found.cells == batch[0]).all()
        or problem.selection.sieve()
        or model.holds(found.cells, run)
    ):
        return found
    return Found(batch[0], problem.labelled)


def canonical_if_quick(problem: Problem, batch: Batch, deadline: Deadline) -> Found:
    try:
        return Found(problem.selection.canonical(batch, deadline)[0], True)
    except OutOfTime:
        return Found(problem.layout.symmetry._labelled_form(batch)[0], False)


def _random_image(problem: Problem, batch: Batch, seed: int) -> Batch:
    """So that even a construction gives each seed an object of its own."""
    group = problem.layout.symmetry
    for move in islice(random_elements(list(group.generators()), seed), 1):
        return group._labelled_form(batch[:, move])
    return batch


class FirstObject(Improvement):
    name = "find"
    reason = "any object bounds the optimum, and is something to show if time runs out"

    def improve(self, deadline: Deadline) -> None:
        if self.standing.best is not None:
            return
        seconds = max(min(deadline.left / 3, tuning.FIRST_OBJECT_SECONDS), 0)
        with suppress(Incomplete, TooLarge), Run(Options(seconds)) as run:
            if found := find_one(self.problem, run, patience=0):
                self.standing.offer(found.cells)
            else:
                self.standing.raise_bound(math.inf)
