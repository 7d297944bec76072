"""Limits on time and memory."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Complex, Number, Real
from typing import Any, Self

from satenum.support.errors import InputError

MEMORY_MIB = 2048

_in_force: "ContextVar[Deadline | None]" = ContextVar("deadline", default=None)


class OutOfTime(Exception):
    """A deadline passed. The verb that set it raises `Incomplete`, with what it has."""


class WorkerDied(OutOfTime):
    """A process of the run was killed, or crashed."""


class OutOfMemory(OutOfTime):
    """A counter's tables would pass the memory limit."""


def seconds(time_limit: Any) -> float:
    """Check a time limit. None means that there is none."""
    if time_limit is None:
        return math.inf
    is_decimal = isinstance(time_limit, Number) and not isinstance(time_limit, Complex)
    if (is_decimal or isinstance(time_limit, Real)) and not isinstance(time_limit, bool):
        try:
            value = float(time_limit)
        except OverflowError:
            value = -math.inf if str(time_limit).startswith("-") else math.inf
        if value >= 0:
            return value
    raise InputError(f"the time limit must be a number of seconds, 0 or more, not {time_limit!r}")


def _can_allocate(mib: int) -> bool:
    """Native code fails in the same way at our limit and at the machine's. This tells which."""
    import mmap

    try:
        mmap.mmap(-1, mib << 20).close()
    except (OSError, MemoryError):
        return False
    return True


class Deadline:
    """A limit on wall-clock time, running from now, and on a counter's MiB and cores."""

    def __init__(self, limit: float = math.inf, memory: int = MEMORY_MIB, jobs: int = 1) -> None:
        self.jobs = jobs
        self.limit = limit
        self.memory = memory
        self._began = time.monotonic()
        self._end = self._began + limit

    @staticmethod
    def in_force() -> "Deadline":
        """That of the present run, for work that is done on first use and so is handed none."""
        return _in_force.get() or Deadline()

    @contextmanager
    def enforced(self) -> Iterator[Self]:
        """Within this block it is the one `in_force`."""
        earlier = _in_force.set(self)
        try:
            yield self
        finally:
            _in_force.reset(earlier)

    def cause(self, stop: OutOfTime) -> str:
        if isinstance(stop, WorkerDied):
            return "the loss of its workers"
        if isinstance(stop, OutOfMemory):
            is_ours = _can_allocate(self.memory)
            return f"the memory limit of {self.memory} MiB" if is_ours else "a lack of memory"
        return f"the time limit of {self.limit:g} s"

    @property
    def left(self) -> float:
        """The seconds until the time limit."""
        return self._end - time.monotonic()

    @property
    def elapsed(self) -> float:
        """The seconds since it was set."""
        return time.monotonic() - self._began

    def expired(self) -> bool:
        """Whether the time is up."""
        return time.monotonic() >= self._end

    def check(self) -> None:
        """Stop the run if the time is up."""
        if self.expired():
            raise OutOfTime

    def sooner(self, limit: float = math.inf) -> "Deadline":
        """One that ends no later, and can be ended without ending this one."""
        return Deadline(min(limit, self.left), self.memory, self.jobs)

    def expire(self) -> None:
        """End the time now, which stops whichever thread is watching it."""
        self._end = -math.inf
