"""What an engine is."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from contextlib import closing

import numpy as np

from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.engines.problem import Problem

BATCH_BYTES = 1 << 18


class Engine(ABC):
    """A way to list every object of a problem exactly once, in memory that does not grow.

    Its generators end only when the list is complete. Otherwise they raise `OutOfTime`.
    """

    lists = True
    """False for an engine that only counts."""

    def obstacle(self, problem: Problem) -> str | None:
        """Why this engine does not apply, if it does not."""
        return None

    @abstractmethod
    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        """The objects, in batches that are never empty and never reused."""

    def counts(self, problem: Problem, deadline: Deadline) -> Generator[int, None, None]:
        """Numbers that add up to the count."""
        with closing(self.batches(problem, deadline)) as batches:
            yield from map(len, batches)


def batch_rows(cells: int) -> int:
    """The most objects in a batch."""
    return BATCH_BYTES // max(cells, 32) + 1


class Buffers:
    """Empty batches that start at one row and grow as they are filled.

    A caller who wants a few objects thus never waits for many.
    """

    def __init__(self, cells: int) -> None:
        self._cells = cells
        self._found = 0

    def take(self) -> Batch:
        rows = min(self._found + 1, batch_rows(self._cells))
        return np.empty((rows, self._cells), dtype=np.uint8)

    def filled(self, buffer: Batch, rows: int) -> Iterator[Batch]:
        """The used part of a buffer, if there is one."""
        self._found += rows
        if rows:
            yield buffer[:rows]
