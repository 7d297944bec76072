"""Text that declares no format: what its lines are like, and where its objects end."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby, islice

from satenum.formats import imported
from satenum.formats.readers.document import Document, Excerpt, SeveralReadings, leading
from satenum.formats.readers.file import MAX_BYTES, Line, too_large
from satenum.formats.readers.table import is_comment
from satenum.support.errors import InputError

RULE = re.compile(r"\s*(?:-{3,}|={3,}|\*{3,})[\s,;]*")
CAPTION = re.compile(r"\D{0,60}([0-9]{1,9})\W{0,9}")  # such as "Design 2:", or just "2"
BLANK = re.compile(r"[\s,;]*")

# A bracket, perhaps after a name that is given to it, or a line of NetworkX that ends in braces.
NESTED = re.compile(
    r"(?:return |\w+ ?:?= ?|\w+ ?: ?)?(?:rec |[A-Za-z][\w.]*)?[\[({]"
    r"|\S+\s\S+\s\{(?:'.*)?\}$"
)
# A name such as f(x) or [1], after which a row of a table goes on.
NAME_WITH_BRACKETS = re.compile(r"[\w.]*[\[(][^][(){},\s]*[])][\s,;|]+[^\s,;(\[]")


def format_of(document: Document) -> str | None:
    """The format whose shape all of the first lines have. None is a plain table."""
    kind = document.kind.held_as
    shapes = {
        "graph": ["nauty.shape_of", "own_lines.shape_of", "graph_lists.shape_of"],
        "points": ["triangle.shape_of"],
    }.get(kind, ["own_lines.shape_of"])
    found = (imported(f"readers.{shape}")(document) for shape in shapes) if document.head else ()
    return next(filter(None, found), None)


def is_nested(document: Document) -> bool:
    first = next((text for text in document.head if not re.match("#|```", text)), "")
    return bool(NESTED.match(first)) and not NAME_WITH_BRACKETS.match(first)


def tables(document: Document) -> Iterator[Excerpt]:
    """The reader of every format that is a plain table."""
    if (
        not document.container
        and document.format not in ("arrows", "adjlist")
        and is_nested(document)
    ):
        yield from imported("readers.nested.printed")(document)
    elif is_boundary := _boundary(document):
        yield from _stretches(document, is_boundary())
    elif document.options.get("split") and (n := _size_of_stacked_matrices(document)):
        rows = (line for line in document.filled() if not is_comment(line.text))
        yield from (
            Excerpt(own, document.kind.from_table) for own in iter(lambda: [*islice(rows, n)], [])
        )
    elif document.head:
        yield Excerpt(document.every_line, document.kind.from_table)


def _size_of_stacked_matrices(document: Document) -> int:
    """Adjacency matrices need nothing between them, since each has as many rows as columns."""
    rows = [re.sub(r"[\s,;]", "", text) for text in document.head if not is_comment(text)]
    fits = document.kind.held_as == "graph" and all(re.fullmatch("[01]{3,}", row) for row in rows)
    return len(rows[0]) if rows and fits else 0


Boundary = Callable[[], Callable[[Line], bool]]
"""Makes a test, to be given each line in turn, for whether the line lies between two objects."""


def _boundary(document: Document) -> Boundary | None:
    """Objects may be set apart by rules, by numbered captions, or by blank lines.

    All three also occur within one table. So they are taken for boundaries only if the stretches
    between them are evidently objects. If there is a sign for either reading, the user is asked.
    """
    if (said := document.options.get("split")) is False:
        return None
    candidates: list[tuple[str, Boundary]] = [
        ("rules", lambda: lambda line: bool(RULE.fullmatch(line.text))),
        ("numbered captions", _captions),
        ("blank lines", lambda: lambda line: bool(BLANK.fullmatch(line.text))),
    ]
    early = document.part(list(leading(document.every_line, MAX_BYTES // 4)))
    for name, boundary in candidates:
        first = list(islice(_stretches(early, boundary()), 3))
        if len(first) < 2:
            continue
        sizes = [len(_rows(list(part.lines))) for part in first]
        if said or (name == "rules" and sizes[0] > 2):
            return boundary
        if name == "rules" and max(sizes) > 1:  # The first rule may underline a header.
            is_in_doubt = True
        elif min(sizes) < 2:
            continue
        else:
            try:
                objects = [part.object_in(document.under({})) for part in first[:2]]
            except (InputError, SeveralReadings):
                is_in_doubt = document.expects_several
            else:
                if all(map(document.kind.is_complete, objects)):
                    return boundary
                is_in_doubt = document.expects_several or document.kind.overlap(*objects)
        if is_in_doubt:
            cause, line = f"its {name} may separate several objects", next(iter(first[1].lines))
            if document.expects_several or name == "rules":
                document.doubt(cause, line.number, [{"split": True}, {"split": False}])
            document.doubt(cause, line.number, [{"split": False}], [{"split": True}])
    return None


def _captions() -> Callable[[Line], bool]:
    """The first line must be a caption, and each later one is the same with the next number."""
    expected: list[str | None] = []

    def is_caption(line: Line) -> bool:
        text = line.text.strip()
        if not text or (expected and text != expected[0]):
            return False
        if match := CAPTION.fullmatch(text):
            expected[:] = [text[: match.start(1)] + str(int(match[1]) + 1) + text[match.end(1) :]]
        elif not is_comment(text):
            expected[:] = [None]
        return bool(match)

    return is_caption


def _stretches(document: Document, is_boundary: Callable[[Line], bool]) -> Iterator[Excerpt]:
    """A stretch that has only comments or a title in words is passed over."""
    for is_between, stretch in groupby(document.every_line, is_boundary):
        lines, size = [], 0
        for line in () if is_between else stretch:
            lines.append(line)
            if (size := size + len(line.text) + 1) > MAX_BYTES:
                raise too_large(f"{document.file.name}: one object")
        rows = _rows(lines)
        if len(rows) > 1 or (rows and not re.search("[A-Za-z]{4}", rows[0].text)):
            yield Excerpt(lines, document.kind.from_table)


def _rows(lines: list[Line]) -> list[Line]:
    return [line for line in lines if not BLANK.fullmatch(line.text) and not is_comment(line.text)]
