"""The options that bound a run, and `Incomplete` when one of them stops it."""

from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeVar

from satenum.deadline import MEMORY_MIB, Deadline, OutOfTime, seconds
from satenum.errors import Incomplete
from satenum.parameters import whole_number

T = TypeVar("T")


class Limits:
    """Checked when it is made, though the time runs only from the start of the work."""

    def __init__(self, time_limit: object, jobs: object = 1, memory: object = MEMORY_MIB) -> None:
        self.seconds = seconds(time_limit)
        self.jobs = whole_number("jobs", jobs, least=1)
        self.memory = min(whole_number("the memory limit", memory, least=1), 1 << 30)

    def stream(
        self, start: Callable[[Deadline], Generator[T, None, None]], size: Callable[[T], int]
    ) -> Generator[T, None, None]:
        deadline, found = Deadline(self.seconds, self.memory), 0
        try:
            with closing(start(deadline)) as parts:
                for part in parts:
                    found += size(part)
                    yield part
        except OutOfTime as stop:
            raise Incomplete(found, deadline.cause(stop)) from None

    def call(self, work: Callable[[Deadline], T]) -> T:
        deadline = Deadline(self.seconds, self.memory)
        try:
            return work(deadline)
        except OutOfTime as stop:
            raise Incomplete(0, deadline.cause(stop)) from None
