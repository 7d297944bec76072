"""A family as the searches and verbs see it."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar, cast

from satenum.engines.invariance.finding import Finding, Status
from satenum.engines.invariance.guard import InvarianceCheck
from satenum.engines.selection import Selection
from satenum.methods import Cases, DirectModel, Listing, Method, Search, Tally, TightModel
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.builder import MAX_LITERALS, Builder
from satenum.model.constraints.checks import Check
from satenum.model.layout import Layout
from satenum.model.model import Model, builder_of, cells_only, writing_on
from satenum.support.arrays import Batch, as_batch
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge

PROOF_SECONDS = 1.0  # for a solver, where a proof only opens a short cut

M = TypeVar("M", bound=Method)
T = TypeVar("T")


class _Built(dict[object, Constraints | TooLarge]):
    """The models that one run has built, by the encoding that gave them.

    It is emptied when it is pickled, since a worker builds a model faster than it could receive
    one.
    """

    def __init__(self) -> None:
        self.answers: dict[str, Any] = {}

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Built, ()


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """All that the searches need to know of a family. It is made once for each family."""

    encode: Callable[[Model], None]
    labelled: bool
    methods: tuple[Method, ...]  # those that belong to this encoding, the preferred first
    reason: str | None  # why there is no object, if that is known
    read: Callable[[Batch], Iterator[Any]]  # from vectors to the family's solutions
    counterpart: Callable[[], "Problem"]  # the labelled problem for one of classes, and the reverse
    describe: Callable[[], dict[str, Any]]  # the family and its parameters, for stored files
    name: str  # of the family, with a mark if it is narrowed
    solution_type: type | None  # if the family has one of its own
    module: str  # where the family is defined
    guard_if_needed: InvarianceCheck | None  # unless the family vouches for itself
    takes_constraints: bool  # from a parameter, as `Cnf` does, so that they may be any at all
    complemented: bool = False  # whether its vectors are the opposites of the family's
    built: _Built | None = None  # if it belongs to one run, which has checked its group
    statistic: Callable[[Batch], Tally] | None = None  # for a tally, in place of the group orders
    none_accepts: bool = False  # see `Check`

    @property
    def is_built_in(self) -> bool:
        return self.module.startswith("satenum.encodings.")

    @property
    def is_known_invariant(self) -> bool:
        """Whether the tests prove that the group preserves the family's objects."""
        return self.is_built_in and not self.takes_constraints

    @property
    def guard(self) -> InvarianceCheck | None:
        """What checks the group against the constraints, or None if nothing needs checking.

        A labelled family uses no group, except that under `RowsAndColumns` its columns are
        unordered.
        """
        if (
            self.labelled
            and self.guard_if_needed
            and not self.layout.symmetry._columns_are_unordered
        ):
            return None
        return self.guard_if_needed

    def method(self, kind: type[M]) -> M | None:
        """The first method of this kind that applies."""
        own = (m for m in self.methods if isinstance(m, kind) and not m.obstacle)
        return next((m for m in own if not m._applies or m._applies()), None)

    def obstacle(self, kind: type[Method]) -> str | None:
        """Why the family's own method of this kind does not apply, if it has one."""
        return next((m.obstacle for m in self.methods if isinstance(m, kind)), None)

    def solution(self, cells: bytes) -> Any:
        return next(self.read(as_batch([cells], len(cells))))

    @cached_property
    def layout(self) -> Layout:
        """The cells and their group. They are found without building the constraints."""
        return builder_of(cells_only(self.encode)).layout

    @cached_property
    def selection(self) -> Selection:
        return Selection(self.layout, self.labelled)

    def constraints(
        self,
        deadline: Deadline,
        preferring: type[TightModel | DirectModel] | None = None,
        for_worker: bool = False,
        limit: int = MAX_LITERALS,
    ) -> Constraints:
        """The family's own constraints, or those of the preferred encoding if it has that.

        A Python check may keep a state of its own, so a worker gets new checks.
        """
        method = preferring and self.method(preferring)
        built = self.built if self.built is not None else _Built()
        model = built.get(key := preferring if method else None)
        if isinstance(model, TooLarge) and limit <= MAX_LITERALS:
            raise model
        if not isinstance(model, Constraints) or (for_worker and model.checks):
            try:
                (method or self).encode(writing_on(builder := Builder(deadline, limit)))
            except TooLarge as error:
                built[key] = error
                raise
            # The group of our own layout keeps what it has computed.
            built[key] = model = replace(builder.freeze(), layout=self.layout)
            for check in model.of_kind(Check) if self.none_accepts else ():
                check.none_accepts = True
        return model.complemented if self.complemented else model

    def with_checked_group(self, deadline: Deadline) -> "Problem":
        """The problem for one run, once its group has been checked against its constraints."""
        if self.built is not None:
            return self
        checked = self.but(built=_Built())
        if self.guard:
            try:
                model = checked.but(complemented=False).constraints(deadline)
            except TooLarge:
                if not self.method(Search) and not self.method(Listing):
                    raise
                raise self.guard.refusal(Finding(Status.UNPROVED)) from None
            self.guard.examine(model, deadline)
        return checked

    def once(self, question: str, answer: Callable[[], T]) -> T:
        """For a question about the model that is costly, and that a run may ask several times."""
        known = {} if self.built is None else self.built.answers
        if question not in known:
            known[question] = answer()
        return cast(T, known[question])

    def is_proved_invariant(self, deadline: Deadline, with_solver: bool = True) -> bool:
        """Whether the group is proved to preserve every constraint, even the vouched ones.

        To vouch promises only that each class keeps its largest vector. A short cut that looks at
        any other vector of a class needs this proof. A Python check cannot be proved. It
        counts here if the guard tests it, which it does unless the check was vouched for.

        A solver gets only a second. Without one, no check counts as proved either, and the
        answer is the same on every machine.
        """
        model = self.but(complemented=False).constraints(deadline)
        is_tested = self.guard and not self.labelled
        if any(not is_tested or c not in model.unvouched for c in model.of_kind(Check)):
            return False
        if model.checks and not with_solver:
            return False
        vouches = model.cells_vouched or len(model.unvouched) < len(model.conditions)
        if self.guard and not (vouches or self.labelled or self.guard.finding.status.refused):
            return True
        from satenum.engines.invariance import examine  # Most runs start without it.

        if not with_solver:
            return examine.is_plainly_invariant(model, deadline)
        return self.once("is it proved", lambda: examine.is_proved(model, PROOF_SECONDS, deadline))

    def with_zeros_first(self) -> "Problem":
        """The problem on the complemented cells. It has as many classes, in another search tree.

        That holds only if `obstacle_to_zeros_first` is None, which is left to the caller to ask.
        """
        if not self.layout.symmetry._takes_complements:
            raise InputError("this family's group knows its cells only with polarity 'ones'")
        return self.but(complemented=True, methods=())

    def obstacle_to_zeros_first(self, deadline: Deadline, with_solver: bool = True) -> str | None:
        """Why the classes may not be counted with zeros first, or None if they may.

        That search keeps the smallest vector of each class in place of the largest. Constraints
        that were only vouched for may well reject it.
        """
        has_no_group = self.labelled and not self.layout.symmetry._columns_are_unordered
        if has_no_group or self.is_proved_invariant(deadline, with_solver):
            return None
        return "polarity 'zeros' needs a proof that the group preserves all constraints"

    def cases(self) -> list[tuple[str, "Problem"]]:
        """The problem of each of its `Cases`, with the name. Mostly there are none."""
        encodings = cases.encodings if (cases := self.method(Cases)) else ()
        return [
            (name, replace(self, encode=own, methods=(), built=None)) for name, own in encodings
        ]

    def but(self, **changes: Any) -> "Problem":
        """A copy with other values in some fields. It shares the layout, and so the group."""
        _, other = self.layout, copy.copy(self)
        vars(other).update(changes)
        return other
