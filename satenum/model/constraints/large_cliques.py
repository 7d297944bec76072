"""A bound on cliques in a graph with more vertices than the native tests take."""

from typing import Any

import numpy as np

from satenum.model.constraints.base import Constraints, Enforcement, EngineInput, Record
from satenum.model.constraints.circuit import YES, Assignment
from satenum.model.constraints.subgraphs import WithoutSubgraph
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline

STEPS_BETWEEN_CHECKS = 10_000


class WithoutClique(WithoutSubgraph):
    """The pattern is a clique or an independent set.

    It is tested in Python on each complete graph, and the searches learn from its clauses.
    """

    enforcement = Enforcement.PYTHON

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        return self._clause(values.truth[self._joining] == YES, deadline)

    def to_native(self, target: EngineInput) -> None:
        """No search can call it, so their objects are tested afterwards."""

    to_sat = to_native

    def justifies(self, record: Record, model: Constraints) -> bool:
        known = np.isin(-self._joining, [model.false, *record["clause"]])
        return self._clause(known, Deadline()) is not None

    @property
    def _joining(self) -> Ints:
        """For each pair of vertices, the literal that the pattern needs there."""
        return ints(self.parameter[0, 1] * self.literals)

    def _clause(self, joined: Any, deadline: Deadline) -> Ints | None:
        rows = np.packbits(np.triu(joined, 1), axis=1, bitorder="little")
        later = [int.from_bytes(row.tobytes(), "little") for row in rows]
        if (clique := _clique(later, len(self.parameter), deadline)) is None:
            return None
        return -self._joining[np.ix_(clique, clique)][np.triu_indices(len(clique), 1)]


def _clique(later: list[int], size: int, deadline: Deadline) -> list[int] | None:
    """`later` has the neighbours of each vertex that come after it, as bits."""
    chosen: list[int] = []
    candidates, steps = [(1 << len(later)) - 1], 0
    while len(chosen) < size:
        if (steps := steps + 1) % STEPS_BETWEEN_CHECKS == 0:
            deadline.check()
        if (left := candidates[-1]).bit_count() >= size - len(chosen):
            vertex = (left & -left).bit_length() - 1
            candidates[-1] = left = left & left - 1
            chosen.append(vertex)
            candidates.append(left & later[vertex])
        elif chosen:
            chosen.pop()
            candidates.pop()
        else:
            return None
    return chosen
