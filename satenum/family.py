"""A class of objects, and the verbs that every class has."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from satenum.arrays import Batch
from satenum.definition import Definition, S
from satenum.engines import choose
from satenum.engines.base import Engine
from satenum.engines.problem import Goal
from satenum.errors import InputError, NoObject
from satenum.parameters import shown, whole_number
from satenum.runs.options import Options, RunOptions, checked
from satenum.runs.run import Run, Sink
from satenum.solution import Solution, Solutions

if TYPE_CHECKING:
    from os import PathLike
    from random import Random

    from satenum.certificates.format import Verdict
    from satenum.optimise import Optimum
    from satenum.report import Comparison
    from satenum.runs.estimate import Estimate
    from satenum.self_check import SelfCheck
    from satenum.statistics import Statistics

MAX_SAMPLE = 10_000_000


@dataclasses.dataclass(frozen=True)
class Family(Definition[S]):
    """A class of objects: a frozen dataclass of parameters, with an `encode` method.

    The keywords of the verbs are those of `RunOptions`. A run that one of them stops raises
    `Incomplete`.
    """

    def count(self, engine: str = "auto", **options: Unpack[RunOptions]) -> int:
        """The exact number of objects."""
        given = checked(options, "count", "part", "checkpoint")
        chosen = choose(engine, self._problem, listing=engine == "auto" and given.part.parts > 1)
        return sum(self._results(chosen, "count", given))

    def batches(
        self, engine: str = "auto", *, start: int = 0, **options: Unpack[RunOptions]
    ) -> Generator[Batch, None, None]:
        """The objects in bulk: uint8 arrays with an object in each row and a cell in each column.

        Time runs from the request for the first array, and the caller's share of it counts.
        """
        given = checked(options, "a list that goes to no file", "part")
        return self._results(self._lister(engine, start, given), "list", given, int(start))

    def solutions(
        self, engine: str = "auto", *, start: int = 0, **options: Unpack[RunOptions]
    ) -> Solutions[S]:
        """The objects from number `start` on, one at a time, found as they are asked for."""
        return Solutions.reading(self.batches(engine, start=start, **options), self._read)

    def __iter__(self) -> Iterator[S]:
        return self.solutions()

    def find(self, engine: str = "auto", **options: Unpack[RunOptions]) -> S | None:
        """One object, or None if there is none."""
        with closing(self.solutions(engine, **options)) as solutions:
            return next(solutions, None)

    def write(
        self,
        path: "str | PathLike[str]",
        format: str = "text",
        engine: str = "auto",
        *,
        start: int = 0,
        limit: int | None = None,
        **options: Unpack[RunOptions],
    ) -> int:
        """Write the objects to a file, which appears once it is whole. Returns their number."""
        from satenum.writing import write_list

        given = checked(options, "write", "part", "checkpoint")
        return write_list(
            self, path, format, self._lister(engine, start, given), start, limit, given
        )

    def unrank(self, number: int, **options: Unpack[RunOptions]) -> S:
        """The object with this number, counted from 0 in the order of `solutions()`."""
        ranks = [whole_number("the number", number, least=0)]
        with Run(checked(options, "unrank")).guarded() as run:
            for cells in self._numbering().objects(ranks, run):
                return self._solution(cells)
        raise InputError(f"the list ends before object number {shown(number)}")

    def rank(self, solution: S, **options: Unpack[RunOptions]) -> int:
        """The number of one of the objects: the inverse of `unrank`."""
        with Run(checked(options, "rank")).guarded() as run:
            alike = isinstance(solution, Solution) and solution._layout == self._problem.layout
            if alike and (number := self._numbering().rank(solution._bits, run)) is not None:
                return number
        raise InputError(f"{shown(solution)} is not one of this family's objects")

    def sample(
        self, size: int = 1, *, seed: int | None = None, **options: Unpack[RunOptions]
    ) -> list[S]:
        """Objects drawn independently and exactly uniformly, so some may repeat."""
        if whole_number("size", size, least=0) > MAX_SAMPLE:
            raise InputError(f"a sample of {shown(size)} is past the limit of {MAX_SAMPLE:,}")
        with Run(checked(options, "sample")).guarded() as run:
            drawn = [*self._read(self._sample(int(size), _random(seed), run))] if size else []
        if len(drawn) < size:
            raise NoObject("no such object exists, so none can be drawn")
        return drawn

    def stats(self, engine: str = "auto", **options: Unpack[RunOptions]) -> "Statistics":
        """The numbers of classes, rigid classes and labelled objects, and the group orders.

        They come from one pass over the classes, whether or not the family is labelled.
        """
        given, classes = checked(options, "stats", "part", "checkpoint"), self._with(labelled=False)
        tally = Counter[tuple[Any, ...]]()
        for part in classes._results(
            choose(engine, classes._problem, listing=True), "tally", given
        ):
            tally.update(part)
        return classes._statistics(tally)

    def compare(
        self, engines: Iterable[str] | None = None, **options: Unpack[RunOptions]
    ) -> "Comparison":
        """Run several engines (by default all that apply) and check that their objects agree.

        Each engine has the whole time limit. One that needs more is reported as unfinished.
        """
        from satenum.compare import compare

        return compare(self, engines, checked(options, "compare"))

    def estimate(
        self,
        engine: str = "auto",
        *,
        seconds: float = 2,
        seed: int | None = None,
        **options: Unpack[RunOptions],
    ) -> "Estimate":
        """The likely count and time of a search, from random probes made for about so long."""
        from satenum.runs.estimate import estimate

        problem = dataclasses.replace(self._problem, reason=None)
        with Run(checked(options, "estimate")).guarded() as run:
            return estimate(
                choose(engine, problem, listing=True),
                problem.admitted(run),
                seconds,
                _random(seed),
                run,
            )

    def where(self, constraint: Callable[..., object], *, invariant: bool = False) -> "Family[S]":
        """The objects that also obey what `constraint(model, x)` states, x being the cells.

        Up to symmetry, the group must preserve it. That is checked, unless `invariant` vouches.
        """
        from satenum.narrowing import Narrowed

        return Narrowed(self, constraint, invariant, labelled=self.labelled)

    def check(self, **options: Unpack[RunOptions]) -> "SelfCheck":
        """Look for an object that the group takes to something that is none."""
        from satenum.self_check import check

        with Run(checked(options, "check")).guarded() as run:
            return check(self._problem, self._solution, run)

    def minimize(self, weights: Any, **options: Unpack[RunOptions]) -> "Optimum[S] | None":
        """An object whose true cells have the least sum of weights, or None if there is none."""
        from satenum.optimise import optimise

        return optimise(self, weights, 1, checked(options, "minimize"))

    def maximize(self, weights: Any, **options: Unpack[RunOptions]) -> "Optimum[S] | None":
        """The same with the greatest sum."""
        from satenum.optimise import optimise

        return optimise(self, weights, -1, checked(options, "maximize"))

    def export(
        self, path: "str | PathLike[str]", format: str = "dimacs", **options: Unpack[RunOptions]
    ) -> None:
        """Write the model for another tool: as "dimacs", or as CP-SAT's text with "cpsat"."""
        from satenum.export import export

        with Run(checked(options, "export")).guarded() as run:
            export(self._problem.admitted(run), path, format, run)

    def prove(self, folder: "str | PathLike[str]", **options: Unpack[RunOptions]) -> int:
        """Write a certificate that a list is complete, and return the number of its objects."""
        from satenum.certificates.prove import prove

        with Run(checked(options, "prove")).guarded() as run:
            return prove(self, folder, run)

    def verify(self, folder: "str | PathLike[str]") -> "Verdict":
        """Check that a certificate is right, and is one of this family."""
        from satenum.certificates.verify import verify

        return verify(self, folder)

    def _lister(self, engine: object, start: object, given: Options) -> Engine:
        chosen = choose(engine, self._problem, listing=True)
        if whole_number("start", start, least=0) and not self.reason:
            if given.part.parts > 1:
                raise InputError("objects are numbered in the whole list, so a part takes no start")
            if chosen is not choose("auto", self._problem, listing=True):
                raise InputError("objects are numbered in the order of the engine 'auto'; use that")
        return chosen

    def _results(
        self, engine: Engine, goal: Goal, given: Options, start: int = 0
    ) -> Generator[Any, None, None]:
        with Run(given).guarded(partial(self._identity, engine, goal)) as run:
            yield from (
                self._from(start, run, engine)
                if start
                else run.results(engine, self._problem, goal)
            )

    def _from(
        self, start: int, run: Run, engine: Engine, sink: Sink | None = None
    ) -> Generator[Batch, None, None]:
        if start:
            return self._numbering().batches(start, run, sink)
        return run.results(engine, self._problem, "list", sink=sink)


def _random(seed: object) -> "Random":
    from random import Random

    return Random(None if seed is None else hex(whole_number("seed", seed)))
