"""A list for the algebra system GAP."""

from functools import cached_property
from typing import Any, BinaryIO

import numpy as np

from satenum.formats.writer import Writer
from satenum.model.layout import ChoiceLayout, EdgeLayout, StructureLayout
from satenum.objects.bulk import stacked
from satenum.support import lines
from satenum.support.arrays import Batch, NDArray
from satenum.support.deadline import Deadline


class Gap(Writer):
    """`Read` sets the list `objects`. Points count from 1, and a design is a record of DESIGN."""

    header = b"objects := [\n"

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        return lines.joined(len(batch), [*self._line(batch), ",\n"])

    def _line(self, batch: Batch) -> lines.Template:
        layout = self.layout
        if "blocks" in self.fields:
            blocks = _sorted_sets(stacked(self.example, "matrix", batch).swapaxes(1, 2))
            start = f"rec(isBlockDesign := true, v := {blocks.shape[2]}, blocks := "
            return [start, *lines.lists(blocks, first=1), ")"]
        if isinstance(layout, EdgeLayout | ChoiceLayout):
            order, words = self._items
            return ["[", lines.chosen(batch[:, order], words, ", "), "]"]
        if isinstance(layout, StructureLayout):
            tables, parts = stacked(self.example, "tables", batch), list[str | lines.Field]()
            for table in layout.signature.tables:
                values = lines.nested(tables[table.name] + (table.result >= 0))
                parts += ", ", f"({_gap_label(table.name)}) := ", *values
            return ["rec(", *parts[1:], ")"]
        if {"table", "tables"} & {*self.fields}:
            are_points = getattr(layout, "_integers", None) is None
            return lines.nested(stacked(self.example, "table", batch) + are_points)
        return lines.nested(batch.reshape(len(batch), *getattr(layout, "shape", [layout.size])))

    @cached_property
    def _items(self) -> tuple[slice | list[int], list[bytes]]:
        """The cells in the order in which their edges, sets or words are listed, and those."""
        layout = self.layout
        if isinstance(layout, ChoiceLayout):
            if layout.kind == "words":
                return slice(None), lines.encoded(str(list(word)) for word in layout.choices)
            order = sorted(range(layout.size), key=layout.choices.__getitem__)
            return order, lines.encoded(str([p + 1 for p in layout.choices[i]]) for i in order)
        assert isinstance(layout, EdgeLayout)
        numbered = layout.labels == tuple(range(len(layout.labels)))
        names = {v: str(i + 1) if numbered else _gap_label(v) for i, v in enumerate(layout.labels)}
        edges = ([names[a], names[b], *map(_gap_label, key)] for a, b, *key in layout.edges)
        return slice(None), lines.encoded(f"[{', '.join(edge)}]" for edge in edges)

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        file.write(b"];\n")


def _sorted_sets(sets: NDArray[Any]) -> NDArray[Any]:
    """Rows of 0 and 1, for each object in the order of the lists of their places."""
    if not sets.size:
        return sets
    # A list that has ended comes before one that has the next place, and that before one without.
    has_more = np.logical_or.accumulate(sets[..., ::-1], axis=2)[..., ::-1]
    keys = np.ascontiguousarray(has_more * (2 - sets), dtype=np.uint8).view(f"S{sets.shape[2]}")
    return sets[np.arange(len(sets))[:, None], np.argsort(keys[..., 0], axis=1, kind="stable")]


def _gap_label(label: object) -> str:
    if type(label) is int:
        return str(label)
    text = str(label).encode(errors="backslashreplace")
    return (
        '"'
        + "".join(chr(b) if 32 <= b < 127 and b not in b'"\\' else f"\\{b:03o}" for b in text)
        + '"'
    )
