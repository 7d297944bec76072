"""A class of objects, and the verbs that every class has."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar, cast

from satenum.arrays import Batch, Ints
from satenum.compare import compare
from satenum.deadline import Deadline, OutOfTime, seconds
from satenum.engines import choose
from satenum.engines.base import Engine
from satenum.engines.dfs import Tally
from satenum.engines.problem import Counting, DirectSearch, Problem
from satenum.errors import Incomplete, InputError
from satenum.formats.codes import Level
from satenum.layout import EdgeLayout
from satenum.model import Model
from satenum.parameters import parameters, whole_number
from satenum.report import Comparison
from satenum.solution import EdgeSet, Matrix, Solution
from satenum.statistics import Statistics

S = TypeVar("S", bound=Solution)
T = TypeVar("T")


@dataclasses.dataclass(frozen=True)
class Family(Generic[S]):
    """A class of objects: a frozen dataclass of parameters, with an `encode` method.

    labelled: list every object, and not one of each symmetry class
    """

    labelled: bool = dataclasses.field(default=False, kw_only=True)

    solution_type: ClassVar[type[Solution] | None] = None
    """The class that reads a vector back as an object, if not a plain matrix or edge set."""

    def __post_init__(self) -> None:
        for name, kind, optional, _, _ in parameters(type(self)):
            value = getattr(self, name)
            if value is not None or not optional:
                object.__setattr__(self, name, kind.check(name, value))
        self.validate()

    def validate(self) -> None:
        """Raise `InputError` for parameters out of range. Their types are already checked."""

    def encode(self, model: Model) -> None:
        """Declare the cells with their symmetry, and then the constraints on them."""
        raise NotImplementedError(f"{type(self).__name__} must define encode(self, model)")

    def _direct_search(self) -> DirectSearch | str:
        """What the engine `dfs` runs, or why it does not apply."""
        return "has no direct search for this family"

    def _counter(self) -> Counting | str:
        """What the engine `formula` runs, or why it does not apply."""
        return "has no way to count this family without listing it"

    def _level(self) -> tuple[Level, Ints]:
        """The header of a level file of these objects, and the cells that spell a code."""
        raise InputError("only the families of relations have codes")

    def _extension(self, path: str) -> Engine:
        """An engine that grows these objects from a level file of the next smaller ones."""
        raise InputError("only posets and DAGs grow from the level before")

    @property
    def reason(self) -> str | None:
        """Why the parameters admit no object, where that is plain without a search."""
        return None

    def count(self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1) -> int:
        """The exact number of objects.

        `time_limit` is in seconds; if it stops the run, `Incomplete` is raised. `jobs` is the
        most cores that the run may take, and every engine takes one.
        """
        counts = choose(engine, self._problem, listing=False).counts
        return sum(_limited(lambda end: counts(self._problem, end), int, time_limit, jobs))

    def batches(
        self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1
    ) -> Generator[Batch, None, None]:
        """The objects in bulk: uint8 arrays with an object in each row and a cell in each column.

        Time runs from the request for the first array, and the caller's share of it counts.
        """
        batches = choose(engine, self._problem, listing=True).batches
        return _limited(lambda end: batches(self._problem, end), len, time_limit, jobs)

    def solutions(
        self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1
    ) -> Generator[S, None, None]:
        """The objects, one at a time, found as they are asked for."""
        return self._unbatched(self.batches(engine, time_limit=time_limit, jobs=jobs))

    def __iter__(self) -> Iterator[S]:
        return self.solutions()

    def find(
        self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1
    ) -> S | None:
        """One object, or None if there is none."""
        with closing(self.solutions(engine, time_limit=time_limit, jobs=jobs)) as solutions:
            return next(solutions, None)

    def compare(
        self,
        engines: Iterable[str] | None = None,
        *,
        time_limit: float | None = None,
        jobs: int = 1,
    ) -> Comparison:
        """Run several engines (by default all that apply) and check that their objects agree.

        Each engine has `time_limit` seconds. One that needs more is reported as unfinished.
        """
        whole_number("jobs", jobs, least=1)
        counterpart = dataclasses.replace(self, labelled=not self.labelled)._problem
        return compare(
            self._problem, counterpart, engines, seconds(time_limit), lambda b: next(self._read(b))
        )

    def stats(
        self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1
    ) -> Statistics:
        """The numbers of classes, rigid classes and labelled objects, and the group orders.

        They come from one pass over the classes, whether or not the family is labelled.
        """
        classes = dataclasses.replace(self, labelled=False)
        chosen = choose(engine, classes._problem, listing=True)
        tally: Tally = Counter()
        for part in _limited(partial(classes._survey, chosen), Counter.total, time_limit, jobs):
            tally.update(part)
        return classes._statistics(tally)

    def _survey(self, engine: Engine, deadline: Deadline) -> Generator[Tally, None, None]:
        """The classes by group order, and by whatever else `_statistics` reports."""
        for batch in engine.batches(self._problem, deadline):
            orders = self._problem.layout.symmetry.aut_orders(batch, deadline)
            yield Counter((order, 0, 0, 0) for order in orders)

    def _statistics(self, tally: Tally) -> Statistics:
        orders = Counter[int]()
        for (order, *_), count in tally.items():
            orders[order] += count
        return Statistics(self._problem.layout.symmetry.order, dict(sorted(orders.items())))

    @cached_property
    def _problem(self) -> Problem:
        return Problem(self.encode, self.labelled, self._direct_search(), self._counter())

    def _read(self, batch: Batch) -> Iterator[S]:
        layout = self._problem.layout
        plain = EdgeSet if isinstance(layout, EdgeLayout) else Matrix
        make = cast(type[S], self.solution_type or plain)
        data, size = batch.tobytes(), layout.size
        return (make(self, layout, data[i * size : i * size + size]) for i in range(len(batch)))

    def _unbatched(self, batches: Generator[Batch, None, None]) -> Generator[S, None, None]:
        with closing(batches):
            for batch in batches:
                yield from self._read(batch)

    def __getstate__(self) -> dict[str, Any]:
        """The parameters alone, without what was computed from them."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}


def _limited(
    start: Callable[[Deadline], Generator[T, None, None]],
    size: Callable[[T], int],
    time_limit: object,
    jobs: object,
) -> Generator[T, None, None]:
    """Check the options now, and run an engine later, turning a timeout into `Incomplete`."""
    limit = seconds(time_limit)
    whole_number("jobs", jobs, least=1)

    def run() -> Generator[T, None, None]:
        found = 0
        try:
            with closing(start(Deadline(limit))) as parts:
                for part in parts:
                    found += size(part)
                    yield part
        except OutOfTime:
            raise Incomplete(found, limit) from None

    return run()
