"""A model in the terms of one engine. Each kind of constraint says what it becomes there."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.checks import UNWRITABLE, Check
from satenum.model.constraints.circuit import Gates
from satenum.model.constraints.order_encoding import reaching
from satenum.model.constraints.sums import Sum, defining_sums, sums_of
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

if TYPE_CHECKING:
    from satenum.model.constraints.distinct import Distinct
    from satenum.model.constraints.lazy import Lazy


class Translation(Builder):
    """A model, sorted into the lists that one engine takes.

    Each condition either puts itself into one of the lists below, or states simpler conditions in
    its place. Those join the end of the queue, and are translated in their turn.
    """

    def __init__(
        self,
        model: Constraints,
        method: Literal["to_native", "to_sat", "to_cpsat"],
        deadline: Deadline,
    ) -> None:
        super().__init__(deadline, start=model)
        self.clauses: list[Ints] = []  # blocks of equally long ones
        self.counters: list[Ints] = []  # further blocks, which define the states of sums
        self.ladders: dict[bytes, Ints] = {}  # of the order encoding, by the literals of a number
        self.sums: list[Sum] = []
        self.distinct: list[Distinct] = []  # whose sums are among the others
        self.has_checks = bool(model.checks)
        self.lazy: list[Lazy] = []
        self.monotone: list[Check] = []
        self.laws: Any = None  # the `Laws` of a model on tables, for the direct search
        self.definitions: list[Sum] = []  # of the threshold gates
        self.gates = []
        for gates in model.gates:
            if gates.thresholds and method == "to_sat":
                rows = [reaching(total, [total.low], self) for total in sums_of(gates)]
                gates = Gates(gates.results, ints(rows))
            elif gates.thresholds:
                self.definitions += defining_sums(gates)
            self.gates.append(gates)
        for condition in self.conditions:  # The list grows on the way.
            getattr(condition, method)(self)
        self.lazy.sort(key=lambda lazy: lazy.enforcement)  # so that the cheapest is asked first
        self._circuit = model.circuit

    def blocks(self) -> list[Ints]:
        """All clauses, with those that define the gates. Certificates depend on their order."""
        defining = (block for gates in self.gates for block in gates.clauses(-self.false))
        return [*self.clauses, *filter(len, defining), *self.counters]

    def native_tests(self, deadline: Deadline, with_checks: bool = True) -> list[Arguments]:
        """The argument `lazy` of native/lazy/lazy.h. One entry serves all monotone checks."""
        tests = [lazy.native_arguments(deadline) for lazy in self.lazy]
        if with_checks and self.monotone:
            tests.append({"kind": "monotone_check", "literals": ints(self.monotone[0].cells)})
        return tests

    def ask_monotone(self, ones: bytes) -> bytes | None:
        """What that entry calls: see `let_ask` in native/binding/binding.h."""
        for check in self.monotone:
            blamed = check.blamed_ones(np.frombuffer(ones, dtype=np.uint8), self._circuit)
            if blamed is not None:
                return blamed.tobytes()
        return None


def to_cnf(model: Constraints, deadline: Deadline) -> Translation:
    """The model for a SAT solver.

    Its `blocks` are only the eager conditions. The caller must enforce the lazy ones and the Python
    checks.
    """
    return Translation(model, "to_sat", deadline)


def spelled_out(model: Constraints, most: Enforcement, deadline: Deadline) -> Constraints:
    """The model with clauses in place of its lazy conditions, up to this kind of enforcement."""
    if not (
        chosen := [c for c in model.enforced(Enforcement.LAZY_OR_EAGER) if c.enforcement <= most]
    ):
        return model
    builder = Builder(deadline, start=model)
    builder.conditions = [condition for condition in model.conditions if condition not in chosen]
    for condition in reversed(chosen):
        condition.spell_out(builder)
    return builder.freeze()


def written_out(model: Constraints, deadline: Deadline) -> Constraints:
    """The model for a tool that can test nothing as it goes, or else a refusal."""
    if model.layout.rigid or model.checks:
        raise TooLarge(UNWRITABLE)
    return spelled_out(model, Enforcement.PYTHON, deadline)
