"""A solver that answers questions about the labelled objects of a model, apart from the
conditions that must be tested: the lazy ones and the Python checks."""

from collections.abc import Callable, Iterator

import numpy as np

from satenum.engines.solvers.cadical import Cadical
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.clauses import blocking
from satenum.model.constraints.translation import spelled_out, to_cnf
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime

QUICK_CONFLICTS = 1000
REFUTING_CONFLICTS = 20_000


class Oracle(Cadical):
    """`breaking` adds gates to the model. The literal that it gives is called `in_doubt`."""

    def __init__(
        self,
        model: Constraints,
        deadline: Deadline,
        breaking: Callable[[Builder], int] | None = None,
    ) -> None:
        builder = Builder(deadline, start=model)
        self.in_doubt = breaking(builder) if breaking else model.false
        cnf = to_cnf(spelled_out(builder.freeze(), Enforcement.LAZY_OR_EAGER, deadline), deadline)
        super().__init__()
        self._cells = model.cells
        self._variables = cnf.variables
        self._rng = np.random.default_rng(0)
        self.solver.configure({"lucky": 0})  # which would give the same few objects every time
        self.load(cnf.blocks(), deadline)

    def satisfies(self, cells: Batch, deadline: Deadline) -> bool:
        return self.solve(deadline, (-blocking(cells)).tolist())

    def samples(self, assumed: list[int], deadline: Deadline, quick: bool) -> Iterator[Batch]:
        """Different vectors, of all densities, until none is left.

        If `quick`, it gives up with `OutOfTime` at the first one that is hard to find.
        """
        self._variables += 1
        unseen = self._variables  # Only this call assumes it, so only here are vectors blocked.
        while True:
            wanted = self._rng.random(len(self._cells)) < self._rng.random()
            self.solver.set_phases(np.where(wanted, self._cells, -self._cells).tolist())
            if not self._solve([*assumed, unseen], deadline, quick):
                return
            true = self.true_variables()
            cells = np.array([cell in true for cell in self._cells.tolist()], dtype=np.uint8)
            self.solver.add_clause([-unseen, *blocking(cells).tolist()])
            yield cells

    def refutes(self, literal: int, deadline: Deadline) -> bool:
        """Whether a short search shows that the literal holds in no object."""
        deadline.check()
        self.conflicts = REFUTING_CONFLICTS
        return self.slice([literal]) < 0

    def _solve(self, assumed: list[int], deadline: Deadline, quick: bool) -> bool:
        if not quick:
            return self.solve(deadline, assumed)
        deadline.check()
        self.conflicts = QUICK_CONFLICTS
        if not (answer := self.slice(assumed)):
            raise OutOfTime
        return answer > 0
