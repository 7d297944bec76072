"""NumPy's own format."""

import json
import math
from typing import Any, BinaryIO

from satenum.engines.problem import Problem
from satenum.formats.writer import Writer
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

MOST_COMMENT = 9000  # NumPy refuses a header of over 10,000 bytes.


class Npy(Writer):
    """One uint8 array, with an axis for the objects before those of the cells."""

    binary = rewrites_header = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        # NumPy passes over a comment in the header. It tells our readers what flat cells mean.
        edges = json.dumps(getattr(self.layout, "edges", []), default=str, separators=(",", ":"))
        is_flat = len(getattr(self.layout, "shape", ())) < 2
        self._comment = f" # cells: {edges if len(edges) < MOST_COMMENT else []}" if is_flat else ""
        self.header = self._header(0)

    def _header(self, count: int) -> bytes:
        shape = count, *getattr(self.layout, "shape", [self.layout.size])
        fields = repr({"descr": "|u1", "fortran_order": False, "shape": shape}) + self._comment
        size = 64 * math.ceil((len(fields) - len(str(count)) + 40) / 64) - 10
        return (
            b"\x93NUMPY\1\0" + size.to_bytes(2, "little") + fields.ljust(size - 1).encode() + b"\n"
        )

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        return batch.tobytes()

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        file.seek(0)
        file.write(self._header(count))
