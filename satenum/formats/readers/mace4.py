"""An input file of Mace4: its commands and its lists of formulas."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import combinations

from satenum.formats.readers.mace4_settings import LISTS, SETTINGS
from satenum.formats.readers.mace4_terms import (
    INFIX,
    MEANINGS,
    NUMBER_MODES,
    POSTFIX,
    PREFIX,
    Parser,
    Tree,
)
from satenum.support.errors import InputError
from satenum.support.parameters import shown

MAX_CHARACTERS = 1 << 20
MAX_DISTINCT = 64

WITHOUT_EFFECT = (
    *("assoc_comm", "commutative", "predicate_order", "relation_order", "function_order"),
    *("lex", "skolem"),
)


@dataclass
class Mace4Input:
    parser: Parser  # for the places in errors
    assumptions: list[Tree] = field(default_factory=list)
    goals: list[Tree] = field(default_factory=list)
    domain_size: int | None = None
    prolog_style: bool = False  # whether variables start with a capital, and not with u to z
    modes: set[str] = field(default_factory=set)  # in which some symbols are about numbers
    ignored: list[str] = field(default_factory=list)
    unknown: list[InputError] = field(default_factory=list)  # for names that may be misspelt

    def is_variable(self, symbol: str) -> bool:
        """Whether it is one even without a quantifier."""
        return bool(re.match("[A-Z]" if self.prolog_style else "[u-z]", symbol))


def read_input(text: str, name: str) -> Mace4Input:
    found = Mace4Input(parser := Parser(text[:MAX_CHARACTERS], name))
    if len(text) > MAX_CHARACTERS:
        raise parser.error(f"it is past the limit of {MAX_CHARACTERS:,} characters", 0)
    conditions: list[Tree] = []
    while parser.token:
        if parser.token in WITHOUT_EFFECT:
            found.ignored.append(parser.token)
            _skip_statement(parser)
            continue
        command = parser.term()
        if parser.token != ".":
            raise parser.unexpected("expected '.'")
        _obey(command, found, conditions)
    if conditions:
        raise parser.error("this `if` has no end_if", conditions[-1].at)
    return found


def _obey(command: Tree, found: Mace4Input, conditions: list[Tree]) -> None:
    """The full stop is passed only afterwards, since a command may change how symbols are read."""
    parser, words = found.parser, [_unquoted(argument) for argument in command.arguments]
    match command.symbol, *words:
        case "formulas" | "clauses", name if name != "hints":
            if name not in ("goals", "assumptions", "sos", "usable") and get_close_matches(
                name.lower(), ["goals"]
            ):
                found.unknown.append(
                    parser.error(
                        f"{shown(name)} would hold assumptions; did you mean goals?", command.at
                    )
                )
            formulas = _items(parser, command)
            (found.goals if name == "goals" else found.assumptions).extend(formulas)
        case "list" | "terms", "distinct":
            for items in _items(parser, command):
                found.assumptions += _inequalities(parser, items)
        case "formulas" | "clauses" | "list" | "terms", name:
            _check_name(found, command, "list", name, LISTS, ["distinct"])
            found.ignored.append(f"{command.symbol}({name})")
            _skip_until(parser, "end_of_list", command)
        case "if", program if program.lower() == "mace4":
            conditions.append(command)
        case "if", program:
            _check_name(found, command, "program", program.lower(), ["prover9"], ["mace4"])
            _skip_until(parser, "end_if", command)
        case ("end_if",) if conditions:
            conditions.pop()
        case ("op", *_):
            _declare(parser, command, words)
        case "redeclare", meaning, symbol if meaning in MEANINGS:
            old = next((s for s, own in parser.meanings.items() if own == meaning), "")
            parser.meanings[symbol] = parser.meanings.pop(old, meaning)
            if declared := (parser.prefix if meaning == "negation" else parser.suffix).get(old):
                parser.declare(symbol, *declared)
        case "set", flag if flag in NUMBER_MODES:
            found.modes.add(flag)
            parser.declare_all(NUMBER_MODES[flag])
            if {"arithmetic", "integer_ring"} <= found.modes:
                raise parser.error("arithmetic and integer_ring both say what + means", command.at)
        case "clear", flag if flag in NUMBER_MODES:
            found.modes.discard(flag)
        case "set" | "clear", "prolog_style_variables":
            found.prolog_style = command.symbol == "set"
        case "assign", "domain_size", size:
            if not re.fullmatch("[0-9]{1,9}", size):
                raise parser.error("domain_size must be a whole number", command.at)
            found.domain_size = int(size)
        case ("set" | "clear", name) | ("assign", name, _):
            meaningful = [*NUMBER_MODES, "prolog_style_variables", "domain_size"]
            _check_name(found, command, "setting", name, SETTINGS, meaningful)
            found.ignored.append(name)
        case _:
            raise parser.error(
                f"{shown(command.symbol)} starts no command; formulas go between "
                "`formulas(assumptions).` and `end_of_list.`",
                command.at,
            )
    parser.expect(".")


def _check_name(
    found: Mace4Input,
    command: Tree,
    what: str,
    name: str,
    harmless: Collection[str],
    others: list[str],
) -> None:
    if name not in harmless:
        near = get_close_matches(name.lower(), [*harmless, *others], n=1)
        hint = (
            f"; did you mean {near[0]}?"
            if near and near != [name]
            else "; delete it if it does not matter"
        )
        found.unknown.append(
            found.parser.error(
                f"{shown(name)} is no {what} that `{command.symbol}` knows{hint}", command.at
            )
        )


def _unquoted(tree: Tree) -> str:
    return tree.symbol[1:-1] if tree.symbol.startswith('"') else tree.symbol


def _declare(parser: Parser, command: Tree, words: list[str]) -> None:
    match words:
        case ["ordinary", _]:
            precedence, kind = 0, "ordinary"
        case [number, kind, _] if (
            re.fullmatch("[0-9]{1,3}", number)
            and 1 <= (precedence := int(number)) <= 998
            and kind in (*INFIX, *PREFIX, *POSTFIX, "ordinary")
        ):
            pass
        case _:
            raise parser.error(
                "op takes a precedence from 1 to 998, a type such as infix, and symbols", command.at
            )
    symbols = command.arguments[-1]
    for symbol in symbols.arguments[:-1] if symbols.symbol == "[" else [symbols]:
        if symbol.arguments:
            raise parser.error("a symbol of several signs needs double quotes here", symbol.at)
        parser.declare(_unquoted(symbol), precedence, kind)


def _items(parser: Parser, head: Tree) -> list[Tree]:
    found = []
    parser.expect(".")
    while parser.token != "end_of_list":
        if not parser.token:
            raise parser.error("this list has no end_of_list", head.at)
        found.append(parser.term())
        if found[-1].symbol in ("formulas", "clauses") and len(found[-1].arguments) == 1:
            raise parser.error(
                "a list starts before the last has had its end_of_list", found[-1].at
            )
        parser.expect(".")
    parser.advance()
    return found


def _skip_statement(parser: Parser) -> None:
    while parser.token not in ("", "."):
        parser.advance()
    parser.expect(".")


def _skip_until(parser: Parser, end: str, head: Tree) -> None:
    depth = 1
    while depth:
        _skip_statement(parser)
        if not parser.token:
            raise parser.error(f"this {head.symbol} has no {end}", head.at)
        depth += (parser.token == head.symbol == "if") - (parser.token == end)
    parser.advance()


def _inequalities(parser: Parser, items: Tree) -> list[Tree]:
    if items.symbol != "[" or len(items.arguments) > MAX_DISTINCT + 1:
        raise parser.error(f"expected a list of up to {MAX_DISTINCT} terms, as [a,b,c]", items.at)
    pairs = combinations(items.arguments[:-1], 2)
    return [Tree("!=", pair, items.at, "negated_equality") for pair in pairs]
