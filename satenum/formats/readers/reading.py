"""From a file to its objects: which format it is in, and which of its objects are wanted."""

import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any, NamedTuple

from satenum.formats import FORMATS, Format, format_named, formats_holding, imported
from satenum.formats.readers import plain
from satenum.formats.readers.document import Document, Excerpt, Kind, Reading, SeveralReadings
from satenum.formats.readers.doubts import reading_option, settled
from satenum.formats.readers.file import File
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

# These are no text. The option `format` may still say how a table in one of them is laid out.
CONTAINERS = "npy", "xlsx", "codes"
SIGNATURES = {b"\x93NUMPY": "npy", b"satenum codes ": "codes"}


class _Found(NamedTuple):
    """An object, and the parts that follow it."""

    item: Any
    part: Excerpt
    has_next: bool
    rest: Iterator[Excerpt]
    format: str | None


def read_one(path: Any, options: Reading, kind: Kind) -> Any:
    """The only object of a file, or the one that the option `index` chooses."""
    index = options.get("index")
    with opened(path, options, kind, expects_several=index is not None) as document:
        found = _object_at(document, index or 0)
    if found is None:
        raise document.error("it is empty")
    if index is None and found.has_next:
        raise document.error(
            f"it holds more than one object; choose one with {reading_option('index')}, from 0"
        )
    return found.item


@contextmanager
def opened(path: Any, options: Reading, kind: Kind, expects_several: bool) -> Iterator[Document]:
    _check(options, kind)
    with File(path, options.get("encoding")) as file:
        own = (name for start, name in SIGNATURES.items() if file.start.startswith(start))
        named = _with_suffix(file.suffix)
        container = next(own, named.name if named and named.name in CONTAINERS else None)
        if options.get("format") in CONTAINERS:
            container, options = options["format"], options | {"format": None}
        yield Document(file, kind, options, file, expects_several, container)


def every_object(document: Document) -> Iterator[tuple[Any, Excerpt]]:
    """The first object settles the format. The rest of the file is then read as a stream."""
    if (first := _object_at(document, 0)) is None:
        return
    document.file.is_stream = True
    yield first.item, first.part
    document.found_format = first.format if not document.container else None
    with document.blamed():
        yield from ((object_of(document, part), part) for part in first.rest)


def object_of(document: Document, part: Excerpt) -> Any:
    return settled(document, part.object_in, document.kind.key, document.kind.describe)


def _object_at(document: Document, index: int) -> _Found | None:
    kind = document.kind

    def read(trial: Document) -> _Found | None:
        with trial.blamed():
            parts = iter(_parts(trial))
            passed = sum(1 for _ in islice(parts, index))
            near = list(islice(parts, 2))
        if not near and index:
            raise trial.error(f"none of its {passed} objects has the index {index}")
        if not near:
            return None
        rest = chain(near[1:], parts)
        return _Found(near[0].object_in(trial), near[0], len(near) > 1, rest, trial.format)

    def key(found: _Found | None) -> Hashable:
        return found and (kind.key(found.item), found.has_next)

    def describe(found: _Found | None) -> str:
        if found is None:
            return "no object"
        return "several objects" if found.has_next and not index else kind.describe(found.item)

    return settled(document, read, key, describe)


def _parts(document: Document) -> Iterable[Excerpt]:
    declared = _declared_format(document)
    if not document.container:
        document.found_format = declared.name if declared else plain.format_of(document)
    reader = format_named(document.container or document.format or "table").reader
    parts: Iterable[Excerpt] = imported(f"readers.{reader}")(document)
    return parts


def format_of(document: Document) -> str | None:
    """The name of the format, if that is not in doubt."""
    with suppress(SeveralReadings):
        declared = _declared_format(document)
        return declared.name if declared else plain.format_of(document)
    return None


def _declared_format(document: Document) -> Format | None:
    """The one that the user names, or else that of the file's signature, or of its suffix."""
    kind = document.kind.held_as
    if name := document.container or document.options.get("format"):
        found: Format | None = format_named(name)
    else:
        start = next(document.file.blocks(), "")[: 1 << 16] + "\n"
        signed = (each for each in FORMATS if each.signature and re.match(each.signature, start))
        found = next(signed, _with_suffix(document.file.suffix))
    if found and kind not in found.holds.split():
        what = found.title or f"in the format {found.name}"
        raise document.error(f"it is {what}, from which no {kind} can be read")
    return found


def _with_suffix(suffix: str) -> Format | None:
    return next((each for each in FORMATS if each.reader and suffix in each.suffixes.split()), None)


def _check(options: Reading, kind: Kind) -> None:
    choices: dict[str, Any] = {
        "format": formats_holding(kind.held_as),
        "decimal": [".", ","],
        "repeats": ["merge", "keep"],
    }
    for name in "header", "split", "undirected", "comments", "exact_labels":
        choices[name] = [True, False]
    for name, value in options.items():
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name in choices and value is not None and value not in choices[name]:
            raise InputError(f"{name} must be one of {choices[name]}, not {shown(value)}")
    if options.get("index") is not None:
        whole_number("index", options.get("index"), least=0)
    if not isinstance(options.get("columns") or (), list | tuple):
        raise InputError("columns must be a list of numbers from 1, or of names")
    if not isinstance(options.get("attributes") or "", str | list | tuple):
        raise InputError("attributes must be names, in a list or with commas between them")
