"""Mace4's modes in which the elements are whole numbers: arithmetic, integer_ring, order_domain.

A formula is written out for each value of its variables, as an expression over the cells. A term
has no value if it divides by 0, or looks up a number that is no element. Then neither an atom with
that term nor its negation holds, except that a term equals itself.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from satenum.formats.readers.mace4 import Mace4Input
from satenum.formats.readers.mace4_terms import Tree
from satenum.model.expressions import nodes
from satenum.model.expressions.expression import Expression
from satenum.model.model import Model
from satenum.support.errors import InputError

MAX_ATOMS = 1_000_000  # in all instances of the formulas
MAX_NUMBER = (1 << 31) - 1

Truth = Any  # a bool where the tables do not matter, and otherwise the tree of a formula
Number = Any  # likewise an int, or the tree of a number

RELATIONS: dict[tuple[str, int], Callable[..., Any]] = {
    ("<", 2): operator.lt,
    ("<=", 2): operator.le,
    (">", 2): operator.gt,
    (">=", 2): operator.ge,
}
AS_TREES: dict[Callable[..., Any], str] = {
    operator.add: "add",
    operator.mul: "multiply",
    operator.neg: "negative",
    operator.eq: "equal",
    operator.lt: "less",
    operator.le: "less_equal",
    operator.gt: "greater",
    operator.ge: "greater_equal",
}


def _quotient(a: int, b: int) -> int:
    """Rounded towards 0."""
    return b and abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _modulus(a: int, b: int) -> int:
    return b and a % b


def built_in(modes: set[str], n: int) -> dict[tuple[str, int], Callable[..., Any]]:
    """What each symbol computes, by its name and its arity."""
    found: dict[tuple[str, int], Callable[..., Any]] = {}
    if "order_domain" in modes:
        found |= {key: RELATIONS[key] for key in (("<", 2), ("<=", 2))}
    if "integer_ring" in modes:
        found |= {("+", 2): lambda a, b: (a + b) % n, ("*", 2): lambda a, b: a * b % n}
        found |= {("-", 1): lambda a: -a % n, ("--", 2): lambda a, b: (a - b) % n}
    if "arithmetic" in modes:
        found |= {("+", 2): operator.add, ("*", 2): operator.mul, ("-", 1): operator.neg}
        found |= {("/", 2): _quotient, ("mod", 2): _modulus, ("abs", 1): abs}
        found |= {("min", 2): min, ("max", 2): max, ("domain_size", 0): lambda: n}
        found |= RELATIONS
    return found


class Verdict(NamedTuple):
    """When a formula holds, and when its negation does."""

    holds: Truth
    fails: Truth

    def negated(self) -> "Verdict":
        return Verdict(self.fails, self.holds)


class Arithmetic:
    def __init__(self, source: Mace4Input, model: Model, size: int, tables: dict[str, Any]) -> None:
        self._source, self._model, self._size, self._tables = source, model, size, tables
        self._built_in = built_in(source.modes, size)
        self._entries: dict[tuple[str, tuple[int, ...]], Any] = {}
        self._atoms = 0

    def require(self, tree: Tree, is_goal: bool) -> None:
        free = list(dict.fromkeys(self._free_variables(tree, frozenset())))
        self._atoms += self._size ** len(free) * self._atoms_in(tree)
        if self._atoms > MAX_ATOMS:
            raise InputError(
                f"the formulas about numbers are past the limit of {MAX_ATOMS:,} atoms"
            )
        choices = product(range(self._size), repeat=len(free))
        cases = (self._formula(tree, dict(zip(free, values, strict=True))) for values in choices)
        for needed in [_all_of(cases).fails] if is_goal else (case.holds for case in cases):
            self._model.require(Expression(_as_formula(needed)))

    def _free_variables(self, tree: Tree, bound: frozenset[str]) -> Iterator[str]:
        if _is_quantified(tree):
            bound |= {tree.arguments[0].symbol}
        if (
            not tree.arguments
            and tree.symbol not in bound
            and self._source.is_variable(tree.symbol)
        ):
            yield tree.symbol
        for argument in tree.arguments[: 1 if tree.meaning == "attribute" else None]:
            yield from self._free_variables(argument, bound)

    def _atoms_in(self, tree: Tree) -> int:
        if not tree.is_logical or str(tree.meaning).endswith("equality"):
            return 1
        if _is_quantified(tree):
            return self._size * self._atoms_in(tree.arguments[1])
        return max(sum(map(self._atoms_in, tree.arguments)), 1)

    def _formula(self, tree: Tree, values: dict[str, int]) -> Verdict:
        meaning, arguments = tree.meaning or "", tree.arguments
        if not tree.is_logical or meaning.endswith("equality"):
            atom = self._atom(tree, values)
            return atom.negated() if tree.is_logical and meaning == "negated_equality" else atom
        if _is_quantified(tree):
            scopes = (values | {arguments[0].symbol: value} for value in range(self._size))
            cases = (self._formula(arguments[1], scope) for scope in scopes)
            return _all_of(cases) if meaning.startswith("universal") else _any_of(cases)
        if meaning == "attribute":
            return self._formula(arguments[0], values)
        parts = [self._formula(argument, values) for argument in arguments]
        match meaning:
            case "negation":
                return parts[0].negated()
            case "implication":
                return _any_of([parts[0].negated(), parts[1]])
            case "backward_implication":
                return _any_of([parts[0], parts[1].negated()])
            case "equivalence":
                return _any_of([_all_of(parts), _all_of(part.negated() for part in parts)])
        return _all_of(parts) if meaning in ("conjunction", "true") else _any_of(parts)

    def _atom(self, tree: Tree, values: dict[str, int]) -> Verdict:
        needed: list[Truth] = []
        if tree.is_logical and _written(tree.arguments[0]) == _written(tree.arguments[1]):
            return Verdict(True, False)
        numbers = [self._term(argument, values, needed) for argument in tree.arguments]
        function = (
            operator.eq if tree.is_logical else self._built_in.get((tree.symbol, len(numbers)))
        )
        if function:
            holds = _applied(function, *numbers)
        else:
            entries = self._looked_up(tree.symbol, numbers, needed)
            holds = _any(_all([chosen, literal]) for chosen, literal in entries)
        return Verdict(_all([*needed, holds]), _all([*needed, _not(holds)]))

    def _term(self, tree: Tree, values: dict[str, int], needed: list[Truth]) -> Number:
        """It adds to `needed` what must hold for the term to have a value."""
        symbol = tree.symbol
        if not tree.arguments and (symbol in values or symbol.isdigit()):
            return values[symbol] if symbol in values else _within_limit(int(symbol[:12]))
        if symbol == "[" or (len(tree.arguments) > 2 and tree.meaning):
            raise InputError(
                "a formula about numbers cannot have a list, or a chain of & or |, as a term"
            )
        numbers = [self._term(argument, values, needed) for argument in tree.arguments]
        if function := self._built_in.get((symbol, len(numbers))):
            if function in (_quotient, _modulus):
                needed.append(_not(_applied(operator.eq, numbers[1], 0)))
            return _applied(function, *numbers)
        entries = list(self._looked_up(symbol, numbers, needed))
        if len(entries) < 2:
            return entries[0][1] if entries else 0
        cases = (
            _any(_all([chosen, entry.literals[value]]) for chosen, entry in entries)
            for value in range(self._size)
        )
        return nodes.Nonlinear(max, *(nodes.scaled(v, _as_formula(c)) for v, c in enumerate(cases)))

    def _looked_up(
        self, name: str, arguments: list[Number], needed: list[Truth]
    ) -> Iterator[tuple[Truth, Any]]:
        """Each entry of a table that the arguments may select, with the condition for that."""
        options = []
        for number in arguments:
            needed += _applied(operator.ge, number, 0), _applied(operator.lt, number, self._size)
            equal = ((v, _applied(operator.eq, number, v)) for v in range(self._size))
            options.append([(value, when) for value, when in equal if when is not False])
        for way in product(*options):
            if (key := (name, tuple(value for value, _ in way))) not in self._entries:
                literals = np.asarray(self._tables[name][key[1]].dimacs).tolist()
                is_operation = isinstance(literals, list)
                self._entries[key] = (
                    nodes.Choice(range(self._size), literals) if is_operation else literals
                )
            yield _all(when for _, when in way), self._entries[key]


def _is_quantified(tree: Tree) -> bool:
    return tree.is_logical and str(tree.meaning).endswith("quantification")


def _written(tree: Tree) -> Any:
    """The term without its place in the text."""
    return tree.symbol, [*map(_written, tree.arguments)]


def _within_limit(number: Any) -> Any:
    if abs(number) > MAX_NUMBER:
        raise InputError(f"a number is past the limit of {MAX_NUMBER:,}")
    return number


def _applied(function: Callable[..., Any], *numbers: Number) -> Any:
    if all(isinstance(number, int) for number in numbers):
        return _within_limit(function(*numbers))
    trees = [nodes.constant(each) if isinstance(each, int) else each for each in numbers]
    if function in AS_TREES:
        return nodes.OPERATIONS[AS_TREES[function]](*trees)
    return nodes.Nonlinear(function, *trees)


def _as_formula(truth: Truth) -> nodes.Tree:
    return nodes.TRUE if truth is True else nodes.FALSE if truth is False else truth


def _not(truth: Truth) -> Truth:
    return not truth if isinstance(truth, bool) else nodes.negation(truth)


def _all(parts: Iterable[Truth]) -> Truth:
    if not (left := [part for part in parts if part is not True]) or any(p is False for p in left):
        return not left
    return left[0] if len(left) == 1 else nodes.And(left)


def _any(parts: Iterable[Truth]) -> Truth:
    return _not(_all(map(_not, parts)))


def _all_of(parts: Iterable[Verdict]) -> Verdict:
    verdicts = list(parts)
    return Verdict(_all(each.holds for each in verdicts), _any(each.fails for each in verdicts))


def _any_of(parts: Iterable[Verdict]) -> Verdict:
    return _all_of(part.negated() for part in parts).negated()
