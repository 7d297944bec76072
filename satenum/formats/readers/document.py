"""The one place where a file becomes text, and the options that settle how it is to be read."""

import codecs
import copy
import io
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, count
from typing import Any, BinaryIO, NamedTuple, TypedDict

from satenum.formats import FORMATS, formats_holding
from satenum.formats.readers.binary import MAX_BYTES, binary_lines, looked_at, too_large, unpacked
from satenum.support.errors import InputError, fitted
from satenum.support.parameters import path_text, shown, whole_number

HEAD_BYTES = 1 << 18  # of a stream, from which its format is told

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PLAIN = str.maketrans({"\N{MINUS SIGN}": "-", "\ufeff": None, "\u200b": None, "\x1a": None})
_PLAIN |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}  # full-width ASCII


class Reading(TypedDict, total=False):
    """On the command line each is a flag, and `format` is --input-format."""

    format: str | None
    header: bool | None  # whether the first row of a table is one
    columns: Sequence[int | str] | None  # of a table, by number from 1 or by name
    decimal: str | None  # "." or ","
    repeats: str | None  # "merge" or "keep", for edges
    index: int | None  # which object of a file with several, from 0
    split: bool | None  # whether blank lines separate objects
    encoding: str | None
    attributes: str | Sequence[str] | None  # of vertices and edges, that an isomorphism must keep
    undirected: bool | None  # whether the directions of arcs are to be ignored


class Line(NamedTuple):
    number: int
    text: str


