"""A class of objects, and the verbs that every class has."""

# A verb's module is imported when the verb is used, which keeps the command quick to start.

import dataclasses
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, Self, Unpack

from satenum.families.definition import Definition
from satenum.methods import DirectModel, Method, TightModel
from satenum.model.model import Model, builder_of, named_cells
from satenum.runs.options import RunOptions, checked
from satenum.solutions.solution import S, Solutions, as_found
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import shown, takes

if TYPE_CHECKING:
    from os import PathLike

    from satenum.runs.estimate import Estimate
    from satenum.solutions.statistics import Statistics
    from satenum.verbs.certificates.format import Verdict
    from satenum.verbs.check import SelfCheck
    from satenum.verbs.comparison import Comparison
    from satenum.verbs.optimise import Optimum


class Family(Definition[S]):
    """A class of objects: a frozen dataclass of parameters, with an `encode` method.

    The keywords of the verbs are those of `RunOptions`. A run that one of them stops raises
    `Incomplete`.
    """

    def count(
        self, engine: str = "auto", *, polarity: str = "auto", **options: Unpack[RunOptions]
    ) -> int:
        """The exact number of objects. `polarity` is what a search tries first: ones or zeros."""
        from satenum.verbs.count import count

        given = checked(options, "count", "part", "checkpoint", engine=engine, polarity=polarity)
        return count(self._problem, given)

    def batches(
        self, engine: str = "auto", *, start: int = 0, **options: Unpack[RunOptions]
    ) -> Generator[Batch, None, None]:
        """The objects in bulk: uint8 arrays with an object in each row and a cell in each column.

        Time runs from the request for the first array, and the caller's share of it counts.
        """
        from satenum.verbs.numbering import batches

        given = checked(options, "a list that goes to no file", "part", engine=engine)
        return batches(self._problem, start, given)

    def solutions(
        self, engine: str = "auto", *, start: int = 0, **options: Unpack[RunOptions]
    ) -> Solutions[S]:
        """The objects from number `start` on, one at a time, found as they are asked for."""
        return Solutions.reading(self.batches(engine, start=start, **options), self._read)

    def __iter__(self) -> Iterator[S]:
        return self.solutions()

    def find(
        self,
        engine: str = "auto",
        *,
        seed: int | None = None,
        polarity: str = "auto",
        **options: Unpack[RunOptions],
    ) -> S | None:
        """One object, or None if there is none. Other seeds give other objects.

        If its canonical form would take long, it comes as it was found, with `canonical` false.
        """
        from satenum.verbs.find import find

        given = checked(options, "find", "part", engine=engine, seed=seed, polarity=polarity)
        found = find(self._problem, given)
        return found and as_found(self._solution(found.cells.tobytes()), found.canonical)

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
        from satenum.verbs.write import write

        given = checked(options, "write", "part", "checkpoint", engine=engine)
        return write(self._problem, path, format, start, limit, given)

    def unrank(self, number: int, **options: Unpack[RunOptions]) -> S:
        """The object with this number, counted from 0 in the order of `solutions()`."""
        from satenum.verbs.numbering import unrank

        return self._solution(unrank(self._problem, number, checked(options, "unrank")))

    def rank(self, solution: S, **options: Unpack[RunOptions]) -> int:
        """The number of one of the objects: the inverse of `unrank`."""
        from satenum.verbs.numbering import rank

        return rank(self._problem, solution, checked(options, "rank"))

    def sample(
        self, size: int = 1, *, seed: int | None = None, **options: Unpack[RunOptions]
    ) -> list[S]:
        """Objects drawn independently and exactly uniformly, so some may repeat."""
        from satenum.verbs.sample import sample

        return list(self._read(sample(self._problem, size, seed, checked(options, "sample"))))

    def stats(self, engine: str = "auto", **options: Unpack[RunOptions]) -> "Statistics":
        """The numbers of classes, rigid classes and labelled objects, and the group orders.

        They come from one pass over the classes, whether or not the family is labelled.
        """
        from satenum.verbs.count import stats

        return stats(self._problem, checked(options, "stats", "part", "checkpoint", engine=engine))

    def compare(
        self, engines: Iterable[str] | None = None, **options: Unpack[RunOptions]
    ) -> "Comparison":
        """Run several engines (by default all that apply) and check that their objects agree.

        Each engine has the whole time limit. One that needs more is reported as unfinished.
        """
        from satenum.verbs.compare import compare

        return compare(self._problem, engines, checked(options, "compare"))

    def estimate(
        self,
        engine: str = "auto",
        *,
        seconds: float = 2,
        seed: int | None = None,
        **options: Unpack[RunOptions],
    ) -> "Estimate":
        """The likely count and time of a search, from random probes made for about so long."""
        from satenum.verbs.estimate import estimate

        return estimate(self._problem, seconds, seed, checked(options, "estimate", engine=engine))

    def where(self, constraint: Callable[..., object], *, invariant: bool = False) -> "Family[S]":
        """The objects that also obey what `constraint(model, x)` states, x being the cells.

        Up to symmetry, the group must preserve it. That is checked, unless `invariant` vouches.
        """
        return Narrowed(self, constraint, invariant, labelled=self.labelled)

    def check(self, **options: Unpack[RunOptions]) -> "SelfCheck":
        """Look for an object that the group takes to something that is none."""
        from satenum.verbs.check import check

        return check(self._problem, checked(options, "check"))

    def minimize(self, weights: Any, **options: Unpack[RunOptions]) -> "Optimum[S] | None":
        """An object whose true cells have the least sum of weights, or None if there is none."""
        from satenum.verbs.optimise import optimise

        return optimise(self._problem, weights, 1, checked(options, "minimize"))

    def maximize(self, weights: Any, **options: Unpack[RunOptions]) -> "Optimum[S] | None":
        """The same with the greatest sum."""
        from satenum.verbs.optimise import optimise

        return optimise(self._problem, weights, -1, checked(options, "maximize"))

    def export(
        self, path: "str | PathLike[str]", format: str = "dimacs", **options: Unpack[RunOptions]
    ) -> None:
        """Write the model for another tool: as "dimacs", or as CP-SAT's text with "cpsat"."""
        from satenum.verbs.export import export

        export(self._problem, path, format, checked(options, "export"))

    def prove(self, folder: "str | PathLike[str]", **options: Unpack[RunOptions]) -> int:
        """Write a certificate that a list is complete, and return the number of its objects."""
        from satenum.verbs.certificates.prove import prove

        return prove(self._problem, folder, checked(options, "prove"))

    def verify(self, folder: "str | PathLike[str]") -> "Verdict":
        """Check that a certificate is right, and is one of this family."""
        from satenum.verbs.certificates.verify import verify

        return verify(self._problem, folder)


