"""The one place where a file is opened, and where its bytes become lines of text."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from importlib import import_module
from itertools import count
from typing import Any, NamedTuple

from satenum.support.errors import InputError, option
from satenum.support.parameters import path_text, shown

MAX_BYTES = 1 << 26  # of a file once it is unpacked, or in a catalogue of one object
BLOCK = 1 << 18  # the characters that are read at once
PACKERS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


class Line(NamedTuple):
    number: int
    text: str


def too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limit of {MAX_BYTES >> 20} MiB")


class File:
    """A file, or standard input for "-". It is read only as far as its lines are asked for.

    The lines can be gone through any number of times, until `is_stream` is set. From then on they
    are forgotten as they go by, and so the file may have any size.
    """

    def __init__(self, path: Any, encoding: str | None = None) -> None:
        self.path = path_text(path)
        self.name = "standard input" if self.path == "-" else self.path
        stem, last = os.path.splitext(self.path)
        self._packer = PACKERS.get(last.lower())
        self.stem, suffix = os.path.splitext(stem) if self._packer else (stem, last)
        self.suffix = suffix.lower()
        self.is_stream = False
        self._encoding = encoding or "utf-8"
        self._blocks: list[str] = []
        self._size = 0

    def __enter__(self) -> "File":
        with self._reading():
            given: Any = self.path if self.path != "-" else os.dup(sys.stdin.fileno())
            self._bytes = (import_module(self._packer) if self._packer else io).open(given, "rb")
        return self

    def __exit__(self, *_: object) -> None:
        self._bytes.close()

    @cached_property
    def start(self) -> bytes:
        """The first few bytes."""
        with self._reading():
            return bytes(self._bytes.peek(64))

    @cached_property
    def data(self) -> bytes:
        """All the bytes of a file that is not text."""
        with self._reading():
            return bytes(self._bytes.read())

    def blocks(self) -> Iterator[str]:
        """The text, in pieces that end where lines do."""
        for place in count():
            if place == len(self._blocks):
                self._blocks.append(self._next_block())
            if not (block := self._blocks[place]):
                return
            yield block
            if self.is_stream:
                self._blocks[place] = ""

    def runs_of_lines(self) -> Iterator[tuple[int, list[str]]]:
        """The lines of each block, after the number of the first."""
        first = 1
        for block in self.blocks():
            yield first, (texts := block.removesuffix("\n").split("\n"))
            first += len(texts)

    def __iter__(self) -> Iterator[Line]:
        for first, texts in self.runs_of_lines():
            yield from map(Line._make, enumerate(texts, first))

    def _next_block(self) -> str:
        with self._reading():
            block = self._text.read(BLOCK) + self._text.readline(MAX_BYTES)
        self._size = len(block) + (0 if self.is_stream else self._size)
        if self._size > MAX_BYTES:
            raise too_large(self.name)
        if "\0" in block:
            raise self._no_text()
        return block.replace("\N{ZERO WIDTH NO-BREAK SPACE}", "")  # the byte order mark

    @cached_property
    def _text(self) -> io.TextIOWrapper:
        try:
            return io.TextIOWrapper(self._bytes, self._encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {shown(self._encoding)}") from None

    def _no_text(self) -> InputError:
        return InputError(
            f"{self.name} is not text in {self._encoding}. If it is text, name its encoding with "
            f"{option('encoding')}, such as utf-16 or cp1252. A packed file or a workbook is known "
            f"by its suffix: {', '.join(PACKERS)} or .xlsx"
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except UnicodeError:
            raise self._no_text() from None
        except Exception as error:  # Each packer has errors of its own.
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {self.name}: {cause}") from None


def text_of(path: Any, encoding: str | None = None) -> tuple[str, str]:
    """The whole text of a file, and the name by which messages call it."""
    with File(path, encoding) as file:
        return "".join(file.blocks()), file.name
