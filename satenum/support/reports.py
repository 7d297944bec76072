"""Tables for people to read."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np


class Report:
    """In Jupyter it is shown as it prints."""

    def _repr_html_(self) -> str:
        import html

        return f"<pre>{html.escape(str(self))}</pre>"


def columns(rows: Sequence[Sequence[object]], alignment: str = "") -> str:
    """`alignment` has < or > for each column. By default only the first is on the left."""
    texts = [list(map(str, column)) for column in zip(*rows, strict=True)]
    sides = alignment or "<".ljust(len(texts), ">")
    padded = (
        map(str.ljust if side == "<" else str.rjust, own, repeat(max(map(len, own))))
        for side, own in zip(sides, texts, strict=False)
    )
    return "\n".join(map("  ".join, zip(*padded, strict=True)))


def table_text(name: str, table: Any) -> str:
    """An array of numbers with its last index along the top, and the others down the side."""
    if not (shape := np.shape(table)):
        return f"{name} = {table}"
    rows = [(name, *map(str, range(shape[-1])))]
    rows += [(",".join(map(str, at)), *map(str, table[at])) for at in np.ndindex(shape[:-1])]
    side, width = max(len(r[0]) for r in rows), max(map(len, chain("0", *(r[1:] for r in rows))))
    top, *lines = (f"{r[0]:>{side}} |" + "".join(f" {x:>{width}}" for x in r[1:]) for r in rows)
    return "\n".join([top, "-" * (side + 1) + "+" + "-" * (len(top) - side - 2), *lines])
