"""One design from a file."""

import re
import warnings
from collections import defaultdict
from typing import Any, Unpack

from satenum.formats.readers import nested
from satenum.formats.readers.document import Document, Line, Reading
from satenum.formats.readers.matrices import matrix_in
from satenum.formats.readers.matrix_market import read_matrix
from satenum.formats.readers.parts import one_object
from satenum.formats.readers.table import ID_NAME, Row, TextTable, whole
from satenum.objects.design import MAX_LINES, Design
from satenum.objects.trial_plan import FORMULA
from satenum.support.process import without_garbage_collection

BLOCK = r"block|blk|blocks?_?(id|no)|loc(ation)?"
TREATMENT = r"treat(ment)?|trt|gen(otype)?|variety|entry|point"


@without_garbage_collection()
def read_design(path: Any, **options: Unpack[Reading]) -> Design:
    """The `Design` in a file, which may hold a matrix, a list of blocks or a table of plots."""
    document = Document(path, options, "design")
    document.format = document.announced_format()
    return design_in(one_object(document, "design", document.format, are_designs))


def are_designs(stretches: list[Document]) -> bool | None:
    """Blank lines may also set off the parallel classes of one design, or any of its blocks."""
    designs = list(map(design_in, stretches))
    if all(design.parameters for design in designs):
        return True
    shapes = {(frozenset(design.labels), len(design.blocks)) for design in designs}
    return None if len(shapes) == 1 and designs[0].matrix.sum(axis=1).min() > 1 else False


def design_in(document: Document) -> Design:
    kind = document.format
    with document.blamed():
        if kind == "xml":
            return _from_xml(document)
        if kind == "mtx":
            return Design([list(map(whole, row)) for row in read_matrix(document).rows(document)])
        if kind in ("gap", "json") or (kind in (None, "text") and nested.is_nested(document)):
            return _from_lists(document)
        # Only a table of plots can have more rows than there may be points or blocks.
        if len(document.lines) > MAX_LINES + 100 and kind != "plots":
            with warnings.catch_warnings(action="ignore"):
                _from_table(document.part(document.lines[: MAX_LINES + 100]))
        return _from_table(document)


def _from_table(document: Document) -> Design:
    if not re.search(r"(?i)\bblock\W.*\btreatment\b", document.text[:1000]):  # whose names stay
        document.lines = [
            Line(n, re.sub(r"[{}\[\]()]|(?<=\w):(?=\s)", "", t)) for n, t in document.lines
        ]
    table = TextTable(document)
    may_be_matrix = document.format in (None, "matrix") and not document.options.get("columns")
    if may_be_matrix and (matrix := matrix_in(table, 1)):
        return Design(matrix.entries, matrix.labels)
    if document.format == "matrix" or not table.rows:
        raise document.error("it holds no 0/1 matrix" if table.rows else "it has no blocks")
    points = _take_size_line(table)
    return Design.from_blocks(_blocks(table), points)


def _take_size_line(table: TextTable) -> range:
    """If the first row is v and b or the like, removes it and returns the points it implies."""
    (line, first), *rows = table.rows
    said, sizes = table.document.options.get("header"), list(map(whole, first))
    if said is False or None in sizes or len(sizes) > 5 or not 2 < len(rows) <= MAX_LINES:
        return range(0)
    points = {whole(field) for row in rows for field in row.fields}
    v, b, k = len(points), len(rows), table.width
    stated = sizes[0] or 0
    if None in points or not v <= stated <= MAX_LINES:
        return range(0)
    r, lam = b * k / v, b * k * (k - 1) / max(v * (v - 1), 1)
    forms = [[stated, b], [stated, b, k], [v, k, lam], [v, b, r, k, lam], [v], [b], [b, k], [b, v]]
    numbered = range(stated) if 0 in points else range(1, stated + 1)
    if sizes not in forms or any(len(row.fields) != k for row in rows):
        return range(0)
    if not said:
        if len(set(sizes)) == len(sizes) == k and points.issuperset(sizes):
            raise table.document.error(
                "this may be the size of the design; say --header or --no-header", line
            )
        table.document.note(
            "taken as the size of the design; --no-header reads it as a block", line
        )
    table.rows, table.header = rows, ["?"] * k
    return numbered if sizes in forms[:2] and points <= set(numbered) else range(0)


def _from_xml(document: Document) -> Design:
    """A `block_design` in the external representation of DesignTheory.org."""
    from xml.etree import ElementTree

    text = re.sub(r"(</?)\w+:", r"\1", document.text).partition("</block_design>")
    try:
        root = ElementTree.fromstring("".join(text[:2]))
        blocks = [[int(z.text or "") for z in block] for block in root.iterfind("blocks/block")]
        v, b = int(root.attrib["v"]), int(root.get("b", len(blocks)))
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise document.error(
            f"not a valid block_design: {error}", document.lines[0].number
        ) from None
    if b != len(blocks) or not all(0 <= point < v for block in blocks for point in block):
        raise document.error(
            f"expected {b} blocks of points from 0 to {v - 1}", document.lines[0].number
        )
    return Design.from_blocks(blocks, range(min(v, MAX_LINES + 1)))


