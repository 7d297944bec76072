"""A plain table: its rows of fields, without its comments."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from satenum.formats.readers.document import Document
from satenum.formats.readers.file import Line
from satenum.support.parameters import shown

MOST_HEADINGS = 12  # rows above the data
SAMPLE = 2000  # the rows that decide what a table is like
ID_NAME = re.compile(r"|#|id|no\.?|nr\.?|index|row|unnamed: 0", re.I)
MISSING = re.compile(r"#N/A|#[A-Z/0]+[!?]|(?i:n/a|nan|null)")  # as spreadsheets and pandas say it
NUMBER_LIKE = re.compile(rf"[-+(\N{{MINUS SIGN}}]?[.,]?\d|(?:{MISSING.pattern}|NA|None)$")

# A mark with a space after it, a Markdown fence, Excel's line that names the separator, or a rule.
_NO_ROW = re.compile(
    r'\s*(?:(?:#+|%+|//)(?:\s|$)|```|"?sep=."?\s*$|[|+\s]*+[-=*:_]{2}[-=*_+|:\s,;]*$)'
)
_MARKED_WORD = re.compile(rf"\s*(?!{MISSING.pattern})((?:#|%|//)[^\s,;|]+)")


class Row(NamedTuple):
    line: int
    fields: list[Any]


def is_comment(text: str) -> bool:
    return bool(_NO_ROW.match(text))


class TextTable:
    def __init__(self, document: Document, most_rows: int) -> None:
        """`most_rows` is how many rows of data an object can have."""
        self.document = document
        self.header: list[str] = []
        self.has_size_line = False  # which stands in place of a header
        wanted = (line for line in document.filled() if not _NO_ROW.match(line.text))
        lines = list(islice(wanted, 2 * (most_rows + MOST_HEADINGS)))
        self.delimiter = "," if document.container else _delimiter(document, lines)
        self.rows = self._split(self._without_comments(lines))
        if len(self.rows) > most_rows + MOST_HEADINGS or next(wanted, None):
            raise document.error(f"it has too many rows: the limit is {most_rows:,}")
        while self.rows and not any(row.fields[0] for row in self.rows):  # an empty margin
            self.rows = [Row(line, fields[1:]) for line, fields in self.rows]

    @property
    def width(self) -> int:
        """That of most rows, and of the later ones in a tie."""
        widths = Counter(len(row.fields) for row in self.rows[: -SAMPLE - 1 : -1])
        return max(widths, key=widths.__getitem__, default=0)

    def is_foreign(self, row: Row, fields: Sequence[str] | None = None) -> bool:
        """Whether none of its fields, or of these, comes in a different row."""
        own = set(row.fields if fields is None else fields) - {""}
        return all(
            own.isdisjoint(other.fields) for other in self.rows if other.fields != row.fields
        )

    def column_names(self) -> list[str]:
        """Without units in brackets. R leaves out the name of the first column."""
        names = [re.sub(r"\s*[(\[].*", "", name) for name in self.header]
        return ["", *names] if names and self.width == len(names) + 1 else names

    def named(self, *patterns: str) -> list[int] | None:
        return places_named(self.column_names(), *patterns)

    def chosen(self) -> list[int] | None:
        """The columns that the user has named."""
        places, names = [], [name.lower() for name in self.column_names()]
        for column in map(str, self.document.options.get("columns") or ()):
            name = re.sub(r"\s*[(\[].*", "", column).lower()
            if name in names and not column.isdecimal():
                places.append(names.index(name))
            elif re.fullmatch("[1-9][0-9]{0,8}", column) and int(column) <= self.width:
                places.append(int(column) - 1)
            else:
                raise self.document.error(f"it has no column {shown(column)}; they count from 1")
        return places or None

    def doubt_columns(self, cause: str, *choices: list[int]) -> None:
        values = [[place + 1 for place in places] for places in choices]
        self.document.choice("columns", cause, values=values)

    def selected(self, places: Sequence[int]) -> list[Row]:
        width = self.width
        most, least = (
            max(len(self.header), width),
            max(max(places) + 1, 0 if self.delimiter else width),
        )
        for line, fields in self.rows:
            if not least <= len(fields) <= most:
                raise self.document.error(
                    f"expected {max(most, least)} fields, not {len(fields)}", line
                )
        return [Row(line, [fields[i] for i in places]) for line, fields in self.rows]

    def column(self, place: int) -> list[Any]:
        return [row.fields[place] for row in self.rows if place < len(row.fields)]

    def is_numbering(self, place: int) -> bool:
        """Whether a column counts three or more rows, from 0 or 1."""
        column, n = [field.rstrip(".:)") for field in self.column(place)], len(self.rows)
        return n > 2 and column in ([*map(str, range(n))], [*map(str, range(1, n + 1))])

    def _without_comments(self, lines: list[Line]) -> list[Line]:
        """A # that has no space after it, or that stands within a field, may be part of a label."""
        marked = [line for line in lines if "#" in line.text or line.text.lstrip()[0] in "%/"]
        cut = {}
        for place, (number, text) in enumerate(marked):
            unquoted = re.sub(r'"[^"]*"', lambda match: "q" * len(match[0]), text)
            if word := _MARKED_WORD.match(text):
                is_at_top = lines[place].number == number and not re.match(r"#\d", word[1])
                is_sure, start = is_at_top and self.document.text.count(word[1]) == 1, 0
            elif mark := re.search(r"(?<=\s)#(?:\s|$)", unquoted):
                is_sure, start = not self.delimiter, mark.start()
            elif not self.delimiter and (mark := re.search(rf"\s(?!{MISSING.pattern})#", unquoted)):
                is_sure, start = False, mark.start()
            else:
                continue
            cause = "its # may start a comment, or belong to a label"
            if self.document.options.get("comments") is not False and (
                is_sure or self.document.choice("comments", cause, number)
            ):
                cut[number] = text[:start]
        return [Line(number, cut.get(number, text)) for number, text in lines] if cut else lines

    def _split(self, lines: list[Line]) -> list[Row]:
        """Empty fields at the end of a row are a spreadsheet's margin."""
        texts = (text for _, text in lines)
        if not self.delimiter:
            bar = " " if self.document.kind.name == "table" else "|"  # as it rules off a header
            texts = (" ".join(text.replace("|", bar).split()).rstrip(",; ") for text in texts)
        reader = csv.reader(
            (text + "\n" for text in texts),
            delimiter=self.delimiter or " ",
            skipinitialspace=True,
            strict=True,
        )
        rows, start = [], 0
        try:
            for fields in reader:
                fields = [field.strip() for field in fields]
                while fields and not fields[-1]:
                    fields.pop()
                if fields:
                    rows.append(Row(lines[start].number, fields))
                start = reader.line_num
        except csv.Error as error:
            raise self.document.error(
                f"its quotes are not valid: {error}", lines[start].number
            ) from None
        if self.delimiter == "\t":  # Repeated tabs may only line up the columns.
            closed = [Row(line, [fields[0], *filter(None, fields[1:])]) for line, fields in rows]
            return closed if len({len(row.fields) for row in closed}) == 1 else rows
        return rows


