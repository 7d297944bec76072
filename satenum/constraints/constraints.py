"""A finished model: its cells, its gates and its conditions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from satenum.cells.layout import Layout
from satenum.constraints.base import Constraint, Enforcement, Renaming, array_bytes
from satenum.constraints.circuit import Assignment, Circuit, Gates
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline

C = TypeVar("C", bound=Constraint)

GROUP_RANK = 1  # where the group and the gates stand in a digest, among the ranks of the kinds


@dataclass(frozen=True, eq=False, repr=False)
class Constraints:
    """All that a model states. It is read-only. To add to it, start a `Builder` from it."""

    layout: Layout
    variables: int  # their number, with the cells
    gates: tuple[Gates, ...]  # each after those that it reads
    free: tuple[Ints, ...]  # the variables that the cells do not determine
    size: int  # in literals, which is what the limit on a model counts
    conditions: tuple[Constraint, ...]
    unvouched: tuple[Constraint, ...]  # those of which nobody has promised that they lose no class
    cells_vouched: bool  # whether such a promise covers the declaration of the cells and the group

    @property
    def false(self) -> int:
        return self.layout.size + 1

    @property
    def cells(self) -> Ints:
        """The literals of all cells, in order."""
        return np.arange(1, self.false, dtype=np.int32)

    @cached_property
    def circuit(self) -> Circuit:
        return Circuit(self.gates, self.free, self.variables)

    @cached_property
    def unrolled_size(self) -> int:
        """Roughly how many more literals than `size` a solver gets. Only laws bring any."""
        return sum(condition.unrolled_size for condition in self.conditions)

    def of_kind(self, kind: type[C]) -> list[C]:
        """For a short cut that knows one kind. It must stay right whatever the other kinds say."""
        return [condition for condition in self.conditions if type(condition) is kind]

    def enforced(self, least: Enforcement) -> list[Constraint]:
        """The conditions that are at least so far from being clauses, with Python's last."""
        return [condition for condition in self._not_eager if condition.enforcement >= least]

    @cached_property
    def _not_eager(self) -> list[Constraint]:
        found = (c for c in self.conditions if c.enforcement > Enforcement.EAGER)
        return sorted(found, key=lambda condition: condition.enforcement)

    @property
    def checks(self) -> list[Constraint]:
        """The conditions that run Python for each object."""
        return self.enforced(Enforcement.PYTHON)

    def objection(
        self, cells: Batch, among: Iterable[Constraint], deadline: Deadline
    ) -> Ints | None:
        """The clause with which the first of these conditions objects to a vector, if any does."""
        deadline.check()
        values = Assignment(self.circuit, cells)
        for condition in among:
            if (clause := condition.objection(values, deadline)) is not None:
                return clause
        return None

    def renamed(self, rename: Renaming) -> "Constraints":
        """The same model on the images of its cells. Nothing in it counts as vouched for."""
        conditions = tuple(condition.renamed(rename) for condition in self.conditions)
        gates = tuple(gates._replace(inputs=rename(gates.inputs)) for gates in self.gates)
        return replace(self, gates=gates, conditions=conditions, unvouched=conditions)

    @cached_property
    def complemented(self) -> "Constraints":
        """The model on the opposite cells. It has as many classes, in another search tree."""
        false = self.false
        return self.renamed(lambda x: np.where(abs(x) < false, -x, x))

    def digest(self, with_source: bool = False) -> str:
        """Of the conditions and the group, and perhaps the source of the Python checks.

        Checkpoints hold this value, so the way in which it is computed must not change.
        """
        import hashlib  # which a count starts without

        gates = (part for g in self.gates for part in (*g[:3], *(g.thresholds or ())[:2]))
        group = array_bytes([*self.layout.symmetry.generators(), self.layout.rigid, *gates])
        parts = [(GROUP_RANK, group), *((c.rank, c.digest(with_source)) for c in self.conditions)]
        parts.sort(key=lambda part: part[0])
        return hashlib.sha256(b"".join(data for _, data in parts)).hexdigest()
