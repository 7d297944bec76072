"""Tables for people to read."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np


class Report:
    """In Jupyter it is shown as it prints."""

    def _repr_html_(self) -> str:
        import html

        return f"<pre>{html.escape(str(self))}</pre>"


def columns(rows: Sequence[Sequence[object]], alignment: str = "") -> str:
    """`alignment` has < or > for each column. By default only the first is on the left."""
    texts = [[str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = alignment or "<".ljust(len(widths), ">")
    return "\n".join("  ".join(map("{:{}{}}".format, row, sides, widths)) for row in texts)


def table_text(name: str, table: Any) -> str:
    """An array of numbers with its last index along the top, and the others down the side."""
    if not (shape := np.shape(table)):
        return f"{name} = {table}"
    rows = [(name, *map(str, range(shape[-1])))]
    rows += [(",".join(map(str, at)), *map(str, table[at])) for at in np.ndindex(shape[:-1])]
    side, width = max(len(r[0]) for r in rows), max(map(len, chain("0", *(r[1:] for r in rows))))
    top, *lines = (f"{r[0]:>{side}} |" + "".join(f" {x:>{width}}" for x in r[1:]) for r in rows)
    return "\n".join([top, "-" * (side + 1) + "+" + "-" * (len(top) - side - 2), *lines])
