"""Lists of objects as files. A writer turns a batch at a time into bytes."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, cast

import numpy as np

from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.errors import InputError
from satenum.model.layout import EdgeLayout, Layout, MatrixLayout
from satenum.solution import EdgeSet, Matrix, Solution, edge_text

NOTHING = 0xFF  # a byte that UTF-8 never has


class Writer:
    binary = False
    rewrites_header = False
    header = b""

    def __init__(self, family: Any) -> None:
        self.family = family
        self.layout: Layout = family._problem.layout
        self.example: Solution = family._solution(bytes(self.layout.size))

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        raise NotImplementedError

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        """`digest` is the running SHA-256 of all that was written."""

    def each(self, batch: Batch, deadline: Deadline) -> Iterator[Any]:
        for solution in self.family._read(batch):
            deadline.check()
            yield solution


class Text(Writer):
    """What `str` gives, made in bulk for matrices and edge sets."""

    def __init__(self, family: Any) -> None:
        super().__init__(family)
        self._plain = type(self.example).__str__ if self.layout.size else None
        if isinstance(self.layout, EdgeLayout):
            words = [b" " + edge_text(*edge).encode() for edge in self.layout.edges] + [b"\n"]
            width = max(map(len, words))
            padded = b"".join(word.ljust(width, bytes([NOTHING])) for word in words)
            self._words = np.frombuffer(padded, dtype=np.uint8).reshape(-1, width)

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        if self._plain is Matrix.__str__:
            rows = batch.reshape(len(batch), -1, cast(MatrixLayout, self.layout).shape[-1])
            text = np.pad(rows + ord("0"), ((0, 0), (0, 0), (0, 1)), constant_values=ord(" "))
            text[:, -1, -1] = ord("\n")
            return text.tobytes()
        if self._plain is EdgeSet.__str__:
            cells = np.pad(batch, ((0, 0), (0, 1)), constant_values=1).nonzero()[1]
            words = self._words[cells]
            words[(np.roll(cells, 1) == self.layout.size) & (cells < self.layout.size), 0] = NOTHING
            return words.tobytes().replace(bytes([NOTHING]), b"")
        return "".join(f"{solution}\n" for solution in self.each(batch, deadline)).encode()


class JsonLines(Writer):
    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        orders = self.layout.symmetry.aut_orders(batch, deadline)
        records = (
            {name: getattr(solution, name) for name in solution._fields} | {"aut_order": order}
            for solution, order in zip(self.each(batch, deadline), orders, strict=True)
        )
        return "".join(json.dumps(record, default=plain_json) + "\n" for record in records).encode()


def plain_json(value: object) -> object:
    """An array as lists, and a label that JSON has no type for as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


class Csv(Writer):
    """A column for each cell. Its name starts with "x[", so no spreadsheet evaluates a label."""

    def __init__(self, family: Any) -> None:
        super().__init__(family)
        csv.writer(text := io.StringIO(), lineterminator="\n").writerow(self.layout.names())
        self.header = text.getvalue().encode()

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        text = np.full((len(batch), max(2 * self.layout.size, 1)), ord(","), dtype=np.uint8)
        text[:, :-1:2], text[:, -1] = batch + ord("0"), ord("\n")
        return text.tobytes()


class Npy(Writer):
    """One uint8 array, with an axis for the objects before those of the cells."""

    binary = rewrites_header = True

    def __init__(self, family: Any) -> None:
        super().__init__(family)
        self.header = self._header(0)

    def _header(self, count: int) -> bytes:
        shape = count, *getattr(self.layout, "shape", [self.layout.size])
        fields = repr({"descr": "|u1", "fortran_order": False, "shape": shape})
        size = 64 * math.ceil((len(fields) - len(str(count)) + 40) / 64) - 10
        return (
            b"\x93NUMPY\1\0" + size.to_bytes(2, "little") + fields.ljust(size - 1).encode() + b"\n"
        )

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        return batch.tobytes()

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        file.seek(0)
        file.write(self._header(count))


class Gap(Writer):
    """`Read` sets the list `objects`. Points count from 1, and a design is a record of DESIGN."""

    header = b"objects := [\n"

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        return "".join(self._text(s) + ",\n" for s in self.each(batch, deadline)).encode()

    def _text(self, solution: Any) -> str:
        if "blocks" in solution._fields:
            blocks = sorted([point + 1 for point in block] for block in solution.blocks)
            return f"rec(isBlockDesign := true, v := {len(solution.matrix)}, blocks := {blocks})"
        if isinstance(self.layout, EdgeLayout):
            numbered = self.layout.labels == tuple(range(len(self.layout.labels)))
            name: Callable[[Any], str] = (lambda v: str(v + 1)) if numbered else _gap_label
            edges = ([name(a), name(b), *map(_gap_label, key)] for a, b, *key in solution.edges)
            return "[" + ", ".join("[" + ", ".join(edge) + "]" for edge in edges) + "]"
        if "table" in solution._fields:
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


def refusal(format: str, what: str) -> InputError:
    return InputError(f"the format {format} cannot hold {what}")
