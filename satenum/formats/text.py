"""The one place where a file becomes lines of text."""

import codecs
import re
import sys
from typing import NamedTuple

from satenum.errors import InputError

MAX_BYTES = 1 << 24

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class Line(NamedTuple):
    number: int
    text: str


def source_name(path: str) -> str:
    return "standard input" if path == "-" else path


def read_lines(path: str) -> list[Line]:
    """The lines of a file, or of standard input for "-", that are not blank."""
    name = source_name(path)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is past the limit of {MAX_BYTES >> 20} MiB")
    text = _decode(data, name).removesuffix("\x1a")  # the end-of-file mark of DOS
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    lines = re.split(r"\r*\n|\r", text.replace("\N{MINUS SIGN}", "-").replace("\ufeff", ""))
    return [Line(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def _decode(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} is not a text file, or is damaged {encoding}") from None
        return data.decode("latin-1")  # every legacy code page agrees with it on numbers
