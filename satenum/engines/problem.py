"""A family as the engines see it."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from satenum import _native
from satenum.arrays import Batch, Ints, ints
from satenum.deadline import Deadline
from satenum.errors import InputError
from satenum.layout import Layout
from satenum.model import Model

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


class _LayoutProbe(Model):
    def _declare(self, layout: Layout) -> None:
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

    @cached_property
    def layout(self) -> Layout:
        """Found without building the constraints, which for `dfs` may be far too many."""
        try:
            self.encode(_LayoutProbe())
        except _Declared as declared:
            return declared.layout
        raise InputError("encode must declare its cells, by model.matrix or model.edges")

    def model(self, deadline: Deadline) -> Model:
        """The family's constraints, with the static lex-leader constraints of its group."""
        model = Model(deadline)
        self.encode(model)
        for larger, smaller in self.layout.symmetry.lex_pairs(self.labelled):
            model.lex_greater(larger, smaller)
        return model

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
