"""Native computations that run to their end in one call."""

import numpy as np
from numpy.typing import ArrayLike

from satenum import _native
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline, OutOfMemory, OutOfTime


def compute(name: str, arguments: list[ArrayLike], deadline: Deadline) -> Ints:
    """The file of that name in native/ documents the arguments and the result."""
    deadline.check()
    try:
        result = _native.compute(name, [ints(array) for array in arguments], deadline.expired)
    except MemoryError:
        raise OutOfMemory from None
    if result is None:
        raise OutOfTime
    return np.frombuffer(result, dtype=np.int32)
