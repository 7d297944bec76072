"""Checkpoints of the releases before 0.3, whose totals may come from a fault that is now mended."""

from contextlib import closing, suppress
from itertools import islice

import numpy as np

from satenum.constraints.checks import Check
from satenum.constraints.constraints import Constraints
from satenum.constraints.distinct import Distinct
from satenum.invariance.oracle import Oracle
from satenum.problems.problem import Problem
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

SAMPLES = 1000
SAMPLING_SECONDS = 5


def fault_in_totals(problem: Problem, engine: str, deadline: Deadline) -> str | None:
    """Why the totals that such a release made with this engine cannot be trusted, if they cannot.

    The engine is "any" for an entry of a table, which is the one run with a checkpoint in which
    `auto` could try zeros first.
    """
    if problem.is_built_in:
        return None
    model = problem.but(none_accepts=True, built=None).constraints(deadline)
    if model.of_kind(Distinct) and engine not in ("sat", "cpsat"):
        return "its search could lose objects under all_different"
    if _checks_answer_otherwise(model, deadline):
        return "its Python checks added truth values up as booleans"
    is_on_vertices = not problem.labelled and problem.layout.symmetry._relabels_vertices
    if engine == "any" and is_on_vertices and not _is_proved(problem, deadline):
        return "its search could try zeros first without a proof that this loses no class"
    return None


def _is_proved(problem: Problem, deadline: Deadline) -> bool:
    checked = problem.but(none_accepts=True, built=None).with_checked_group(deadline)
    return checked.is_proved_invariant(deadline)


def _checks_answer_otherwise(model: Constraints, deadline: Deadline) -> bool:
    """Whether some random vector gets another answer if the values are NumPy's own booleans."""
    if not (checks := model.of_kind(Check)):
        return False
    own = deadline.sooner(SAMPLING_SECONDS)
    with suppress(OutOfTime, TooLarge), closing(Oracle(model, own)) as oracle:
        for cells in islice(oracle.samples([], own, quick=True), SAMPLES):
            if any(check.passes(cells) != check.passes(cells, np.asarray) for check in checks):
                return True
    deadline.check()
    return False
