"""Files of nested lists and records, in JSON or in printed notation, and the objects in them."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from satenum.formats.readers.document import Document, Excerpt, line_part, ready
from satenum.formats.readers.notation import COMMA, Mark, collected, parsed_lines
from satenum.support.errors import InputError

OBJECT_KEYS = {"edges", "links", "blocks", "sets", "matrix", "table", "tables", "points"}
ROW = list, tuple


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        raise InputError("a record has one key twice")
    return record


_JSON = json.JSONDecoder(parse_float=str, object_pairs_hook=_once_each)


def _json_values(text: str) -> list[Any]:
    values, filled = [], re.compile(r"\S")
    try:
        end = 0
        while start := filled.search(text, end):
            value, end = _JSON.raw_decode(text, start.start())
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    return values


def json_lines(document: Document) -> Iterator[Excerpt]:
    def read(_: Document, text: str) -> Any:
        values = _json_values(text)
        if len(values) > 1:
            raise InputError("expected one object on each line")
        return values[0]

    return (line_part(line, read) for line in document.filled())


def json_text(document: Document) -> Iterator[Excerpt]:
    values = _json_values(document.text)
    if len(values) == len(document.head) == 1 and isinstance(values[0], dict):
        return json_lines(document)
    return _parts(document, values)


def printed(document: Document) -> Iterator[Excerpt]:
    if document.head[:1] == ["objects := ["]:
        return _own_gap_list(document)
    lines = parsed_lines(document)
    if document.kind.held_as == "graph" and _are_edges(lines):
        # Empty braces are no attributes, though they have been read as an empty list.
        edges = [tuple(value for value in _values(line) if value != []) for line in lines]
        return iter([ready(edges)])
    is_named = [line[1:2] and type(line[1]) is Mark and line[1].text in ":=" for line in lines]
    if any(is_named):
        named = collected([item for line in lines for item in (*_without_end(line), COMMA)])
        assert isinstance(named, dict)
        are_rows = len(named) > 1 and all(map(_is_flat, named.values()))
        is_record = len(named) > 1 and bool(named.keys() & OBJECT_KEYS)
        return _parts(document, [named] if are_rows or is_record else list(named.values()))
    rows = [list(collected(_without_end(line))) for line in lines]
    values = [value for row in rows for value in row]
    if not all(map(_is_flat, values)) or values == [[]]:
        return _parts(document, values)
    is_wrapped = len(rows) == 1 or len(values) == len(rows) or lines[0][-1] == COMMA
    return _parts(document, [values] if is_wrapped or not document.are_objects("lines") else rows)


def _values(line: list[Any]) -> list[Any]:
    return [item for item in line if item != COMMA]


def _without_end(line: list[Any]) -> list[Any]:
    while line and type(line[-1]) is Mark and line[-1].text in ",;":
        line = line[:-1]
    return line


def _is_flat(value: Any) -> bool:
    """Whether it is one edge, block, point or row."""
    if not isinstance(value, ROW) or any(isinstance(item, ROW) for item in value):
        return False
    return not (value and isinstance(value[0], dict))


def _are_edges(lines: list[list[Any]]) -> bool:
    """Whether each line has two vertices and perhaps attributes, as NetworkX writes edges."""
    for line in lines:
        values = _values(line)
        if not 2 <= len(values) <= 3 or line[-1] == COMMA or any(type(v) is Mark for v in values):
            return False
        if not all(type(end) in (tuple, int, str) for end in values[:2]):
            return False
        is_a_list_of_pairs = len(values) == 3 or (COMMA in line and len(lines) == 1)
        if isinstance(values[-1], ROW) and values[-1] and is_a_list_of_pairs:
            return False
    return bool(lines)


def _own_gap_list(document: Document) -> Iterator[Excerpt]:
    """As the format gap is written: an object on each line."""

    def read(own: Document) -> Any:
        values = [value for line in parsed_lines(own) for value in _values(line)]
        if len(values) != 1:
            raise own.error("expected one object on each line", own.lines[0].number)
        (value,) = values
        if not isinstance(value, list) or own.kind.name == "table":
            return value
        is_square = own.kind.name == "design" or all(
            _is_flat(row) and len(row) == len(value) for row in value
        )
        if value and is_square and all(_is_flat(row) and {*row} <= {0, 1} for row in value):
            return {"matrix": value}
        return {"blocks": value} if own.kind.name == "design" else own_edges(value)

    is_closed = False
    for line in islice(document.filled(), 1, None):
        if line.text.strip() in ("];", "];;") and not is_closed:
            is_closed = True
        else:
            yield Excerpt([line], read)
    if not is_closed:
        raise document.error("it ends before its list is closed")


def _parts(document: Document, values: list[Any]) -> Iterator[Excerpt]:
    if document.kind.name == "points" and (document.format == "topcom" or _has_generators(values)):
        values, document.found_format = values[:1], "topcom"
    for value in values:
        yield from map(ready, value if _is_list_of_objects(document, value) else [value])


def _has_generators(values: list[Any]) -> bool:
    """In TOPCOM's input, permutations of the points follow them."""
    if len(values) < 2 or not all(isinstance(value, list) for value in values[:2]):
        return False
    numbers = set(range(len(values[0])))
    return all(
        _is_flat(move) and len(move) == len(numbers) and all(n in move for n in numbers)
        for move in values[1]
    )


def _is_list_of_objects(document: Document, value: Any) -> bool:
    if not isinstance(value, ROW) or not value:
        return False
    if all(isinstance(item, dict) and item.keys() & OBJECT_KEYS for item in value):
        return True
    if not all(
        isinstance(item, ROW) and all(isinstance(row, ROW) for row in item) for item in value
    ):
        return False
    # An edge or a block may also be a list of labels that are themselves lists or tuples.
    if document.kind.name == "design" and any(value):
        return document.are_objects("lists")
    if document.kind.held_as == "graph" and all(len(item) == 2 for item in value):
        first = value[0]
        if isinstance(first, tuple) or (
            isinstance(first[0], list) and not document.expects_several
        ):
            return bool(document.options.get("split"))
        return bool(document.choice("split", "its lists may be several graphs, or edges"))
    return any(value)


def own_edges(edges: list[Any]) -> dict[str, Any]:
    """The record of a graph that satenum has written. An edge may have a key as its third item."""
    return {"edges": edges, "multigraph": True}


def refuse_keys(document: Document, record: dict[str, Any], keys: str) -> None:
    """These keys would change the answer, and the reader cannot use them."""
    for key in keys.split():
        if record.get(key) not in (None, [], {}, 0):
            raise document.error(f"its key {key!r} cannot be used; delete it if it does not matter")
