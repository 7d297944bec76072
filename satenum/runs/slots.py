"""The pieces of a run in their order, as a ring in which any can be replaced at once."""

from collections.abc import Iterator
from typing import cast

from satenum.engines.base import Piece
from satenum.runs.job import Outcome


class Slot:
    """A piece is spare, then running, and then has an outcome until that is passed on."""

    __slots__ = "after", "before", "origin", "outcome", "piece", "spare", "splits"

    def __init__(self, piece: Piece, origin: "Slot | None") -> None:
        self.piece = piece
        self.origin = origin  # the slot that left this piece over
        self.before = self.after = self
        self.spare = False
        self.splits = 0  # how often it was split unevenly since it last ran
        self.outcome: Outcome | None = None


class Slots:
    def __init__(self) -> None:
        self.end = Slot(cast(Piece, None), None)  # between the last slot and the first
        self.spare = self._size = 0

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Slot]:
        slot = self.end
        while (slot := slot.after) is not self.end:
            yield slot

    def insert(self, place: Slot, piece: Piece, origin: Slot | None) -> Slot:
        """A new spare slot, just after `place`."""
        slot = Slot(piece, origin)
        slot.before, slot.after, slot.spare = place, place.after, True
        place.after.before = place.after = slot
        self.spare += 1
        self._size += 1
        return slot

    def take(self, slot: Slot) -> None:
        self.spare -= slot.spare
        slot.spare = False

    def remove(self, slot: Slot) -> None:
        self.take(slot)
        slot.before.after, slot.after.before = slot.after, slot.before
        slot.before = slot.after = self.end
        slot.origin = None
        self._size -= 1

    def next_spare(self, place: Slot) -> Slot:
        """There must be one."""
        while not (place := place.after).spare:
            pass
        return place
