"""A class of objects, and the verbs that every class has."""

# A verb's module is imported when the verb is used, which keeps the command quick to start.

import dataclasses
import math
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import nullcontext, suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self, Unpack

from satenum.families.definition import Definition, check_definedness
from satenum.invariance.guard import SOLVER_SECONDS
from satenum.methods import Cases, DirectModel, Method, TightModel, Weights
from satenum.model.model import Model, builder_of
from satenum.model.user_code import narrow
from satenum.runs.options import RunOptions, checked, showing_options
from satenum.solutions.solution import S, Solutions, as_found
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, NoAnswer, NotInvariant
from satenum.support.parameters import shown, takes, truth_value, whole_number
from satenum.support.user_lines import naming_lines

if TYPE_CHECKING:
    from os import PathLike

    from satenum.model.prescription import Prescription
    from satenum.runs.estimate import Estimate
    from satenum.solutions.statistics import Statistics
    from satenum.verbs.certificates.format import Verdict
    from satenum.verbs.check import SelfCheck
    from satenum.verbs.comparison import Comparison
    from satenum.verbs.optimise import Optimum


class Family(Definition[S]):
    """A class of objects: a frozen dataclass of parameters, with an `encode` method.

    With `labelled=True` a family has every object, and otherwise one of each symmetry class. Its
    other methods are the verbs. Bad input makes any of them raise `InputError`, and a run that a
    limit stops raises `Incomplete`.
    """

    @showing_options("part", "checkpoint")
    def count(
        self, engine: str = "auto", *, polarity: str = "auto", **options: Unpack[RunOptions]
    ) -> int:
        """The exact number of objects. A run that a limit stops raises `Incomplete`.

        `engine` is "auto", "formula", "dfs", "sat", "cpsat" or another that the family has.
        `polarity` is the value that a search tries first, "ones" or "zeros", which changes only the
        time.

        >>> Posets(5).count()
        63
        """
        from satenum.verbs.count import count

        given = checked(options, "count", "part", "checkpoint", engine=engine, polarity=polarity)
        return count(self._problem, given)

    @showing_options("part", "checkpoint")
    def record(
        self, engine: str = "auto", *, polarity: str = "auto", **options: Unpack[RunOptions]
    ) -> dict[str, Any]:
        """The `count` in a dictionary that says what was counted, and by which engine and version.

        It takes the arguments of `count`, and is what `satenum count --json` prints.

        >>> record = Posets(5).record()
        >>> record["count"], record["family"], record["engine"]
        (63, 'Posets', 'dfs')
        """
        from satenum.verbs.count import record

        given = checked(options, "record", "part", "checkpoint", engine=engine, polarity=polarity)
        return record(self._problem, given)

    @showing_options("part")
    def batches(
        self,
        engine: str = "auto",
        *,
        start: int = 0,
        canonical: bool = True,
        **options: Unpack[RunOptions],
    ) -> Generator[Batch, None, None]:
        """The objects from number `start` on, as uint8 arrays with an object in each row and a cell
        in each column.

        `engine` is "auto", "dfs", "sat", "cpsat" or another that can list the family. Time runs
        from the request for the first array, and the caller's share of it counts. At a limit, the
        iterator raises `Incomplete`. With `canonical=False` it has one object of each class in any
        labelling and any order, which can be much faster.

        >>> sum(len(batch) for batch in Posets(5).batches())
        63
        """
        from satenum.verbs.numbering import batches

        own = {"engine": engine, "canonical": truth_value("canonical", canonical)}
        given = checked(options, "a list that goes to no file", "part", **own)
        return batches(self._problem, start, given)

    @showing_options("part")
    def solutions(
        self,
        engine: str = "auto",
        *,
        start: int = 0,
        canonical: bool = True,
        **options: Unpack[RunOptions],
    ) -> Solutions[S]:
        """An iterator of the objects from number `start` on, which finds them as they are asked
        for.

        `engine` is "auto", "dfs", "sat", "cpsat" or another that can list the family. At a limit,
        the iterator raises `Incomplete`. Closing it stops the engine. With `canonical=False` it has
        one object of each class in any labelling and any order, which can be much faster.

        >>> [len(tree.edges) for tree in SpanningTrees([(0, 1), (1, 2), (0, 2)]).solutions()]
        [2, 2, 2]
        """
        batches = self.batches(engine, start=start, canonical=canonical, **options)
        read = self._read if canonical or self.labelled else self._read_as_found
        return Solutions.reading(batches, read)

    def _read_as_found(self, batch: Batch) -> Iterator[S]:
        return (as_found(solution, canonical=False) for solution in self._read(batch))

    def __iter__(self) -> Iterator[S]:
        return self.solutions()

    @showing_options("part")
    def find(
        self,
        engine: str = "auto",
        *,
        seed: int | None = None,
        polarity: str = "auto",
        **options: Unpack[RunOptions],
    ) -> S | None:
        """One object, or None if there is none. A run that a limit stops raises `Incomplete`.

        `engine` is "auto", "dfs", "sat", "cpsat" or another that can list the family. Each `seed`
        may give another object. `polarity` is the value that a search tries first, "ones" or
        "zeros". If an object's canonical form would take long, it comes as it was found, with
        `canonical` false.

        >>> BlockDesigns(v=7, k=3, lam=1).find().blocks[0]
        (0, 1, 2)
        """
        from satenum.verbs.find import find

        given = checked(options, "find", "part", engine=engine, seed=seed, polarity=polarity)
        found = find(self._problem, given)
        return found and as_found(self._solution(found.cells.tobytes()), found.canonical)

    @showing_options("part", "checkpoint")
    def write(
        self,
        path: "str | PathLike[str]",
        format: str = "text",
        engine: str = "auto",
        *,
        start: int = 0,
        limit: int | None = None,
        canonical: bool = True,
        **options: Unpack[RunOptions],
    ) -> int:
        """Write the objects to a file, which appears once it is whole, and return their number.

        `format` is a name such as "text", "jsonl", "csv", "graph6" or "npy". `engine` is "auto",
        "dfs", "sat", "cpsat" or another that can list the family. The file has up to `limit`
        objects, from number `start` on. A run that a limit on time stops raises `Incomplete`.
        With `canonical=False` it has one object of each class in any labelling and any order, which
        can be much faster.

        >>> Graphs(4).write("graphs.g6", "graph6")
        11
        """
        from satenum.verbs.write import write

        own = {"engine": engine, "canonical": truth_value("canonical", canonical)}
        given = checked(options, "write", "part", "checkpoint", **own)
        return write(self._problem, path, format, start, limit, given)

    @showing_options()
    def unrank(self, number: int, **options: Unpack[RunOptions]) -> S:
        """The object with this number, counted from 0 in the order of `solutions()`.

        A number past the last object raises `InputError`.

        >>> Posets(5).unrank(0) == next(Posets(5).solutions())
        True
        """
        from satenum.verbs.numbering import unrank

        return self._solution(unrank(self._problem, number, checked(options, "unrank")))

    @showing_options()
    def rank(self, solution: S, **options: Unpack[RunOptions]) -> int:
        """The number of a solution, counted from 0 in the order of `solutions()`.

        An object that is not in the list raises `InputError`.

        >>> Posets(5).rank(Posets(5).unrank(40))
        40
        """
        from satenum.verbs.numbering import rank

        return rank(self._problem, solution, checked(options, "rank"))

    @showing_options()
    def sample(
        self, size: int = 1, *, seed: int | None = None, **options: Unpack[RunOptions]
    ) -> list[S]:
        """A list of `size` objects, drawn independently and exactly uniformly, so some may repeat.

        The same `seed` gives the same list. An empty family raises `InputError`.

        >>> len(Posets(5).sample(3, seed=1))
        3
        """
        from satenum.verbs.sample import sample

        return list(self._read(sample(self._problem, size, seed, checked(options, "sample"))))

    @showing_options("part", "checkpoint")
    def stats(self, engine: str = "auto", **options: Unpack[RunOptions]) -> "Statistics":
        """The `Statistics`: the numbers of classes, rigid classes and labelled objects, and the
        group orders.

        They come from one pass over the classes, whether or not the family is labelled. `engine` is
        "auto", "dfs", "sat", "cpsat" or another that can list the family. A run that a limit stops
        raises `Incomplete`.

        >>> Posets(5).stats().labelled
        4231
        """
        from satenum.verbs.count import stats

        return stats(self._problem, checked(options, "stats", "part", "checkpoint", engine=engine))

    @showing_options("part", "checkpoint")
    def compare(
        self,
        engines: Iterable[str] | None = None,
        *,
        seed: int | None = None,
        record: Any = None,
        **options: Unpack[RunOptions],
    ) -> "Comparison":
        """Run several engines, by default all that apply, and return a `Comparison` of their
        objects.

        Each engine has the whole time limit. One that would need far more is reported as
        unfinished, and spends its time on spot checks: small pieces, which `seed` chooses, are
        compared object by object. With the `record` of an earlier count, or its file, the verdict
        is about that number and the method that made it.

        >>> Posets(4).compare(["dfs", "sat"]).verdict
        'agree'
        """
        from satenum.verbs.compare import Comparer, claim_of

        given = checked(options, "compare", "part", "checkpoint")
        claim = claim_of(record, self._problem, given)
        return Comparer(self._problem, engines, seed, given, claim).compare()

    @showing_options()
    def estimate(
        self,
        engine: str = "auto",
        *,
        seconds: float = 2,
        seed: int | None = None,
        **options: Unpack[RunOptions],
    ) -> "Estimate":
        """An `Estimate` of the count and its time, from random probes made for about so many
        `seconds`.

        `engine` is "auto", "dfs" or "sat", and `seed` fixes the random numbers.

        >>> Posets(4).estimate().count
        16.0
        """
        from satenum.verbs.estimate import estimate

        return estimate(self._problem, seconds, seed, checked(options, "estimate", engine=engine))

    def where(self, constraint: Callable[..., object], *, invariant: bool = False) -> "Family[S]":
        """The family of the objects that also obey what `constraint(model, x)` states, x being the
        cells.

        Up to symmetry, the group must preserve the constraint. One for which that is not proved
        raises `InputError`. With `invariant=True` you vouch for it, and it is not checked.

        >>> Graphs(4).where(lambda model, x: model.exactly(6, x)).count()
        3
        """
        return Narrowed(self, constraint, invariant, labelled=self.labelled)

    def with_automorphisms(self, *permutations: Any) -> "Family[S]":
        """The family of the objects that admit all these permutations, one from each class.

        A permutation is of the vertices, points or elements: a list of their images, or cycles as
        text. Under `Axes` with several letters it is a dictionary by letters. `Generators` give
        permutations of the cells themselves, which may negate some. The classes and each
        `aut_order` are those of the whole group.

        >>> Graphs(8).with_automorphisms("(0 1 2 3 4 5 6 7)").count()
        12
        """
        return self._admitting(permutations, None) if permutations else self

    def with_automorphism_of_order(self, p: int) -> "Family[S]":
        """The family of the classes that have an automorphism of the prime order p.

        >>> Graphs(6).with_automorphism_of_order(5).count()
        6
        """
        if not 2 <= whole_number("p", p) < 1 << 31 or any(
            p % divisor == 0 for divisor in range(2, math.isqrt(p) + 1)
        ):
            raise InputError(f"the order of the automorphism must be a prime, not {shown(p)}")
        if self.labelled:
            from satenum.model.actions import ONLY_CLASSES

            raise InputError(ONLY_CLASSES)
        return self._admitting((), int(p))

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> "Family[S]":
        return Prescribed(self, permutations, order, labelled=self.labelled)

    @showing_options()
    def check(self, **options: Unpack[RunOptions]) -> "SelfCheck":
        """Look for an object that the group takes to something that is none, and return a
        `SelfCheck`.

        It covers the constraints that the family has vouched for too.

        >>> Posets(4).check().ok
        True
        """
        from satenum.verbs.check import check

        return check(self._problem, checked(options, "check"))

    @showing_options()
    def minimize(self, weights: Any, **options: Unpack[RunOptions]) -> "Optimum[S] | None":
        """The object whose true cells have the least sum of weights, as an `Optimum`, or None if
        the family is empty.

        `weights` has a number for each cell, or is a dictionary by edges, or a name that the family
        knows, such as "length". It may also be a function from the cells to an expression, such as
        `lambda x: sum(x[0] & x[1])`. If the time limit comes first, the result is the best object
        so far, and is not `proven`. If there is none yet, that raises `Incomplete`.

        >>> Triangulations([(0, 0), (2, 0), (0, 1), (2, 1)]).minimize([1, 1, 5, 2, 1, 1]).value
        6
        """
        return self._best(weights, 1, "minimize", options)

    @showing_options()
    def maximize(self, weights: Any, **options: Unpack[RunOptions]) -> "Optimum[S] | None":
        """The object whose true cells have the greatest sum of weights, as an `Optimum`, or None if
        the family is empty.

        `weights` has a number for each cell, or is a dictionary by edges, or a name that the family
        knows, such as "length". It may also be a function from the cells to an expression, such as
        `lambda x: sum(x[0] & x[1])`. If the time limit comes first, the result is the best object
        so far, and is not `proven`. If there is none yet, that raises `Incomplete`.

        >>> Triangulations([(0, 0), (2, 0), (0, 1), (2, 1)]).maximize([1, 1, 5, 2, 1, 1]).value
        9
        """
        return self._best(weights, -1, "maximize", options)

    def _best(self, weights: Any, sign: int, verb: str, options: RunOptions) -> "Optimum[S] | None":
        from satenum.verbs.expressed import best_by_function
        from satenum.verbs.optimise import optimise

        if callable(weights):
            return best_by_function(self, weights, sign, checked(options, verb), options)
        return optimise(self._problem, weights, sign, checked(options, verb))

    @showing_options()
    def export(
        self, path: "str | PathLike[str]", format: str = "dimacs", **options: Unpack[RunOptions]
    ) -> None:
        """Write the model to a file for another tool: as "dimacs", or as CP-SAT's text with
        "cpsat".

        A model that cannot be written as clauses, such as one with a Python check, raises
        `InputError`.

        >>> Posets(4, labelled=True).export("posets.cnf")
        """
        from satenum.verbs.export import export

        export(self._problem, path, format, checked(options, "export"))

    @showing_options()
    def prove(self, folder: "str | PathLike[str]", **options: Unpack[RunOptions]) -> int:
        """Write into a folder a certificate that the list is complete, and return the number of
        objects.

        A run that a limit stops raises `Incomplete`.

        >>> Graphs(4).prove("proof")
        11
        """
        from satenum.verbs.certificates.prove import prove

        return prove(self._problem, folder, checked(options, "prove"))

    def verify(self, folder: "str | PathLike[str]") -> "Verdict":
        """Check that the certificate in a folder is right and is one of this family, and return a
        `Verdict`.

        This needs the extra `proofs`.

        >>> Graphs(3).prove("small-proof")
        4
        >>> Graphs(3).verify("small-proof").verified
        True
        """
        from satenum.verbs.certificates.verify import verify

        return verify(self._problem, folder)


