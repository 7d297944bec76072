"""A model as rows of bounds, from which small questions for CP-SAT are cut. See native/cpsat/."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from satenum.model.constraints.circuit import Circuit
from satenum.model.constraints.clauses import merged_by_width
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, ints
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline

UNSET = 2  # as in native/common.h


class Remainder(NamedTuple):
    """The `values` of the variables that are decided, and the `rows` that bind the others."""

    values: Ints
    rows: Ints

    @classmethod
    def of(cls, model: Translation) -> "Remainder":
        sums = (
            _rows(total.literals[None], total.weights, total.low, total.high)
            for total in (*model.sums, *model.definitions)
        )
        rows = np.concatenate([clause_rows(model.blocks()), *sums])
        return cls(np.full(model.variables + 1, UNSET, dtype=np.int32), rows)

    def after(
        self, cells: Ints, bits: bytes, order: Ints, deadline: Deadline
    ) -> "Remainder | None":
        """What is left once these cells have these values, or None if that is a contradiction."""
        values, given = self.values.copy(), np.frombuffer(bits, dtype=np.uint8)
        if (values[cells] + given == 1).any():
            return None
        values[cells] = given
        found = compute("simplify", {"rows": self.rows, "values": values, "order": order}, deadline)
        return Remainder(found[: len(values)], found[len(values) :]) if len(found) else None

    def question(self, asked: Ints, level: Ints, horizon: int, deadline: Deadline) -> str:
        """A model in CP-SAT's text, without the variables that have a level past the horizon."""
        given = named(rows=self.rows, asked=asked, level=level, horizon=horizon)
        return compute("question", given, deadline).tobytes().decode()


def clause_rows(blocks: Iterable[Ints]) -> Ints:
    rows = (_rows(block, 1, 1, max(block.shape[1], 1)) for block in merged_by_width(blocks))
    return np.concatenate([ints([]), *rows])


def _rows(literals: Ints, weights: object, low: int, high: int) -> Ints:
    rows = np.empty((len(literals), 3 + 2 * literals.shape[1]), dtype=np.int64)
    rows[:, :3], rows[:, 3::2], rows[:, 4::2] = (literals.shape[1], low, high), literals, weights
    return rows.ravel().view(np.int32)


def levels(model: Translation, order: Ints) -> Ints:
    """For each variable, how many leading cells determine it by gates, or one more than all."""
    level = np.full(model.variables + 1, len(order) + 1, dtype=np.int32)
    level[order], level[model.false] = np.arange(1, len(order) + 1), 0
    for results, inputs, running, _ in Circuit(model.gates, model.free, model.variables).layers:
        own = level[abs(inputs)].max(axis=1, initial=0)
        level[results] = np.maximum.accumulate(own) if running else own
    return level
