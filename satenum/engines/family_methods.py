"""The ways that only pass on what a family knows: that it is empty, its number, or its objects."""

from collections.abc import Generator, Iterable
from itertools import islice

from satenum.engines.base import Goal, Request, Way, batch_rows
from satenum.methods import Formula, Limits, Listing
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.parameters import whole_number


class KnownEmpty(Way):
    engine = "auto"
    name = "the family's reason"
    stored_name = "listing"
    is_instant = True
    uses_group = False

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.reason = f"there is no object, since {self.problem.reason}"

    @classmethod
    def offered(cls, request: Request) -> Iterable[Way]:
        return [cls(request)] if request.problem.reason and request.goal != "estimate" else []

    def batches(self, deadline: Deadline) -> Generator[Batch, None, None]:
        yield from ()


class ByFormula(Way):
    engine = name = "formula"
    reason = "the family can count its objects without listing them"
    goals = ("count",)
    uses_group = False

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        if not self.problem.method(Formula):
            missing = "has no way to count these without listing them"
            self.obstacle = self.problem.obstacle(Formula) or missing

    def results(self, goal: Goal, run: Limits) -> Generator[int, None, None]:
        formula = self.problem.method(Formula)
        assert formula
        run.check()
        yield whole_number("the formula's count", formula.count(run), least=0)


class ByListing(Way):
    """A family's generator of all labelled objects. It is an engine with a name of its own."""

    reason = "the family lists its labelled objects, and the canonical ones are kept"
    is_automatic = False

    def __init__(self, request: Request, listing: Listing) -> None:
        super().__init__(request)
        self.engine = self.name = listing.name
        self.obstacle = listing.obstacle
        self._listing = listing

    @classmethod
    def offered(cls, request: Request) -> Iterable[Way]:
        return [cls(request, m) for m in request.problem.methods if isinstance(m, Listing)]

    def batches(self, deadline: Deadline) -> Generator[Batch, None, None]:
        given = self._listing.objects(deadline)
        layout, objects, rows = self.problem.layout, iter(() if given is None else given), 1
        while len(batch := layout.batch_of(islice(objects, rows))):
            deadline.check()
            rows = min(2 * rows, batch_rows(layout.size))
            yield self.problem.selection.keep_listed(batch, deadline)
