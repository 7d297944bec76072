"""The cubes of the solvers, which branch by unit propagation on the model's clauses."""

from typing import Any

import numpy as np

from satenum.engines.cubes import CubeWalker
from satenum.engines.solvers.cadical import load
from satenum.engines.solvers.pysat_calls import propagated
from satenum.model.constraints.translation import to_cnf
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


class SolverCubeWalker(CubeWalker):
    _propagation: Any = None  # a solver that is used for unit propagation alone

    def literals(self, values: bytes) -> Ints:
        variables = self.order[: len(values)]
        return ints(np.where(np.frombuffer(values, dtype=np.uint8), variables, -variables))

    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        return None if self.implied(values, deadline) is None else values

    def implied(self, values: bytes, deadline: Deadline) -> list[int] | None:
        """Some literals that follow from these values, or None if a contradiction does."""
        if self._propagation is None:
            from pysat.solvers import Minisat22

            load(solver := Minisat22(), self._static_clauses(deadline), deadline)
            self._propagation = solver
        return propagated(self._propagation, self.literals(values).tolist())

    def _static_clauses(self, deadline: Deadline) -> list[Ints]:
        model = self.problem.selection.with_lex_leaders(
            self.problem.constraints(deadline), deadline
        )
        return to_cnf(model, deadline).blocks()
