"""The definitions of families that have some of the objects of a wider family."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from functools import cached_property, partial
from types import MethodType
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from satenum.engines.invariance.guard import SOLVER_SECONDS
from satenum.families.definition import Definition, check_definedness
from satenum.methods import Cases, DirectModel, FasterByMerging, Method, Sweep, TightModel, Weights
from satenum.model.constraints.sums import fixed_literals
from satenum.model.model import Model, builder_of, cells_only
from satenum.model.user_code import narrow
from satenum.objects.solution import S
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, NoAnswer, NotInvariant
from satenum.support.parameters import shown, takes
from satenum.support.user_lines import naming_lines

if TYPE_CHECKING:
    from satenum.model.prescription import Prescription


ONLY_CLASSES = "with_automorphism_of_order is for classes, and not for labelled objects"

F = TypeVar("F", bound=Callable[..., Any])


def verb(method: F) -> F:
    """Marks a family's own method that is about its objects, so a derived family has it too."""
    vars(method)["is_verb"] = True
    return method


@dataclasses.dataclass(frozen=True)
class Derived(Definition[S]):
    """Some objects of a wider family. It has that family's solutions, and shows its parameters."""

    _wider: Definition[S]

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
        found = getattr(self._wider, name)
        if getattr(found, "is_verb", False):
            return MethodType(found.__func__, self)
        return found

    def __reduce__(self) -> tuple[Any, ...]:
        """By cloudpickle, since a constraint is usually a lambda."""
        import cloudpickle

        return _restore, (cloudpickle.dumps(self.__getstate__()), type(self))


@dataclasses.dataclass(frozen=True)
class Narrowing(Derived[S]):
    """Those that obey a further constraint."""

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
            elif isinstance(method, Sweep):
                yield dataclasses.replace(
                    method, literals=partial(self._literals, method.literals), is_the_formula=False
                )
            elif isinstance(method, FasterByMerging) and self._wider._problem.method(Sweep):
                yield method  # It counts only if the sweep can take the constraint.
            elif method.about_cells:
                yield method

    def _literals(self, earlier: Callable[[], Ints | None]) -> Ints | None:
        """Those of cells that must hold, or None if the constraints say anything else."""
        builder = builder_of(model := cells_only(self._wider._encode))
        stated = len(builder.conditions)
        self._constrained(lambda _: None, model)
        found = [earlier(), *(fixed_literals(own) for own in builder.conditions[stated:])]
        known = [own for own in found if own is not None]
        if builder.variables > builder.false or len(known) < len(found):
            return None
        literals = np.concatenate(known)
        return None if builder.false in literals else literals[literals != -builder.false]

    @property
    def _vouches(self) -> bool:
        return self._vouched and self._wider._vouches

    @property
    def _name(self) -> str:
        return self._wider._name + ".where(...)"

    def __repr__(self) -> str:
        return f"{self._wider!r}.where({self._constraint!r})"


@dataclasses.dataclass(frozen=True)
class Prescribing(Derived[S]):
    """Those that admit some permutations, or any one of a prime order.

    It starts from the labelled model, since the model of the classes may hold only canonical
    vectors.
    """

    _permutations: tuple[Any, ...]
    _order: int | None

    def validate(self) -> None:
        from satenum.engines.invariance.examine import examine
        from satenum.engines.invariance.explain import evidence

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
    def _base(self) -> Definition[S]:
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

    def _with(self, labelled: bool) -> Self:
        if labelled and self._order:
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


def _restore(state: bytes, kind: type[Derived[Any]]) -> Derived[Any]:
    import pickle

    family: Derived[Any] = object.__new__(kind)
    vars(family).update(pickle.loads(state))
    return family
