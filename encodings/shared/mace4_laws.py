"""What the formulas of a Mace4 file say, stated on a model."""

import operator
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import combinations
from typing import Any

from satenum.encodings.shared.mace4_arithmetic import RELATIONS, Arithmetic, built_in
from satenum.formats.readers.mace4 import Mace4Input
from satenum.formats.readers.mace4_terms import Tree
from satenum.model.laws.terms import Proposition, Term, exists, forall
from satenum.model.model import Model
from satenum.support.errors import InputError


class Statement:
    """It declares a table for each symbol, in the order in which they first occur.

    A formula about numbers is only read here, for its tables. `Arithmetic` then states it.
    """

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
        self.numerals: dict[int, Any] = {}  # the term for each that names an element
        self._built_in = built_in(source.modes, size)
        self._about_numbers: list[tuple[Tree, bool]] = []
        self._has_numbers = False  # in the formula in hand
        self._state_laws()
        if self._about_numbers:  # Then no element may move, which naming each ensures.
            model.require(exists(any_element, any_element == number) for number in range(size))
        if self.beyond:
            model.require(~self._true)

    @property
    def is_about_numbers(self) -> bool:
        return bool(self._about_numbers)

    def _state_laws(self) -> None:
        source, model = self._source, self._model
        with self._placing_errors():
            for trees, is_goal in (source.assumptions, False), (source.goals, True):
                for tree in trees:
                    law, free = self._whole(tree), list(self._free.values())
                    if self._has_numbers:
                        self._about_numbers.append((tree, is_goal))
                    elif is_goal:
                        model.require(~forall(free, law) if free else ~law)
                    else:
                        model.require(law)

    def state_with_moved_numerals(self) -> None:
        """The same tables also obey the laws if the numerals name other elements."""
        self.numerals = {
            k: self._table(f"in place of {k}", "operation", 0)() for k in self.numerals
        }
        self._state_laws()
        self._model.require(a != b for a, b in combinations(self.numerals.values(), 2))
        self._model.require(reduce(operator.or_, (c != k for k, c in self.numerals.items())))

    def state_arithmetic(self) -> None:
        tables = {name: table for name, (_, table) in self._tables.items()}
        arithmetic = Arithmetic(self._source, self._model, len(self._set), tables)
        with self._placing_errors():
            for tree, is_goal in self._about_numbers:
                self._place = tree.at
                arithmetic.require(tree, is_goal)

    @contextmanager
    def _placing_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self._source.parser.error(str(error), self._place) from None

    def _whole(self, tree: Tree) -> Proposition:
        self._free, self._has_numbers = {}, False
        found = self._formula(tree, {})
        self._place = tree.at
        return found

    def _formula(self, tree: Tree, bound: dict[str, Term]) -> Proposition:
        self._place, arguments = tree.at, tree.arguments
        if not tree.meaning or not tree.is_logical:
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
                return self.numerals.setdefault(int(symbol), int(symbol))
            if "arithmetic" in self._source.modes:
                self._has_numbers = True
            else:
                self.beyond = symbol[:20]
            return 0
        if symbol not in bound and symbol not in self._free:
            (self._free[symbol],) = self._set.variables(1)
        return bound[symbol] if symbol in bound else self._free[symbol]

    def _is_variable(self, tree: Tree, bound: dict[str, Term]) -> bool:
        return tree.symbol in bound or self._source.is_variable(tree.symbol)

    def _applied(self, tree: Tree, kind: str, bound: dict[str, Term]) -> Any:
        if (key := (tree.symbol, len(tree.arguments))) in self._built_in:
            if (kind == "relation") != (key in RELATIONS):
                raise InputError(f"{tree.symbol} is built in, and is no {kind}")
            for argument in tree.arguments:
                self._term(argument, bound)
            self._has_numbers = True
            return self._true if kind == "relation" else 0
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
