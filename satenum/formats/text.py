"""An object a line, as `str` gives it."""

from typing import cast

import numpy as np

from satenum.formats.writer import Writer
from satenum.model.layout import EdgeLayout, MatrixLayout
from satenum.problem import Problem
from satenum.solution import EdgeSet, Matrix, edge_text
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

NOTHING = 0xFF  # a byte that UTF-8 never has


class Text(Writer):
    """What `str` gives, made in bulk for matrices and edge sets."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._plain: object = type(self.example).__str__ if self.layout.size else None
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
