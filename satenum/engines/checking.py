"""Applying a model's Python checks to the vectors that an engine proposes."""

import numpy as np

from satenum.engines.invariance.finding import Status
from satenum.engines.problem import Problem
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.checks import Check
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline


class Checker:
    """Tests each vector that an engine finds against the conditions that the engine left out.

    Those are the ones whose enforcement is at least `least`. Unless the Python checks were vouched
    for, it also makes sure that they answer alike for a vector and for its images.
    """

    def __init__(
        self, problem: Problem, stated: Constraints, least: Enforcement = Enforcement.PYTHON
    ) -> None:
        self._model, self._conditions = stated, stated.enforced(least)
        if monotone := [check for check in stated.of_kind(Check) if check.monotone]:
            from satenum.engines.invariance.small_models import test_monotone

            problem.once("is it monotone", lambda: test_monotone(stated, monotone))
        self._audit = None
        if problem.guard and problem.guard.finding.status is Status.TESTED:
            from satenum.engines.invariance.audit import (
                Audit,  # A proved model starts without it.
            )

            self._audit = Audit(stated, problem.guard)

    @property
    def active(self) -> bool:
        """Whether it needs to see the objects."""
        return bool(self._conditions or self._audit)

    def apply(self, batch: Batch, deadline: Deadline) -> tuple[Batch, list[Ints]]:
        """The objects that pass, and a clause against each of the others."""
        if not self.active:
            return batch, []
        answers = []
        for cells in batch:
            answers.append(self._model.objection(cells, self._conditions, deadline))
            # The audit is of the checks, so it is not told of what another condition rejects.
            if self._audit and (answers[-1] is None or not self._breaks_lazy(cells, deadline)):
                self._audit.test(cells, answers[-1] is None, deadline)
        return batch[[clause is None for clause in answers]], [c for c in answers if c is not None]

    def _breaks_lazy(self, cells: Batch, deadline: Deadline) -> bool:
        lazy = [c for c in self._conditions if not isinstance(c, Check)]
        return bool(lazy) and self._model.objection(cells, lazy, deadline) is not None


def useful_clauses(clauses: list[Ints], cells: int) -> list[Ints]:
    """The clauses that rule out more than a single vector, each with its repeats removed."""
    distinct = (ints(np.unique(clause)) for clause in clauses)
    return [each for each in distinct if len(each) < cells or (abs(each) > cells + 1).any()]
