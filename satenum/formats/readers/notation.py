"""Nested lists, tuples and braces, as Python, NumPy, Sage, GAP and Mathematica print them.

Round brackets give a tuple, and others a list. Brackets with keys in them give a dictionary. A
whole number becomes an int, and any other number stays the text that it was written as.
"""

import ast
import re
import warnings
from typing import Any, NamedTuple

from satenum.formats.readers.document import Document
from satenum.support.errors import InputError

MAX_DEPTH = 16
MAX_RANGE = 4096

_TOKEN = re.compile(
    r"""(?P<end>\n)|[^\S\n]+|\#.*|```.*|\(\*(?s:.*?)\*\)|\breturn\s
    |(?P<open>(?:rec\s*|[A-Za-z][\w.]*)?[\[({])|(?P<close>[])}])
    |(?P<text>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')
    |(?P<mark>:=|<->|->|\.\.+|\\\[\w+Edge\]|[,;:=])
    |(?P<word>(?:(?!\.\.|<?->|\\\[)[^][(){},;:=\s])+)""",
    re.VERBOSE,
)
_CONSTANTS = {
    "None": None,
    "null": None,
    "True": True,
    "true": True,
    "False": False,
    "false": False,
}
_WRAPPERS = re.compile(
    r"(?:\w+\.)?(?:set|frozenset|list|tuple|array|matrix|vector|u?int\d+|float\d+|str_|edge(?:data)?view)",
    re.I,
)
_KEY_MARKS = ":", ":=", "="
_EDGE_MARKS = {"->": True, "\\[DirectedEdge]": True, "<->": False, "\\[UndirectedEdge]": False}


class Arc(tuple[Any, ...]):
    """An edge that is written with a direction."""


class Mark(NamedTuple):
    """Punctuation."""

    text: str


class Unknown(NamedTuple):
    """A call such as Group(...). It may be the value of a key that nothing asks for."""

    name: str


COMMA = Mark(",")


def parsed_lines(document: Document) -> list[list[Any]]:
    """The values and the punctuation that are outside all brackets, line by line."""
    text = document.text.replace("\\\n", "")  # GAP breaks long lines so.
    lines: list[list[Any]] = [[]]
    openers: list[str] = []
    open_lists = [lines[0]]
    for token in _TOKEN.finditer(text):
        try:
            match token.lastgroup:
                case "word":
                    open_lists[-1].append(_word(token[0]))
                case "mark":
                    open_lists[-1].append(Mark(token[0]))
                case "text":
                    open_lists[-1].append(_unquoted(token[0]))
                case "open" if len(openers) < MAX_DEPTH:
                    openers.append(token[0])
                    open_lists.append([])
                case "close" if openers and openers[-1][-1] + token[0] in ("()", "[]", "{}"):
                    is_skipped = any(map(_is_unknown, openers))
                    opener, items = openers.pop(), open_lists.pop()
                    open_lists[-1].append(Unknown(opener) if is_skipped else _closed(opener, items))
                case "open" | "close":
                    raise InputError("the brackets do not match, or nest too deeply")
                case "end" if not openers and not _awaits_value(lines[-1]):
                    lines.append([])
                    open_lists[0] = lines[-1]
        except InputError as error:
            line = (
                document.lines[0].number
                if len(document.lines) == 1
                else text.count("\n", 0, token.start()) + 1
            )
            raise document.error(str(error), line) from None
    if openers:
        raise document.error("it ends before its brackets are closed")
    return [line for line in lines if line]


def _awaits_value(items: list[Any]) -> bool:
    return bool(items) and type(items[-1]) is Mark and items[-1].text in _KEY_MARKS


def _word(word: str) -> Any:
    if re.fullmatch("0|-?[1-9][0-9]{0,98}", word):
        return int(word)
    if word[0] in "\"'":
        raise InputError("a quotation has no end")
    return _CONSTANTS.get(word, word)


def _unquoted(token: str) -> str:
    if "\\" not in token:
        return token[1:-1]
    try:
        with warnings.catch_warnings(action="ignore"):
            if token.isascii() and re.search(r"\\[0-3][0-7]{2}", token):  # GAP escapes each byte.
                return str(ast.literal_eval("b" + token).decode())
            return str(ast.literal_eval(token))
    except (ValueError, SyntaxError):
        raise InputError(f"{token[:20]} is not a valid string") from None


def _is_unknown(opener: str) -> bool:
    name = opener[:-1].strip()
    known = "", "rec", "BlockDesign", "Fraction", "Graph", "UndirectedEdge", "DirectedEdge"
    return name not in known and not _WRAPPERS.fullmatch(name)


def _closed(opener: str, items: list[Any]) -> Any:
    name, values = opener[:-1].strip(), collected(items, is_record=opener.startswith("rec"))
    match name, values:
        case "" | "rec" | "List", _:
            return tuple(values) if opener == "(" and type(values) is list else values
        case "BlockDesign", [int(v), blocks, *_]:
            return {"points": list(range(1, min(v, MAX_RANGE + 1) + 1)), "blocks": blocks}
        case "Fraction", [int(top), int(bottom)]:
            return f"{top}/{bottom}"
        case "Graph", [edges]:
            return edges
        case "Graph", [nodes, edges]:
            return {"nodes": nodes, "edges": edges}
        case "UndirectedEdge" | "DirectedEdge", [a, b]:
            return Arc((a, b)) if name == "DirectedEdge" else (a, b)
        case _, [] | [_] if _WRAPPERS.fullmatch(name):
            return values[0] if values else []
    raise InputError(f"the arguments of {name} cannot be read")


def collected(items: list[Any], is_record: bool = False) -> list[Any] | dict[Any, Any]:
    """The list or the dictionary that these values and marks spell."""
    if not any(type(item) in (Mark, Unknown) for item in items):  # NumPy prints no commas.
        return {} if is_record and not items else items
    entries: list[list[Any]] = [[]]
    for item in items:
        if type(item) is Mark and item.text in ",;":
            entries.append([])
        else:
            entries[-1].append(item)
    if not entries[-1]:
        entries.pop()
    values, record = list[Any](), {}
    for entry in entries:
        match entry:
            case [Unknown(name)] | [Unknown(name), *_]:
                raise InputError(f"{name[:40]}... is not a notation that is read")
            case [value] if type(value) is not Mark:
                values.append(value)
            case [key, Mark(text), value] if text in _KEY_MARKS and hashable(key) not in record:
                record[hashable(key)] = value
            case [a, Mark(text), b] if text in _EDGE_MARKS:
                values.append(Arc((a, b)) if _EDGE_MARKS[text] else (a, b))
            case [int(first), Mark(".."), int(last)] if (
                len(entries) < 3 and last - first < MAX_RANGE
            ):
                step = first - values[-1] if values and type(values[-1]) is int else 1
                values += range(first, last + 1, max(step, 1))
            case _:
                raise InputError("expected one value between two commas, and no key twice")
    if record and values:
        raise InputError("some entries have keys, and others have none")
    return record or values


def hashable(label: Any) -> Any:
    """A label that is a list becomes a tuple."""
    if isinstance(label, dict | Unknown | Mark) or label is None:
        raise InputError(f"{label!s:.40} is not a label")
    return tuple(map(hashable, label)) if isinstance(label, list | tuple) else label
