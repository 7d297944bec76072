"""Time limits."""

import math
import time
from decimal import Decimal
from numbers import Real

from satenum.errors import InputError


class OutOfTime(Exception):
    """A deadline passed. The verb that set it raises `Incomplete`, with what it has."""


def seconds(time_limit: object) -> float:
    """Check a time limit. None means that there is none."""
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, Real | Decimal) and not isinstance(time_limit, bool):
        try:
            value = float(time_limit)
        except OverflowError:
            value = -math.inf if str(time_limit).startswith("-") else math.inf
        if value >= 0:
            return value
    raise InputError(f"the time limit must be a number of seconds, 0 or more, not {time_limit!r}")


class Deadline:
    """A limit on wall-clock time, running from now."""

    def __init__(self, limit: float = math.inf) -> None:
        self._end = time.monotonic() + limit

    def expired(self) -> bool:
        return time.monotonic() >= self._end

    def check(self) -> None:
        if self.expired():
            raise OutOfTime

    def expire(self) -> None:
        """End the time now, which stops whichever thread is watching it."""
        self._end = -math.inf
