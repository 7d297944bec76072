"""Strategies that pass on what a family knows: that it is empty, its number, or its objects."""

from collections.abc import Generator
from itertools import islice
from typing import Any

from satenum.engines.pieces import Goal, batch_rows, reduced
from satenum.engines.problem import Problem
from satenum.engines.strategy import Undivided
from satenum.methods import CountingRun, Formula, Listing
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.parameters import whole_number


class KnownEmpty(Undivided):
    engine = "auto"
    name = "the family's reason"
    stored_name = "listing"
    can_list = True

    def results(self, goal: Goal, run: CountingRun) -> Generator[Any, None, None]:
        yield from ()


class ByFormula(Undivided):
    engine = name = "formula"

    def results(self, goal: Goal, run: CountingRun) -> Generator[int, None, None]:
        formula = self.problem.method(Formula)
        assert formula
        run.check()
        yield whole_number("the formula's count", formula.count(run), least=0)


class ByListing(Undivided):
    """A family's generator of all labelled objects. It is an engine with a name of its own."""

    can_list = True

    def __init__(self, problem: Problem, listing: Listing) -> None:
        super().__init__(problem)
        self.engine = self.name = listing.name
        self._listing = listing

    def results(self, goal: Goal, run: CountingRun) -> Generator[Any, None, None]:
        return reduced(self._batches(run), self.problem, goal, run)

    def _batches(self, deadline: Deadline) -> Generator[Batch, None, None]:
        given = self._listing.objects(deadline)
        layout, objects, rows = self.problem.layout, iter(() if given is None else given), 1
        while len(batch := layout.batch_of(islice(objects, rows))):
            deadline.check()
            rows = min(2 * rows, batch_rows(layout.size))
            yield self.problem.selection.keep_listed(batch, deadline)
