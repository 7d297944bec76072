"""Laws as clauses, for the solvers.

A formula becomes an array of literals, with an axis for each of its free variables. A nested term
is taken out one at a time: A(t) is A(b) for the one b with t = b. Formulas that differ only in the
names of their variables share one array, so associativity needs about n^5 clauses and not n^6.

The cells determine every new variable, so no object is found twice.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from satenum.groups.signature import TRUTH, Signature
from satenum.model.constraints.base import Stating
from satenum.model.laws.formulas import (
    FALSE,
    Among,
    Applied,
    Counted,
    Element,
    Equal,
    FormulaNode,
    TermNode,
    Variable,
    is_conjunction,
    is_disjunction,
)
from satenum.support.arrays import Ints, ints


def spell_out_laws(builder: Stating, signature: Signature, laws: Sequence[FormulaNode]) -> None:
    for table, cells in zip(signature.tables, signature.cells, strict=True):
        for entry in np.ndindex(cells.shape[:-1]) if table.result != TRUTH else ():
            builder.add_sum(cells[entry] + 1, 1, 1, 1)
    flattener = _Flattener(builder, signature)
    for law in laws:
        flattener.require(law)


class _Flattener:
    def __init__(self, builder: Stating, signature: Signature) -> None:
        self._builder = builder
        self._signature = signature
        self._arrays: dict[Equal, Ints] = {}
        self._new_numbers = count(-1, -1)

    def require(self, law: FormulaNode) -> None:
        if isinstance(law, Equal) or law.negated:
            self._builder.add(self._array(law, law.free).reshape(-1, 1))
        elif is_disjunction(law):
            self._builder.add(self._cases(law))
        else:
            for row in self._cases(law):
                self._builder.add_sum(row, 1, law.low, law.high)

    def _shape(self, variables: Sequence[Variable]) -> tuple[int, ...]:
        return tuple(self._signature.sizes[variable.set] for variable in variables)

    def _array(self, formula: FormulaNode, axes: Sequence[Variable]) -> Ints:
        """Its literals, with an axis for each of these variables, which include its free ones."""
        self._builder.charge(math.prod(self._shape(axes)))
        own = self._equation(formula) if isinstance(formula, Equal) else self._counted(formula)
        order = sorted(range(len(formula.free)), key=lambda i: axes.index(formula.free[i]))
        absent = [place for place, variable in enumerate(axes) if variable not in formula.free]
        spread = np.expand_dims(own.reshape(self._shape(formula.free)).transpose(order), absent)
        return ints(np.broadcast_to(-spread if formula.negated else spread, self._shape(axes)))

    def _cases(self, formula: Among | Counted) -> Ints:
        """A row for each instance, with a literal for each of its cases."""
        rows = math.prod(self._shape(formula.free))
        if isinstance(formula, Counted):
            array = self._array(formula.body, (*formula.free, *formula.variables))
            return array.reshape(rows, formula.cases)
        columns = [self._array(part, formula.free).ravel() for part in formula.parts]
        return ints(ints(columns).reshape(formula.cases, rows).T)

    def _counted(self, formula: Among | Counted) -> Ints:
        builder, cases = self._builder, self._cases(formula)
        plain = replace(formula, negated=False)
        if is_conjunction(plain) or is_disjunction(plain):
            return builder.all_of(cases) if is_conjunction(plain) else builder.any_of(cases)
        # Column j says that at least j of the cases so far are true.
        top = formula.high + 1 if formula.high < formula.cases else formula.low
        builder.charge(len(cases) * top)
        reached = np.full((len(cases), top + 1), builder.false, dtype=np.int32)
        reached[:, 0] *= -1
        for case in cases.T:
            one_more = builder.both(reached[:, :-1], case[:, None])
            reached[:, 1:] = -builder.both(-reached[:, 1:], -one_more)
        if formula.high >= formula.cases:
            return reached[:, formula.low]
        return builder.both(reached[:, formula.low], -reached[:, top])

    def _equation(self, formula: Equal) -> Ints:
        """Without its negation. The axes are its free variables."""
        names = {variable: Variable(variable.set, i) for i, variable in enumerate(formula.free)}
        plain = Equal(_renamed(formula.left, names), _renamed(formula.right, names))
        if plain not in self._arrays:
            self._arrays[plain] = self._new_equation(plain)
        return self._arrays[plain]

    def _new_equation(self, formula: Equal) -> Ints:
        left, right = formula.left, formula.right
        if not isinstance(left, Applied):
            left, right = right, left
        parts = [*left.arguments, right] if isinstance(left, Applied) else [left, right]
        nested = [place for place, part in enumerate(parts) if isinstance(part, Applied)]
        if nested and isinstance(left, Applied):
            term = parts[nested[-1]]
            parts[nested[-1]] = value = Variable(term.set, next(self._new_numbers))
            simpler = Equal(replace(left, arguments=tuple(parts[:-1])), parts[-1])
            return self._selected(simpler, Equal(term, value), (*formula.free, value))
        shape = self._shape(formula.free)
        self._builder.charge(math.prod(shape))
        grid = dict(zip(formula.free, np.indices(shape, sparse=True), strict=True))
        index = [p.value if isinstance(p, Element) else grid[p] for p in parts]  # type: ignore[index]
        if not isinstance(left, Applied):
            found = np.where(index[0] == index[1], -self._builder.false, self._builder.false)
        elif left.set == TRUTH:
            found = self._signature.cells[left.table][tuple(index[:-1])] + 1
            found = -found if right == FALSE else found
        else:
            found = self._signature.cells[left.table][tuple(index)] + 1
        return ints(np.broadcast_to(found, shape))

    def _selected(self, options: Equal, choice: Equal, axes: Sequence[Variable]) -> Ints:
        """New literals that equal the option at which, along the last axis, the choice is true."""
        shape = self._shape(axes)
        chosen, option = self._array(choice, axes).ravel(), self._array(options, axes).ravel()
        results = self._builder.fresh(math.prod(shape[:-1]))
        each = results.repeat(shape[-1])
        self._builder.add(np.column_stack([-chosen, -option, each]))
        self._builder.add(np.column_stack([-chosen, option, -each]))
        if not shape[-1]:  # The term has no value, so these must be given one.
            self._builder.add(results[:, None])
        return results


def _renamed(term: TermNode, names: dict[Variable, Variable]) -> TermNode:
    if isinstance(term, Applied):
        return Applied(term.set, term.table, tuple(_renamed(t, names) for t in term.arguments))
    return names[term] if isinstance(term, Variable) else term
