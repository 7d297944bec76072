"""0/1 matrices as text."""

import re

from satenum.errors import InputError
from satenum.formats.table import Row


def zero_one_rows(rows: list[Row], name: str) -> list[list[int]] | None:
    """The matrix, with or without separators, or None if the rows are something else."""
    texts = [
        [re.sub(r"^([01])\.0*(e[-+]0+)?$", r"\1", str(field)) for field in row.fields]
        for row in rows
    ]
    if not all(re.fullmatch("[01]+", field) for row in texts for field in row):
        return None
    if any(len(row) > 1 and len(field) > 1 for row in texts for field in row):
        return None
    matrix = [list(map(int, "".join(row))) for row in texts]
    for row, entries in zip(rows, matrix, strict=True):
        if len(entries) != len(matrix[0]):
            raise InputError(
                f"{name} line {row.line}: {len(entries)} entries, but the first row of the "
                f"matrix has {len(matrix[0])}"
            )
    return matrix
