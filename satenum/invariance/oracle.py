"""A solver that answers questions about the labelled objects of a model, apart from the
conditions that must be tested: the lazy ones and the Python checks."""

from collections.abc import Iterator, Sequence

import numpy as np

from satenum.constraints.base import Enforcement
from satenum.constraints.builder import Builder
from satenum.constraints.clauses import blocking
from satenum.constraints.constraints import Constraints
from satenum.constraints.sums import spelled
from satenum.constraints.translation import spelled_out, to_cnf
from satenum.invariance.structure import Doubt
from satenum.solvers.cadical import Cadical
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline, OutOfTime

QUICK_CONFLICTS = 1000


class Oracle(Cadical):
    """`in_doubt` is a literal that says that some image breaks one of the doubted constraints."""

    def __init__(
        self, model: Constraints, deadline: Deadline, doubts: Sequence[Doubt] = ()
    ) -> None:
        builder = Builder(deadline, start=model)
        self._broken = [(doubt.move, _broken(builder, model, doubt)) for doubt in doubts]
        self.in_doubt = int(builder.any_of([[literal for _, literal in self._broken]])[0])
        cnf = to_cnf(spelled_out(builder.freeze(), Enforcement.LAZY_OR_EAGER, deadline), deadline)
        super().__init__()
        self._cells = model.cells
        self._variables = cnf.variables
        self._rng = np.random.default_rng(0)
        self._true: set[int] = set()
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
            self._true = self.true_variables()
            cells = np.array([cell in self._true for cell in self._cells.tolist()], dtype=np.uint8)
            self.solver.add_clause([-unseen, *blocking(cells).tolist()])
            yield cells

    def broken_moves(self) -> list[Ints]:
        """The generators whose images of the latest sample seem to break a constraint."""
        return [move for move, b in self._broken if (abs(b) in self._true) == (b > 0)]

    def _solve(self, assumed: list[int], deadline: Deadline, quick: bool) -> bool:
        if not quick:
            return self.solve(deadline, assumed)
        deadline.check()
        self.conflicts = QUICK_CONFLICTS
        if not (answer := self.slice(assumed)):
            raise OutOfTime
        return answer > 0


def _broken(builder: Builder, model: Constraints, doubt: Doubt) -> int:
    """A literal that says that the image breaks one of these constraints."""
    renamed = doubt.renaming.copy()

    def image(literals: Ints) -> Ints:
        return ints(np.sign(literals) * renamed[abs(literals)])

    needed = np.zeros(model.variables + 1, dtype=bool)
    for literals in *doubt.clauses, *(total.literals for total in doubt.sums):
        needed[abs(literals)] = True
    for results, inputs, *_ in reversed(model.gates):
        if needed[results].any():
            needed[abs(inputs)] = True
    for gates in model.gates:
        if needed[gates.results].any():
            renamed[gates.results] = spelled(gates._replace(inputs=image(gates.inputs)), builder)
    ways = [builder.all_of(-image(block)) for block in doubt.clauses]
    ways += [-total.renamed(image).bounds_hold(builder) for total in doubt.sums]
    return int(builder.any_of([np.concatenate(ways)])[0])
