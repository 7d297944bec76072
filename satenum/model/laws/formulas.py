"""Terms and formulas as plain values, and the few forms that every law comes down to."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from satenum.groups.signature import TRUTH


class Node:
    """Sets and tables are given by their numbers in the signature."""

    @property
    def children(self) -> tuple["Node", ...]:
        return ()

    @cached_property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)

    @cached_property
    def depth(self) -> int:
        return 1 + max((child.depth for child in self.children), default=0)

    @cached_property
    def free(self) -> tuple["Variable", ...]:
        """Its free variables, in the order in which they first occur."""
        if isinstance(self, Variable):
            return (self,)
        bound = self.variables if isinstance(self, Counted) else ()
        found = dict.fromkeys(v for child in self.children for v in child.free)
        return tuple(variable for variable in found if variable not in bound)

    def nodes(self) -> Iterator["Node"]:
        """Itself and all that it is made of."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += node.children


@dataclass(frozen=True)
class Variable(Node):
    set: int
    number: int


@dataclass(frozen=True)
class Element(Node):
    set: int
    value: int


@dataclass(frozen=True)
class Applied(Node):
    set: int
    table: int
    arguments: tuple["TermNode", ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.arguments


@dataclass(frozen=True)
class Equal(Node):
    """That a relation holds is an equation too, with `TRUE` on its right."""

    left: "TermNode"
    right: "TermNode"
    negated: bool = False

    @property
    def children(self) -> tuple[Node, ...]:
        return self.left, self.right


@dataclass(frozen=True)
class Among(Node):
    """From `low` to `high` of the parts are true. That covers and, or, and equivalence."""

    parts: tuple["FormulaNode", ...]
    low: int
    high: int
    negated: bool = False

    @property
    def children(self) -> tuple[Node, ...]:
        return self.parts

    @property
    def cases(self) -> int:
        return len(self.parts)


@dataclass(frozen=True)
class Counted(Node):
    """The body is true for `low` to `high` values of the variables, of all `cases` values."""

    variables: tuple[Variable, ...]
    body: "FormulaNode"
    cases: int
    low: int
    high: int
    negated: bool = False

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.body,)


TermNode: TypeAlias = Variable | Element | Applied
FormulaNode: TypeAlias = Equal | Among | Counted

TRUE, FALSE = Element(TRUTH, 0), Element(TRUTH, 1)


def negation(formula: FormulaNode) -> FormulaNode:
    """A one-sided bound becomes the opposite bound, so that "not all" is "some not"."""
    match formula:
        case Equal(left, right, negated):
            if right in (TRUE, FALSE):
                return Equal(left, FALSE if right == TRUE else TRUE)
            return Equal(left, right, not negated)
        case Among(parts, low, high, False) if high == len(parts):
            return Among(tuple(map(negation, parts)), high - low + 1, high)
        case Among(parts, low, high, negated):
            return Among(parts, low, high, not negated)
        case Counted(variables, body, cases, low, high, False) if high >= cases:
            return Counted(variables, negation(body), cases, cases - low + 1, cases)
        case Counted(variables, body, cases, low, high, negated):
            return Counted(variables, body, cases, low, high, not negated)


def is_conjunction(formula: Among | Counted) -> bool:
    return formula.low == formula.cases <= formula.high and not formula.negated


def is_disjunction(formula: Among | Counted) -> bool:
    return formula.low == 1 and formula.high >= formula.cases and not formula.negated


def all_of(*formulas: FormulaNode) -> Among:
    parts = [f.parts if isinstance(f, Among) and is_conjunction(f) else (f,) for f in formulas]
    flat = tuple(part for each in parts for part in each)
    return Among(flat, len(flat), len(flat))


def any_of(*formulas: FormulaNode) -> Among:
    parts = [f.parts if isinstance(f, Among) and is_disjunction(f) else (f,) for f in formulas]
    flat = tuple(part for each in parts for part in each)
    return Among(flat, 1, len(flat))


def conjuncts(law: FormulaNode) -> Iterator[FormulaNode]:
    """Shorter laws that together say the same. No variable of the law may have an empty set."""
    if isinstance(law, Equal) or not is_conjunction(law):
        yield law
    elif law.cases:
        for part in law.parts if isinstance(law, Among) else (law.body,):
            yield from conjuncts(part)


def work(node: Node) -> int:
    """The steps of evaluating it once, with the cases of its quantifiers."""
    return 1 + (node.cases if isinstance(node, Counted) else 1) * sum(map(work, node.children))
