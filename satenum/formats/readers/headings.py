"""The title and the header of a plain table, which are told from its data."""

import re
from collections.abc import Callable

from satenum.formats.readers.doubts import reading_option
from satenum.formats.readers.table import MOST_HEADINGS, NUMBER_LIKE, SAMPLE, Row, TextTable

SUMMARY = re.compile(r"(?:(?:grand )?totals?|sum|mean|average):?", re.I)

Judge = Callable[[TextTable, Row], bool | None]
"""Whether the first row is a heading. None means that it could also be data."""


def take_headings(
    table: TextTable, names_columns: Callable[[list[str]], bool], judge: Judge
) -> None:
    """Remove the rows above the data. `names_columns` knows a header by the usual names in it."""
    document, said = table.document, table.document.options.get("header")
    if said is False or table.has_size_line:
        while (
            table.rows[1:]
            and len(table.rows[0].fields) != table.width
            and judge(table, table.rows[0])
        ):
            del table.rows[0]  # A title is no header, and no data either.
    elif not _take_named_header(table, names_columns):
        _take_other_headings(table, judge)
        if said and not table.header and table.rows:
            table.header = table.rows.pop(0).fields
    elif len(table.rows) > 2 and judge(table, table.rows[0]):
        raise document.error("this looks like a second header; delete it", table.rows[0].line)
    for last in table.rows[-1:]:
        if any(SUMMARY.fullmatch(f) and table.is_foreign(last, [f]) for f in last.fields[:2]):
            raise document.error("this looks like a summary of the rows; delete it", last.line)


def take_size_line(table: TextTable, is_sure: bool) -> bool:
    """The first row has the numbers that count the other rows. Returns whether it is removed."""
    document, line = table.document, table.rows[0].line
    if is_sure and document.options.get("header") is None:
        as_data = reading_option("header", False)
        document.note(f"taken as the size of what follows; {as_data} reads it as data", line)
    elif not document.choice("header", "this may be the size of what follows", line):
        return False
    table.rows, table.has_size_line = table.rows[1:], True
    return True


def has_default_header(table: TextTable) -> bool:
    """Whether the first row is 0, 1, ..., as pandas calls columns that have no names."""
    if not table.delimiter or len(table.rows) < 2 or table.header or table.has_size_line:
        return False
    first = table.rows[0].fields
    return len(first) >= max(table.width, 2) and first == list(map(str, range(len(first))))


def doubt_default_header(table: TextTable) -> None:
    if table.document.choice("header", "this may be a header from pandas", table.rows[0].line):
        del table.rows[0]


def _take_named_header(table: TextTable, names_columns: Callable[[list[str]], bool]) -> bool:
    """All that is above such a header is a title."""
    for place, row in enumerate(table.rows[:MOST_HEADINGS]):
        is_named = names_columns(row.fields) and table.is_foreign(row)
        # pandas writes such a row above a table that has an index and no names.
        is_numbered = row.fields == ["", *map(str, range(max(len(row.fields) - 1, 1)))]
        if not is_named and not is_numbered:
            continue
        is_among_data = any(_could_be_data(table, above, place + 1) for above in table.rows[:place])
        are_letters = is_named and max(map(len, row.fields)) == 1  # as the vertices u and v may be
        if (
            are_letters
            and not _numeric_columns(table, place + 1)
            and table.document.kind.name != "points"
        ):
            if is_among_data:
                return False
            table.document.choice("header", "this may be a header", row.line)
        line = max(other.line for other in table.rows if other.fields == row.fields)
        if is_among_data or line != row.line:
            raise table.document.error("this header stands among the rows; delete it", line)
        table.header, table.rows = row.fields, table.rows[place + 1 :]
        return True
    return False


def _could_be_data(table: TextTable, row: Row, data_starts: int) -> bool:
    numeric = _numeric_columns(table, data_starts)
    if len(row.fields) != table.width:
        return False
    if numeric:
        return all(NUMBER_LIKE.match(row.fields[place]) for place in numeric)
    return not all(table.is_foreign(row, [word]) for word in _words(row))


def _take_other_headings(table: TextTable, judge: Judge) -> None:
    has_asked = False
    for _ in range(min(MOST_HEADINGS, len(table.rows) - 1)):
        row = table.rows[0]
        verdict = judge(table, row)
        # Below a header, a row that shares no label with the others is data if more rows do so.
        is_below_header = verdict is None and bool(table.header)
        if is_below_header and (
            len(table.rows) < 4 or any(map(table.is_foreign, table.rows[1:20]))
        ):
            return
        if verdict is None:
            has_asked = verdict = table.document.choice("header", "this may be a header", row.line)
        # Between spaces, a title may have as many words as the header below it.
        if not verdict or (table.header and table.delimiter and not has_asked):
            return
        del table.rows[0]
        if has_asked or len(row.fields) in (table.width, max(table.width - 1, 2)):
            table.header = row.fields


def heads_numbers(table: TextTable, row: Row) -> bool:
    """The judge for a table of coordinates."""
    words = _words(row)
    is_title = not table.delimiter and len(row.fields) != table.width and len(words) > 1
    return is_title or len(words) == sum(map(bool, row.fields))


def heads_labels(table: TextTable, row: Row) -> bool | None:
    """The judge for a table of labels. A heading has words that do not come again."""
    words, numeric = _words(row), _numeric_columns(table, min(MOST_HEADINGS, len(table.rows) // 2))
    foreign = [word for word in words if table.is_foreign(row, [word])]
    if 2 * len(foreign) <= len(words):
        return False
    fits, are_all_foreign = len(row.fields) == table.width, len(foreign) == len(words)
    # Blocks may have any size, but a row of another width is no edge.
    cannot_be_data = not fits and table.document.kind.name != "design"
    if len(row.fields) == 1 < table.width and (table.delimiter or " " in row.fields[0]):
        return True
    if are_all_foreign and numeric:
        if len(words) == sum(map(bool, row.fields)):
            return True
        if not fits and not table.delimiter and (len(words) > 1 or cannot_be_data):
            return True
        is_out_of_place = not fits or any(row.fields[place] in words for place in numeric)
        return None if is_out_of_place else False
    if are_all_foreign and cannot_be_data and not table.delimiter:
        return True
    is_only_odd_one = not fits and all(len(other.fields) == table.width for other in table.rows[1:])
    # In "a b / c d" every row is foreign, and nothing sets the first apart.
    early = table.rows[:20]
    lengths = {len(field) for other in early for field in other.fields}
    are_alike = len(lengths) == 1 and all(map(table.is_foreign, early))
    return None if is_only_odd_one or (table.is_foreign(row) and not are_alike) else False


def _words(row: Row) -> list[str]:
    return [field for field in row.fields if field and not NUMBER_LIKE.match(field)]


def _numeric_columns(table: TextTable, first_row: int) -> list[int]:
    """Those that have only numbers, from a row on that is too far down to be a heading."""
    rows = table.rows[first_row : first_row + SAMPLE]
    return [
        place
        for place in range(table.width)
        if all(NUMBER_LIKE.match(field) for row in rows for field in row.fields[place : place + 1])
    ]
