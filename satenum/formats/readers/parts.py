"""Cutting a file into its objects. The lines may be a stream, whose first ones decide how."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, islice
from typing import Any, NamedTuple

from satenum.formats import format_named, imported
from satenum.formats.readers import nested, own_lines, showg
from satenum.formats.readers.binary import MAX_BYTES, SHEET_END, too_large
from satenum.formats.readers.document import Document, Line
from satenum.formats.readers.mace4_models import from_portable
from satenum.groups.graphs.graph6 import decode, decode_sparse, split_size
from satenum.support.errors import InputError

SAMPLE = 500  # the lines that decide the format
NAUTY = re.compile(r"(?:>>\w+<<)?([&:;]?)([?-~]*)")
SEPARATOR = re.compile(rf"\s*(?:-{{3,}}|={{3,}}|\*{{3,}})[\s,;]*|{SHEET_END}")

Judge = Callable[[list[Document]], bool | None]
"""Whether the stretches between blank lines are whole objects. None means that there is doubt."""


class Excerpt(NamedTuple):
    lines: list[Line]
    parse: own_lines.Parse | None = None
    stands_alone: bool = False  # whether it is one line that means the same in another file

    def opened(self, document: Document) -> Document:
        try:
            record = self.parse and self.parse(self.lines[0].text.strip())
        except (ValueError, RecursionError) as error:
            raise document.error(str(error), self.lines[0].number) from None
        return document if self.lines is document.lines else document.part(self.lines, record)


def one_object(document: Document, kind: str, format: str | None, judge: Judge) -> Document:
    """The one that the option `index` chooses."""
    found = list(parts(document, document.every_line(), kind, format, judge, document.lines))
    chosen: Excerpt = document.one_of(found, "objects")
    return chosen.opened(document)


def is_nauty(document: Document) -> bool:
    texts = [line.text.strip() for line in document.lines[:99]]
    return bool(texts) and all(NAUTY.fullmatch(text) for text in texts) and texts[0][0] != ";"


def parts(
    document: Document,
    lines: Iterable[Line],
    kind: str,
    format: str | None,
    judge: Judge,
    whole: list[Line] | None = None,
) -> Iterator[Excerpt]:
    """`whole` is all lines of the file, if it is no stream."""
    filled = (line for line in lines if line.text.strip())
    texts = [line.text.strip() for line in document.lines[:SAMPLE]]
    on_graphs, is_own = kind in ("graph", "relation"), kind != "points" and bool(texts)
    known, head = format_named(format), document.text[: 1 << 12]
    if known.start and not (known.is_whole and whole and _has_one(document, known.start)):
        yield from _from_each_start(document, filled, known.start, keeps_head=known.is_whole)
    elif on_graphs and (format == "showg" or (not format and showg.QUIET.match(head))):
        for line, graph in showg.shown_graphs(document, filled):
            yield _parsed(line, graph)
    elif on_graphs and (format in ("graph6", "dig6") or (not format and is_nauty(document))):
        yield from _nauty_lines(document, filled)
    elif format in (None, "json") and _each_is(r'\{\s*".*\}', texts):
        yield from (Excerpt([line], None, True) for line in filled)
    elif format == "dot" and _each_is(r"(di)?graph .*\}", texts):
        for line in filled:
            yield from _records(document, [line], kind, format)
    elif is_own and format in (None, "gap") and texts[0] == "objects := [":
        gap = partial(own_lines.from_gap, kind=kind)
        yield from (
            Excerpt([line], gap) for line in islice(filled, 1, None) if line.text.strip() != "];"
        )
    elif is_own and format in (None, "text") and (parse := own_lines.as_csv(texts[0], kind)):
        yield from (Excerpt([line], parse) for line in islice(filled, 1, None))
    elif (
        is_own and format in (None, "text") and (parse := own_lines.as_text(document, kind, texts))
    ):
        every = lines if own_lines.has_empty_graphs(parse, texts) else filled
        yield from (Excerpt([line], parse, True) for line in every)
    elif format == "portable":
        text = "\n".join(line.text for line in _limited(document, filled))
        for interpretation in from_portable(document, text):
            yield Excerpt([Line(document.lines[0].number, interpretation)])
    elif not known.is_whole and _has_separators(document):
        yield from _between(document, filled, lambda line: bool(SEPARATOR.fullmatch(line.text)))
    elif not known.is_whole and _blank_lines_separate(document, judge):
        yield from _between(document, lines, lambda line: not line.text.strip(" \t,;"))
    else:
        every_line = whole if whole is not None else _limited(document, lines)
        yield from _records(document, every_line, kind, format) or [Excerpt(every_line)]


def _parsed(line: Line, record: Any, stands_alone: bool = False) -> Excerpt:
    return Excerpt([line], lambda _: record, stands_alone)


def _records(document: Document, lines: list[Line], kind: str, format: str | None) -> list[Excerpt]:
    """The objects of a format that shows only in its parsing where they end. Mostly it is empty."""
    text = document if lines is document.lines else document.part(lines)
    if (known := format_named(format)).reads_all:
        with text.blamed():
            found = imported(f"readers.{known.graph_reader}")(text)
        if not found:
            raise text.error("it holds no graph")
        return [_parsed(lines[0], graph, len(found) == len(text.lines) == 1) for graph in found]
    if kind == "points" or format not in (None, "json", "gap") or not nested.is_nested(text):
        return []
    if kind == "design" and len(designs := nested.gap_designs(text)) > 1:
        return [Excerpt([Line(lines[0].number, f"rec({each})")]) for each in designs]
    return [_parsed(lines[0], record) for record in nested.several(text, kind)]


def _each_is(pattern: str, texts: list[str]) -> bool:
    return len(texts) > 1 and all(re.fullmatch(pattern, text) for text in texts)


def _has_one(document: Document, start: str) -> bool:
    return len(re.findall(start, document.text, re.MULTILINE)) < 2


def _limited(document: Document, lines: Iterable[Line]) -> list[Line]:
    found, size = [], 0
    for line in lines:
        found.append(line)
        if (size := size + len(line.text) + 1) > MAX_BYTES:
            raise too_large(f"{document.name}: one object")
    return found


def _between(
    document: Document, lines: Iterable[Line], separates: Callable[[Line], bool]
) -> Iterator[Excerpt]:
    """A stretch that has only comments or a title in words is passed over."""
    for is_separator, stretch in groupby(lines, separates):
        found = [] if is_separator else _limited(document, stretch)
        if _data(found):
            yield Excerpt(found)


def _data(lines: list[Line]) -> list[Line]:
    found = [line for line in lines if not re.match(r"\s*(#|%|//)", line.text)]
    return (
        found if len(found) > 1 or (found and not re.search("[A-Za-z]{4}", found[0].text)) else []
    )


def _has_separators(document: Document) -> bool:
    """A line of dashes may also rule off a heading, or each row of a table."""
    if document.options.get("split") is False or not re.search(r"---|===|\*\*\*", document.text):
        return False
    stretches = _between(
        document, document.lines, lambda line: bool(SEPARATOR.fullmatch(line.text))
    )
    sizes = [len(_data(part.lines)) for part in stretches]
    return (
        sum(size > 1 for size in sizes) > 1 and (len(sizes) > 2 or sizes[0] > 2 or sizes[1] < 3)
    ) or (SHEET_END in document.text or (len(sizes) > 1 and bool(document.options.get("split"))))


def _blank_lines_separate(document: Document, judge: Judge) -> bool:
    if (said := document.options.get("split")) is not None:
        return said
    if not re.search(r"\n[ \t,;]*\n", document.text.strip()) or re.match(
        r"\s*[\[{]\s*[\[{\"]", document.text
    ):
        return False
    stretches = _between(document, document.every_line(), lambda line: not line.text.strip(" \t,;"))
    first = [document.part(part.lines) for part in islice(stretches, 3)]
    if len(first) < 2 or any(len(part.lines) < 2 for part in first):
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            verdict = judge(first)
    except InputError:
        return False
    if verdict is None:
        raise document.error(
            "its blank lines may separate several objects; say --split or --no-split",
            first[1].lines[0].number,
        )
    return verdict


def _from_each_start(
    document: Document, lines: Iterable[Line], start: str, keeps_head: bool
) -> Iterator[Excerpt]:
    """With `keeps_head`, what comes before the first start is part of the first object."""
    found: list[Line] = []
    has_started = False
    for number, text in lines:
        if "<!ENTITY" in text:
            raise document.error("XML entities are not read", number)
        for piece in re.split(f"(?={start})", text):
            if re.match(start, piece):
                if has_started:
                    yield Excerpt(found)
                    found = []
                has_started = True
            if piece and (has_started or keeps_head):
                found.append(Line(number, piece))
        if len(found) > MAX_BYTES >> 4:
            raise too_large(f"{document.name}: one object")
    if found:
        yield Excerpt(found)


def _nauty_lines(document: Document, lines: Iterable[Line]) -> Iterator[Excerpt]:
    """A line of incremental sparse6 has the edges in which a graph differs from the last."""
    latest: Line | None = None  # unless `edges` holds it already
    n, edges = -1, set[tuple[int, int]]()
    for line in lines:
        if not line.text.lstrip().startswith(";"):
            yield Excerpt([latest := line], None, True)
            continue
        try:
            if latest:
                n, pairs, _ = nauty_graph(latest.text)
                edges, latest = {(min(pair), max(pair)) for pair in pairs}, None
            if n < 0:
                raise InputError("incremental sparse6 cannot come first")
            edges = edges ^ set(decode_sparse(line.text.strip()[1:], n))
        except InputError as error:
            raise document.error(str(error), line.number) from None
        yield Excerpt([line], partial(_as_record, n, edges))


def _as_record(n: int, edges: set[tuple[int, int]], _: str) -> dict[str, Any]:
    return {"nodes": list(range(n)), "edges": sorted(edges)}


def nauty_graph(text: str) -> tuple[int, list[tuple[int, int]], str]:
    """The vertices, the edges or arcs, and the mark of the format: &, : or nothing."""
    if not (match := NAUTY.fullmatch(text.strip())) or match[1] == ";":
        raise InputError("not graph6, sparse6 or digraph6")
    if match[1] == ":":
        n, rest = split_size(match[2])
        return n, decode_sparse(rest, n), ":"
    n, pairs = decode(match[2], directed=bool(match[1]))
    return n, list(zip(*pairs.T.tolist(), strict=True)), match[1]
