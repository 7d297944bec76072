"""Applying a model's Python checks to the vectors that an engine proposes."""

from satenum.invariance.finding import Status
from satenum.model.checks import first_objection
from satenum.model.constraints import Constraints
from satenum.problem import Problem
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline


class Checker:
    """Where invariance was not proved, it also tests the vectors against their images."""

    def __init__(self, problem: Problem, stated: Constraints) -> None:
        self._checks = stated.checks
        self._audit = None
        if problem.guard and problem.guard.finding.status is not Status.PROVED:
            from satenum.invariance.audit import Audit  # which a proved model starts without

            self._audit = Audit(stated, problem.guard)

    @property
    def active(self) -> bool:
        """Whether it needs to see the objects."""
        return bool(self._checks or self._audit)

    def apply(self, batch: Batch, deadline: Deadline) -> tuple[Batch, list[Ints]]:
        """The objects that pass, and a clause against each of the others."""
        if not self.active:
            return batch, []
        answers = []
        for cells in batch:
            deadline.check()
            answers.append(first_objection(self._checks, cells))
            if self._audit:
                self._audit.test(cells, answers[-1] is None, deadline)
        return batch[[clause is None for clause in answers]], [c for c in answers if c is not None]
