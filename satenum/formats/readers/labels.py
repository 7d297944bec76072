"""The names of vertices and points in a plain table."""

import re
import unicodedata
from collections import Counter
from typing import Any

from satenum.formats.readers.document import Document
from satenum.formats.readers.table import MISSING, Row
from satenum.support.parameters import shown

_WHOLE = re.compile(r"([-+]?\d{1,99})(?:[.,]0*)?")
_SCIENTIFIC = re.compile(r"[-+]?[0-9](?:[.,][0-9]{1,30})?[eE]\+?0?[0-9]")
_SEVERAL_NUMBERS = re.compile(r"[-\d]+(?:[\s,;|]+[-\d]+)+")
_PLACEHOLDER = re.compile(r"[-?.\N{EN DASH}]+")


def whole(field: str) -> int | None:
    """As 7, 7.0, 7,0 or NumPy's 7.000e+00."""
    if match := _WHOLE.fullmatch(field):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(field) and (number := float(field.replace(",", "."))).is_integer():
        return int(number)
    return None


def labelled(document: Document, rows: list[Row]) -> list[list[Any]]:
    """The fields of each row, as integers if all of them are."""
    times = Counter(field for row in rows for field in row.fields)
    exact = document.options.get("exact_labels")

    def line_of(field: str) -> int:
        return next(row.line for row in rows if field in row.fields)

    if "" in times:
        raise document.error("a field is empty", line_of(""))
    numbers = {field: whole(field) for field in times}
    words = [field for field, number in numbers.items() if number is None]
    for word in () if exact else words:
        if cause := _slip(word, times[word], among_numbers=2 * len(words) < len(times)):
            document.doubt(f"{shown(word)} {cause}", line_of(word), [], [{"exact_labels": True}])
    labels: dict[str, Any] = numbers
    if words:
        labels = {field: unicodedata.normalize("NFC", field) for field in times}
    first_spelt: dict[Any, str] = {}
    for field, number in numbers.items():
        first = first_spelt.setdefault(_folded(field) if number is None else number, field)
        has_leading_zero = any(re.match(r"0\d", each) for each in (first, field))
        if first != field and (labels[first] != labels[field] or has_leading_zero):
            cause = f"{shown(first)} and {shown(field)} may be two labels, or one"
            if not document.choice("exact_labels", cause, line_of(field)):
                labels[field] = labels[first]
            elif not words:
                return [row.fields for row in rows]
    return [[labels[field] for field in row.fields] for row in rows]


def _slip(word: str, times: int, among_numbers: bool) -> str | None:
    """Why this is more likely to be a fault in the file than a label."""
    if (
        MISSING.fullmatch(word)
        or _PLACEHOLDER.fullmatch(word)
        or (among_numbers and word in ("NA", "None"))
    ):
        return "marks a missing value"
    if sum(map(word.count, "([{")) != sum(map(word.count, ")]}")):
        return "has a bracket without its partner"
    if _SEVERAL_NUMBERS.fullmatch(word) or (word[0] in "[{" and "," in word):
        return "is several labels in one field"
    if among_numbers and times == 1:
        return "is no whole number, as the other labels are"
    return None


def _folded(word: str) -> str:
    """What two spellings of one name share. Short ones, such as a and A, are meant to differ."""
    if len(word) < 3:
        return unicodedata.normalize("NFC", word)
    return " ".join(
        unicodedata.normalize("NFKC", word).replace("\u200b", "").casefold().split()
    ).rstrip(".")
