"""The syntax of Mace4 and Prover9: symbols, and terms with declared operators.

It follows the page "Clauses and Formulas" of William McCune's manual, version 2009-02A.
"""

import re
from typing import NamedTuple

from satenum.support.errors import InputError
from satenum.support.parameters import shown

MAX_NESTING = 90
QUANTIFIER_PRECEDENCE = 750
INFIX = "infix", "infix_left", "infix_right"
PREFIX = "prefix", "prefix_paren"
POSTFIX = "postfix", "postfix_paren"

# The symbols with a meaning of their own, by the names that `redeclare` knows them by.
MEANINGS = {
    "true": "$T",
    "false": "$F",
    "negation": "-",
    "disjunction": "|",
    "conjunction": "&",
    "implication": "->",
    "backward_implication": "<-",
    "equivalence": "<->",
    "universal_quantification": "all",
    "existential_quantification": "exists",
    "equality": "=",
    "negated_equality": "!=",
    "attribute": "#",
}
OPERATORS = [
    (810, "infix_right", "#"),
    (800, "infix", "<-> -> <-"),
    (790, "infix_right", "| ||"),
    (780, "infix_right", "& &&"),
    (700, "infix", "= != == !== < <= > >= @< @<= @> @>="),
    (500, "infix", "+ * @ / \\ ^ v"),
    (350, "prefix", "-"),
    (300, "postfix", "'"),
]
NUMBER_MODES = {
    "arithmetic": [(490, "infix_right", "+"), (470, "infix_right", "*"), (460, "infix", "/ mod")],
    "integer_ring": [(500, "infix", "--")],
    "order_domain": [],
}
"""The settings that make the elements whole numbers, each with the operators that it declares."""

ORDINARY, SPECIAL = r"[A-Za-z0-9$_]+", r"[-{}+*/\\^<>=`~?@&|!#';]+"
_SPACE = re.compile(r"(?:\s+|%BEGIN(?s:.*?)(?:END%|\Z)|%.*)*+")
_TOKEN = re.compile(rf'{ORDINARY}|"[^"\n]*"|[(),.:\[\]]|(?P<special>{SPECIAL[:-1]}{{1,40}})|\Z')
_PUNCTUATION = {"", *"(),.:[]"}


class Tree(NamedTuple):
    """A symbol with its arguments. It is not known yet whether it is a term or a formula."""

    symbol: str
    arguments: tuple["Tree", ...]
    at: int  # its place in the text
    meaning: str | None = None  # if the symbol has one in a formula
    depth: int = 1

    @property
    def is_logical(self) -> bool:
        """Whether it has a meaning in a formula, and as many arguments as that takes."""
        if self.meaning in ("conjunction", "disjunction"):
            return len(self.arguments) >= 2
        arity = {"true": 0, "false": 0, "negation": 1}.get(self.meaning or "", 2)
        return bool(self.meaning) and len(self.arguments) == arity


