"""A class of objects, and the verbs that every class has."""

# A verb's module is imported when the verb is used, which keeps the command quick to start.

import dataclasses
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from satenum.families.definition import Definition
from satenum.families.derived import ONLY_CLASSES, Narrowing, Prescribing
from satenum.objects.solution import S, Solutions, as_found
from satenum.runs.options import RunOptions, checked, showing_options
from satenum.support.arrays import Batch
from satenum.support.errors import InputError
from satenum.support.parameters import shown, truth_value, whole_number

if TYPE_CHECKING:
    from os import PathLike

    from satenum.checks.certificates.format import Verdict
    from satenum.checks.comparison import Comparison
    from satenum.checks.self_check import SelfCheck
    from satenum.families.optimise import Optimum
    from satenum.groups.statistics import Statistics
    from satenum.runs.estimate import Estimate


LONG_RUN = "part", "checkpoint", "extend"


class Family(Definition[S]):
    """A class of objects: a frozen dataclass of parameters, with an `encode` method.

    With `labelled=True` a family has every object, and otherwise one of each symmetry class. Its
    other methods are the verbs. Bad input makes any of them raise `InputError`, and a run that a
    limit stops raises `Incomplete`.
    """

    @showing_options(*LONG_RUN)
    def count(
        self, engine: str = "auto", *, polarity: str = "auto", **options: Unpack[RunOptions]
    ) -> int:
        """The exact number of objects. A run that a limit stops raises `Incomplete`.

        `engine` is "auto", "formula", "dp", "dfs", "sat", "cpsat" or another that the family has.
        `polarity` is the value that a search tries first, "ones" or "zeros", which changes only the
        time.

        >>> Posets(5).count()
        63
        """
        from satenum.families.counting import count

        given = checked(options, "count", *LONG_RUN, engine=engine, polarity=polarity)
        return count(self._problem, given)

    @showing_options(*LONG_RUN)
    def record(
        self, engine: str = "auto", *, polarity: str = "auto", **options: Unpack[RunOptions]
    ) -> dict[str, Any]:
        """The `count` in a dictionary that says what was counted, and by which engine and version.

        It takes the arguments of `count`, and is what `satenum count --json` prints.

        >>> record = Posets(5).record()
        >>> record["count"], record["family"], record["engine"]
        (63, 'Posets', 'dfs')
        """
        from satenum.families.counting import record

        given = checked(options, "record", *LONG_RUN, engine=engine, polarity=polarity)
        return record(self._problem, given)

    @showing_options("part", "extend")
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
        from satenum.families.numbering import batches

        own = {"engine": engine, "canonical": truth_value("canonical", canonical)}
        given = checked(options, "a list that goes to no file", "part", "extend", **own)
        return batches(self._problem, start, given)

    @showing_options("part", "extend")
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
        from satenum.families.numbering import find

        given = checked(options, "find", "part", engine=engine, seed=seed, polarity=polarity)
        found = find(self._problem, given)
        return found and as_found(self._solution(found.cells.tobytes()), found.canonical)

    @showing_options(*LONG_RUN)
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
        from satenum.families.write import write

        own = {"engine": engine, "canonical": truth_value("canonical", canonical)}
        given = checked(options, "write", *LONG_RUN, **own)
        return write(self._problem, path, format, start, limit, given)

    @showing_options()
    def unrank(self, number: int, **options: Unpack[RunOptions]) -> S:
        """The object with this number, counted from 0 in the order of `solutions()`.

        A number past the last object raises `InputError`.

        >>> Posets(5).unrank(0) == next(Posets(5).solutions())
        True
        """
        from satenum.families.numbering import unrank

        return self._solution(unrank(self._problem, number, checked(options, "unrank")))

    @showing_options()
    def rank(self, solution: S, **options: Unpack[RunOptions]) -> int:
        """The number of a solution, counted from 0 in the order of `solutions()`.

        An object that is not in the list raises `InputError`.

        >>> Posets(5).rank(Posets(5).unrank(40))
        40
        """
        from satenum.families.numbering import rank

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
        from satenum.families.numbering import sample

        return list(self._read(sample(self._problem, size, seed, checked(options, "sample"))))

    @showing_options(*LONG_RUN)
    def stats(self, engine: str = "auto", **options: Unpack[RunOptions]) -> "Statistics":
        """The `Statistics`: the numbers of classes, rigid classes and labelled objects, and the
        group orders.

        They come from one pass over the classes, whether or not the family is labelled. `engine` is
        "auto", "dfs", "sat", "cpsat" or another that can list the family. A run that a limit stops
        raises `Incomplete`.

        >>> Posets(5).stats().labelled
        4231
        """
        from satenum.families.counting import stats

        return stats(self._problem, checked(options, "stats", *LONG_RUN, engine=engine))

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
        from satenum.checks.compare import Comparer, claim_of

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
        from satenum.families.counting import estimate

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
        from satenum.groups.fields import prime_factors

        if not 2 <= whole_number("p", p) < 1 << 31 or prime_factors(p) != [p]:
            raise InputError(f"the order of the automorphism must be a prime, not {shown(p)}")
        if self.labelled:
            raise InputError(ONLY_CLASSES)
        return self._admitting((), int(p))

    @property
    def _prescribes_by_itself(self) -> bool:
        """True if the general way to prescribe automorphisms suits neither its cells nor group."""
        return False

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
        from satenum.checks.self_check import check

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
        from satenum.families.objectives import best_by_function
        from satenum.families.optimise import optimise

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
        from satenum.families.export import export

        export(self._problem, path, format, checked(options, "export"))

    @showing_options()
    def prove(self, folder: "str | PathLike[str]", **options: Unpack[RunOptions]) -> int:
        """Write into a folder a certificate that the list is complete, and return the number of
        objects.

        A run that a limit stops raises `Incomplete`.

        >>> Graphs(4).prove("proof")
        11
        """
        from satenum.checks.certificates.prove import prove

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
        from satenum.checks.certificates.verify import verify

        return verify(self._problem, folder)


class Narrowed(Narrowing[S], Family[S]):
    """What `where` returns."""

    _wider: Family[S]

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> Family[S]:
        if not self._prescribes_by_itself:
            return super()._admitting(permutations, order)
        wider = self._wider._admitting(permutations, order)
        return wider.where(self._constraint, invariant=self._vouched)

    @property
    def _prescribes_by_itself(self) -> bool:
        return self._wider._prescribes_by_itself


class Prescribed(Prescribing[S], Family[S]):
    """What `with_automorphisms` and `with_automorphism_of_order` return."""

    _wider: Family[S]

    def where(self, constraint: Callable[..., object], *, invariant: bool = False) -> Family[S]:
        narrower: Any = self._wider.where(constraint, invariant=invariant)
        return dataclasses.replace(self, _wider=narrower)

    def check(self, **options: Unpack[RunOptions]) -> "SelfCheck":
        return self._wider.check(**options)

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> Family[S]:
        if order or self._order:
            raise InputError("give either permutations or one order of an automorphism")
        return dataclasses.replace(self, _permutations=self._permutations + permutations)
