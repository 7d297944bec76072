"""Lists in brackets: JSON, our own JSON lines, and the looser forms of GAP and TOPCOM."""

import json
import re
from typing import Any

from satenum.formats.readers.document import Document
from satenum.support.errors import InputError

MAX_DEPTH = 8


def code_of(document: Document) -> str:
    """The text without comment lines."""
    return "\n".join(text for _, text in document.lines if not text.lstrip().startswith("#"))


def is_nested(document: Document) -> bool:
    """One bracket to a line is rather a table."""
    return document.record is not None or bool(
        re.match(
            r'\s*(\w+\s*:=\s*|return\s+)?(\[\s*[\[{]|\{\s*"|rec\s*\(|BlockDesign\s*\(|\[\s*rec\b)',
            "\n".join(t for _, t in document.lines[:1000] if not t.lstrip().startswith("#")),
        )
    )


def json_value(document: Document, parse_float: Any = float) -> Any:
    """None if the document is not JSON."""
    if document.record is not None:
        return document.record
    try:
        return json.loads(code_of(document), parse_float=parse_float, object_pairs_hook=_once_each)
    except (ValueError, RecursionError) as error:
        if not code_of(document).lstrip().startswith("{") and not isinstance(error, InputError):
            return None
        line = document.lines[0].number if len(document.lines) == 1 else None
        raise document.error(f"not valid JSON: {error}", line) from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        raise InputError("a record has one key twice")
    return record


def refuse_keys(document: Document, record: dict[str, Any], keys: str) -> None:
    """These keys would change the answer, and the reader cannot use them."""
    for key in keys.split():
        if record.get(key) not in (None, [], {}, 0):
            raise document.error(f"its key {key!r} cannot be used; delete it if it does not matter")


def bracketed(document: Document, text: str) -> list[Any]:
    """The list with which the text starts, of lists and words. A comma may trail."""
    open_lists: list[list[Any]] = []
    for match in re.finditer(r'[\[\]]|"[^"]*"|[^\s,\[\]]+', re.sub(r"#.*|\\\n", "", text)):
        if (token := match[0]) == "[" and len(open_lists) < MAX_DEPTH:
            open_lists.append([])
        elif token == "[" or not open_lists:
            break
        elif token != "]":
            open_lists[-1].append(token.strip('"'))
        elif len(open_lists) == 1:
            return open_lists[0]
        else:
            closed = open_lists.pop()
            open_lists[-1].append(closed)
    raise document.error("the brackets do not match, or nest too deeply")


def gap_rows(document: Document, text: str) -> list[list[Any]]:
    """A list of lists of integers or strings, where [1 .. 3] is a range."""
    rows = bracketed(document, text)
    if not all(isinstance(row, list) and all(isinstance(v, str) for v in row) for row in rows):
        raise document.error("expected a list of lists, such as [[1, 2, 3], [1, 4, 5]]")
    return [_gap_row(row) for row in rows]


def _gap_row(words: list[str]) -> list[Any]:
    if match := re.fullmatch(
        r"([0-9]{1,4})(?: ([0-9]{1,4}))? ?\.\. ?([0-9]{1,4})", " ".join(words)
    ):
        first, last = int(match[1]), int(match[3])
        return list(range(first, last + 1, max(int(match[2] or first + 1) - first, 1)))
    return [int(word) if re.fullmatch("-?[0-9]{1,99}", word) else word for word in words]


def hashable(label: Any) -> Any:
    """JSON has made a tuple a list."""
    return tuple(map(hashable, label)) if isinstance(label, list) else label
