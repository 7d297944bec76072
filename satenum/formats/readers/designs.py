"""One design from a file."""

import re
from collections import defaultdict
from typing import Any, Unpack

from satenum.formats.readers import nested
from satenum.formats.readers.document import Document, Line, Reading
from satenum.formats.readers.matrices import matrix_in
from satenum.formats.readers.table import ID_NAME, Row, Table, whole
from satenum.objects.design import MAX_LINES, Design
from satenum.objects.plan import FORMULA

FORMATS = "matrix", "blocks", "plots", "gap", "json"
BLOCK = r"block|blk|blocks?_?(id|no)|loc(ation)?"
TREATMENT = r"treat(ment)?|trt|gen(otype)?|variety|entry|point"


def read_design(path: Any, **options: Unpack[Reading]) -> Design:
    document = Document(path, options, FORMATS)
    with document.blamed():
        if document.format in ("gap", "json") or (
            not document.format and nested.is_nested(document)
        ):
            return _from_lists(document)
        document.lines = [
            Line(n, re.sub(r"[{}\[\]()]|(?<=\w):(?=\s)", "", t)) for n, t in document.lines
        ]
        table = Table(document)
        if (
            document.format in (None, "matrix")
            and not options.get("columns")
            and (matrix := matrix_in(table, 1))
        ):
            return Design(matrix.entries, matrix.labels)
        if document.format == "matrix" or not table.rows:
            raise document.error("it holds no 0/1 matrix" if table.rows else "it has no blocks")
        return Design.from_blocks(_blocks(table))


def _blocks(table: Table) -> list[list[Any]]:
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


def _plot_columns(table: Table) -> list[int] | None:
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


def _has_names(table: Table) -> bool:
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
        return (
            Design(value["matrix"])
            if "matrix" in value
            else Design.from_blocks(value.get("blocks", ""))
        )
    points = range(0)
    if value is None:
        starts = list(re.finditer(r"\bblocks\s*:=|BlockDesign\s*\(\s*[0-9]+\s*,", text))
        start = document.one_of(starts, "designs").end() if starts else max(text.find("["), 0)
        sizes = re.findall(r"(?:\bv\s*:=|BlockDesign\s*\()\s*([0-9]{1,99})", text)
        if sizes and len(sizes) == len(starts):
            points = range(
                1, min(int(sizes[document.options.get("index") or 0]), MAX_LINES + 1) + 1
            )
        value = nested.gap_rows(document, text[start:])
    rows = [row for row in value if isinstance(row, list)] if isinstance(value, list) else []
    if not points and rows and all(v in (0, 1) for row in rows for v in row) and len(rows[0]) > 2:
        return Design(value)
    return Design.from_blocks(value, points)
