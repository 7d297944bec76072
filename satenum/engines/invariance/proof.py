"""Proofs that some permutations of the cells preserve a model, apart from its Python checks.

Most constraints are settled by their form. For the others, a solver shows that no object has an
image that breaks one. If the model has free variables, it must also be said which values these take
in the image, and `witnesses` has the rules that are tried.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from satenum.engines.invariance.structure import ModelImages
from satenum.model.constraints.base import Constraint, Constraints
from satenum.model.constraints.checks import Check
from satenum.model.constraints.clauses import Clauses
from satenum.model.constraints.equal_cells import representatives
from satenum.model.constraints.there_is_no import WithoutWitness
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


class Proof:
    """An attempt to prove that some permutations preserve a model.

    The form of the constraints settles most of it, and a solver is asked only about the `doubts`
    that are left.
    """

    def __init__(self, model: Constraints, moves: list[Ints], deadline: Deadline) -> None:
        self.model = model
        self._moves = moves
        self._images = images = ModelImages(model, moves, deadline)
        unproved = [c for c in model.conditions if moves and not c.is_preserved(images)]
        self._lazy = [c for c in unproved if not isinstance(c, Check)]
        self.doubts = images.doubts()

    @property
    def is_plain(self) -> bool:
        """Whether the form of the constraints is proof enough."""
        return not self.doubts and not self._lazy

    @property
    def suspect(self) -> Ints:
        """The literals of one constraint whose form does not settle it."""
        if self._lazy:
            return self._lazy[0].literals_read()
        first = self.doubts[0]
        return first.clauses[0][0] if first.clauses else first.sums[0].literals

    def succeeds(self, deadline: Deadline) -> bool:
        """With a solver's help, if that is needed."""
        if not all(self._proves_block(condition, deadline) for condition in self._lazy):
            return False
        if not self.doubts:
            return True
        from satenum.engines.invariance.oracle import Oracle  # Most models need no solver.
        from satenum.engines.invariance.witnesses import witnesses

        for breaking in witnesses(self.model, self._images, self.doubts, deadline):
            with closing(Oracle(self.model, deadline, breaking)) as oracle:
                if not oracle.solve(deadline, [oracle.in_doubt]):
                    return True
        return False

    def _proves_block(self, condition: Constraint, deadline: Deadline) -> bool:
        """Whether a `there_is_no` is preserved. It is if the constraints in its block are."""
        if not isinstance(condition, WithoutWitness):
            return False
        equalities = _equalities(self.model, self._moves, deadline)
        block = replace(condition.block, conditions=(*condition.block.conditions, equalities))
        return Proof(block, self._moves, deadline).succeeds(deadline)


def proofs(
    model: Constraints, scope: Sequence[Constraint], moves: list[Ints], deadline: Deadline
) -> Iterator[Proof]:
    """Attempts, any one of which would show that the conditions in the `scope` lose no class.

    The conditions outside the scope were vouched for, and may break symmetry. So the first attempt
    leaves them out, except for the equalities between cells that they state. The second takes the
    whole model.
    """
    if len(scope) < len(model.conditions):
        own = (*scope, _equalities(model, moves, deadline))
        yield Proof(replace(model, conditions=own), moves, deadline)
    yield Proof(model, moves, deadline)


def _equalities(model: Constraints, moves: list[Ints], deadline: Deadline) -> Clauses:
    """Those between cells that the model states and the moves preserve."""
    cells = np.hstack([model.cells, model.false])
    equal = np.hstack([representatives(model, moves, deadline), model.false])
    pairs = np.column_stack([cells, -equal])[cells != equal]
    return Clauses(ints(np.vstack([pairs, -pairs, [[-model.false] * 2]])))