@dataclasses.dataclass(frozen=True)
class Derived(Family[S]):
    """Some objects of a wider family. It has that family's solutions, and shows its parameters."""

    _wider: Family[S]

    def _describe(self) -> dict[str, Any]:
        return self._wider._describe()

    @property
    def _solution_type(self) -> Any:
        return self._wider._solution_type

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

    def __reduce__(self) -> tuple[Any, ...]:
        """By cloudpickle, since a constraint is usually a lambda."""
        import cloudpickle

        return _restore, (cloudpickle.dumps(self.__getstate__()), type(self))


@dataclasses.dataclass(frozen=True)
class Narrowed(Derived[S]):
    """What `where` returns."""

    _constraint: Callable[..., object]
    _vouched: bool

    def validate(self) -> None:
        if not callable(self._constraint) or not any(takes(self._constraint, n) for n in (1, 2)):
            raise InputError(
                f"where takes a function of x or of (model, x), not {shown(self._constraint)}"
            )
        if not self.reason:
            with suppress(NoAnswer):  # A run refuses that, unless an earlier release began it.
                self._problem.with_checked_group(Deadline())

    def encode(self, model: Model) -> None:
        self._constrained(self._wider._encode, model)

    def _constrained(self, encode: Callable[[Model], None], model: Model) -> None:
        encode(model)
        with builder_of(model).vouching() if self._vouched else nullcontext(), naming_lines():
            narrow(model, self._constraint)
        check_definedness(model)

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

    def __repr__(self) -> str:
        return f"{self._wider!r}.where({self._constraint!r})"


