"""A family as the engines see it."""

import copy
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np

from satenum import _native
from satenum.arrays import Batch, Ints, ints
from satenum.deadline import Deadline
from satenum.errors import InputError, TooLarge
from satenum.invariance.finding import Finding, Status
from satenum.invariance.guard import Guard
from satenum.model.builder import NO_CELLS, Builder
from satenum.model.constraints import Constraints
from satenum.model.layout import Layout
from satenum.model.model import Model, writing_on

if TYPE_CHECKING:
    from satenum.engines.base import Engine

Tally = Counter[tuple[Any, ...]]
"""Classes by their group order and other facts. For a search's, see native/search/tally.h."""

Goal = Literal["list", "count", "tally"]
"""What a run yields: batches, numbers that add up to the count, or tallies that add up."""


class DirectSearch(NamedTuple):
    """A search in native/search/, and the arguments that its file documents."""

    name: str
    arguments: list[Ints]
    knows_symmetry: bool = False  # if not, it is handed the family's canonicity test
    tallying: list[Ints] | None = None  # the arguments with which it gathers the statistics itself


class Counting(NamedTuple):
    """A way to count without listing."""

    count: Callable[[Deadline], int]
    by_classes: bool = False  # whether it is the mass formula, and so no check of that


class _Declared(BaseException):
    """Leaves `encode` once the cells are known. No `except Exception` in it can interfere."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout


class _LayoutProbe(Builder):
    def declare(self, layout: Layout) -> None:
        raise _Declared(layout)


@dataclass(frozen=True)
class Problem:
    encode: Callable[[Model], None]
    labelled: bool
    search: DirectSearch | str  # or why there is none
    counter: Counting | str
    own_engines: "Mapping[str, Engine]"  # further ways to list, by name
    reason: str | None  # why there is no object, if that is known
    facts: Callable[[Batch, Deadline], Tally]
    guard: Guard | None = None  # if the group must be checked against the constraints
    stated: Constraints | None = None  # the constraints, where a run has built them already

    @cached_property
    def layout(self) -> Layout:
        """Found without building the constraints, which for a direct search may be far too many."""
        try:
            self.encode(writing_on(_LayoutProbe(Deadline())))
        except _Declared as declared:
            return declared.layout
        raise InputError(NO_CELLS)

    def as_stated(self, deadline: Deadline) -> Constraints:
        """The family's own constraints."""
        if self.stated:
            return self.stated
        self.encode(writing_on(builder := Builder(deadline)))
        return replace(builder.freeze(), layout=self.layout)  # whose group keeps what it computes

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
        if not self.guard or self.stated:
            return self
        try:
            stated = self.as_stated(deadline)
        except TooLarge:
            if isinstance(self.search, str) and not self.own_engines:
                raise
            self.guard.report(Finding(Status.UNDECIDED, settled=False))
            return self
        self.guard.admit(stated, deadline)
        admitted = copy.copy(self)
        # A check may keep a state of its own, so each worker must have a new one.
        object.__setattr__(admitted, "stated", None if stated.checks else stated)
        return admitted

    def __getstate__(self) -> dict[str, Any]:
        """Workers build the constraints again, which is quicker than sending them each time."""
        return vars(self) | {"stated": None}

    @cached_property
    def decision_order(self) -> Ints:
        """The variables of the cells, so that a prefix of them can be tested for canonicity."""
        word = None if self.labelled else self.layout.symmetry.word
        return ints(np.arange(1, self.layout.size + 1) if word is None else np.abs(word))

    def keep_canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        return batch if self.labelled else self.layout.symmetry.keep_canonical(batch, deadline)

    def keep_wanted(self, batch: Batch, deadline: Deadline) -> Batch:
        """Rigidity is no constraint that a solver could be given, so its objects are sifted."""
        if not self.layout.rigid:
            return batch
        return batch[[order == 1 for order in self.layout.symmetry.aut_orders(batch, deadline)]]

    def canonicity_test(self) -> _native.Canon | None:
        """None if every vector is to be kept."""
        symmetry = self.layout.symmetry
        return None if self.labelled or symmetry.order == 1 else symmetry.native()

    def sieve(self) -> Callable[[Batch, Deadline], Batch] | None:
        return None if self.labelled else self.layout.symmetry.sieve()

    def reduce(self, goal: Goal, batch: Batch, deadline: Deadline) -> Any:
        return (
            {"list": batch, "count": len(batch)}[goal]
            if goal != "tally"
            else self.facts(batch, deadline)
        )
