"""What an examination of a model can find."""

from enum import IntEnum, auto
from typing import NamedTuple

from satenum.support.arrays import Batch, Ints


class Status(IntEnum):
    """From the best to the worst. A run goes ahead only with one of the first two."""

    PROVED = auto()
    TESTED = auto()  # All is proved but the Python checks, and those have passed their tests.
    UNPROVED = auto()  # There is neither a proof nor a counterexample.
    NOT_INVARIANT = auto()  # An image of an object breaks a constraint. It may be harmless.
    LOSES_CLASS = auto()
    ALLOWS_CYCLE = auto()  # The group is `TriangularRelabelling`, and an object has a cycle.

    @property
    def refused(self) -> bool:
        return self > Status.TESTED


class Finding(NamedTuple):
    status: Status
    counterexample: tuple[Batch, Batch] | None = None  # an object, and an image that is no object
    suspect: Ints | None = None  # the literals of a constraint that could not be proved
