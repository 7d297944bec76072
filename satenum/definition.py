"""What a family defines: its parameters and encoding, and any faster or further methods."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar, cast

import numpy as np

from satenum.arrays import Batch, Ints, as_batch
from satenum.deadline import Deadline
from satenum.engines import choose
from satenum.engines.base import Engine
from satenum.engines.dfs import Dfs
from satenum.engines.listing import Listing
from satenum.engines.problem import Counting, DirectSearch, Goal, Problem, Tally
from satenum.errors import InputError
from satenum.inheritance import disinherit, encoding
from satenum.invariance.guard import Guard
from satenum.model.layout import EdgeLayout
from satenum.model.model import Model, builder_of
from satenum.parameters import parameters, whole_number
from satenum.runs.run import Run
from satenum.solution import EdgeSet, Matrix, Solution, Table

if TYPE_CHECKING:
    from random import Random

    from satenum.numbering import Numbering
    from satenum.statistics import Statistics

S = TypeVar("S", bound=Solution)


@dataclasses.dataclass(frozen=True)
class Definition(Generic[S]):
    """The base of `Family`. All but `encode` is optional.

    labelled: list every object, and not one of each symmetry class
    """

    labelled: bool = dataclasses.field(default=False, kw_only=True)

    solution_type: ClassVar[type[Solution] | None] = None
    """The class that reads a vector back as an object, if not a plain matrix, table or edge set."""

    invariant: ClassVar[bool] = False
    """True vouches that every class keeps its canonical vector, so that is not checked."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        names: tuple[str, ...] = "reason", "search", "count_labelled", "count_classes"
        names += ("_direct_search", "_counter", "_own_engines", "_numbering", "_sample")
        names += ("_encode_to_optimise", "_level", "_extension")
        disinherit(cls, Definition, (*names, *["invariant"] * (cls.invariant is True)))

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
        raise InputError(f"{type(self).__name__} must define encode(self, model)")

    encode.is_placeholder = True  # type: ignore[attr-defined]

    @property
    def reason(self) -> str | None:
        """Why the parameters admit no object, where that is plain without a search."""
        return None

    def search(self) -> Iterable[Any] | None:
        """Every labelled object, as an array of its cells or its table. It is the engine `dfs`."""
        return None

    def count_labelled(self) -> int | None:
        """The number of labelled objects, without a list. It is the engine `formula`."""
        return None

    def count_classes(self) -> int | None:
        """The same for the number of symmetry classes."""
        return None

    def _direct_search(self) -> DirectSearch | str:
        """The native search that the engine `dfs` runs, or why there is none."""
        return "has no direct search for this family"

    def _counter(self) -> Counting | str:
        """What the engine `formula` runs, or why it does not apply."""
        name = "count_labelled" if self.labelled else "count_classes"
        if getattr(type(self), name) is getattr(Definition, name):
            return "has no way to count this family without listing it"
        return Counting(lambda _: whole_number(f"{name}()", getattr(self, name)(), least=0))

    def _own_engines(self) -> dict[str, Engine]:
        """Further ways to list the objects, by name, which `compare` runs too."""
        if type(self).search is Definition.search:
            return {}
        return {"dfs": Listing(lambda _: map(self._problem.layout.cells_of, self.search() or ()))}

    def _numbering(self) -> "Numbering":
        from satenum.numbering import Numbering, SearchNumbering

        searched = isinstance(choose("auto", self._problem, listing=True), Dfs)
        return (SearchNumbering if searched else Numbering)(self._problem)

    def _sample(self, size: int, rng: "Random", run: Run) -> Batch:
        """By counting and unranking. No rows if there is no object."""
        problem = self._problem
        total = sum(run.results(choose("auto", problem, listing=False), problem, "count"))
        ranks = [rng.randrange(total) for _ in range(size if total else 0)]
        distinct = sorted(set(ranks))
        drawn = dict(zip(distinct, self._numbering().objects(distinct, run), strict=True))
        return as_batch([drawn[rank] for rank in ranks], problem.layout.size)

    def _facts(self, batch: Batch, deadline: Deadline) -> Tally:
        """Some classes by group order, and by whatever else `_statistics` reports."""
        return Counter(zip(self._problem.layout.symmetry.aut_orders(batch, deadline)))

    def _statistics(self, tally: Tally) -> "Statistics":
        from satenum.statistics import Statistics

        orders = Counter[int]()
        for (order, *_), count in tally.items():
            orders[order] += count
        return Statistics(self._problem.layout.symmetry.order, dict(sorted(orders.items())))

    def _encode_to_optimise(self, model: Model) -> None:
        """The same objects, by a model whose linear relaxation is tight."""
        self.encode(model)

    def _named_weights(self, name: str) -> Any:
        raise InputError(f"this family has no weights called {name!r}")

    def _level(self) -> tuple[Any, Ints]:
        """The header of a level file of these objects, and the cells that spell a code."""
        raise InputError("only the built-in encodings of relations have codes and level files")

    def _extension(self, path: str) -> Engine:
        """An engine that grows these objects from a level file of the next smaller ones."""
        raise InputError("only posets and DAGs grow from the level before")

    def _encode(self, model: Model, encode: Callable[[Model], None] | None = None) -> None:
        with encoding(self), builder_of(model).vouching() if self._vouches else nullcontext():
            (encode or self.encode)(model)

    @property
    def _vouches(self) -> bool:
        return type(self).invariant is True

    @property
    def _name(self) -> str:
        return type(self).__name__

    @cached_property
    def _problem(self) -> Problem:
        extras = self._direct_search(), self._counter(), self._own_engines()
        guard = None
        if not self.labelled and not self._vouches:
            guard = Guard(self._name, self._encode, self._solution)
        return Problem(self._encode, self.labelled, *extras, self.reason, self._facts, guard)

    def _with(self, labelled: bool) -> Self:
        return self if labelled == self.labelled else dataclasses.replace(self, labelled=labelled)

    def _read(self, batch: Batch) -> Iterator[S]:
        layout = self._problem.layout
        plain = EdgeSet if isinstance(layout, EdgeLayout) else Table if layout.one_hot else Matrix
        make = cast(type[S], self.solution_type or plain)
        names = layout.edges if isinstance(layout, EdgeLayout) else None
        return make._each((self, layout, names), np.ascontiguousarray(batch), layout.size)

    def _solution(self, cells: bytes) -> S:
        return next(self._read(as_batch([cells], len(cells))))

    def _identity(self, engine: Engine, goal: Goal) -> dict[str, Any]:
        """What ties a checkpoint to a run."""
        from satenum.stored import describe, model_identity

        built_in = type(self).__module__.startswith("satenum.encodings.")
        model = {"model": None} if built_in else model_identity(self._problem, self, Deadline())
        if engine.uses_group:
            self._problem.admitted(Deadline())
        return (
            describe(self)
            | model
            | {
                "engine": type(engine).__name__.lower(),
                "goal": goal,
            }
        )

    def __getstate__(self) -> dict[str, Any]:
        """The parameters alone, without what was computed from them."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
