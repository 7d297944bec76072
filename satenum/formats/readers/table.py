"""Rows of fields, as plain text or CSV, and the titles and headers above them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from satenum.formats.readers.document import Document, Line
from satenum.support.parameters import shown

INTEGER = re.compile(r"[-+]?[0-9]{1,99}(\.0*)?")
ID_NAME = re.compile(
    r"|#|id|no\.?|nr\.?|n|num(ber)?|index|name|label|row|block|point|edge|unnamed: 0", re.I
)

# A spreadsheet's #N/A or #DIV/0! is a missing value, and must not pass for a comment.
_COMMENT_LINE = re.compile(
    r'\s*"?(#(?!N/A|[A-Z/0]+[!?]|[,;\t])|%|//|```)|\s*"?sep=."?\s*$|[\s|+]*[-=_][-=_+|:\s]{2,}$'
)
_COMMENT_END = re.compile(r'(^|\s)#\s[^"]*$|\s#[^\s"]*$(?<![!?])(?<!#N/A)')
MOST_TITLE_ROWS = 4
SAMPLE = 5000  # the rows that decide what a table is like


class Row(NamedTuple):
    line: int
    fields: list[Any]


class TextTable:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.header: list[str] = []
        lines = [line for line in document.lines if not _COMMENT_LINE.match(line.text)]
        if "#" in document.text:
            lines = [Line(number, _COMMENT_END.sub("", text)) for number, text in lines]
        last = [line.text.strip(" ") for line in lines[-2000:] if re.search(r"\w", line.text)]
        self.delimiter = "," if document.is_csv else _delimiter(last)
        self.rows = [Row(line.number, f) for line in lines if any(f := self._fields(line))]
        self._measured: tuple[object, int, int] = None, 0, 0
        while self.rows and not any(row.fields[0] for row in self.rows):  # an empty margin
            self.rows = [Row(line, fields[1:]) for line, fields in self.rows]

    @property
    def width(self) -> int:
        """That of most rows, and of the later ones in a tie."""
        if self._measured[0] is not self.rows or self._measured[1] != len(self.rows):
            widths = Counter(len(row.fields) for row in reversed(self.rows))
            self._measured = (
                self.rows,
                len(self.rows),
                max(widths, key=widths.__getitem__, default=0),
            )
        return self._measured[2]

    def take_header(self, is_heading: Callable[[Row], bool], quiet: bool = False) -> None:
        """Remove the leading rows that are headings. The last that is wide enough is the header."""
        wanted, taken = self.document.options.get("header"), 0
        while (
            wanted is not False
            and len(self.rows) > 1
            and taken < MOST_TITLE_ROWS
            and not self.header
        ):
            if not (is_heading(self.rows[0]) or wanted):
                break
            line, fields = self.rows.pop(0)
            taken += 1
            if abs(len(fields) - self.width) <= (len(fields) > 1) and not self._titles(
                fields, is_heading
            ):
                self.header = fields
            if not (quiet or wanted):
                self.document.note("taken as a heading; --no-header reads it as data", line)

    def _titles(self, fields: list[str], is_heading: Callable[[Row], bool]) -> bool:
        """Without a delimiter, a title may have as many words as the header below it."""
        return self.delimiter is None and len(self.rows) > 1 and is_heading(self.rows[0])

    def named(self, *patterns: str) -> list[int] | None:
        """The columns whose names match, if there is exactly one for each."""
        names = [re.sub(r"\s*[(\[].*", "", name) for name in self.column_names()]
        found = [[i for i, n in enumerate(names) if re.fullmatch(p, n, re.I)] for p in patterns]
        return [only for (only,) in found] if all(len(places) == 1 for places in found) else None

    def chosen(self) -> list[int] | None:
        """The columns that the user has named."""
        places, names = [], [name.lower() for name in self.column_names()]
        for column in map(str, self.document.options.get("columns") or ()):
            if column.lower() in names and not column.isdecimal():
                places.append(names.index(column.lower()))
            elif re.fullmatch("[1-9][0-9]{0,8}", column) and int(column) <= self.width:
                places.append(int(column) - 1)
            else:
                raise self.document.error(f"it has no column {shown(column)}; they count from 1")
        return places or None

    def select(self, places: Sequence[int]) -> None:
        most = max(len(self.header), self.width)
        least = max(max(places) + 1, 0 if self.delimiter else self.width)
        for line, fields in self.rows:
            if not least <= len(fields) <= most:
                raise self.document.error(f"{len(fields)} fields, where others have {most}", line)
        self.rows = [Row(line, [fields[i] for i in places]) for line, fields in self.rows]

    def column(self, place: int) -> list[Any]:
        return [row.fields[place] for row in self.rows if place < len(row.fields)]

    def is_numbering(self, place: int) -> bool:
        """Whether a column counts the rows, from 0 or 1."""
        column, n = [field.rstrip(".:)") for field in self.column(place)], len(self.rows)
        return column in ([*map(str, range(n))], [*map(str, range(1, n + 1))])

    def labels(self) -> list[Row]:
        """The rows, as integers if all their fields are."""
        for line, fields in self.rows:
            if "" in fields:
                raise self.document.error("a field is empty", line)
        distinct = {field for row in self.rows for field in row.fields}
        numbers = {field: whole(field) for field in distinct}
        if None not in numbers.values():
            return [Row(line, [numbers[f] for f in fields]) for line, fields in self.rows]
        self._note_slips(numbers)
        if self.document.guessed_code_page and not all(map(str.isascii, distinct)):
            self.document.note("not UTF-8, so read as Windows-1252; --encoding names another")
        if all(map(str.isascii, distinct)):
            return self.rows
        return [
            Row(line, [unicodedata.normalize("NFC", f) for f in fields])
            for line, fields in self.rows
        ]

    def _note_slips(self, numbers: dict[str, int | None]) -> None:
        """Labels are taken as they stand, but these are more likely to be typing errors."""
        words = sorted(label for label, number in numbers.items() if number is None)
        if 2 * len(words) < len(numbers):
            self.document.note(f"{shown(words[0])} is no whole number, so all labels are text")
        alike: dict[str, str] = {}
        for word in (word for word in words if len(word) > 2):
            if (first := alike.setdefault(word.casefold().rstrip("."), word)) != word:
                self.document.note(f"{shown(first)} and {shown(word)} are different labels")
                return

    def heads_labels(self, row: Row) -> bool:
        """Whether a leading row is unlike the rest: words above integers, or a lone title."""
        first = max(1, min(MOST_TITLE_ROWS, len(self.rows) // 2))
        body = [other.fields[:2] for other in self.rows[first : first + SAMPLE]]
        numbers = [whole(field) is not None for field in row.fields]
        if all(whole(field) is not None for fields in body for field in fields):
            return not any(numbers) or (len(row.fields) != self.width and not all(numbers[:2]))
        return len(row.fields) != self.width and self.is_foreign(row) and not all(numbers)

    def is_foreign(self, row: Row) -> bool:
        """Whether none of its fields comes again."""
        own = set(row.fields)
        return all(own.isdisjoint(other.fields) for other in self.rows if other is not row)

    def refuse_doubtful_header(self) -> None:
        """Words that never come again, above labels that do, may be a header or may be data."""
        given = self.document.options.get("header") is not None
        if given or self.header or len(self.rows) < 3 or not self.is_foreign(first := self.rows[0]):
            return
        if None in map(whole, first.fields) and not any(map(self.is_foreign, self.rows[1:50])):
            raise self.document.error(
                "this may be a header; say --header or --no-header", first.line
            )

    def column_names(self) -> list[str]:
        """R leaves out the name of the first column."""
        return ["", *self.header] if self.width == len(self.header) + 1 else self.header

    def _fields(self, line: Line) -> list[str]:
        """Empty fields at the end are a spreadsheet's margin, and repeated tabs are padding."""
        if self.delimiter is None and not ('"' in line.text or "|" in line.text):
            return line.text.split()
        if self.delimiter is None:
            return [a or b for a, b in re.findall(r'"([^"]*)"|([^\s|]+)', line.text)]
        try:
            fields = line.text.split(self.delimiter)
            if '"' in line.text:
                fields = next(
                    csv.reader([line.text], delimiter=self.delimiter, skipinitialspace=True)
                )
        except csv.Error as error:
            raise self.document.error(str(error), line.number) from None
        fields = [field.strip() for field in fields]
        if self.delimiter == "\t":
            fields[1:] = filter(None, fields[1:])
        while fields and not fields[-1]:
            fields.pop()
        return fields