class Parser:
    """`token` is the next symbol or punctuation mark, which is empty at the end of the text."""

    def __init__(self, text: str, name: str) -> None:
        self._text = text
        self._name = name
        self._nesting = 0
        self.meanings = {symbol: meaning for meaning, symbol in MEANINGS.items()}
        self.prefix: dict[str, tuple[int, str]] = {}
        self.suffix: dict[str, tuple[int, str]] = {}  # the operators that follow an operand
        self.declare_all(OPERATORS)
        self.at, self.token = 0, ""
        self.advance()

    def declare_all(self, operators: list[tuple[int, str, str]]) -> None:
        for precedence, kind, symbols in operators:
            for symbol in symbols.split():
                self.declare(symbol, precedence, kind)

    def declare(self, symbol: str, precedence: int, kind: str) -> None:
        if kind == "ordinary":
            self.prefix.pop(symbol, None), self.suffix.pop(symbol, None)
        else:
            (self.prefix if kind in PREFIX else self.suffix)[symbol] = precedence, kind

    def error(self, message: str, at: int | None = None) -> InputError:
        before = self._text[: self.at if at is None else at]
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        return InputError(f"{self._name} line {line}, column {column}: {message}")

    def advance(self) -> str:
        """Passes the token, and returns it."""
        passed, space = self.token, _SPACE.match(self._text, self.at + len(self.token))
        self.at = space.end() if space else self.at
        if not (match := _TOKEN.match(self._text, self.at)):
            odd = self._text[self.at]
            raise self.error("a quotation has no end" if odd == '"' else f"{odd!r} is no symbol")
        self.token = token = match[0]
        if match["special"]:  # A run such as '* is split after the longest operator at its start.
            starts = (token[:length] for length in range(len(token), 0, -1))
            self.token = next((s for s in starts if s in self.prefix or s in self.suffix), token)
        return passed

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.unexpected(f"expected {token!r}")
        self.advance()

    def unexpected(self, wanted: str) -> InputError:
        if self.token in self.suffix:
            wanted += f"; {self.token} needs parentheses here, or an op declaration"
        found = shown(self.token) if self.token else "the end of the file"
        return self.error(f"found {found}, but {wanted}")

    def term(self, most: int = 999) -> Tree:
        """The longest term here whose outermost operator has at most this precedence."""
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise self._too_deep()
        tree, own = self._operand(most)
        while self.token in self.suffix:
            (precedence, kind), at = self.suffix[self.token], self.at
            if precedence > most or own > precedence - (kind not in ("infix_left", "postfix")):
                break
            own = precedence
            if kind == "infix_right":
                tree = self._chain(tree, precedence)
            elif kind in INFIX:
                tree = self._tree(self.advance(), (tree, self.term(precedence - 1)), at)
            else:
                tree = self._tree(self.advance(), (tree,), at)
        self._nesting -= 1
        return tree

    def _chain(self, first: Tree, precedence: int) -> Tree:
        """Operators that group to the right. A run of "and" or of "or" becomes one node."""
        operands, operators = [first], []
        while self.suffix.get(self.token) == (precedence, "infix_right"):
            operators.append((self.at, self.advance()))
            operands.append(self.term(precedence - 1))
        at, symbol = operators[0]
        connective = self.meanings.get(symbol) in ("conjunction", "disjunction")
        if connective and all(other == symbol for _, other in operators):
            return self._tree(symbol, tuple(operands), at)
        tree = operands.pop()
        for at, symbol in reversed(operators):
            tree = self._tree(symbol, (operands.pop(), tree), at)
        return tree

    def _operand(self, most: int) -> tuple[Tree, int]:
        """With the precedence of its outermost operator."""
        at = self.at
        if self.token == "(":
            self.advance()
            tree = self.term()
            self.expect(")")
            return tree, 0
        if self.token == "[":
            return self._list(), 0
        if self.token in _PUNCTUATION:
            raise self.unexpected("expected a term")
        if self.token == "--" and "--" not in self.prefix and not self._is_call_of_several():
            self.token = "-"  # Before one operand it is two negations, even where x -- y subtracts.
        symbol = self.advance()
        if self.meanings.get(symbol, "").endswith("quantification") and self.token != "(":
            variable = self._tree(self.token, (), self.at)
            if self.advance() in _PUNCTUATION:
                raise self.error(f"{symbol} must be followed by a variable", at)
            body = self.term(QUANTIFIER_PRECEDENCE)
            return self._tree(symbol, (variable, body), at), min(QUANTIFIER_PRECEDENCE, most)
        starts_term = self.token in ("(", "[") or self.token not in _PUNCTUATION
        if symbol in self.prefix and starts_term and not self._has_several_arguments():
            precedence, kind = self.prefix[symbol]
            if precedence > most and self.token != "(":
                raise self.error(f"{symbol} and its argument need parentheses here", at)
            if precedence <= most:
                argument = self.term(precedence - (kind != "prefix"))
                return self._tree(symbol, (argument,), at), precedence
        if self.token != "(":
            return self._tree(symbol, (), at), 0
        self.advance()
        arguments = self._terms()
        self.expect(")")
        return self._tree(symbol, arguments, at), 0

    def _is_call_of_several(self) -> bool:
        """Whether the token is a symbol with several arguments after it, as in --(x, y)."""
        start = self.at, self.token
        self.advance()
        found = self._has_several_arguments()
        self.at, self.token = start
        return found

    def _has_several_arguments(self) -> bool:
        """Whether parentheses with a comma of their own come next, as in -(x, y)."""
        start, depth = (self.at, self.token), 0
        while (depth or (self.at, self.token) == (start[0], "(")) and self.token not in ("", "."):
            if (depth, self.token) == (1, ","):
                break
            depth += (self.token in ("(", "[")) - (self.token in (")", "]"))
            self.advance()
        found = (depth, self.token) == (1, ",")
        self.at, self.token = start
        return found

    def _terms(self) -> tuple[Tree, ...]:
        found = [self.term()]
        while self.token == ",":
            self.advance()
            found.append(self.term())
        return tuple(found)

    def _list(self) -> Tree:
        """Its symbol is "[", and its last argument is the rest after a colon, or "$nil"."""
        at = self.at
        self.advance()
        items = () if self.token == "]" else self._terms()
        rest = self.term() if self.token == ":" and self.advance() else Tree("$nil", (), at)
        self.expect("]")
        return self._tree("[", (*items, rest), at)

    def _tree(self, symbol: str, arguments: tuple[Tree, ...], at: int) -> Tree:
        depth = 1 + max((argument.depth for argument in arguments), default=0)
        if depth > MAX_NESTING:
            raise self._too_deep()
        return Tree(symbol, arguments, at, self.meanings.get(symbol), depth)

    def _too_deep(self) -> InputError:
        return self.error(f"a formula is nested past the limit of {MAX_NESTING} levels")
