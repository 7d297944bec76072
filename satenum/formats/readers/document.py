"""Some lines of a file, with the options that say how they are to be read."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, NoReturn, TypedDict, cast

from satenum.formats.readers.file import MAX_BYTES, File, Line, too_large
from satenum.support.errors import InputError

HEAD_LINES, HEAD_CHARACTERS = 500, 1 << 20  # from which the format of a plain text is told


class Reading(TypedDict, total=False):
    """On the command line each is a flag, and `format` is --input-format."""

    format: str | None
    header: bool | None  # whether the first row of a table is one
    columns: Sequence[int | str] | None  # of a table, by number from 1 or by name
    decimal: str | None  # "." or ","
    comments: bool | None  # whether a # in a table always starts one
    exact_labels: bool | None  # whether labels that are nearly alike are different
    repeats: str | None  # "merge" or "keep", for edges
    index: int | None  # which object of a file with several, from 0
    split: bool | None  # whether the pieces of a file are objects of their own
    encoding: str | None
    attributes: str | Sequence[str] | None  # of vertices and edges, that an isomorphism must keep
    undirected: bool | None  # whether the directions of arcs are to be ignored


class Kind(NamedTuple):
    """What a reader is asked for."""

    name: str  # graph, relation, design, table or points
    from_table: Callable[["Document"], Any]  # the value of a plain table
    build: Callable[["Document", Any], Any]  # the object, from the value of a part
    describe: Callable[[Any], str]  # an object, in a few words
    key: Callable[[Any], Hashable]  # equal for objects that are the same
    # Whether an object shows that it is complete, and whether two repeat each other's rows. Both
    # are signs that a blank line between two stretches of a table is more than an empty row.
    is_complete: Callable[[Any], bool]
    overlap: Callable[[Any, Any], bool]

    @property
    def held_as(self) -> str:
        """Its name in the table of formats."""
        return "graph" if self.name == "relation" else self.name


class SeveralReadings(Exception):
    """The file has several readings, each given by the options that choose it.

    An unusual reading is never taken by itself, since a slip in an ordinary file may lead to it. It
    is only offered to the user.
    """

    def __init__(
        self, message: str, usual: Sequence[Reading], unusual: Sequence[Reading] = ()
    ) -> None:
        self.message, self.usual, self.unusual = message, usual, unusual


@dataclass
class Document:
    """A whole file, or the lines of one object in it."""

    file: File
    kind: Kind
    options: Reading
    every_line: Iterable[Line]  # with the blank ones
    expects_several: bool = False  # whether the caller has asked for all objects, or for an index
    container: str | None = None  # the format of a file that is no text
    found_format: str | None = None  # by the file's signature, suffix or shape
    notes: list[str] = field(default_factory=list)

    @property
    def format(self) -> str | None:
        return self.options.get("format") or self.found_format

    def filled(self) -> Iterator[Line]:
        """The lines that are not blank."""
        return (line for line in self.every_line if line.text.strip())

    @cached_property
    def lines(self) -> list[Line]:
        return list(self.filled())

    @cached_property
    def head(self) -> list[str]:
        """The text of the first lines that are not blank."""
        return [
            line.text.strip()
            for line in islice(leading(self.filled(), HEAD_CHARACTERS), HEAD_LINES)
        ]

    @cached_property
    def text(self) -> str:
        if self.every_line is self.file:
            return "".join(self.file.blocks())
        return "\n".join(line.text for line in self.every_line)

    def part(self, lines: Iterable[Line]) -> "Document":
        return replace(self, every_line=lines)

    def under(self, options: Reading) -> "Document":
        """The same lines with further options, and with notes of their own."""
        return replace(self, options=self.options | options, notes=[*self.notes])

    def choice(
        self, name: str, cause: str, line: int | None = None, values: Sequence[Any] = (True, False)
    ) -> Any:
        """The value of an option on which the reading depends. If it has none, each is tried."""
        if (given := self.options.get(name)) is None:
            self.doubt(cause, line, [cast(Reading, {name: value}) for value in values])
        return given

    def doubt(
        self,
        cause: str,
        line: int | None,
        usual: Sequence[Reading],
        unusual: Sequence[Reading] = (),
    ) -> NoReturn:
        raise SeveralReadings(f"{self.place(line)}: {cause}", usual, unusual)

    def are_objects(self, pieces: str) -> bool:
        """Whether these pieces, which could also make one object together, are several."""
        if self.options.get("split") is None and self.expects_several:
            return True
        return bool(self.choice("split", f"its {pieces} may be several objects, or one"))

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {message}")

    def note(self, message: str, line: int | None = None) -> None:
        self.notes.append(f"{self.place(line)}: {message}")

    def place(self, line: int | None = None) -> str:
        return self.file.name if line is None else f"{self.file.name} line {line}"

    @contextmanager
    def blamed(self, line: int | None = None) -> Iterator[None]:
        """Names this file in the errors of what is built from it."""
        try:
            yield
        except InputError as error:
            if str(error).startswith(self.file.name):
                raise
            raise self.error(str(error), line) from None


def leading(lines: Iterable[Line], characters: int) -> Iterator[Line]:
    """The lines that begin within so many characters."""
    size = 0
    for line in lines:
        yield line
        if (size := size + len(line.text) + 1) > characters:
            return


Read = Callable[[Document], Any]


class Excerpt(NamedTuple):
    """One object of a file, which has not been read yet."""

    lines: Iterable[Line]
    read: Read
    own_line: Line | None = None  # if it is one line, which means the same in another file

    def object_in(self, document: Document) -> Any:
        own = document if self.lines is document.every_line else document.part(self.lines)
        with own.blamed(self.own_line and self.own_line.number):
            return own.kind.build(own, self.read(own))


Reader = Callable[[Document], Iterable[Excerpt]]
"""The reader of a format, which knows where each object in it ends."""


def ready(value: Any) -> Excerpt:
    """An object whose value had to be read in order to find its end."""
    return Excerpt((), lambda _: value)


def line_part(line: Line, read: Callable[[Document, str], Any]) -> Excerpt:
    return Excerpt([line], lambda document: read(document, line.text.strip()), line)


def one_object(read: Read) -> Reader:
    """The reader of a format in which a file is one object."""
    return lambda document: [Excerpt(document.every_line, read)]


def from_each(start: str, keeps_head: bool = True) -> Callable[[Read], Reader]:
    """The reader of a format in which each object begins with this pattern.

    With `keeps_head`, what comes before the first start belongs to the first object.
    """
    pattern = re.compile(f"(?={start})")

    def parts(document: Document, read: Read) -> Iterator[Excerpt]:
        found, size, has_started = list[Line](), 0, False
        for line in document.filled():
            if (size := size + len(line.text)) > MAX_BYTES:
                raise too_large(f"{document.file.name}: one object")
            for place, piece in enumerate(pattern.split(line.text)):
                if place and has_started:
                    yield Excerpt(found, read)
                    found, size = [], 0
                has_started |= place > 0
                if piece and (has_started or keeps_head):
                    found.append(Line(line.number, piece))
        if found:
            yield Excerpt(found, read)

    return lambda read: lambda document: parts(document, read)
