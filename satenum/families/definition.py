"""What a family defines: its parameters, its encoding and any further methods."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import cached_property, partial, wraps
from types import FunctionType
from typing import Any, ClassVar, Generic, Self

from satenum.engines.invariance.guard import InvarianceCheck
from satenum.engines.problem import Problem
from satenum.families.inheritance import disinherit, encoding, shares_encode
from satenum.methods import Formula, Listing, Method
from satenum.model.model import Model, builder_of, close_tables, partial_uses, theory_of
from satenum.model.user_code import require_returned
from satenum.objects.solution import S, Solution, read_solutions
from satenum.support.arrays import Batch, as_batch
from satenum.support.errors import InputError
from satenum.support.parameters import parameters, shown
from satenum.support.process import without_garbage_collection
from satenum.support.user_lines import naming_lines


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
        if isinstance(vars(cls).get("encode"), FunctionType):
            cls.encode = _requiring_its_result(cls.encode)  # type: ignore[method-assign]
        vouch = ["invariant"] if cls.invariant is True else []
        disinherit(cls, Definition, ["reason", "search", "count_labelled", "count_classes", *vouch])

    def __post_init__(self) -> None:
        for name, kind, optional, _, _ in parameters(type(self)):
            value = getattr(self, name)
            if value is not None or not optional:
                object.__setattr__(self, name, kind.check(name, value))
        self.validate()

    def validate(self) -> None:
        """Raise `InputError` for parameters out of range. Their types are already checked."""

    def encode(self, model: Model) -> Any:
        """Declare the cells with their symmetry, and then the constraints on them.

        A formula that it returns is required.
        """
        raise InputError(f"{type(self).__name__} must define encode(self, model)")

    encode.is_placeholder = True  # type: ignore[attr-defined]

    @property
    def reason(self) -> str | None:
        """Why the parameters admit no object, where that is plain without a search."""
        return None

    def further_methods(self) -> Iterable[Method]:
        """Values from `satenum.methods`. Those of the base classes are added without asking."""
        return ()

    def search(self) -> Iterable[Any] | None:
        """Every labelled object. This is short for a `Listing` with the name "dfs"."""
        return None

    def count_labelled(self) -> int | None:
        """The number of labelled objects. This is short for a `Formula` of the labelled family."""
        return None

    def count_classes(self) -> int | None:
        """The number of symmetry classes. It is short for a `Formula` of the unlabelled family."""
        return None

    def _methods(self) -> Iterator[Method]:
        """All that were written for this `encode`, and those that any encoding may keep."""
        for owner in type(self).__mro__:
            for method in vars(owner).get("further_methods", lambda _: ())(self) or ():
                if not isinstance(method, Method):
                    raise InputError(f"{shown(method)} is not one of satenum.methods")
                if method.about_cells or shares_encode(type(self), owner):
                    yield method
        name = "count_labelled" if self.labelled else "count_classes"
        if getattr(type(self), name) is not getattr(Definition, name):
            yield Formula(partial(_without_the_run, getattr(self, name)))
        if type(self).search is not Definition.search:
            yield Listing("dfs", partial(_without_the_run, self.search))

    def _encode(self, model: Model) -> None:
        """Run the user's `encode`, with all that must happen before and after it."""
        builder = builder_of(model)
        with encoding(self), builder.vouching() if self._vouches else nullcontext():
            # Expressions are many small objects, and form no cycles.
            with without_garbage_collection(), naming_lines():
                require_returned(model, self.encode(model))
            theory = theory_of(model)
            if theory and not (theory.closed or self.labelled or self._vouches):
                theory.refuse_loops(builder.deadline)
            close_tables(model)
        check_definedness(model)

    @property
    def _vouches(self) -> bool:
        return type(self).invariant is True

    @property
    def _takes_constraints(self) -> bool:
        return False

    @property
    def _name(self) -> str:
        return type(self).__name__

    @property
    def _solution_type(self) -> type[Solution] | None:
        return self.solution_type

    def _describe(self) -> dict[str, Any]:
        """The family and its parameters, in JSON's types."""
        values = {
            name: None if (value := getattr(self, name)) is None else kind.dump(value)
            for name, kind, *_ in parameters(type(self))
        }
        import json  # A count starts without it.

        text = json.dumps(values, default=repr)
        return {"family": type(self).__name__, "parameters": json.loads(text)}

    @cached_property
    def _problem(self) -> Problem:
        guard = InvarianceCheck(self._name, self._encode, self._solution, self.labelled)
        return Problem(
            encode=self._encode,
            labelled=self.labelled,
            methods=tuple(self._methods()),
            reason=self.reason,
            read=self._read,
            counterpart=partial(_counterpart, self),
            describe=self._describe,
            name=self._name,
            solution_type=self._solution_type,
            module=type(self).__module__,
            guard_if_needed=None if self._vouches else guard,
            takes_constraints=self._takes_constraints,
        )

    def _with(self, labelled: bool) -> Self:
        return self if labelled == self.labelled else dataclasses.replace(self, labelled=labelled)

    def _read(self, batch: Batch) -> Iterator[S]:
        return read_solutions(self, self._solution_type, self._problem.layout, batch)

    def _solution(self, cells: bytes) -> S:
        """Pickled solutions name this method."""
        return next(self._read(as_batch([cells], len(cells))))

    def __getstate__(self) -> dict[str, Any]:
        """The parameters alone, without what was computed from them."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}


def _requiring_its_result(encode: Callable[..., Any]) -> Callable[..., Any]:
    """So that a returned formula holds also in a subclass that calls `super().encode(model)`."""

    @wraps(encode)
    def wrapper(self: Any, model: Any, *more: Any, **options: Any) -> Any:
        result = encode(self, model, *more, **options)
        return None if require_returned(model, result) else result

    return wrapper


def _without_the_run(method: Callable[[], Any], run: object) -> Any:
    """Unlike a lambda, this shows a checkpoint which function of the user's is called."""
    return method()


def check_definedness(model: Model) -> None:
    for builder, uses in partial_uses(model):
        from satenum.engines.definedness import refuse_undefined  # Most models do not need it.

        refuse_undefined(builder, uses)


def problem_of(family: Definition[Any]) -> Problem:
    return family._problem


def _counterpart(family: Definition[Any]) -> Problem:
    return family._with(not family.labelled)._problem
