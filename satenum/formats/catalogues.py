"""`dedupe`: the first object of each isomorphism class in a file of many."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice
from typing import Any, NamedTuple, Unpack

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.formats import object_lines
from satenum.formats.readers import graphs, nauty
from satenum.formats.readers.attributes import without_undecided
from satenum.formats.readers.cayley import SEMILATTICE
from satenum.formats.readers.designs import DESIGN
from satenum.formats.readers.document import Document, Excerpt, Reading
from satenum.formats.readers.file import Line
from satenum.formats.readers.reading import every_object, format_of, object_of, opened
from satenum.groups.graphs import graph6
from satenum.groups.graphs.automorphisms import certificates
from satenum.groups.graphs.incidence import incidence_graph
from satenum.objects.relation import attributes_in_doubt
from satenum.support.deadline import Deadline, OutOfTime, seconds
from satenum.support.errors import Incomplete, InputError
from satenum.support.parameters import one_of

KINDS = {
    "design": DESIGN,
    "graph": graphs.GRAPH,
    "relation": graphs.RELATION,
    "semilattice": SEMILATTICE,
}
CHUNK_CHARACTERS = 1 << 17  # of the lines of graph6 that are handled at once


class _Entry(NamedTuple):
    certificate: bytes
    own_line: Line | None
    item: Any = None  # the object, unless it was read in bulk
    # The certificate with the attributes of which the user has not said whether they count.
    with_undecided: bytes | None = None


def dedupe(
    kind: str,
    path: Any,
    *,
    output_format: str | None = None,
    time_limit: float | None = None,
    **options: Unpack[Reading],
) -> Iterator[str]:
    """A line for the first object of each class, as the file is read. Only the classes are kept.

    An object that is one line in the file comes as that line, and any other as a line of JSON.
    `output_format` gives them all in one format, as `--format` does.
    """
    wanted, limit = KINDS[one_of(tuple(KINDS)).check("kind", kind)], seconds(time_limit)
    if options.get("index") is not None:
        raise InputError("dedupe reads every object, so it takes no index")
    write = object_lines.writer("jsonl" if output_format is None else output_format, wanted.held_as)

    def lazily() -> Iterator[str]:
        seen, deadline = dict[bytes, bytes | None](), Deadline(limit)
        with opened(path, options, wanted, expects_several=True) as document:
            yield from ["objects := ["] * (output_format == "gap")
            try:
                for _, line, item, _ in _firsts(document, seen, deadline):
                    if line and output_format is None:
                        yield line.text.strip()
                    else:
                        yield write(
                            item or object_of(document, nauty.code_part(line or Line(0, "")))
                        )
            except OutOfTime as stop:
                raise Incomplete(len(seen), deadline.cause(stop)) from None
            yield from ["];"] * (output_format == "gap")

    return lazily()


def _firsts(
    document: Document, seen: dict[bytes, bytes | None], deadline: Deadline
) -> Iterator[_Entry]:
    counted, undecided = set[str](), set[str]()
    if _is_dense_code(document):
        entries = _in_bulk(document, deadline)
    else:
        entries = (_entry(document, *each, deadline) for each in every_object(document))
    for entry in entries:
        if entry.with_undecided is not None:
            counted |= entry.item.counted
            undecided |= entry.item.undecided
        if entry.certificate not in seen:
            seen[entry.certificate] = entry.with_undecided
            yield entry
        elif seen[entry.certificate] != entry.with_undecided:
            raise document.error(attributes_in_doubt(counted, undecided))


def _entry(document: Document, item: Any, part: Excerpt, deadline: Deadline) -> _Entry:
    deadline.check()
    if document.kind.name == "design":
        return _Entry(incidence_graph(item.matrix > 0).certificate(deadline), part.own_line, item)
    if document.kind.name == "table":
        order = np.uint8(1) * (item.table == np.arange(len(item.table)))
        return _Entry(certificates(order[None], deadline)[0], part.own_line, item)
    certificate = graphs.as_marked(without_undecided(item)).certificate(deadline)
    in_full = graphs.as_marked(item.graph).certificate(deadline) if item.undecided else None
    return _Entry(certificate, part.own_line, item, in_full)


def _is_dense_code(document: Document) -> bool:
    """Whether it is in graph6 or digraph6, whose lines can be read many at a time."""
    if document.container or document.options.get("undirected") or document.kind.held_as != "graph":
        return False
    is_code = format_of(document) in ("graph6", "digraph6")
    return (
        is_code
        and bool(document.head)
        and not any(text[0] in ":;" or "<:" in text for text in document.head)
    )


def _in_bulk(document: Document, deadline: Deadline) -> Iterator[_Entry]:
    """Lines that are equally long mostly have graphs of one size, and then make one array."""
    size = CHUNK_CHARACTERS // max(map(len, document.head)) + 1
    document.file.is_stream, before = True, list[Line]()
    lines = document.filled()
    while chunk := list(islice(lines, size)):
        found = dict[str, bytes]()
        for _, group in groupby(sorted({text for _, text in chunk}, key=len), len):
            alike = list(group)
            directed = all(text[:1] == "&" for text in alike)
            codes = [text[1:] for text in alike] if directed else alike
            with suppress(InputError):  # Each line is then read alone, and the error names it.
                is_small = graph6.split_size(codes[0])[0] <= MAX_VERTICES
                if is_small and (matrices := graph6.decode_many(codes, directed)) is not None:
                    found.update(zip(alike, certificates(matrices, deadline), strict=True))
        for line in chunk:
            if line.text in found:
                yield _Entry(found[line.text], line)
                before = [line]
            else:
                *_, part = nauty.codes(document.part([*before, line]))
                yield _entry(document, object_of(document, part), part, deadline)
                before = list(part.lines)
