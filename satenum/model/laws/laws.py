"""Laws as a kind of constraint."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from satenum.groups.signature import TRUTH, Signature
from satenum.groups.structures import OnTables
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
from satenum.model.constraints.clauses import blocking
from satenum.model.laws.formulas import (
    Among,
    Applied,
    Element,
    Equal,
    FormulaNode,
    TermNode,
    Variable,
)
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge

MOST_AT_ONCE = 1 << 27  # instances of a formula, when a structure is held against it


class Laws(Constraint):
    """Each entry of a table has one value, and each formula holds for all its free variables."""

    enforcement = Enforcement.EAGER
    rank = 5

    def __init__(
        self,
        signature: Signature,
        fixed: frozenset[tuple[int, int]],
        formulas: tuple[FormulaNode, ...],
        stray: int | None,
    ) -> None:
        self.signature = signature
        self.fixed = fixed  # the elements that the group keeps, each after its set
        self.formulas = formulas
        self.stray = stray  # an element that a law names although the group moves it

    def literals_read(self) -> Ints:
        return ints(np.arange(1, self.signature.cell_count + 1))

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        tables = []
        for table, places in zip(self.signature.tables, self.signature.cells, strict=True):
            cells = values.cells[places]
            if table.result == TRUTH:
                tables.append(np.where(cells, 0, 1))
            elif (cells.sum(axis=-1) != 1).any():
                return blocking(values.cells)
            else:
                tables.append(cells @ np.arange(cells.shape[-1]))
        for law in self.formulas:
            deadline.check()
            if not self._truth(law, tables, self._bound(law.free, {})).all():
                return blocking(values.cells)
        return None

    def _bound(self, variables: Sequence[Variable], scope: dict[Any, Any]) -> dict[Any, Any]:
        """The scope with each of the variables on an axis of its own, before all earlier axes."""
        scope = dict(scope)
        for variable in variables:
            axes = max((np.ndim(values) for values in scope.values()), default=0)
            scope[variable] = np.arange(self.signature.sizes[variable.set]).reshape(-1, *[1] * axes)
        if math.prod(map(len, scope.values())) > MOST_AT_ONCE:
            raise TooLarge(f"a law has more than {MOST_AT_ONCE:,} instances, too many to check")
        return scope

    def _truth(self, formula: FormulaNode, tables: list[Any], scope: dict[Any, Any]) -> Any:
        """An array with the formula's truth for all values of the variables in the scope."""

        def value(term: TermNode) -> Any:
            if isinstance(term, Applied):
                return tables[term.table][tuple(map(value, term.arguments))]
            return term.value if isinstance(term, Element) else scope[term]

        if isinstance(formula, Equal):
            return np.equal(value(formula.left), value(formula.right)) ^ formula.negated
        if isinstance(formula, Among):
            count = sum(np.int64(1) * self._truth(part, tables, scope) for part in formula.parts)
        else:
            inner = self._bound(formula.variables, scope)
            shape = np.broadcast_shapes(*map(np.shape, inner.values()))
            cases = np.broadcast_to(self._truth(formula.body, tables, inner), shape)
            count = cases.sum(axis=tuple(range(len(formula.variables))))
        return np.logical_and(formula.low <= count, count <= formula.high) ^ formula.negated

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        return "a law"

    def renamed(self, rename: Renaming) -> Constraint:
        raise TooLarge("laws are about tables, whose cells cannot be renamed")

    def is_preserved(self, images: Images) -> bool:
        """A law that names only fixed elements says the same of every relabelling."""
        if self.stray is not None:
            raise InputError(
                f"a law in `where` names the element {self.stray}, which the family's group "
                "moves. State it in `encode`, where naming an element fixes it, or use "
                "labelled=True"
            )
        return True

    def spell_out(self, builder: Stating) -> None:
        from satenum.model.laws.flattening import (
            spell_out_laws,  # Only the solvers need it.
        )

        spell_out_laws(builder, self.signature, self.formulas)

    def to_sat(self, target: EngineInput) -> None:
        self.spell_out(target)

    to_cpsat = to_sat

    def to_native(self, target: EngineInput) -> None:
        target.laws = self

    def native_arguments(self, model: Constraints, deadline: Deadline) -> Arguments:
        """What native/search/laws/law_search.c takes besides the other conditions."""
        from satenum.model.laws.propagation import propagation_arguments  # Only dfs needs it.

        triggers = propagation_arguments(self.signature, self.formulas, deadline)
        return {"laws": self.signature.arguments(self.fixed) | triggers} | named(
            only_relabellings=OnTables(self.signature, self.fixed).order
            == model.layout.symmetry.order,
            has_others=len(model.conditions) > 2,  # Every model also says that false is false.
        )

    def justifies(self, record: Record, model: Constraints) -> bool:
        return False  # Their clauses are part of the formula, so no line adds any.

    def digest(self, with_source: bool) -> bytes:
        return repr((self.signature, self.formulas)).encode()

    @property
    def unrolled_size(self) -> int:
        sizes = self.signature.sizes
        instances = sum(
            law.size * math.prod(sizes[v.set] for v in law.free) for law in self.formulas
        )
        return self.signature.cell_count + instances * max(sizes, default=0) ** 2
