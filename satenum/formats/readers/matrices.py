"""Matrices in a table, with or without names for their rows and columns."""

import re
from itertools import takewhile
from typing import Any, NamedTuple

from satenum.formats.readers.table import Row, TextTable, whole


class NamedMatrix(NamedTuple):
    entries: list[list[int]]
    labels: list[Any] | None  # of the rows


def matrix_in(table: TextTable, largest: int) -> NamedMatrix | None:
    """A table whose entries are whole and at most this large, if that is what it is.

    Rows of 0 and 1 may be written without separators. The table is left as it was.
    """

    def entries(fields: list[str]) -> list[int] | None:
        if len(fields) == 1 and re.fullmatch("[01]+", fields[0]):
            return list(map(int, fields[0]))
        values = [None if re.match("0[0-9]", field) else whole(field) for field in fields]
        return (
            None
            if not values or any(v is None or abs(v) > largest for v in values)
            else [v or 0 for v in values]
        )

    for skipped in 0, 1:
        parsed = (entries(row.fields[skipped:]) for row in reversed(table.rows))
        body = [row or [] for row in takewhile(bool, parsed)][::-1]
        start = len(table.rows) - len(body)
        heads, names = table.rows[:start], [row.fields[0] for row in table.rows[start:]]
        if not body or not _are_headings(heads, len(body[0]), len(body), table):
            continue
        # The first column can be names only if they all differ. Beside fewer than three columns of
        # entries, it takes headings and at least three rows to tell them from a list of edges.
        names_repeat = len(set(names)) < len(names)
        could_be_edges = len(body[0]) < 3 and (len(body) < 3 or not heads)
        if skipped and (names_repeat or could_be_edges):
            continue
        for (line, _), row in zip(table.rows[start:], body, strict=True):
            if len(row) != len(body[0]):
                if largest > 1 or max(len(row), len(body[0])) < 3:
                    return None
                raise table.document.error(
                    f"{len(row)} entries, but the matrix's first row has {len(body[0])}", line
                )
        numbers = list(map(whole, names))
        return NamedMatrix(body, (names if None in numbers else numbers) if skipped else None)
    return None


def _are_headings(rows: list[Row], columns: int, body: int, table: TextTable) -> bool:
    """Titles in words, the names of the columns, or the matrix's size."""
    if rows and (len(rows) > 4 or table.document.options.get("header") is False):
        return False
    for _, fields in rows:
        numbers = [whole(field) for field in fields[-columns:]]
        counted = (
            columns > 2 and body > 1 and numbers in ([*range(columns)], [*range(1, columns + 1)])
        )
        sized = columns > 2 and [whole(field) for field in fields] in ([body], [body, columns])
        if not (counted or sized or whole(fields[0]) is None):
            return False
    return True
