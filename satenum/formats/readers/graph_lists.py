"""Graphs as lists of neighbours, and edges with an arrow or a dash between two names."""

import re
from itertools import islice, pairwise

from satenum.formats.readers.document import HEAD_LINES, Document, one_object
from satenum.formats.readers.file import Line
from satenum.formats.readers.graph_formats import vertex_number
from satenum.formats.readers.listed import Listed
from satenum.formats.readers.table import is_comment
from satenum.groups.graphs.graph import check_size
from satenum.support.errors import InputError

ARROW = re.compile(
    r"\s*(<-+>|-+>|<-+|--+|=>|[→←↔\N{EN DASH}\N{EM DASH}]|(?<=\s)-(?=\s)|(?<=^\w)-(?=\w$))\s*"
)
_WITH_COLON = re.compile(r"\s*([^\s:,;]+)\s*:(?=\s|$|[0-9])([^:]*)")


def _body(document: Document) -> list[Line]:
    """A # with no space after it may also begin the name of a vertex."""

    def is_data(line: Line) -> bool:
        if line.text.lstrip()[0] not in "#%" or is_comment(line.text):
            return not is_comment(line.text)
        could_be_data = ARROW.search(line.text) or _WITH_COLON.fullmatch(line.text)
        cause = "its # may start a comment, or belong to a label"
        return bool(could_be_data) and not document.choice("comments", cause, line.number)

    return list(filter(is_data, document.lines))


def kind_of_list(document: Document) -> str | None:
    """Whether the lines of a plain text, below any title, have colons or arrows."""
    texts = [text for text in document.head if not is_comment(text)]
    if not (later := texts[min(len(texts) // 2, 3) :]):
        return None
    are_times = all(re.search(r"\d:\d\d\b", text) for text in later)
    if all(map(_WITH_COLON.fullmatch, later)) and not are_times:
        return "adjlist"
    if all(re.fullmatch(r"\w+-\w+", text) for text in later):
        return "arrows"
    arrows = sum(bool(ARROW.search(re.sub(r'"[^"]*"', "q", text))) for text in later)
    columns = all(re.search(r"\w\s*[,;\t]\s*\w", text) for text in later)
    return "arrows" if 2 * arrows > len(later) and not columns else None


def arrows(document: Document) -> Listed:
    """A line is a name, or a chain of names."""
    vertices, edges, directions = list[str](), [], set()
    for line, text in _body(document):
        text = text.strip().rstrip(";,")
        parts = re.split("(-)", text) if re.fullmatch(r"\w+-\w+", text) else ARROW.split(text)
        names = [name.strip(' \t",;') for name in parts[::2]]
        if len(names) == 1 and " " in text and not vertices and document.text.count(text) == 1:
            document.note("taken as a heading", line)
            continue
        if not all(names) or any(
            re.search(r"[\[\t,;]|^\S*[0-9]\s+[-+]?[0-9]|:\s", re.sub(r"\(.*\)", "q", n))
            for n in names
        ):
            raise document.error("expected just two names with an arrow between them", line)
        vertices += names
        for (a, b), arrow in zip(pairwise(names), parts[1::2], strict=True):
            forward, back = arrow[-1] in ">→", arrow[0] in "<←"
            edges.append((b, a) if back and not forward else (a, b))
            directions.add(forward != back)
    if len(directions) > 1:
        raise document.error("it has both arrows and undirected edges")
    return Listed(list(dict.fromkeys(vertices)), edges, True in directions).with_numbers()


def adjlist(document: Document) -> Listed:
    """A vertex, perhaps a colon, and its neighbours. An edge is listed at one end or both."""
    rows, body = [], _body(document)
    with_colons = bool(body and _WITH_COLON.match(body[-1].text))
    for line, text in body:
        if match := _WITH_COLON.fullmatch(re.split(r"\s#\s", text)[0]):
            rows.append([match[1], *re.findall(r"[^\s,;\[\]{}]+", match[2])])
            if "(" in match[2]:
                raise document.error("expected neighbours alone, without brackets", line)
        elif with_colons and rows:
            raise document.error("expected a vertex, a colon and its neighbours", line)
        elif with_colons:
            document.note("taken as a heading", line)
        elif re.search(r"[][{}(),;]", text):
            raise document.error("expected a vertex and its neighbours, with spaces between", line)
        else:
            rows.append(re.split(r"\s#\s", text)[0].split())
    if len({row[0] for row in rows}) < len(rows):
        raise document.error("a vertex has two lists; put blank lines between several graphs")
    arcs = [(vertex, other) for vertex, *others in rows for other in others]
    vertices = list(dict.fromkeys(vertex for row in rows for vertex in row))
    found = Listed(vertices, [*arcs], None, has_each_row=len(rows) == len(vertices))
    return found.undirected_if_symmetric().with_numbers()


def shape_of(document: Document) -> str | None:
    """METIS has no signature, but its counts and its symmetry leave little room for chance."""
    first = next((text for text in document.head if not text.startswith("%")), "")
    sizes = re.fullmatch(r"([0-9]{1,9})\s+[1-9][0-9]{0,8}(\s+[01]{1,3}(\s+[0-9])?)?", first)
    if not sizes or int(sizes[1]) < 3:
        return None
    lines = list(islice(document.every_line, int(sizes[1]) + HEAD_LINES))
    try:
        _metis(document.part(lines))
    except InputError:
        return None
    document.doubt(
        "it may be in the format of METIS, or a list of edges",
        None,
        [{"format": "metis"}, {"format": "edges"}],
    )


def _metis(document: Document) -> Listed:
    """After the sizes, line i has the neighbours of vertex i, so a blank line is a vertex too."""
    start = next((n for n, text in document.filled() if not text.lstrip().startswith("%")), 1)
    lines = [
        line
        for line in document.every_line
        if line.number >= start and not line.text.lstrip().startswith("%")
    ]
    if not lines or not re.fullmatch(
        r"[0-9]{1,9} [0-9]{1,9}( [01]{1,3}( [0-9])?)?", " ".join(sizes := lines[0].text.split())
    ):
        raise document.error("expected the numbers of vertices and edges", start)
    n, m, flags = int(sizes[0]), int(sizes[1]), "".join(sizes[2:3]).zfill(3)
    check_size(n, m)
    if any(text.strip() for _, text in lines[n + 1 :]):
        raise document.error(f"it has more lines than its {n} vertices")
    skip = int(flags[0]) + int(flags[1]) * int("".join(sizes[3:]) or 1)
    arcs = [
        (vertex, vertex_number(document, word, n, line))
        for vertex, (line, text) in enumerate(lines[1:], 1)
        for word in text.split()[skip :: 1 + int(flags[2])]
    ]
    found = Listed(list(range(1, n + 1)), arcs, None)
    rows = [text.split() for _, text in lines[1:]] if "1" in flags else []
    if skip:
        weights = [" ".join(row[:skip]) for row in (rows + [[]] * n)[:n]]
        found = found._replace(vertex_values={"weight": weights})
    if int(flags[2]):
        weights = [word for row in rows for word in row[skip + 1 :: 2]]
        found = found._replace(edge_values={"weight": weights} if len(weights) == len(arcs) else {})
    if (found := found.undirected_if_symmetric()).directed is None or len(arcs) != 2 * m:
        raise document.error(f"it must list each of its {m} edges at both ends")
    return found


metis = one_object(_metis)
