"""The sets, tables and laws of a model while they are being collected."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain, count
from typing import Any

from satenum.groups.signature import MAX_ARITY, MAX_ELEMENTS, TRUTH, Signature, TableType
from satenum.groups.structures import OnTables
from satenum.model.expressions.expression import literal_array
from satenum.model.expressions.nodes import Schema, Tree
from satenum.model.laws import formulas
from satenum.model.laws.formulas import Element
from satenum.model.laws.grounding import Grounding
from satenum.model.laws.laws import Laws
from satenum.model.laws.terms import (
    Count,
    Elements,
    Operation,
    Predicate,
    Proposition,
    Term,
    formula_of,
)
from satenum.model.layout import StructureLayout
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

MAX_TABLES = 1000
MAX_CELLS = 1 << 21
MAX_WORK = 2 * 10**9  # the instances of the laws, times their symbols


class TheoryBuilder:
    """Collects the sets, tables and laws of a model.

    The cells are numbered as soon as the first one is used, after which no table can be added. The
    group is known only once the theory is closed, since any law may name an element that must then
    stay in place.
    """

    def __init__(self, number_cells: Callable[[], object]) -> None:
        self._number_cells = number_cells
        self._numbered = False
        self._fixed: set[tuple[int, int]] = set()
        self._stray: int | None = None
        self._formulas: list[formulas.FormulaNode] = []
        self._work = 0
        self.signature = Signature((), ())
        self.tables: list[Operation | Predicate] = []
        self.closed = False
        self.naming: list[formulas.FormulaNode] = []  # the formulas that may name elements

    def __getstate__(self) -> dict[str, Any]:
        """A checkpoint knows a check that reads a table by this, so it must stay as it is."""
        return {name: value for name, value in vars(self).items() if name != "naming"}

    def elements(self, size: int) -> Elements:
        sizes = *self.signature.sizes, whole_number("the number of elements", size, least=0)
        if sum(sizes) > MAX_ELEMENTS:
            raise InputError(
                f"{shown(sum(sizes))} elements are past the limit of {MAX_ELEMENTS} in all sets"
            )
        self._declare(sizes, self.signature.tables)
        return Elements(self, len(sizes) - 1, sizes[-1])

    def operation(self, sets: tuple[Elements, ...], to: Elements, name: str | None) -> Operation:
        letters = "fgh" if sets else "cde"
        self.tables.append(table := Operation(*self._table(sets, (to,), name, letters), to=to))
        return table

    def relation(self, sets: tuple[Elements, ...], name: str | None) -> Predicate:
        self.tables.append(table := Predicate(*self._table(sets, (), name, "RST"), owner=self))
        return table

    def takes(self, given: object) -> bool:
        """Whether it is a law, or was plainly meant as one."""
        return isinstance(given, Proposition | Count | Term)

    def schema(self, node: formulas.FormulaNode, is_formula: bool = True) -> Schema:
        """A law, or the number that `how_many` gives, as part of an expression."""
        self._note_elements(node)

        def instance(values: Mapping[Any, int]) -> Tree:
            self._number_cells()
            grounding = Grounding(self.signature, values)
            return grounding.formula(node) if is_formula else grounding.count(node)

        return Schema({v: self.signature.sizes[v.set] for v in node.free}, instance, is_formula)

    def _note_elements(self, formula: formulas.FormulaNode) -> None:
        if not self.closed:
            self.naming += formulas.conjuncts(formula)
        for node in formula.nodes():
            if isinstance(node, Element) and node.set != TRUTH:
                if not self.closed:
                    self._fixed.add((node.set, node.value))
                elif (node.set, node.value) not in self._fixed:
                    self._stray = node.value

    def require(self, law: object) -> None:
        formula = formula_of(law, self)
        self._note_elements(formula)
        if not self._instances(formula):
            return
        for part in formulas.conjuncts(formula):
            self._work += self._instances(part) * formulas.work(part)
            if self._work > MAX_WORK:
                raise InputError(
                    f"the laws have too many instances: times their symbols, they are past the "
                    f"limit of {MAX_WORK:,}. Use fewer variables in one law, or fewer elements"
                )
            self._formulas.append(part)

    def refuse_loops(self, deadline: Deadline) -> None:
        """Refuse laws that say the same of several elements, which then all stay in place."""
        if len(self._fixed) > 1:
            from satenum.model.laws.named_elements import refuse_elements_named_alike

            refuse_elements_named_alike(self.naming, deadline)

    def layout(self) -> StructureLayout:
        """With the group as far as it is known. No table can be added afterwards."""
        self._numbered = True
        group = OnTables(self.signature, frozenset(self._fixed))
        return StructureLayout(self.signature.cell_count, group, self.signature)

    def freeze(self) -> Laws:
        return Laws(self.signature, frozenset(self._fixed), tuple(self._formulas), self._stray)

    def _instances(self, formula: formulas.FormulaNode) -> int:
        return math.prod(self.signature.sizes[variable.set] for variable in formula.free)

    def _table(
        self, sets: tuple[Elements, ...], to: tuple[Elements, ...], name: str | None, letters: str
    ) -> tuple[int, str, tuple[Elements, ...], Callable[[], Any]]:
        for each in *sets, *to:
            if not isinstance(each, Elements) or each._owner is not self:
                raise InputError(f"a table is over sets from model.elements, unlike {shown(each)}")
        if len(sets) > MAX_ARITY:
            raise InputError(f"{len(sets)} arguments are past the limit of {MAX_ARITY}")
        if len(self.tables) == MAX_TABLES:
            raise InputError(f"the tables are past the limit of {MAX_TABLES}")
        taken = {table.name for table in self.tables}
        if name is None:
            spare = chain(letters, (f"{letters[0]}{number}" for number in count(4)))
            name = next(each for each in spare if each not in taken)
        if not isinstance(name, str) or not name.isprintable() or name in {"", *taken}:
            raise InputError(f"a table needs a printable name of its own, unlike {shown(name)}")
        kind = TableType(name, tuple(s._number for s in sets), to[0]._number if to else TRUTH)
        self._declare(self.signature.sizes, (*self.signature.tables, kind))
        return len(self.tables), name, sets, partial(self._literals, len(self.tables))

    def _declare(self, sizes: tuple[int, ...], tables: tuple[TableType, ...]) -> None:
        if self._numbered:
            raise InputError("declare all sets and tables before any cell or clause is used")
        signature = Signature(sizes, tables, self.signature.by_rows)
        if (cells := signature.cell_count) > MAX_CELLS:
            raise InputError(f"tables with {cells:,} cells are past the limit of {MAX_CELLS:,}")
        self.signature = signature

    def _literals(self, table: int) -> Any:
        self._number_cells()
        return literal_array(self.signature.cells[table] + 1)
