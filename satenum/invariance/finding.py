"""What an examination of a model can find."""

from enum import Enum, auto
from typing import NamedTuple

from satenum.support.arrays import Batch


class Status(Enum):
    """From the best to the worst."""

    PROVED = auto()
    TESTED = auto()  # Python checks or free variables stand in the way of a proof.
    UNDECIDED = auto()  # The solver ran out of time or room.
    NOT_INVARIANT = auto()  # An image of an object is none, but no class was seen to be lost.
    LOSES_CLASS = auto()
    ALLOWS_CYCLE = auto()  # The group is `TriangularRelabelling`, and an object has a cycle.

    @property
    def refused(self) -> bool:
        return self in (Status.LOSES_CLASS, Status.ALLOWS_CYCLE)


class Finding(NamedTuple):
    status: Status
    settled: bool = True  # whether all is well apart from the Python checks
    counterexample: tuple[Batch, Batch] | None = None  # an object, and an image that is none
