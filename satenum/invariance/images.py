"""Testing a vector against its images: the group must take objects to objects."""

import random
from collections.abc import Iterable, Iterator
from itertools import count

from satenum.constraints.base import Enforcement
from satenum.constraints.constraints import Constraints
from satenum.invariance.oracle import Oracle
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline

POOL = 10  # elements, for product replacement


def random_elements(generators: list[Ints], seed: int = 0) -> Iterator[Ints]:
    """Nearly uniform elements of the group, by product replacement with an accumulator."""
    if not generators:
        return
    rng, pool = random.Random(seed), generators * -(-POOL // len(generators))
    element = pool[0]
    for step in count():
        i, j = rng.sample(range(len(pool)), 2)
        pool[i] = pool[i][pool[j]] if rng.getrandbits(1) else pool[j][pool[i]]
        element = element[pool[i]]
        if step >= 10 * len(pool):
            yield element


class ImageTest:
    """With `settled`, only checks and lazy constraints are in doubt, and need no solver."""

    def __init__(self, model: Constraints, settled: bool, oracle: Oracle | None = None) -> None:
        self._model = model
        self._settled = settled
        self._oracle = oracle
        self._tested = model.enforced(Enforcement.LAZY)

    def is_object(self, cells: Batch, deadline: Deadline) -> bool:
        return self._satisfies(cells, deadline) and self._passes(cells, deadline)

    def odd_image(
        self, images: Iterable[Batch], accepted: bool, deadline: Deadline
    ) -> Batch | None:
        """The first that is no object if the vector itself is `accepted`, or that is one if not."""
        for image in images:
            if not self._settled:
                if self.is_object(image, deadline) != accepted:
                    return image
            # Constraints that were vouched for may break symmetry, which is then no fault.
            elif self._passes(image, deadline) != accepted and self._satisfies(image, deadline):
                return image
        return None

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
