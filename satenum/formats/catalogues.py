"""`dedupe`: the first object of each isomorphism class in a file of many."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, groupby
from typing import Any, Unpack

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.formats import object_lines
from satenum.formats.readers import graphs, nauty
from satenum.formats.readers.attributes import without_undecided
from satenum.formats.readers.cayley import SEMILATTICE
from satenum.formats.readers.designs import DESIGN
from satenum.formats.readers.document import Document, Reading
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


Seen = dict[bytes, bytes | None]
"""The certificate of each class so far. Where the user has not said whether some attributes count,
it leaves those out, and its value is the certificate with them."""

First = tuple[Line | None, Any]
"""The first object of a class: its line if it has one to itself, and the object if it was built."""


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
        seen, deadline = Seen(), Deadline(limit)
        with opened(path, options, wanted, expects_several=True) as document:
            yield from ["objects := ["] * (output_format == "gap")
            try:
                firsts = _firsts_in_bulk if _is_in_nautys_codes(document) else _firsts
                for line, item in firsts(document, seen, deadline):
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


def _firsts(document: Document, seen: Seen, deadline: Deadline) -> Iterator[First]:
    counted, undecided = set[str](), set[str]()
    for item, part in every_object(document):
        certificate, with_undecided = _certificates(document, item, deadline)
        if with_undecided is not None:
            counted |= item.counted
            undecided |= item.undecided
        if certificate not in seen:
            seen[certificate] = with_undecided
            yield part.own_line, item
        elif seen[certificate] != with_undecided:
            raise document.error(attributes_in_doubt(counted, undecided))


def _certificates(document: Document, item: Any, deadline: Deadline) -> tuple[bytes, bytes | None]:
    """An item of `Seen`."""
    deadline.check()
    if document.kind.name == "design":
        return incidence_graph(item.matrix > 0).certificate(deadline), None
    if document.kind.name == "table":
        order = np.uint8(1) * (item.table == np.arange(len(item.table)))
        return certificates(order[None], deadline)[0], None
    certificate = graphs.as_marked(without_undecided(item)).certificate(deadline)
    in_full = graphs.as_marked(item.graph).certificate(deadline) if item.undecided else None
    return certificate, in_full


def _is_in_nautys_codes(document: Document) -> bool:
    """Whether it is in graph6, sparse6 or digraph6, whose lines can be read many at a time."""
    if document.container or document.options.get("undirected") or document.kind.held_as != "graph":
        return False
    is_code = format_of(document) in ("graph6", "sparse6", "digraph6")
    return is_code and bool(document.head)


def _firsts_in_bulk(document: Document, seen: Seen, deadline: Deadline) -> Iterator[First]:
    document.file.is_stream, before = True, ""
    for first, texts in document.file.runs_of_lines():
        for number, text, certificate in zip(count(first), texts, _in_bulk(texts, deadline)):
            item, line = None, None
            if certificate is None:
                if not text.strip():
                    continue
                # A line of incremental sparse6 tells how it differs from the one before.
                lines = [Line(number - 1, before), Line(number, text)][not before :]
                *_, part = nauty.codes(document.part(lines))
                item, line = object_of(document, part), part.own_line
                certificate = _certificates(document, item, deadline)[0]
                text = line.text if line else text
            before = text
            if certificate not in seen:
                seen[certificate] = None
                yield line or Line(number, text), item


def _in_bulk(texts: list[str], deadline: Deadline) -> Sequence[bytes | None]:
    """The certificate of each line, or None for one that must be read alone.

    Lines that are equally long mostly have graphs of one size, and then make one array.
    """
    if len(set(map(len, texts))) > 1:
        found = dict[str, bytes | None]()
        for _, group in groupby(sorted(set(texts), key=len), len):
            alike = list(group)
            found.update(zip(alike, _in_bulk(alike, deadline), strict=True))
        return [found[text] for text in texts]
    with suppress(InputError):  # The line is then read alone, and the error names it.
        if (matrices := graph6.decode_many(texts, MAX_VERTICES)) is not None:
            return certificates(matrices, deadline)
    return [None] * len(texts)
