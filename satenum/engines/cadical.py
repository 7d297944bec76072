"""CaDiCaL, run in slices so that Ctrl-C and time limits can stop it."""

import time
from collections.abc import Iterable, Sequence
from typing import Any

from satenum.arrays import Ints
from satenum.deadline import Deadline

SLICE_SECONDS = 0.05
LOAD_STEP = 20_000  # clauses loaded between looks at the clock


class Cadical:
    def __init__(self, with_proof: bool = False) -> None:
        from pysat.solvers import Cadical195

        self.solver: Any = Cadical195(with_proof=with_proof)
        self.conflicts = 16  # in the next slice

    def load(self, blocks: Iterable[Ints], deadline: Deadline) -> None:
        for block in blocks:
            for start in range(0, len(block), LOAD_STEP):
                deadline.check()
                self.solver.append_formula(block[start : start + LOAD_STEP].tolist())

    def slice(self, assumptions: Sequence[int] = ()) -> int:
        """Positive for a model, negative if there is none, and 0 if that is not known yet.

        This is `solve_limited` without the SIGINT handler that PySAT installs, which jumps out of
        the solver and leaves it to abort the process. Python's own runs when the slice ends.
        """
        import pysolvers

        began = time.monotonic()
        self.solver.conf_budget(self.conflicts)
        answer = int(pysolvers.cadical195_solve_lim(self.solver.cadical, list(assumptions), 0))
        if time.monotonic() - began > SLICE_SECONDS:
            self.conflicts = max(self.conflicts // 2, 1)
        elif not answer:
            self.conflicts = min(2 * self.conflicts, 4096)
        return answer

    def solve(self, deadline: Deadline, assumptions: Sequence[int] = ()) -> set[int] | None:
        """The true variables of a model."""
        import pysolvers

        deadline.check()
        while not (answer := self.slice(assumptions)):
            deadline.check()
        if answer < 0:
            return None
        return {v for v in pysolvers.cadical195_model(self.solver.cadical) or () if v > 0}

    def close(self) -> None:
        self.solver.delete()
