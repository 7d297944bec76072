"""An engine made of a family's Python generator, which lists every labelled object."""

from collections.abc import Generator
from itertools import islice

from satenum.engines.base import Engine, batch_rows
from satenum.methods import Listing
from satenum.problems.problem import Problem
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class ListingEngine(Engine):
    automatic = False

    def __init__(self, method: Listing, uses_group: bool = True) -> None:
        self.name, self.uses_group = method.name, uses_group
        self._method = method

    def obstacle(self, problem: Problem) -> str | None:
        return self._method.obstacle

    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        objects, rows = iter(self._method.objects(deadline)), 1
        while len(batch := problem.layout.batch_of(islice(objects, rows))):
            deadline.check()
            rows = min(2 * rows, batch_rows(problem.layout.size))
            yield problem.keep_listed(batch, deadline)


NOTHING = ListingEngine(Listing("listing", lambda _: ()), uses_group=False)
"""What "auto" chooses for a family that knows why it is empty."""
