"""A table as text in each format. Counts keep all their digits, and names stay text."""

import html
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from satenum.families.tables.entries import DISAGREE, UNFINISHED, Entries, Entry, settings
from satenum.formats.diagrams import as_tex, one_line
from satenum.support.errors import InputError
from satenum.support.output import csv_text
from satenum.support.parameters import one_of
from satenum.support.reports import columns

MOST_DIGITS = 1000  # of a term in a b-file

Rows = list[list[Any]]


def laid_out(table: Entries, format: str) -> str:
    with all_digits():
        return LAYOUTS[one_of(tuple(LAYOUTS)).check("the format", format)](table)


@contextmanager
def all_digits() -> Iterator[None]:
    """Python otherwise refuses to print an integer with thousands of digits."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)


def _long_form(table: Entries) -> Rows:
    """The heading, and a row for each count."""
    rows: Rows = [[*table._keys, "count", *(["check"] if table.checked else [])]]
    for entry in table.entries:
        check = [entry.verdict or "-"] if table.checked else []
        for *keys, count in table._rows(entry):
            keys = ["-" if key is None and not entry.split else key for key in keys]
            rows.append([*keys, UNFINISHED if count is None else count, *check])
    return rows


def _for_a_paper(table: Entries) -> Rows:
    """With one parameter and a statistic, each entry is a column, with its total below it."""
    if not table.by or len(table.parameters) != 1:
        return _long_form(table)

    def row(name: object, cell: Callable[[Entry], object]) -> list[Any]:
        return [name, *map(cell, table.entries)]

    rows = [row(table.by, lambda entry: settings(table.parameters, entry.parameters))]
    for value in table._values:
        rows.append(row(value, lambda e, v=value: "?" if e.count is None else e.split.get(v, "")))  # type: ignore[misc]
    rows.append(row("total", lambda entry: UNFINISHED if entry.count is None else entry.count))
    return [*rows, row("check", lambda entry: entry.verdict or "-")] if table.checked else rows


def text_rows(table: Entries) -> list[list[str]]:
    return [list(map(one_line, row)) for row in _long_form(table)]


def _text(table: Entries) -> str:
    rows = text_rows(table)
    return columns(rows, ">" * len(rows[0])) + "\n"


def _csv(table: Entries) -> str:
    """A spreadsheet would evaluate a text that starts with a sign, so that gets a ' before it."""

    def cell(value: object) -> object:
        is_formula = not isinstance(value, int | float) and re.match(r"\s*[-+=@].", str(value))
        return f"'{value}" if is_formula else value

    return csv_text([*map(cell, row)] for row in _long_form(table))


def _json(table: Entries) -> str:
    return json.dumps(table.as_dict(), default=str) + "\n"


def _cells(rows: Rows, escaped: Callable[[str], str]) -> list[list[str]]:
    return [[str(x) if isinstance(x, int) else escaped(one_line(x)) for x in row] for row in rows]


def _markdown(table: Entries) -> str:
    signs = r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])"
    top, *rows = _cells(_for_a_paper(table), lambda text: re.sub(signs, r"\\\g<0>", text))
    return "".join(f"| {' | '.join(row)} |\n" for row in (top, ["--:"] * len(top), *rows))


def _latex(table: Entries) -> str:
    """It needs no package. Braces keep a [ or * at the start of a row from the \\\\ before it."""
    cells = _cells(_for_a_paper(table), as_tex)
    top, *rows = (re.sub(r"^[\[*]", r"{\g<0>}", " & ".join(row)) + r" \\" for row in cells)
    start = rf"\begin{{tabular}}{{{'r' * len(cells[0])}}}"
    lines = start, r"\hline", top, r"\hline", *rows, r"\hline", r"\end{tabular}"
    return "\n".join([f"% {one_line(table._title)}", *lines, ""])


def _html(table: Entries) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    top, *rows = _cells(_for_a_paper(table), html.escape)
    caption = f"<caption>{html.escape(table._title)}</caption>"
    body = "<tbody>", *(row("td", cells) for cells in rows), "</tbody>"
    return "\n".join(["<table>", caption, f"<thead>{row('th', top)}</thead>", *body, "</table>\n"])


def check_sequence(by: object, ranges: Sequence[Sequence[int]]) -> None:
    if by or len(ranges) != 1 or any(b != a + 1 for a, b in pairwise(ranges[0])):
        raise InputError("a b-file needs one parameter that ranges in steps of 1, and no statistic")


def _bfile(table: Entries) -> str:
    """An index and a term on each line, with no gap. It ends before a term that is not certain."""
    check_sequence(table.by, [()] * len(table.parameters))
    lines, index = ["# " + ascii(one_line(table._title))[1:-1]], None
    for entry in table.entries:
        index = entry.parameters[0] if index is None else index + 1
        if entry.parameters[0] != index:
            lines.append(f"# The term for {index} is not in the table.")
        elif entry.status in (UNFINISHED, DISAGREE):
            lines.append(f"# The term for {index} is left out: {entry.status}.")
        elif len(str(entry.count)) > MOST_DIGITS:
            lines.append(f"# The term for {index} has more than {MOST_DIGITS} digits.")
        else:
            lines.append(f"{index} {entry.count}")
            continue
        break
    return "\n".join([*lines, ""])


LAYOUTS: dict[str, Callable[[Entries], str]] = {
    "text": _text,
    "csv": _csv,
    "json": _json,
    "markdown": _markdown,
    "latex": _latex,
    "html": _html,
    "bfile": _bfile,
}
