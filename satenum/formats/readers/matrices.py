"""Matrices in a plain table, with or without names for their rows and columns."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any, NamedTuple, cast

from satenum.formats.readers.labels import whole
from satenum.formats.readers.table import MOST_HEADINGS, Row, TextTable
from satenum.support.errors import InputError
from satenum.support.parameters import shown


class SparseMatrix(NamedTuple):
    shape: tuple[int, int]
    entries: list[tuple[int, int, str]]  # a row and a column from 0, and a number that is not 0
    symmetric: bool  # If so, each entry stands for its mirror image too.

    def rows(self) -> list[list[str]]:
        if max(self.shape[0], 1) * max(self.shape[1], 1) > 1 << 24:
            raise InputError(f"a matrix of shape {self.shape} is past the limit of 2^24 entries")
        rows = [["0"] * self.shape[1] for _ in range(self.shape[0])]
        for i, j, value in self.entries:
            rows[i][j] = value
            if self.symmetric:
                rows[j][i] = value
        return rows


class NamedMatrix(NamedTuple):
    entries: list[list[int]]
    labels: list[Any] | None = None  # of the rows
    column_labels: list[Any] | None = None


def matrices_in(table: TextTable, largest: int) -> Iterator[NamedMatrix]:
    """The ways in which a table is a matrix of whole numbers that are at most this large.

    One has no column of names, and the other has. Rows of 0 and 1 need no separators.
    """

    def entries(fields: list[str]) -> list[int]:
        if len(fields) == 1 and re.fullmatch("[01]+", fields[0]):
            return list(map(int, fields[0]))
        values = [None if re.match("0[0-9]", field) else whole(field) for field in fields]
        return (
            [] if any(v is None or abs(v) > largest for v in values) else [v or 0 for v in values]
        )

    for skipped in 0, 1:
        named = (row for row in takewhile(lambda row: row.fields[0], reversed(table.rows)))
        body = list(takewhile(bool, (entries(row.fields[skipped:]) for row in named)))[::-1]
        if not body:
            continue
        start, width = (
            len(table.rows) - len(body),
            len(body[len(body) // 2 if len(body) > 2 else 0]),
        )
        first = table.rows[start].fields
        is_counted = len(body) > 1 and width > 2 and first in _numberings(width) and largest > 1
        if is_counted or (
            len(body) > 1 and len(first) < width and _is_size(first, len(body) - 1, width)
        ):
            start, body = start + 1, body[1:]
        heads, rows = table.rows[:start], table.rows[start:]
        if not _are_headings(table, heads, len(body), width):
            continue
        names = [row.fields[0] for row in rows]
        has_corner = bool(heads) and heads[-1].fields[0] == ""
        # Beside fewer than three columns, only a header tells names from the first end of an edge.
        could_be_edges = width < 3 and not has_corner and (len(body) < 3 or not heads)
        if (len(set(names)) < len(names) or could_be_edges) if skipped else has_corner:
            continue
        if (ragged := next((i for i, row in enumerate(body) if len(row) != width), None)) is None:
            top = heads[-1].fields[-width:] if heads and len(heads[-1].fields) >= width else None
            yield NamedMatrix(body, _as_labels(names) if skipped else None, top and _as_labels(top))
        elif largest == 1 and max(len(body[ragged]), width) > 2:
            raise table.document.error(
                f"{len(body[ragged])} entries, where other rows of the matrix have {width}",
                rows[ragged].line,
            )


def whole_rows(rows: Any) -> list[list[int]]:
    """A matrix from nested lists, in which a number may be text such as 1.0."""
    if (
        not isinstance(rows, list | tuple)
        or not rows
        or not all(isinstance(row, list | tuple) for row in rows)
    ):
        raise InputError("expected a matrix, as a list of rows")
    found = [[int(x) if isinstance(x, int) else whole(str(x)) for x in row] for row in rows]
    if any(len(row) != len(found[0]) or not row for row in found):
        raise InputError("the rows of the matrix are empty, or differ in length")
    for i, row in enumerate(found):
        for j in (j for j, entry in enumerate(row) if entry is None or abs(entry) >> 31):
            raise InputError(
                f"entry ({i}, {j}) is {shown(rows[i][j])}, which is no small whole number"
            )
    return cast(list[list[int]], found)


def _as_labels(names: list[str]) -> list[Any]:
    numbers = list(map(whole, names))
    return names if None in numbers or len(set(numbers)) < len(names) else numbers


def _numberings(count: int) -> list[list[str]]:
    return [[str(first + i) for i in range(count)] for first in (0, 1)]


def _is_size(fields: list[str], height: int, width: int) -> bool:
    return width > 2 and list(map(whole, fields)) in ([height], [height, width])


def _are_headings(table: TextTable, rows: list[Row], height: int, width: int) -> bool:
    """Titles in words, the names of the columns, or the matrix's size."""
    if rows and (len(rows) > MOST_HEADINGS or table.document.options.get("header") is False):
        return False
    for _, fields in rows:
        bits = sum(whole(field) in (0, 1) or not field.strip("01") for field in fields if field)
        is_in_words = whole(fields[0]) is None and (
            2 * bits < len(fields) or len(fields) != table.width
        )
        is_numbered = (
            height > 1 and fields[-width:] in _numberings(width) and (width > 2 or not fields[0])
        )
        is_named = fields[0] == "" and len(set(fields)) == len(fields) == width + 1
        if not (is_in_words or is_numbered or is_named or _is_size(fields, height, width)):
            return False
    return True
