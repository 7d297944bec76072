"""Testing a vector against its images: the group must take objects to objects."""

from collections.abc import Iterable

from satenum.engines.invariance.oracle import Oracle
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.checks import Check
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class ImageTest:
    """Tests a vector against its images.

    With `settled`, all constraints but the Python checks are known to be invariant, so no solver is
    needed.
    """

    def __init__(self, model: Constraints, settled: bool, oracle: Oracle | None = None) -> None:
        self._model = model
        self._settled = settled
        self._oracle = oracle
        self._tested = model.enforced(Enforcement.LAZY)
        self._checks = model.of_kind(Check)

    def is_object(self, cells: Batch, deadline: Deadline) -> bool:
        return self._satisfies(cells, deadline) and self._passes(cells, deadline)

    def odd_image(
        self, images: Iterable[Batch], accepted: bool, deadline: Deadline
    ) -> Batch | None:
        """The first image that fares otherwise than the vector itself, or None.

        If the vector was `accepted`, that is an image which breaks a constraint. If not, it is an
        image which breaks none.
        """
        for image in images:
            if self._settled:
                # Constraints that were vouched for may break symmetry, which is then no fault.
                passes = all(check.passes(check.ones_of(image)) for check in self._checks)
                is_odd = passes != accepted and self.obeys_constraints(image, deadline)
            else:
                is_odd = self.is_object(image, deadline) != accepted
            if is_odd:
                return image
        return None

    def obeys_constraints(self, cells: Batch, deadline: Deadline) -> bool:
        """Whether the vector obeys every constraint other than the Python checks."""
        lazy = (c for c in self._tested if not isinstance(c, Check))
        return (
            self._satisfies(cells, deadline)
            and self._model.objection(cells, lazy, deadline) is None
        )

    def _passes(self, cells: Batch, deadline: Deadline) -> bool:
        return self._model.objection(cells, self._tested, deadline) is None

    def _satisfies(self, cells: Batch, deadline: Deadline) -> bool:
        self._oracle = self._oracle or Oracle(self._model, deadline)
        return self._oracle.satisfies(cells, deadline)


class Membership:
    """Whether vectors are objects of a model. Only free variables need a solver."""

    def __init__(self, model: Constraints) -> None:
        self._model = model
        self._by_solver = ImageTest(model, settled=False)
        # A Python check may rely on all the other conditions, so it comes last.
        self._conditions = sorted(model.conditions, key=lambda condition: condition.enforcement)

    def holds(self, cells: Batch, deadline: Deadline) -> bool:
        if self._model.free:
            return self._by_solver.is_object(cells, deadline)
        return self._model.objection(cells, self._conditions, deadline) is None
