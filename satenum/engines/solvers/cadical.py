"""CaDiCaL, run in slices so that Ctrl-C and time limits can stop it."""

import time
from collections.abc import Iterable, Sequence
from typing import Any

from satenum.engines.solvers.pysat_calls import latest_model, solve_within_budget
from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline

SLICE_SECONDS = 0.05
LOAD_STEP = 20_000  # clauses loaded between looks at the clock


def load(solver: Any, blocks: Iterable[Ints], deadline: Deadline) -> None:
    """Add clauses to any of PySAT's solvers."""
    for block in blocks:
        for start in range(0, len(block), LOAD_STEP):
            deadline.check()
            solver.append_formula(block[start : start + LOAD_STEP].tolist())


class Cadical:
    def __init__(self, with_proof: bool = False, version: int = 195) -> None:
        import pysat.solvers

        self._version = version
        self.solver: Any = getattr(pysat.solvers, f"Cadical{version}")(with_proof=with_proof)
        self.conflicts = 16  # in the next slice

    def load(self, blocks: Iterable[Ints], deadline: Deadline) -> None:
        load(self.solver, blocks, deadline)

    def slice(self, assumptions: Sequence[int] = ()) -> int:
        """Positive for a model, negative if there is none, and 0 if that is not known yet."""
        began = time.monotonic()
        self.solver.conf_budget(self.conflicts)
        answer = solve_within_budget(self.solver, self._version, assumptions)
        if time.monotonic() - began > SLICE_SECONDS:
            self.conflicts = max(self.conflicts // 2, 1)
        elif not answer:
            self.conflicts = min(2 * self.conflicts, 4096)
        return answer

    def solve(self, deadline: Deadline, assumptions: Sequence[int] = ()) -> bool:
        """Whether there is a model, which `true_variables` then gives."""
        deadline.check()
        while not (answer := self.slice(assumptions)):
            deadline.check()
        return answer > 0

    def true_variables(self) -> set[int]:
        return {literal for literal in latest_model(self.solver, self._version) if literal > 0}

    def close(self) -> None:
        self.solver.delete()
