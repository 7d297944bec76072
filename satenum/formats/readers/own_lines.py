"""The formats in which satenum writes an object on each line: text, CSV and GAP.

Each function looks at a file's first lines. If they are in its format, it returns the way from a
line to a record with the keys of the format jsonl.
"""

import csv
import json
import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document
from satenum.support.errors import InputError

Parse = Callable[[str], Any]

LABEL = r'(?:\w+|"(?:[^"\\]|\\.)*")'
EDGE = rf"({LABEL})-({LABEL})(:{LABEL})?"
NUMBERS = r"[0-9]{1,9}(?:,[0-9]{1,9})*"


def _label(text: str) -> Any:
    return json.loads(text) if re.fullmatch(r'0|[1-9][0-9]{0,99}|".*', text) else text


def _all(pattern: str, texts: list[str]) -> bool:
    return all(re.fullmatch(rf"{pattern}(?: +{pattern})*", text) for text in texts)


def _rows(text: str) -> list[list[int]]:
    rows = re.findall(r"\{[^}]*\}|\S+", text)
    if not _all(rf"(?:{NUMBERS}|\{{(?:{NUMBERS})?\}})", [text]):
        raise InputError("expected numbers with commas between them, as on the other lines")
    return [list(map(int, re.findall("[0-9]+", row))) for row in rows]


def _matrix(text: str) -> dict[str, Any]:
    if not _all("[01]+", [text]):
        raise InputError("expected the rows of a 0/1 matrix, as on the other lines")
    return {"matrix": [list(map(int, row)) for row in text.split()]}


def _edges(text: str) -> dict[str, Any]:
    if text and not _all(EDGE, [text]):
        raise InputError("expected edges such as 0-1, as on the other lines")
    return {"edges": [[_label(a), _label(b)] for a, b, _ in re.findall(EDGE, text)]}


def as_text(document: Document, kind: str, texts: list[str]) -> Parse | None:
    said, words = document.format == "text", [text.split() for text in texts]
    several = said or all(len(line) > 1 for line in words)
    if kind == "semilattice":
        is_table = all(
            text.count(",") == len(w) * (len(w) - 1) for text, w in zip(texts, words, strict=True)
        )
        fits = said or (several and is_table and _all(NUMBERS, texts))
        return (lambda text: {"table": _rows(text)}) if fits else None
    lengths = {len(word) for line in words for word in line}
    if len(lengths) == 1 and _all("[01]+", texts):
        # Words such as 10 and 11 alone are rather the numbers of vertices or points.
        sure = max(lengths) > 2 or any(word[0] == "0" for line in words for word in line)
        fits = several and max(lengths) > 1 and sure
        if kind != "design":
            square = {len(line) for line in words} == lengths
            fits = square and (fits or lengths == {1})
        if said or fits:
            return _matrix
    if kind == "design":
        fits = (several and _all(r"[0-9]+(?:,[0-9]+)+", texts)) or (
            any(len(line) > 1 for line in words) and _all(rf"\{{(?:{NUMBERS})?\}}", texts)
        )
        return (lambda text: {"blocks": _rows(text)}) if said or fits else None
    return _edges if said or (_all(EDGE, texts) and _are_whole_graphs(texts)) else None


def _are_whole_graphs(texts: list[str]) -> bool:
    """One word a line is rather one graph, and two may be two names with hyphens in them."""
    lines = [re.findall(EDGE, text) for text in texts]
    if {len(line) for line in lines} == {2}:
        labels = [{_label(end) for edge in line for end in edge[:2]} for line in lines]
        return all(len(own) < 4 or all(isinstance(x, int) for x in own) for own in labels)
    return any(len(line) > 1 or line[0][2] for line in lines)


def has_empty_graphs(parse: Parse, texts: list[str]) -> bool:
    """Whether a blank line is an object, as it is among graphs with any number of edges."""
    return parse is _edges and len({len(re.findall(EDGE, text)) for text in texts}) > 1


def as_csv(header: str, kind: str) -> Parse | None:
    """The header names the cells, as x[i,j]."""
    if not (match := re.match(r'"?x\[.*?\]"?([,;\t]|$)', header)):
        return None
    delimiter = match[1] or ","
    try:
        names = next(csv.reader([header], delimiter=delimiter))
        cells = [tuple(map(_label, re.findall(LABEL, name[2:-1]))) for name in names if name]
    except (csv.Error, ValueError):
        return None
    numbers = all(isinstance(index, int) for cell in cells for index in cell)
    shape = tuple(index + 1 for index in cells[-1]) if numbers else ()
    is_array = math.prod(shape) == len(cells) and cells == list(np.ndindex(shape))

    def parse(text: str) -> dict[str, Any]:
        values = [value.strip('" ') for value in text.split(delimiter) if value]
        if len(values) != len(cells) or not {*values} <= {"0", "1"}:
            raise InputError(f"expected a 0 or 1 for each of the {len(cells)} cells in the header")
        if is_array and len(shape) < 2:
            raise InputError("only their own family can read these cells; write them as jsonl")
        if is_array:
            return {"matrix": np.array(values, dtype=int).reshape(shape).tolist()}
        chosen = [list(cell) for cell, value in zip(cells, values, strict=True) if value == "1"]
        if kind == "design":
            return {"blocks": chosen, "points": [index for cell in cells for index in cell]}
        return {"edges": [c[:2] for c in chosen], "nodes": [v for cell in cells for v in cell[:2]]}

    return parse


def from_gap(text: str, kind: str) -> dict[str, Any] | None:
    """An item of the list `objects`. None for a record, which the reader of its kind knows."""

    def unescaped(string: re.Match[str]) -> str:
        data = re.sub(rb"\\([0-3][0-7]{2})", lambda m: bytes([int(m[1], 8)]), string[1].encode())
        return json.dumps(data.decode(errors="replace"))

    if not text.startswith("["):
        return None
    rows = json.loads(re.sub(r'"([^"]*)"', unescaped, text.removesuffix(",")))
    if kind == "semilattice":
        return {"table": rows}
    if not all(isinstance(row, list) for row in rows):
        raise InputError("expected a list of lists")
    is_matrix = rows and all(entry in (0, 1) for row in rows for entry in row)
    if is_matrix and (kind == "design" or len(rows) == len(rows[0])):
        return {"matrix": rows}
    return {"blocks": rows} if kind == "design" else {"edges": [row[:2] for row in rows]}