def whole(field: str) -> int | None:
    """As 7, 7.0, 7,0 or NumPy's 7.000e+00."""
    if field.isdigit() and field.isascii() and len(field) < 100:
        return int(field)
    if INTEGER.fullmatch(field := field.replace(",", ".")):
        return int(field.partition(".")[0])
    if (
        re.fullmatch(r"[-+]?[0-9](\.[0-9]{1,30})?[eE]\+?0?[0-9]", field)
        and float(field).is_integer()
    ):
        return int(float(field))
    return None


def _delimiter(texts: list[str]) -> str | None:
    """What separates the fields of most lines. None stands for white space."""
    texts = [re.sub(r'"[^"]*"|\{\'.*\}', "q", text) for text in texts[-1000:]]
    texts = texts[min(len(texts) // 2, MOST_TITLE_ROWS) :]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in text.rstrip() for text in texts) > len(texts):
            parts = [part for text in texts for part in text.split(delimiter)]
            spaced = delimiter in ",|" and sum(
                bool(re.search(r"\w\s+[-+]?\w", p)) for p in parts
            ) >= len(texts)
            numeric = delimiter == "|" or all(re.search(r"[0-9]\s+[-+]?[0-9]", t) for t in texts)
            return None if spaced and numeric else delimiter
    return None
