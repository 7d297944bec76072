"""Named arguments for the native code, and its computations that run to their end in one call."""

from typing import Any, TypeAlias

import numpy as np

from satenum import _native
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline, OutOfMemory, OutOfTime

Arguments: TypeAlias = dict[str, Any]
"""By name: int32 arrays, texts, and further dictionaries or lists of such."""


def named(**numbers: Any) -> Arguments:
    """Numbers and arrays of any kind, as the native code takes them."""
    return {name: ints(value) for name, value in numbers.items()}


def compute(name: str, arguments: Arguments, deadline: Deadline) -> Ints:
    """The file of that name in native/ documents the arguments and the result."""
    deadline.check()
    try:
        result = _native.compute(name, arguments, deadline.expired)
    except MemoryError:
        raise OutOfMemory from None
    if result is None:
        raise OutOfTime
    return np.frombuffer(result, dtype=np.int32)
