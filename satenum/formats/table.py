"""Tables of numbers or labels, as plain text or CSV."""

import csv
import re
import warnings
from typing import Any, NamedTuple

from satenum.errors import InputError
from satenum.formats.text import Line
from satenum.structures.coordinates import NUMBER

# The start of a number, or a mark for a missing one.
_NUMBER_LIKE = re.compile(r"[-+(\[]?[.,]?[0-9]|#|(N/?A|NULL|None)$", re.IGNORECASE)
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


class Row(NamedTuple):
    line: int
    fields: list[Any]


def label_rows(lines: list[Line], name: str, header: str = "") -> list[Row]:
    """The rows of a table of labels, which are integers if all of them are written as such.

    A first row is left out if it matches `header`. One of words, above nothing but integers, is
    left out too, with a note.
    """
    lines = [line for line in lines if not re.match(r"\s*(#|%|//)", line.text)]
    lines = [Line(number, re.split(r"\s#\s", text)[0]) for number, text in lines]
    delimiter = next(
        (d for d in "\t;|," if 2 * sum(d in t.strip() for _, t in lines) > len(lines)), None
    )
    rows = [Row(line.number, _fields(line, delimiter, name)) for line in lines]
    rows = [row for row in rows if row.fields]
    if rows and re.fullmatch(header, " ".join(rows[0].fields), re.IGNORECASE):
        del rows[0]
    for line, fields in rows:
        if "" in fields:
            raise InputError(f"{name} line {line}: a field is empty")
    whole = [[bool(_INTEGER.fullmatch(field)) for field in row.fields] for row in rows]
    if len(rows) > 1 and not any(whole[0]) and all(map(all, whole[1:])):
        warnings.warn(f"{name} line {rows[0].line} is taken as a header", stacklevel=1)
        del rows[0], whole[0]
    if not all(map(all, whole)):
        return rows
    return [Row(line, list(map(int, fields))) for line, fields in rows]


def coordinate_rows(lines: list[Line], name: str) -> list[Row]:
    """The rows of a table of points, with decimal commas made points.

    Comments are left out, and so are leading lines in which no field looks like a number, as a
    title or a header. Every other line is a row. A header that names x and y says where they are.
    """
    lines = [Line(number, _without_comment(text)) for number, text in lines]
    lines = [line for line in lines if line.text.strip()]
    delimiter = _delimiter(lines)
    rows = (Row(line.number, _fields(line, delimiter, name)) for line in lines)
    table = [row for row in rows if row.fields]
    while table and not any(map(_looks_numeric, table[0].fields)):
        header = [field.lower() for field in table.pop(0).fields]
        if header.count("x") == header.count("y") == 1 and "z" not in header:
            table = [_select(row, header, name) for row in table]
            break
        if len(header) == 2 and table and len(table[0].fields) == 2:
            break  # what follows a header is data, however it looks
    return table if delimiter == "," else _with_decimal_points(table, name)


def _select(row: Row, header: list[str], name: str) -> Row:
    x, y = header.index("x"), header.index("y")
    if len(row.fields) != len(header):
        raise InputError(
            f"{name} line {row.line}: {len(row.fields)} fields, but the header has {len(header)}"
        )
    return Row(row.line, [row.fields[x], row.fields[y]])


def _without_comment(text: str) -> str:
    """A spreadsheet's #N/A or #DIV/0! is a missing value, and must not pass for a comment."""
    return re.split(r"#(?!N/A|[A-Z/0]+[!?])", text, maxsplit=1)[0]


def _looks_numeric(field: str) -> bool:
    return bool(NUMBER.fullmatch(field) or _NUMBER_LIKE.match(field))


def _delimiter(lines: list[Line]) -> str | None:
    """What separates the fields of most lines with digits. None stands for white space."""
    texts = [line.text.strip() for line in lines if re.search("[0-9]", line.text)]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in text for text in texts) > len(texts):
            spaced = delimiter == "," and all(re.search(r"[0-9]\s+[-+]?[0-9]", t) for t in texts)
            return None if spaced else delimiter
    return None


def _fields(line: Line, delimiter: str | None, name: str) -> list[str]:
    """Empty fields at the end are a spreadsheet's margin, and repeated tabs are padding."""
    if delimiter is None:
        return line.text.split()
    try:
        fields = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{name} line {line.number}: {error}") from None
    fields = [field.strip() for field in fields]
    if delimiter == "\t":
        return [field for field in fields if field]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _with_decimal_points(rows: list[Row], name: str) -> list[Row]:
    commas = [(row.line, field) for row in rows for field in row.fields if "," in field]
    if not commas:
        return rows
    line, example = commas[0]
    points = any("." in field for row in rows for field in row.fields)
    if points or all(re.fullmatch(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+", f) for _, f in commas):
        raise InputError(
            f"{name} line {line}: the comma in {example!r} may mark decimals, thousands or a new "
            "column; write every number with a decimal point and no separator of thousands"
        )
    return [Row(line, [field.replace(",", ".") for field in fields]) for line, fields in rows]
