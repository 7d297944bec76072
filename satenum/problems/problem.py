"""A family as the engines and verbs see it."""

import copy
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypeVar

import numpy as np

from satenum import _native
from satenum.cells.layout import Layout
from satenum.constraints.builder import MAX_LITERALS, NO_CELLS, Builder
from satenum.constraints.constraints import Constraints
from satenum.invariance.finding import Finding, Status
from satenum.invariance.guard import Guard
from satenum.methods import DirectModel, Facts, Listing, Method, Search, TightModel
from satenum.model.complement import complemented
from satenum.model.model import Model, writing_on
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge
from satenum.symmetry.matrix import labelled_form

M = TypeVar("M", bound=Method)

Goal = Literal["list", "count", "tally"]
"""What a run yields: batches, numbers that add up to the count, or tallies that add up."""


class _Declared(BaseException):
    """Leaves `encode` once the cells are known. No `except Exception` in it can interfere."""


class _LayoutProbe(Builder):
    def settled(self, layout: Layout) -> None:
        raise _Declared(layout)


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    encode: Callable[[Model], None]
    labelled: bool
    methods: tuple[Method, ...]  # those that belong to this encoding, the preferred first
    reason: str | None  # why there is no object, if that is known
    read: Callable[[Batch], Iterator[Any]]  # from vectors to the family's solutions
    counterpart: Callable[[], "Problem"]  # the labelled problem for one of classes, and the reverse
    describe: Callable[[], dict[str, Any]]  # the family and its parameters, for stored files
    module: str  # where the family is defined
    guard: Guard | None  # if the group must be checked against the constraints
    stated: Constraints | None = None  # the constraints, where a run has built them already
    complemented: bool = False  # whether its vectors are the opposites of the family's

    def method(self, kind: type[M]) -> M | None:
        """The first method of this kind that applies."""
        return next((m for m in self.methods if isinstance(m, kind) and not m.obstacle), None)

    def obstacle(self, kind: type[Method]) -> str | None:
        """Why the family's own method of this kind does not apply, if it has one."""
        return next((m.obstacle for m in self.methods if isinstance(m, kind)), None)

    def solution(self, cells: bytes) -> Any:
        return next(self.read(as_batch([cells], len(cells))))

    def up_to_symmetry(self) -> "Problem":
        return self.counterpart() if self.labelled else self

    @cached_property
    def layout(self) -> Layout:
        """Found without building the constraints, which for a direct search may be far too many."""
        try:
            self.encode(writing_on(_LayoutProbe(Deadline())))
        except _Declared as declared:
            layout: Layout = declared.args[0]
            return layout
        raise InputError(NO_CELLS)

    def as_stated(self, deadline: Deadline) -> Constraints:
        """The family's own constraints."""
        return self.stated or self.built(self.encode, deadline)

    def built(
        self, encode: Callable[[Model], None], deadline: Deadline, limit: int = MAX_LITERALS
    ) -> Constraints:
        """The constraints of any encoding of the family's cells."""
        encode(writing_on(builder := Builder(deadline, limit)))
        model = replace(builder.freeze(), layout=self.layout)  # whose group keeps what it computes
        return complemented(model) if self.complemented else model

    def tight(self) -> "Problem":
        """The same with the encoding that suits optimising and large instances, if it has one."""
        tight = self.method(TightModel)
        return replace(self, encode=tight.encode, stated=None) if tight else self

    def for_dfs(self, deadline: Deadline) -> Constraints:
        direct = self.method(DirectModel)
        return self.built(direct.encode, deadline) if direct else self.as_stated(deadline)

    def with_lex_leaders(self, stated: Constraints, deadline: Deadline) -> Constraints:
        builder = Builder.extending(stated, deadline)
        for larger, smaller in self.layout.symmetry.lex_pairs(self.labelled):
            builder.lex_greater(ints(larger), ints(smaller))
        return builder.freeze()

    def constraints(self, deadline: Deadline) -> Constraints:
        """The family's constraints, with the static lex-leader constraints of its group."""
        return self.with_lex_leaders(self.as_stated(deadline), deadline)

    def admitted(self, deadline: Deadline) -> Self:
        """The problem for one run, once its group has been checked against its constraints."""
        if not self.guard or self.stated or self.complemented:
            return self
        try:
            stated = self.as_stated(deadline)
        except TooLarge:
            if not self.method(Search) and not self.method(Listing):
                raise
            self.guard.report(Finding(Status.UNDECIDED, settled=False))
            return self
        self.guard.admit(stated, deadline)
        return self.keeping(stated)

    def invariance(self, model: Constraints, deadline: Deadline) -> Status | None:
        """Of an admitted problem's constraints, with no trust in what was vouched for.

        That may break symmetry in a way that keeps just the largest vectors.
        """
        if not self.labelled and model.cells_vouched | (model.unvouched.count < model.count):
            from satenum.invariance.examine import examine  # which most runs start without

            return examine(model, False, 1.0, deadline).status
        return self.guard.finding.status if self.guard else None

    def keeping(self, stated: Constraints) -> Self:
        """The same problem, which will not build its constraints again."""
        kept = copy.copy(self)
        # A check may keep a state of its own, so each worker must have a new one.
        object.__setattr__(kept, "stated", None if stated.checks else stated)
        return kept

    def runs_python(self) -> bool:
        """Whether each object of an admitted problem goes through a check or an audit."""
        return bool(self.guard and self.guard.finding.status is not Status.PROVED) or bool(
            self.for_dfs(Deadline()).checks
        )

    def __getstate__(self) -> dict[str, Any]:
        """Workers build the constraints again, which is quicker than sending them each time."""
        return vars(self) | {"stated": None}

    @cached_property
    def decision_order(self) -> Ints:
        """The variables of the cells, so that a prefix of them can be tested for canonicity."""
        word = None if self.labelled else self.layout.symmetry.word
        return ints(np.arange(1, self.layout.size + 1) if word is None else np.abs(word))

    def canonicity_test(self) -> _native.Canon | None:
        """None if every vector is to be kept."""
        symmetry = self.layout.symmetry
        return None if self.labelled or symmetry.order == 1 else symmetry.native()

    def canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        """The vectors that stand for these labelled objects in the family's list."""
        group = self.layout.symmetry
        if self.labelled:
            return labelled_form(group, batch)
        return as_batch([c[group.climb(c, deadline)].tobytes() for c in batch], self.layout.size)

    def keep_canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        return batch if self.labelled else self.layout.symmetry.keep_canonical(batch, deadline)

    def keep_wanted(self, batch: Batch, deadline: Deadline) -> Batch:
        """Rigidity is no constraint that a solver could be given, so its objects are filtered."""
        if not self.layout.rigid:
            return batch
        return batch[[order == 1 for order in self.layout.symmetry.aut_orders(batch, deadline)]]

    def keep_listed(self, batch: Batch, deadline: Deadline) -> Batch:
        """Of any labelled objects, those that are in the family's list."""
        batch = batch[(labelled_form(self.layout.symmetry, batch) == batch).all(axis=1)]
        return self.keep_wanted(self.keep_canonical(batch, deadline), deadline)

    def batch_filter(self) -> Callable[[Batch, Deadline], Batch] | None:
        """If two canonical vectors can be isomorphic, a new filter that keeps the first of each."""
        return None if self.labelled else self.layout.symmetry.sieve()

    def reduce(self, goal: Goal, batch: Batch, deadline: Deadline) -> Any:
        """What the goal asks of these objects."""
        if goal != "tally":
            return batch if goal == "list" else len(batch)
        orders, facts = self.layout.symmetry.aut_orders(batch, deadline), self.method(Facts)
        return facts.of(batch, orders, deadline) if facts else Counter(zip(orders))