@dataclasses.dataclass(frozen=True)
class Narrowed(Family[S]):
    """What `where` returns. It has the solutions of the wider family, and shows its parameters."""

    _wider: Family[S]
    _constraint: Callable[..., object]
    _vouched: bool

    def validate(self) -> None:
        if not callable(self._constraint) or not takes(self._constraint, 2):
            raise InputError(f"where takes a function of (model, x), not {shown(self._constraint)}")
        if not self.reason:
            self._problem.with_checked_group(Deadline())

    def encode(self, model: Model) -> None:
        self._constrained(self._wider._encode, model)

    def _constrained(self, encode: Callable[[Model], None], model: Model) -> None:
        encode(model)
        with builder_of(model).vouching() if self._vouched else nullcontext():
            self._constraint(model, named_cells(model))

    @property
    def reason(self) -> str | None:
        return self._wider.reason

    def further_methods(self) -> Iterator[Method]:
        for method in self._wider._problem.methods:
            if isinstance(method, TightModel | DirectModel):
                yield dataclasses.replace(method, encode=partial(self._constrained, method.encode))
            elif method.about_cells:
                yield method

    @property
    def _vouches(self) -> bool:
        return self._vouched and self._wider._vouches

    @property
    def _name(self) -> str:
        return self._wider._name + ".where(...)"

    def _describe(self) -> dict[str, Any]:
        return self._wider._describe()

    def _read(self, batch: Batch) -> Iterator[S]:
        return self._wider._read(batch)

    def _with(self, labelled: bool) -> Self:
        if labelled == self.labelled:
            return self
        return dataclasses.replace(self, _wider=self._wider._with(labelled), labelled=labelled)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._wider, name)

    def __repr__(self) -> str:
        return f"{self._wider!r}.where({self._constraint!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        """By cloudpickle, since the constraint is usually a lambda."""
        import cloudpickle

        return _restore, (cloudpickle.dumps(self.__getstate__()),)


def _restore(state: bytes) -> Narrowed[Any]:
    import pickle

    family: Narrowed[Any] = object.__new__(Narrowed)
    vars(family).update(pickle.loads(state))
    return family
