"""A list for the algebra system GAP."""

from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np

from satenum.formats.writer import Writer
from satenum.model.layout import EdgeLayout, StructureLayout
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Gap(Writer):
    """`Read` sets the list `objects`. Points count from 1, and a design is a record of DESIGN."""

    header = b"objects := [\n"

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        return "".join(self._text(s) + ",\n" for s in self.each(batch, deadline)).encode()

    def _text(self, solution: Any) -> str:
        if "blocks" in self.fields:
            blocks = sorted([point + 1 for point in block] for block in solution.blocks)
            return f"rec(isBlockDesign := true, v := {len(solution.matrix)}, blocks := {blocks})"
        if isinstance(self.layout, EdgeLayout):
            numbered = self.layout.labels == tuple(range(len(self.layout.labels)))
            name: Callable[[Any], str] = (lambda v: str(v + 1)) if numbered else _gap_label
            edges = ([name(a), name(b), *map(_gap_label, key)] for a, b, *key in solution.edges)
            return "[" + ", ".join("[" + ", ".join(edge) + "]" for edge in edges) + "]"
        if "sets" in self.fields:
            return str(sorted([point + 1 for point in subset] for subset in solution.sets))
        if "words" in self.fields:
            return str(list(map(list, solution.words)))
        if isinstance(self.layout, StructureLayout):
            kinds, tables = self.layout.signature.tables, solution.tables
            values = (np.add(tables[t.name], t.result >= 0).tolist() for t in kinds)
            fields = (f"({_gap_label(t.name)}) := {v}" for t, v in zip(kinds, values, strict=True))
            return f"rec({', '.join(fields)})"
        if {"table", "tables"} & {*self.fields}:
            return str((solution.table + 1).tolist())
        return str(np.reshape(solution.cells, getattr(self.layout, "shape", -1)).tolist())

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        file.write(b"];\n")


def _gap_label(label: object) -> str:
    if type(label) is int:
        return str(label)
    text = str(label).encode(errors="backslashreplace")
    return (
        '"'
        + "".join(chr(b) if 32 <= b < 127 and b not in b'"\\' else f"\\{b:03o}" for b in text)
        + '"'
    )
