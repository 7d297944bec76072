"""A class of objects, and the verbs that every class has."""

import dataclasses
import random
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from satenum.arrays import Batch, Ints, as_batch
from satenum.compare import compare
from satenum.deadline import MEMORY_MIB, Deadline
from satenum.engines import choose
from satenum.engines.base import Engine
from satenum.engines.dfs import Dfs, Tally
from satenum.engines.problem import Counting, DirectSearch, Problem
from satenum.errors import InputError, NoObject
from satenum.formats.codes import Level
from satenum.layout import EdgeLayout
from satenum.limits import Limits
from satenum.model import Model
from satenum.numbering import Numbering, SearchNumbering
from satenum.parameters import parameters, shown, whole_number
from satenum.report import Comparison
from satenum.solution import EdgeSet, Matrix, Solution, Solutions, Table
from satenum.statistics import Statistics

S = TypeVar("S", bound=Solution)

MAX_SAMPLE = 10_000_000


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

    def _own_engines(self) -> dict[str, Engine]:
        """Further ways to list the objects, by name, which `compare` runs too."""
        return {}

    def _numbering(self) -> Numbering:
        searched = isinstance(choose("auto", self._problem, listing=True), Dfs)
        return (SearchNumbering if searched else Numbering)(self._problem)

    def _sample(self, size: int, rng: random.Random, deadline: Deadline) -> Batch:
        """By counting and unranking. No rows if there is no object."""
        problem = self._problem
        total = sum(choose("auto", problem, listing=False).counts(problem, deadline))
        ranks = [rng.randrange(total) for _ in range(size if total else 0)]
        distinct = sorted(set(ranks))
        drawn = dict(zip(distinct, self._numbering().objects(distinct, deadline), strict=True))
        return as_batch([drawn[rank] for rank in ranks], problem.layout.size)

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

    def count(
        self,
        engine: str = "auto",
        *,
        time_limit: float | None = None,
        memory_limit: int = MEMORY_MIB,
        jobs: int = 1,
    ) -> int:
        """The exact number of objects.

        `time_limit` is in seconds, and `memory_limit` in MiB, for the tables of a formula. If one
        stops the run, `Incomplete` is raised. `jobs` is the most cores that the run may take.
        """
        counts = partial(choose(engine, self._problem, listing=False).counts, self._problem)
        return sum(Limits(time_limit, jobs, memory_limit).stream(counts, int))

    def batches(
        self,
        engine: str = "auto",
        *,
        start: int = 0,
        time_limit: float | None = None,
        jobs: int = 1,
    ) -> Generator[Batch, None, None]:
        """The objects in bulk: uint8 arrays with an object in each row and a cell in each column.

        Time runs from the request for the first array, and the caller's share of it counts.
        """
        chosen, limits = choose(engine, self._problem, listing=True), Limits(time_limit, jobs)
        if not whole_number("start", start, least=0):
            return limits.stream(partial(chosen.batches, self._problem), len)
        if not self.reason and chosen is not choose("auto", self._problem, listing=True):
            raise InputError(f"objects are not numbered in the order of {engine!r}; use 'auto'")
        return limits.stream(partial(self._numbering().batches, int(start)), len)

    def solutions(
        self,
        engine: str = "auto",
        *,
        start: int = 0,
        time_limit: float | None = None,
        jobs: int = 1,
    ) -> Solutions[S]:
        """The objects from number `start` on, one at a time, found as they are asked for."""
        batches = self.batches(engine, start=start, time_limit=time_limit, jobs=jobs)
        return Solutions.reading(batches, self._read)

    def __iter__(self) -> Iterator[S]:
        return self.solutions()

    def find(
        self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1
    ) -> S | None:
        """One object, or None if there is none."""
        with closing(self.solutions(engine, time_limit=time_limit, jobs=jobs)) as solutions:
            return next(solutions, None)

    def unrank(self, number: int, *, time_limit: float | None = None) -> S:
        """The object with this number, counted from 0 in the order of `solutions()`."""
        ranks = [whole_number("the number", number, least=0)]
        for cells in Limits(time_limit).call(lambda end: [*self._numbering().objects(ranks, end)]):
            return self._solution(cells)
        raise InputError(f"the list ends before object number {shown(number)}")

    def rank(self, solution: S, *, time_limit: float | None = None) -> int:
        """The number of one of the objects: the inverse of `unrank`."""
        number = None
        if isinstance(solution, Solution) and solution._layout == self._problem.layout:
            number = Limits(time_limit).call(partial(self._numbering().rank, solution._bits))
        if number is None:
            raise InputError(f"{shown(solution)} is not one of this family's objects")
        return number

    def sample(
        self,
        size: int = 1,
        *,
        seed: int | None = None,
        time_limit: float | None = None,
        memory_limit: int = MEMORY_MIB,
        jobs: int = 1,
    ) -> list[S]:
        """Objects drawn independently and exactly uniformly, so some may repeat."""
        limits = Limits(time_limit, jobs, memory_limit)
        rng = random.Random(None if seed is None else hex(whole_number("seed", seed)))
        if whole_number("size", size, least=0) > MAX_SAMPLE:
            raise InputError(f"a sample of {shown(size)} is past the limit of {MAX_SAMPLE:,}")
        drawn = [*self._read(limits.call(partial(self._sample, int(size), rng)))] if size else []
        if len(drawn) < size:
            raise NoObject("no such object exists, so none can be drawn")
        return drawn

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
        limit = Limits(time_limit, jobs).seconds
        counterpart = dataclasses.replace(self, labelled=not self.labelled)._problem
        return compare(self._problem, counterpart, engines, limit, self._solution)

    def stats(
        self, engine: str = "auto", *, time_limit: float | None = None, jobs: int = 1
    ) -> Statistics:
        """The numbers of classes, rigid classes and labelled objects, and the group orders.

        They come from one pass over the classes, whether or not the family is labelled.
        """
        classes = dataclasses.replace(self, labelled=False)
        chosen = choose(engine, classes._problem, listing=True)
        tally: Tally = Counter()
        for part in Limits(time_limit, jobs).stream(
            partial(classes._survey, chosen), Counter.total
        ):
            tally.update(part)
        return classes._statistics(tally)

    def _survey(self, engine: Engine, deadline: Deadline) -> Generator[Tally, None, None]:
        with closing(engine.batches(self._problem, deadline)) as batches:
            yield from (self._facts(batch, deadline) for batch in batches)

    def _facts(self, batch: Batch, deadline: Deadline) -> Tally:
        """Some classes by group order, and by whatever else `_statistics` reports."""
        return Counter(zip(self._problem.layout.symmetry.aut_orders(batch, deadline)))

    def _statistics(self, tally: Tally) -> Statistics:
        orders = Counter[int]()
        for (order, *_), count in tally.items():
            orders[order] += count
        return Statistics(self._problem.layout.symmetry.order, dict(sorted(orders.items())))

    @cached_property
    def _problem(self) -> Problem:
        return Problem(
            self.encode,
            self.labelled,
            self._direct_search(),
            self._counter(),
            self._own_engines(),
            self.reason,
        )

    def _read(self, batch: Batch) -> Iterator[S]:
        layout = self._problem.layout
        plain = EdgeSet if isinstance(layout, EdgeLayout) else Table if layout.one_hot else Matrix
        make = cast(type[S], self.solution_type or plain)
        names = layout.edges if isinstance(layout, EdgeLayout) else None
        return make._each((self, layout, names), np.ascontiguousarray(batch), layout.size)

    def _solution(self, cells: bytes) -> S:
        return next(self._read(as_batch([cells], len(cells))))

    def __getstate__(self) -> dict[str, Any]:
        """The parameters alone, without what was computed from them."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