@dataclasses.dataclass(frozen=True)
class Prescribed(Derived[S]):
    """What `with_automorphisms` and `with_automorphism_of_order` return.

    It starts from the labelled model, since the other may hold only canonical vectors.
    """

    _permutations: tuple[Any, ...]
    _order: int | None

    def validate(self) -> None:
        from satenum.invariance.examine import examine
        from satenum.invariance.explain import evidence

        _ = self._prescription
        if self.reason:
            return
        if self.labelled:  # Its columns may be unordered.
            self._wider._problem.with_checked_group(Deadline())
            return
        _ = self._wider._problem.layout  # which refuses laws that name elements alike
        model = self._base._problem.constraints(Deadline())
        finding = examine(model, False, SOLVER_SECONDS, Deadline())
        if finding.status.refused:
            raise NotInvariant(
                f"automorphisms can be prescribed only with a proof that the group preserves the "
                f"constraints of {self._wider._name}; remove any that only break symmetry\n"
                + evidence(finding, self._base._encode, self._base._solution)
            )

    @cached_property
    def _base(self) -> Family[S]:
        return self._wider._with(labelled=True)

    @cached_property
    def _prescription(self) -> "Prescription":
        from satenum.model.prescription import Prescription

        return Prescription(self._base._problem.layout, self._permutations, self._order)

    def encode(self, model: Model) -> None:
        self._prescription.encode(self._base._encode, self.labelled, model)

    @property
    def reason(self) -> str | None:
        return self._wider.reason

    def further_methods(self) -> Iterator[Method]:
        yield from (m for m in self._wider._problem.methods if isinstance(m, Weights))
        if not self.labelled and (cases := self._prescription.cases(self._base._encode)):
            yield Cases(cases)

    def where(self, constraint: Callable[..., object], *, invariant: bool = False) -> Family[S]:
        return dataclasses.replace(self, _wider=self._wider.where(constraint, invariant=invariant))

    def check(self, **options: Unpack[RunOptions]) -> "SelfCheck":
        return self._wider.check(**options)

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> Family[S]:
        if order or self._order:
            raise InputError("give either permutations or one order of an automorphism")
        return dataclasses.replace(self, _permutations=self._permutations + permutations)

    def _with(self, labelled: bool) -> Self:
        if labelled and self._order:
            from satenum.model.actions import ONLY_CLASSES

            raise InputError(ONLY_CLASSES)
        return super()._with(labelled)

    @property
    def _vouches(self) -> bool:
        return True  # `validate` has checked the whole group.

    @property
    def _name(self) -> str:
        return self._wider._name

    def _describe(self) -> dict[str, Any]:
        moves = [move.tolist() for move in self._prescription.on_points]
        given = {"automorphism_order": self._order} if self._order else {"automorphisms": moves}
        return self._wider._describe() | given

    def __repr__(self) -> str:
        if self._order:
            return f"{self._wider!r}.with_automorphism_of_order({self._order})"
        return f"{self._wider!r}.with_automorphisms({', '.join(map(repr, self._permutations))})"


def _restore(state: bytes, kind: type[Derived[Any]] = Narrowed) -> Derived[Any]:
    import pickle

    family: Derived[Any] = object.__new__(kind)
    vars(family).update(pickle.loads(state))
    return family
