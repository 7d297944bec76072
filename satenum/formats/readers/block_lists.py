"""A plain table with a block in each row."""

import re
from collections import Counter
from typing import Any

from satenum.formats.readers import headings
from satenum.formats.readers.labels import labelled, whole
from satenum.formats.readers.plots import BLOCK
from satenum.formats.readers.table import ID_NAME, Row, TextTable
from satenum.objects.design import MAX_LINES, Design
from satenum.support.errors import InputError


def take_size_line(table: TextTable) -> range:
    """If the first row is v and b or the like, removes it and returns the points it implies."""
    sizes, rows = list(map(whole, table.rows[0].fields)), table.rows[1:]
    if None in sizes or len(sizes) > 5 or not 2 < len(rows) <= MAX_LINES:
        return range(0)
    points = {whole(field) for row in rows for field in row.fields}
    v, b, k, stated = len(points), len(rows), table.width, sizes[0] or 0
    r, lam = b * k / v, b * k * (k - 1) / max(v * (v - 1), 1)
    with_points = [[stated, b], [stated, b, k]] if v <= stated <= MAX_LINES else []
    forms = [*with_points, [v, k, lam], [v, b, r, k, lam], [v], [b], [b, k], [b, v]]
    if None in points or sizes not in forms:
        return range(0)
    fits = len(sizes) == k or any(len(row.fields) != k for row in rows)
    could_be_a_block = fits and len(set(sizes)) == len(sizes) and points.issuperset(sizes)
    if not headings.take_size_line(table, is_sure=not could_be_a_block):
        return range(0)
    numbered = range(stated) if 0 in points else range(1, stated + 1)
    return numbered if sizes in with_points and points <= set(numbered) else range(0)


def listed_blocks(table: TextTable) -> list[list[Any]]:
    document = table.document
    if len(table.rows) > MAX_LINES + 1:
        raise document.error(f"a design may have up to {MAX_LINES:,} blocks")
    if headings.has_default_header(table) and _could_do_without_first_row(table):
        headings.doubt_default_header(table)
    rows = table.rows
    if chosen := table.chosen():
        rows = table.selected(chosen)
    else:
        names = _column_of_names(table)
        _doubt_further_columns(table, [place for place in range(table.width) if place != names])
        if names is not None:
            rows = [Row(line, fields[:names] + fields[names + 1 :]) for line, fields in rows]
    if document.format is None and _could_be_words(rows):
        cause = "a field may be a point, or a block with a character for each point"
        document.choice("format", cause, values=["blocks", "words"])
    if document.format is None and len(rows) > 1 and all(len(row.fields) == 1 for row in rows):
        if any(re.fullmatch("[01]{3,}", row.fields[0]) for row in rows):
            raise document.error("only some of its lines are rows of a 0/1 matrix")
        document.doubt("each of its blocks would have one point", None, [], [{"format": "blocks"}])
    return labelled(document, rows)


def _is_design(blocks: list[list[str]]) -> bool:
    numbers = [[field if whole(field) is None else whole(field) for field in own] for own in blocks]
    try:
        return Design.from_blocks(numbers).parameters is not None
    except InputError:
        return False


def _could_do_without_first_row(table: TextTable) -> bool:
    """0, 1, 2 is a very common first block, so there must be some sign against it."""
    first, *rest = (row.fields for row in table.rows)
    points = {whole(field) for block in rest for field in block}
    if not points.issuperset(range(len(first))):
        return True
    is_better_without = (
        first in rest or _is_design(rest) or max(map(len, rest)) > min(map(len, rest))
    )
    return is_better_without and not _is_design([first, *rest])


def _column_of_names(table: TextTable) -> int | None:
    """The column that names the blocks. In a cyclic design the first only looks as if it did."""
    names = table.column_names()
    for place, name in enumerate(names):
        if re.fullmatch(f"{BLOCK}|{ID_NAME.pattern}|name", name, re.I) and (name or not place):
            return place
    rows = [row.fields for row in table.rows]
    first, rest = [row[0] for row in rows], [row[1:] for row in rows]
    if all(name.endswith(":") for name in first):
        return 0
    if len(set(first)) < len(first) or len(first) < 3 or not all(rest):
        return None
    if table.is_numbering(0) and any(row[0] in row[1:] for row in rows):
        return 0  # A block cannot have a point twice.
    others = {field for row in rest for field in row}
    stands_apart = others.isdisjoint(first) and table.width > 2
    are_counted = all(re.fullmatch(rf"\D+0*{i}\W?", name) for i, name in enumerate(first, 1))
    are_words_beside_numbers = whole(first[0]) is None and None not in map(whole, others)
    if stands_apart and (are_counted or are_words_beside_numbers):
        return 0
    others_recur = 2 * len(others) <= sum(map(len, rest))
    if (stands_apart and others_recur) or (table.is_numbering(0) and _is_design(rest)):
        places = list(range(table.width))
        table.doubt_columns("its first column may name the blocks", places, places[1:])
    return None


def _doubt_further_columns(table: TextTable, places: list[int]) -> None:
    """Beside the columns p1, p2, p3, whose labels mix, a column with others may be of remarks."""
    names = table.column_names()
    if len(names) < table.width:
        return
    times = Counter(label for place in places for label in set(table.column(place)))
    mixed = [place for place in places if any(times[label] > 1 for label in table.column(place))]
    numbered = [place for place in places if names[place][-1:].isdigit()]
    if 1 < len(points := numbered if len(numbered) > 1 else mixed) < len(places):
        table.doubt_columns("some of its columns may hold no points", points, places)


def _could_be_words(rows: list[Row]) -> bool:
    """As in "124, 235, 346", where people leave out the separators between points."""
    words = {field for row in rows for field in row.fields}
    if not words or not all(len(set(word)) == len(word) > 1 for word in words):
        return False
    is_one_row_or_column = len(rows) == 1 or all(len(row.fields) == 1 for row in rows)
    have_a_prefix = bool(set.intersection(*map(set, words)))
    return is_one_row_or_column or (len(set("".join(words))) <= len(words) and not have_a_prefix)
