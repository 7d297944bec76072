"""What the formulas of a Mace4 file say, stated on a model."""

import operator
import re
from functools import reduce
from typing import Any

from satenum.formats.readers.mace4 import Mace4Input
from satenum.formats.readers.mace4_terms import Tree
from satenum.laws.terms import Proposition, Term, exists, forall
from satenum.model import Model
from satenum.support.errors import InputError

ARITIES = {"true": 0, "false": 0, "negation": 1}  # The other connectives take two.


class Statement:
    """It declares a table for each symbol, in the order in which they first occur."""

    def __init__(self, source: Mace4Input, model: Model, size: int) -> None:
        self._source = source
        self._model = model
        self._set = model.elements(size)
        self._tables: dict[str, tuple[str, Any]] = {}
        self._free: dict[str, Term] = {}
        (any_element,) = self._set.variables(1)
        self._true = forall(any_element, any_element == any_element)
        self.beyond: str | None = None  # a numeral that is no element
        self._place = 0
        try:
            for tree in source.assumptions:
                model.require(self._whole(tree))
            for tree in source.goals:
                goal = self._whole(tree)
                model.require(~forall(list(self._free.values()), goal) if self._free else ~goal)
        except InputError as error:
            raise source.parser.error(str(error), self._place) from None
        if self.beyond:
            model.require(~self._true)

    def _whole(self, tree: Tree) -> Proposition:
        self._free = {}
        found = self._formula(tree, {})
        self._place = tree.at
        return found

    def _formula(self, tree: Tree, bound: dict[str, Term]) -> Proposition:
        self._place, arguments = tree.at, tree.arguments
        arity = 2 if len(arguments) > 2 and tree.meaning in ("conjunction", "disjunction") else None
        if not tree.meaning or (arity or len(arguments)) != ARITIES.get(tree.meaning, 2):
            if not arguments and (self._is_variable(tree, bound) or tree.symbol.isdigit()):
                raise InputError(f"{tree.symbol} stands for an element, where a formula is needed")
            found: Proposition = self._applied(tree, "relation", bound)
            return found
        if tree.meaning.endswith("quantification"):
            if arguments[0].arguments or arguments[0].symbol.isdigit():
                raise InputError(f"{tree.symbol} must be followed by a variable")
            (variable,) = self._set.variables(1)
            body = self._formula(arguments[1], bound | {arguments[0].symbol: variable})
            return (forall if tree.meaning.startswith("universal") else exists)(variable, body)
        if tree.meaning.endswith("equality"):
            left, right = (self._term(side, bound) for side in arguments)
            equal: Proposition | bool = left == right
            if isinstance(equal, bool):  # Two numerals are still named, and so are fixed.
                (x,) = self._set.variables(1)
                equal = exists(x, (x == left) & (x == right))
            return equal if tree.meaning == "equality" else ~equal
        if tree.meaning == "attribute":
            return self._formula(arguments[0], bound)
        return self._connected(tree.meaning, [self._formula(part, bound) for part in arguments])

    def _connected(self, meaning: str, parts: list[Proposition]) -> Proposition:
        match meaning:
            case "true" | "false":
                return self._true if meaning == "true" else ~self._true
            case "negation":
                return ~parts[0]
            case "implication":
                return parts[0].implies(parts[1])
            case "backward_implication":
                return parts[1].implies(parts[0])
            case "equivalence":
                return parts[0] == parts[1]
        while len(parts) > 1:  # Joining neighbours keeps a long chain quick to build.
            join = operator.and_ if meaning == "conjunction" else operator.or_
            parts = [reduce(join, parts[i : i + 2]) for i in range(0, len(parts), 2)]
        return parts[0]

    def _term(self, tree: Tree, bound: dict[str, Term]) -> Any:
        self._place, symbol = tree.at, tree.symbol
        if re.fullmatch("true|false|.*equality|.*quantification", tree.meaning or ""):
            raise InputError(f"{symbol} makes a formula, where a term is needed")
        if symbol == "[" or (len(tree.arguments) > 2 and tree.meaning):
            *items, last = (self._term(item, bound) for item in tree.arguments)
            for item in reversed(items):
                last = self._table("$cons" if symbol == "[" else symbol, "operation", 2)(item, last)
            return last
        if tree.arguments or not (symbol.isdigit() or self._is_variable(tree, bound)):
            return self._applied(tree, "operation", bound)
        if symbol.isdigit():
            if not re.fullmatch("0|[1-9][0-9]*", symbol):
                raise InputError(f"the numeral {symbol[:20]} starts with a zero")
            if len(symbol) < 9 and int(symbol) < len(self._set):
                return int(symbol)
            self.beyond = symbol[:20]
            return 0
        if symbol not in bound and symbol not in self._free:
            (self._free[symbol],) = self._set.variables(1)
        return bound[symbol] if symbol in bound else self._free[symbol]

    def _is_variable(self, tree: Tree, bound: dict[str, Term]) -> bool:
        initials = "[A-Z_]" if self._source.prolog_style else "[u-z]"
        return tree.symbol in bound or bool(re.match(initials, tree.symbol))

    def _applied(self, tree: Tree, kind: str, bound: dict[str, Term]) -> Any:
        table = self._table(tree.symbol, kind, len(tree.arguments))
        return table(*(self._term(argument, bound) for argument in tree.arguments))

    def _table(self, name: str, kind: str, arity: int) -> Any:
        sets, use = (
            [self._set] * arity,
            f"{'an' if kind[0] == 'o' else 'a'} {kind} of arity {arity}",
        )
        if name not in self._tables:
            to = {"to": self._set} if kind == "operation" else {}
            self._tables[name] = use, getattr(self._model, kind)(*sets, name=name, **to)
        earlier, table = self._tables[name]
        if earlier != use:
            raise InputError(f"{name} is {use} here, but was {earlier} before")
        return table
