"""The one place where a file becomes text, and the options that settle how it is to be read."""

import codecs
import os
import re
import sys
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypedDict

from satenum.errors import InputError
from satenum.parameters import path_text, shown, whole_number

MAX_BYTES = 1 << 24  # also when unpacked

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
    encoding: str | None


class Line(NamedTuple):
    number: int
    text: str


class Document:
    """A file, or standard input for "-". `lines` are those that are not blank."""

    def __init__(self, path: Any, options: Reading, formats: Sequence[str]) -> None:
        self.path = path_text(path)
        self.name = "standard input" if self.path == "-" else self.path
        self.suffix = os.path.splitext(self.path.lower().removesuffix(".gz"))[1]
        self.options = _checked(options, formats)
        self.format = options.get("format")
        data = self._bytes()
        self.guessed_code_page = False
        self.text = re.sub(r"\r*\n|\r", "\n", self._decoded(data).translate(_PLAIN))
        if "\0" in self.text:
            raise InputError(f"{self.name} is not a text file")
        lines = enumerate(self.text.split("\n"), 1)
        self.lines = [Line(number, text) for number, text in lines if text.strip()]

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self._place(line)}: {message}")

    def note(self, message: str, line: int | None = None) -> None:
        warnings.warn(f"{self._place(line)}: {message}", stacklevel=1)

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

    def _bytes(self) -> bytes:
        try:
            if self.path == "-":
                data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
            else:
                with open(self.path, "rb") as file:
                    data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror}") from None
        if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
            data = self._unpacked(data)
        if len(data) > MAX_BYTES:
            raise InputError(f"{self.name} is past the limit of {MAX_BYTES >> 20} MiB")
        if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
            raise InputError(f"{self.name} is a workbook or an archive; save it as CSV")
        return data

    def _unpacked(self, data: bytes) -> bytes:
        import gzip
        import io

        try:
            with gzip.open(io.BytesIO(data)) as file:
                return file.read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{self.name} is a damaged gzip file") from None

    def _decoded(self, data: bytes) -> str:
        marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
        encoding = self.options.get("encoding") or marked
        if encoding is None and data[:2].count(0) == 1:
            encoding = "utf-16-le" if data[0] else "utf-16-be"
        try:
            return data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {shown(encoding)}") from None
        except ValueError:
            if encoding:
                raise InputError(
                    f"{self.name} is not a text file, or is damaged {encoding}"
                ) from None
        self.guessed_code_page = True  # all agree on numbers, and keep different labels apart
        return data.decode("cp1252", errors="backslashreplace")


def _checked(options: Reading, formats: Sequence[str]) -> Reading:
    choices = {
        "format": formats,
        "header": (True, False),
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
    return options
