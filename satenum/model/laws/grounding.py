"""A law as a formula over the literals of its tables, for laws that are mixed with literals."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from satenum.groups.signature import TRUTH, Signature
from satenum.model.expressions import nodes
from satenum.model.expressions.nodes import Tree
from satenum.model.laws.formulas import (
    TRUE,
    Among,
    Applied,
    Counted,
    Equal,
    FormulaNode,
    TermNode,
    Variable,
)


class Grounding:
    """`values` gives an element for each free variable."""

    def __init__(self, signature: Signature, values: Mapping[Any, int]) -> None:
        self._signature = signature
        self._values = values

    def formula(self, node: FormulaNode) -> Tree:
        if isinstance(node, Equal):
            left, right = self._cases(node.left), self._cases(node.right)
            found = nodes.disjunction(*(nodes.And((left[v], right[v])) for v in left if v in right))
        else:
            found = nodes.Within(self.count(node), ((node.low, node.high),))
        return nodes.negation(found) if node.negated else found

    def count(self, node: FormulaNode) -> Tree:
        """How many of its parts or cases hold."""
        if isinstance(node, Among):
            return nodes.total(list(map(self.formula, node.parts)))
        assert isinstance(node, Counted)
        outer, parts = self._values, []
        for values in product(*(range(self._signature.sizes[v.set]) for v in node.variables)):
            self._values = {**outer, **dict(zip(node.variables, values, strict=True))}
            parts.append(self.formula(node.body))
        self._values = outer
        return nodes.total(parts)

    def _cases(self, term: TermNode) -> dict[int, Tree]:
        """For each value that the term can have, the formula which says that it does."""
        if not isinstance(term, Applied):
            return {self._values[term] if isinstance(term, Variable) else term.value: nodes.TRUE}
        literals = self._signature.cells[term.table] + 1
        ways: dict[int, list[Tree]] = {}
        for way in product(*(self._cases(argument).items() for argument in term.arguments)):
            entry = literals[tuple(value for value, _ in way)].tolist()
            options = [entry, -entry] if term.set == TRUTH else entry
            for value, literal in enumerate(options, TRUE.value):
                ways.setdefault(value, []).append(nodes.And([literal, *(f for _, f in way)]))
        return {value: nodes.disjunction(*parts) for value, parts in ways.items()}
