"""Interpretations, as Mace4 writes them and as its tools read them: a structure a line."""

import re
from typing import Any

import numpy as np

from satenum.engines.problem import Problem
from satenum.formats.readers.mace4_terms import ORDINARY, SPECIAL
from satenum.formats.writer import Writer, refusal
from satenum.model.layout import StructureLayout
from satenum.objects.bulk import stacked
from satenum.support import lines
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Mace4(Writer):
    """A plain table is written as the function `*`, and a plain square matrix as the relation R."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        blank = np.zeros((1, self.layout.size), dtype=np.uint8)
        if isinstance(self.layout, StructureLayout):
            signature = self.layout.signature
            sizes = signature.sizes
            kinds = ["relation" if table.result < 0 else "function" for table in signature.tables]
        elif {"table", "matrix", "tables"} & {*self.fields} and "blocks" not in self.fields:
            shapes = [table.shape[1:] for table in self._tables(blank).values()]
            values = getattr(self.layout, "shape", ())[-1:] if self.layout.one_hot else ()
            if values and list(getattr(self.layout, "values", ())) != list(range(values[0])):
                raise refusal("mace4", "numbers other than 0, 1, 2, ...")
            sizes = tuple({*values, *(size for shape in shapes for size in shape)})
            kinds = ["relation" if "matrix" in self.fields else "function"] * len(shapes)
        else:
            sizes = ()
        if len(sizes) != 1:
            raise refusal("mace4", "anything but operations and relations on one set")
        self._start = f"interpretation({sizes[0]}, [], ["
        self._heads = [
            f"{kind}({_symbol(name)}{_places(table.ndim - 1)}, "
            for kind, (name, table) in zip(kinds, self._tables(blank).items(), strict=True)
        ]

    def _tables(self, batch: Batch) -> dict[str, Any]:
        if "tables" in self.fields:
            return dict(stacked(self.example, "tables", batch))
        name, field = ("R", "matrix") if "matrix" in self.fields else ("*", "table")
        return {name: stacked(self.example, field, batch)}

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        parts: list[str | lines.Field] = []
        for head, table in zip(self._heads, self._tables(batch).values(), strict=True):
            parts += ", ", head + "[", lines.rows(table, ",", ","), "])"
        return lines.joined(len(batch), [self._start, *parts[1:], "]).\n"])


def _symbol(name: str) -> str:
    if re.fullmatch(f'{ORDINARY}|{SPECIAL}|"[^"]*"', name) and not name.isdigit():
        return name
    if '"' in name:
        raise refusal("mace4", "a name with a double quote in it")
    return f'"{name}"'


def _places(arity: int) -> str:
    return f"({','.join('_' * arity)})" if arity else ""
