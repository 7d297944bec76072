"""That no two of some numbers are equal, where each number is the sum of two others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satenum.model.constraints.base import (
    Constraint,
    Constraints,
    Enforcement,
    EngineInput,
    Images,
    Record,
    Renaming,
    Stating,
)
from satenum.model.constraints.circuit import Assignment
from satenum.model.constraints.sums import Sum
from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline


class Summand(NamedTuple):
    """A number, with a literal for each value from `least` on. The false literal fills gaps."""

    least: int
    literals: Ints


class Distinct(Constraint):
    """The constraint in two forms, of which each engine takes the one that suits it.

    The `sums` say that at most one number has each value. They need a gate for each pair of values
    of a number's two summands. The direct search does without those gates, and reads the summands
    themselves from `sides`, which has two for each number.
    """

    enforcement = Enforcement.EAGER

    def __init__(self, sides: Sequence[Summand], sums: Sequence[Sum]) -> None:
        self.sides = sides
        self.sums = sums

    def literals_read(self) -> Ints:
        return np.concatenate(
            [side.literals for side in self.sides] + [s.literals for s in self.sums]
        )

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        clauses = (total.objection(values, deadline) for total in self.sums)
        return next((clause for clause in clauses if clause is not None), None)

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        return f"the all_different from {line}"

    def renamed(self, rename: Renaming) -> "Distinct":
        sides = [Summand(side.least, rename(side.literals)) for side in self.sides]
        return Distinct(sides, [total.renamed(rename) for total in self.sums])

    def is_preserved(self, images: Images) -> bool:
        return True

    def spell_out(self, builder: Stating) -> None:
        for total in self.sums:
            builder.require(total)

    def to_sat(self, target: EngineInput) -> None:
        self.spell_out(target)

    to_cpsat = to_sat

    def to_native(self, target: EngineInput) -> None:
        target.sums += self.sums
        target.distinct.append(self)

    def justifies(self, record: Record, model: Constraints) -> bool:
        return False  # Its clauses are part of the formula, so no line adds any.

    def digest(self, with_source: bool) -> bytes:
        return b"".join(total.digest(with_source) for total in self.sums)
