"""The formats text and csv, in which satenum writes an object on each line.

A line is read as a record with the keys of the format jsonl.
"""

import csv
import json
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document, Excerpt, line_part
from satenum.formats.readers.nested import own_edges
from satenum.support.errors import InputError

LABEL = r'(?:\w+|"(?:[^"\\]|\\.)*")'
EDGE = rf"({LABEL})-({LABEL})(:{LABEL})?"
NUMBERS = r"[0-9]{1,9}(?:,[0-9]{1,9})*"


def _label(text: str) -> Any:
    try:
        return json.loads(text) if re.fullmatch(r'0|[1-9][0-9]{0,99}|".*', text) else text
    except ValueError:
        raise InputError(f"{text[:20]} is not a valid label") from None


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
    return own_edges([[_label(a), _label(b)] for a, b, _ in re.findall(EDGE, text)])


def shape_of(document: Document) -> str | None:
    """ "text", if the first lines are as that format has them."""
    kind, texts = document.kind.held_as, document.head
    words = [text.split() for text in texts]
    lengths, counts = {len(word) for line in words for word in line}, set(map(len, words))
    if kind == "table":
        is_square = all(word.count(",") + 1 == len(line) for line in words for word in line)
        return "text" if min(counts) > 1 and is_square and _all(NUMBERS, texts) else None
    if len(lengths) == 1 and _all("[01]+", texts):
        # Words such as 10 and 11 alone are rather the numbers of vertices or points.
        are_rows = max(lengths) > 2 or any(word in ("00", "01") for line in words for word in line)
        fits = (
            counts == lengths and (are_rows or lengths == {1})
            if kind == "graph"
            else are_rows and min(counts) > 1
        )
        could_be_labels = len(texts) > 1 and (kind == "design" or counts == {2})
    elif kind == "design":
        fits = min(counts) > 1 and _all(r"[0-9]+(?:,[0-9]+)+", texts)
        could_be_labels = False
    else:
        edges = [re.findall(EDGE, text) for text in texts] if _all(EDGE, texts) else []
        fits = any(len(line) > 1 or line[0][2] or '"' in line[0][0] + line[0][1] for line in edges)
        # Two words on each line may be two names with hyphens in them.
        could_be_labels = counts == {2} and len(texts) > 1
        if edges and not fits and len(texts) > 1 and document.expects_several:
            document.choice(
                "format", "each line may be a graph, or an edge", values=["text", "arrows"]
            )
    if fits and could_be_labels and not document.expects_several:
        values = ["text", "blocks" if kind == "design" else "edges"]
        document.choice("format", "each line may be an object, or a row of a table", values=values)
    return "text" if fits else None


def text(document: Document) -> Iterator[Excerpt]:
    kind, head = document.kind.held_as, document.head
    is_matrix = kind != "table" and _all("[01]+", head) and bool(head)

    def read(_: Document, line: str) -> dict[str, Any]:
        if is_matrix or kind == "graph":
            return _matrix(line) if is_matrix else _edges(line)
        return {"table" if kind == "table" else "blocks": _rows(line)}

    # Among graphs with any number of edges, a blank line is the graph that has none.
    has_empty = kind == "graph" and len({len(re.findall(EDGE, line)) for line in head}) > 1
    lines = document.every_line if has_empty else document.filled()
    return (line_part(line, read) for line in lines)


def cells(document: Document) -> Iterator[Excerpt]:
    """The header names the cells, as x[i,j]."""
    lines = document.filled()
    header = next(lines, None)
    if not header or not (match := re.match(r'\s*"?x\[.*?\]"?([,;\t]|$)', header.text)):
        raise InputError("expected a header that names the cells, as x[0,1]")
    delimiter = match[1] or ","
    try:
        names = next(csv.reader([header.text.strip()], delimiter=delimiter))
    except csv.Error as error:
        raise InputError(str(error)) from None
    named = [tuple(map(_label, re.findall(LABEL, name[2:-1]))) for name in names if name]
    are_numbers = all(isinstance(index, int) for cell in named for index in cell)
    shape = tuple(index + 1 for index in named[-1]) if are_numbers else ()
    is_array = math.prod(shape) == len(named) and named == list(np.ndindex(shape))
    if all(len(cell) < 2 for cell in named):
        raise InputError("only their own family can read these cells; write them as jsonl")

    def read(own: Document) -> dict[str, Any]:
        line, row = own.lines[0]
        values = [value.strip('" ') for value in row.split(delimiter) if value]
        if len(values) != len(named) or not {*values} <= {"0", "1"}:
            raise own.error(f"expected a 0 or 1 for each of the {len(named)} cells", line)
        if is_array:
            return {"matrix": np.array(values, dtype=int).reshape(shape).tolist()}
        chosen = [list(cell) for cell, value in zip(named, values, strict=True) if value == "1"]
        if own.kind.name == "design":
            return {"blocks": chosen, "points": [index for cell in named for index in cell]}
        nodes = list(dict.fromkeys(vertex for cell in named for vertex in cell[:2]))
        return own_edges(chosen) | {"nodes": nodes}

    return (Excerpt([line], read) for line in lines if line.text.strip(",; \t"))