def places_named(names: Sequence[str], *patterns: str) -> list[int] | None:
    """The columns whose names match, if there is exactly one for each pattern."""
    found = [
        [i for i, name in enumerate(names) if re.fullmatch(rf"(?:{p})(?:\s*[(\[].*)?", name, re.I)]
        for p in patterns
    ]
    is_clear = all(len(own) == 1 for own in found) and len(set(map(tuple, found))) == len(found)
    return [only for (only,) in found] if is_clear else None


def _delimiter(document: Document, lines: list[Line]) -> str | None:
    """The mark that most rows have between two fields. None stands for white space."""
    texts = [re.sub(r'"[^"]*"', "q", text).strip() for _, text in lines[:SAMPLE]]
    texts = [text for text in texts if text.strip(";,|")]
    later = texts[min(len(texts) // 2, MOST_HEADINGS) :]
    marks = [mark for mark in "\t;|," if 2 * sum(mark in text for text in later) > len(later)]
    marks = [mark for mark in marks if any(mark in text.strip(mark) for text in later)]
    mark = max(marks, key=lambda mark: sum(mark in text for text in texts), default=None)
    spaced = 2 * sum(bool(re.search(r"\w\s+[-+]?\w", text)) for text in later) > len(later)
    if mark == "|" and spaced and document.kind.name == "table":
        return None
    if mark == "," and document.kind.name == "points":
        numeric = (text for text in later if not re.search(r"[^\W\deE]", text))
        if 2 * sum(bool(re.search(r"\d\s+[-+]?\d", text)) for text in numeric) > len(later):
            cause = "its commas may mark decimals, or separate the columns"
            return None if document.choice("decimal", cause, values=",.") == "," else mark
    return mark
