"""What every format of a list has in common: a writer turns a batch at a time into bytes."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from satenum.engines.problem import Problem
from satenum.engines.tree import LineFormat
from satenum.methods import NativeSearch
from satenum.model.layout import EdgeLayout, NegatableLayout
from satenum.objects.solution import written_fields
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError


class Writer:
    binary = False
    rewrites_header = False
    header = b""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.layout = problem.layout
        self.example = problem.solution(bytes(self.layout.size))
        self.fields = written_fields(self.example)

    def block(self, batch: Batch, deadline: Deadline) -> bytes:
        raise NotImplementedError

    def line_format(self, search: NativeSearch, deadline: Deadline) -> LineFormat | None:
        """What a native search needs to write the lines itself, if it can."""
        return None

    def finish(self, file: BinaryIO, count: int, digest: Any) -> None:
        """`digest` is the running SHA-256 of all that was written."""

    def edges_of(self, batch: Batch) -> Batch:
        """The cells of which `graph_cells` gives the ends."""
        is_doubled = isinstance(self.layout, NegatableLayout)
        return np.ascontiguousarray(batch[:, ::2] if is_doubled else batch)

    def each(self, batch: Batch, deadline: Deadline) -> Iterator[Any]:
        for solution in self.problem.read(batch):
            deadline.check()
            yield solution


def graph_cells(writer: Writer, format: str) -> tuple[int, Ints]:
    """The number of vertices, and the two ends of each cell, if the objects are graphs."""
    layout = writer.layout
    if isinstance(layout, EdgeLayout):
        return len(layout.labels), layout.ends
    shape: tuple[int, ...] = getattr(layout, "shape", ())
    shape = shape[:-1] if isinstance(layout, NegatableLayout) else shape
    if len(shape) != 2 or shape[0] != shape[1] or {"blocks", "words"} & {*writer.fields}:
        raise refusal(format, "these objects, which are no graphs")
    return shape[0], ints(np.indices(shape).reshape(2, -1).T)


def refusal(format: str, what: str) -> InputError:
    return InputError(f"the format {format} cannot hold {what}")