class Document:
    """A file, or standard input for "-", or one object of such a file.

    `lines` are those that are not blank. An object that has been parsed already is in `record`.
    """

    def __init__(self, path: Any, options: Reading, wanted: str = "", read: bool = True) -> None:
        """`wanted` is the kind of object that is to be read, as the table of formats calls it."""
        self._wanted = wanted
        self.path = path_text(path)
        self.name = "standard input" if self.path == "-" else self.path
        self.suffix = os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", self.path.lower()))[1]
        self.options = _checked(options, formats_holding(wanted))
        self.format = options.get("format")
        self.guessed_code_page = self.is_csv = False
        self.record: Any = None
        self.text = ""
        self.lines: list[Line] = []
        if read:
            with unpacked(self.path, self.name) as file:
                self._read(file)

    def announced_format(self) -> str | None:
        """The format that the user has named, or else the one whose signature the file has."""
        if self.format:
            return self.format
        start = self.text[: 1 << 16]
        if "<!ENTITY" in self.text and start.lstrip().startswith("<"):
            raise self.error("XML entities are not read")
        for format in FORMATS:
            if match := format.signature and re.match(format.signature, start):
                if format.name in formats_holding(self._wanted):
                    return format.name
                title = format.title.format(*filter(None, match.groups()))
                raise self.error(f"it is {title}, from which no {self._wanted} can be read")
        return None

    def every_line(self) -> Iterator[Line]:
        """With the blank ones."""
        return map(Line, count(1), self.text.removesuffix("\n").split("\n"))

    def part(self, lines: list[Line], record: Any = None) -> "Document":
        part = copy.copy(self)
        part.text = "\n".join(line.text for line in lines)
        part.lines, part.record = [line for line in lines if line.text.strip()], record
        part.options = self.options | {"index": None}
        return part

    def stream(self) -> Iterator[Line]:
        """Every line of a file of any size. Once the first has come, `lines` has the early ones."""
        with unpacked(self.path, self.name) as file:
            start, file = looked_at(file, HEAD_BYTES)
            if (texts := self._from_binary(start, file)) is None:
                encoding = self._encoding(start, is_all=len(start) < HEAD_BYTES)
                text = io.TextIOWrapper(file, encoding, "backslashreplace")
                blocks = iter(lambda: text.read(HEAD_BYTES) + text.readline(MAX_BYTES), "")
                texts = chain.from_iterable(
                    self._plain(b).removesuffix("\n").split("\n") for b in blocks
                )
            head, size, lines = [], 0, map(Line, count(1), texts)
            while size < HEAD_BYTES and (line := next(lines, None)):
                head.append(line)
                size += len(line.text) + 1
            vars(self).update(vars(self.part(head)), options=self.options)
            yield from head
            yield from lines

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self._place(line)}: {fitted(message)}")

    def note(self, message: str, line: int | None = None) -> None:
        warnings.warn(f"{self._place(line)}: {fitted(message)}", stacklevel=1)

    def one_of(self, items: Sequence[Any], what: str) -> Any:
        index = self.options.get("index")
        if not items or (index or 0) >= len(items):
            raise self.error(
                f"it holds {len(items)} {what}" + (f", so no number {index}" if index else "")
            )
        if index is None and len(items) > 1:
            self.note(f"it holds {len(items)} {what}, and the first is read; --index picks another")
        return items[index or 0]

    @contextmanager
    def blamed(self, hint: str = "") -> Iterator[None]:
        """Names this file in the errors of what is built from it."""
        try:
            yield
        except InputError as error:
            if str(error).startswith(self.name):
                raise
            raise self.error(f"{error}{hint}") from None

    def _place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name} line {line}"

    def _read(self, file: BinaryIO) -> None:
        data, file = looked_at(file, MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise too_large(self.name)
        if (texts := self._from_binary(data, file)) is None:
            text = data.decode(self._encoding(data, is_all=True), "backslashreplace")
            self.text = (
                re.sub(r"\r*\n|\r", "\n", self._plain(text)) if "\r" in text else self._plain(text)
            )
        else:
            written = io.StringIO()
            for text in texts:
                if written.write(text + "\n") and written.tell() > 4 * MAX_BYTES:
                    raise too_large(self.name)
            self.text = written.getvalue()
        self.lines = [
            Line(n, text) for n, text in enumerate(self.text.split("\n"), 1) if text.strip()
        ]

    def _from_binary(self, start: bytes, file: BinaryIO) -> Iterator[str] | None:
        texts = binary_lines(start, file, self.path, self.name)
        self.is_csv = texts is not None
        return texts

    def _plain(self, text: str) -> str:
        if "\0" in text:
            raise InputError(f"{self.name} is not a text file")
        return text if text.isascii() and "\x1a" not in text else text.translate(_PLAIN)

    def _encoding(self, data: bytes, is_all: bool) -> str:
        marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
        encoding = self.options.get("encoding") or marked
        if encoding is None and data[:2].count(0) == 1:
            encoding = "utf-16-le" if data[0] else "utf-16-be"
        try:
            b" ".decode(encoding or "utf-8", "ignore")  # which refuses a codec that makes no text
            codecs.getincrementaldecoder(encoding or "utf-8")().decode(data, is_all)
        except LookupError:
            raise InputError(f"unknown encoding {shown(encoding)}") from None
        except ValueError:
            if encoding:
                raise InputError(
                    f"{self.name} is not a text file, or is damaged {encoding}"
                ) from None
            self.guessed_code_page = True  # all agree on numbers, and keep different labels apart
            return "cp1252"
        return encoding or "utf-8"


def _checked(options: Reading, formats: Sequence[str]) -> Reading:
    choices = {
        "format": formats,
        "header": (True, False),
        "split": (True, False),
        "undirected": (True, False),
        "decimal": ".,",
        "repeats": ("merge", "keep"),
    }
    for name, value in options.items():
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name in choices and value is not None and value not in list(choices[name]):
            raise InputError(f"{name} must be one of {list(choices[name])}, not {shown(value)}")
    if options.get("index") is not None:
        whole_number("index", options.get("index"), least=0)
    if not isinstance(options.get("columns") or (), list | tuple):
        raise InputError("columns must be a list of numbers from 1, or of names")
    if not isinstance(options.get("attributes") or "", str | list | tuple):
        raise InputError("attributes must be names, in a list or with commas between them")
    return options