def _from_record(document: Document, record: dict[str, Any]) -> Design:
    nested.refuse_keys(document, record, "multiplicities base_blocks baseBlocks starter")
    if "matrix" in record:
        design = Design(record["matrix"])
    else:
        design = Design.from_blocks(blocks := record.get("blocks", record.get("sets", "")))
        points = next((record[key] for key in ("points", "treatments", "v") if key in record), None)
        if type(points) is int and points != len(design.labels):
            first = 0 if 0 in design.labels else 1
            points = range(first, first + min(points, MAX_LINES + 1))
        if points is not None and type(points) is not int:
            design = Design.from_blocks(blocks, points)
            if len(design.labels) > len(set(points)):
                raise document.error("its blocks have points that its key 'points' or 'v' does not")
    for key, size in zip("vb", design.matrix.shape, strict=True):
        if record.get(key, size) != size:
            raise document.error(f"its key {key!r} is not {size}, as its blocks say")
    return design


def _blocks(table: TextTable) -> list[list[Any]]:
    def is_header(row: Row) -> bool:
        return bool(
            re.fullmatch(BLOCK, row.fields[0], re.I)
            or any(re.fullmatch(TREATMENT, f, re.I) for f in row.fields)
        ) and table.is_foreign(row)

    document, named = table.document, any(map(is_header, table.rows[:4]))
    table.take_header(lambda row: named or table.heads_labels(row), quiet=named)
    chosen, plots = table.chosen(), _plot_columns(table)
    if document.format == "plots" or (plots and not document.format and len(chosen or "..") == 2):
        table.select((chosen or plots or [0, 1])[:2])
        table.refuse_doubtful_header()
        names = table.column(0)
        blocks: dict[str, list[Any]] = defaultdict(list)
        table.select([1])
        for name, row in zip(names, table.labels(), strict=True):
            blocks[name] += (
                re.sub("^'" + FORMULA, "", f) if isinstance(f, str) else f for f in row.fields
            )
        return list(blocks.values())
    if chosen:
        table.select(chosen)
    elif _has_names(table):
        table.rows = [Row(line, fields[1:]) for line, fields in table.rows]
    table.refuse_doubtful_header()
    if (
        len(table.rows) > 1
        and all(len(row.fields) == 1 and len(row.fields[0]) > 1 for row in table.rows)
        and not document.format
    ):
        raise document.error("separate the points of a block, or say --input-format blocks")
    return [row.fields for row in table.labels()]


def _plot_columns(table: TextTable) -> list[int] | None:
    """In a field trial, a block's name comes in several rows, and is no treatment's."""
    named = table.named(BLOCK, TREATMENT)
    block, treatment = map(table.column, named or [0, 1])
    if not treatment or 2 * len(set(block)) > len(block):
        return None
    measured = any(
        re.search("[0-9][.,][0-9]", f) and whole(f) is None
        for row in table.rows
        for f in row.fields[2:]
    )
    if named or measured or (table.width == 2 and set(block).isdisjoint(treatment)):
        if not named:
            table.document.note(
                "taken as a plot a line, with block and treatment first; see --input-format"
            )
        return named or [0, 1]
    return None


def _has_names(table: TextTable) -> bool:
    """Whether the first column names the blocks. In a cyclic design it only looks as if it did."""
    rows = [[str(whole(field) or field) for field in row.fields] for row in table.rows]
    first, rest = [row[0] for row in rows], [field for row in rows for field in row[1:]]
    if len(set(first)) < len(first) or len(first) < 3:
        return False
    if (
        table.header
        and ID_NAME.fullmatch(table.column_names()[0])
        and table.header[0].lower() != "point"
    ):
        return True
    clash = table.is_numbering(0) and any(row[0] in row[1:] for row in rows)
    if named := clash or (
        set(first).isdisjoint(rest) and table.width > 2 and len(rest) >= 2 * len(set(rest))
    ):
        table.document.note("its first column is taken as the blocks' names; see --columns")
    return named


def _from_lists(document: Document) -> Design:
    """Our own lines, lists of blocks or of rows, and records of GAP's DESIGN."""
    value, text = nested.json_value(document), nested.code_of(document)
    if isinstance(value, dict):
        return _from_record(document, value)
    points = range(0)
    if value is None:
        text = next(iter(nested.gap_designs(document)), text)
        if size := re.match("v := ([0-9]+)", text):
            points = range(1, min(int(size[1]), MAX_LINES + 1) + 1)
        value = nested.gap_rows(document, text[max(text.find("["), 0) :])
    rows = [row for row in value if isinstance(row, list)] if isinstance(value, list) else []
    if not points and rows and all(v in (0, 1) for row in rows for v in row) and len(rows[0]) > 2:
        return Design(value)
    return Design.from_blocks(value, points)
