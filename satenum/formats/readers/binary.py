"""Files that are no text: NumPy's arrays, workbooks and level files."""

import csv
import io
import json
import re
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from satenum.formats.readers.document import Document, Excerpt, ready
from satenum.formats.readers.file import MAX_BYTES, Line, too_large
from satenum.formats.readers.nested import own_edges
from satenum.formats.readers.plain import tables
from satenum.support.errors import InputError


def level_file(document: Document) -> Iterator[Excerpt]:
    from satenum.formats.level_reading import matrices

    return (ready({"matrix": matrix}) for matrix in matrices(document.file.path))


def array(document: Document) -> Iterator[Excerpt]:
    """A table, or a list of objects as the format npy is written."""
    data = document.file.data
    try:
        with warnings.catch_warnings(action="ignore"):
            found = np.load(io.BytesIO(data), allow_pickle=False)
        comment = re.search(rb"} # cells: (.*?) *\n", data[: 1 << 14])
        edges = [edge[:2] for edge in json.loads(comment[1])] if comment else None
        is_table = found.dtype.kind in "biufU" and found.ndim > 1 and all(found.shape[1:])
    except Exception as error:  # The library raises whatever a bad file leads it into.
        raise document.error(f"not a .npy file of numbers or text: {error!s:.100}") from None
    if edges == []:
        raise document.error("only their own family can read these cells; write them as jsonl")
    if not is_table:
        raise document.error(
            f"expected a table of numbers or text, not {found.dtype} of shape {found.shape}"
        )
    found = found.view(np.uint8) if found.dtype.kind == "b" else found
    if edges:
        for cells in found:
            chosen = [edge for edge, cell in zip(edges, cells.flat, strict=False) if cell]
            yield ready(own_edges(chosen))
    elif found.ndim == 2:
        if found.dtype.kind != "U":  # No row of numbers is a header here.
            document.options = document.options | {"header": False}
        yield from _table(document, found.astype(str).tolist())
    else:
        yield from (
            ready(each.tolist() if document.kind.name == "points" else {"matrix": each.tolist()})
            for each in found
        )


def workbook(document: Document) -> Iterator[Excerpt]:
    """Each sheet that holds anything is an object."""
    import zipfile

    import openpyxl

    data, sheets = io.BytesIO(document.file.data), []
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > MAX_BYTES:
            raise too_large(document.file.name)
        with warnings.catch_warnings(action="ignore"):
            load = partial(openpyxl.load_workbook, data, read_only=True)
            for pair in zip(load(data_only=True).worksheets, load().worksheets, strict=True):
                sheets.append(list(_stored_values(*pair)))
    except InputError:
        raise
    except Exception as error:  # The library raises whatever a bad file leads it into.
        raise document.error(f"not a valid workbook: {error!s:.100}") from None
    filled = [rows for rows in sheets if any(value is not None for row in rows for value in row)]
    for rows in filled:
        # Several sheets are the objects already, so an empty row within one separates nothing.
        yield from _table(document if len(filled) == 1 else document.under({"split": False}), rows)


def _stored_values(sheet: Any, with_formulas: Any) -> Iterator[list[Any]]:
    for each in sheet, with_formulas:
        each.reset_dimensions()
    for cells, written in zip(sheet.iter_rows(), with_formulas.iter_rows(), strict=True):
        for cell, own in zip(cells, written, strict=True):
            if own.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise InputError(
                    f"the formula in {own.coordinate} of the sheet {sheet.title} has no stored "
                    "value; open the workbook in a spreadsheet and save it again"
                )
        yield [cell.value for cell in cells]


def _table(document: Document, rows: Iterable[list[Any]]) -> Iterator[Excerpt]:
    """The rows are read as the same table in CSV would be."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [" ".join(str("" if value is None else value).split()) for value in row] for row in rows
    )
    lines = [Line(*numbered) for numbered in enumerate(text.getvalue().splitlines(), 1)]
    return tables(document.part(lines))
