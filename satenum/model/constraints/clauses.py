"""Clauses, a block of equally long ones at a time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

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
    array_bytes,
    literals_text,
)
from satenum.model.constraints.circuit import NO, Assignment
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline


class Clauses(Constraint):
    """Each row of the block has a true literal."""

    enforcement = Enforcement.EAGER
    rank = 0

    def __init__(self, block: Ints) -> None:
        self.block = block

    def literals_read(self) -> Ints:
        return self.block.ravel()

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        failed = self.block[values.truth[self.block].max(axis=1, initial=NO) == NO]
        return failed[0] if len(failed) else None

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        clause = self.objection(values, Deadline())
        assert clause is not None
        return f"the clause {literals_text(clause, names)}, from {line}"

    def renamed(self, rename: Renaming) -> "Clauses":
        return Clauses(rename(self.block))

    def is_preserved(self, images: Images) -> bool:
        return True

    def spell_out(self, builder: Stating) -> None:
        builder.require(self)

    def to_native(self, target: EngineInput) -> None:
        target.clauses.append(self.block)

    to_sat = to_cpsat = to_native

    def justifies(self, record: Record, model: Constraints) -> bool:
        return False  # Its clauses are part of the formula, so no line adds any.

    def digest(self, with_source: bool) -> bytes:
        return array_bytes([self.block])

    def short_clauses(self) -> Sequence[Ints]:
        return (self.block,) if self.block.shape[1] in (1, 2) else ()


def blocking(cells: Batch) -> Ints:
    """The clause that only this object fails."""
    return ints(np.arange(1, len(cells) + 1) * (1 - 2 * ints(cells)))


def merged_by_width(blocks: Iterable[Ints]) -> list[Ints]:
    """The same clauses in one block for each length."""
    alike = defaultdict(list)
    for block in blocks:
        alike[block.shape[1]].append(block)
    return [np.concatenate(same) for same in alike.values()]
