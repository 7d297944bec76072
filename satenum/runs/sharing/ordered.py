"""Sharing out a list. It is passed on in order, and only so much may wait for earlier pieces."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from satenum.engines.pieces import Outcome, Piece, Quota, Runner, Walker, batch_rows, run_piece
from satenum.runs.job import Job
from satenum.runs.sharing.schedule import Schedule
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from concurrent.futures import Future

    from satenum.runs.sharing.workers import Workers

WAITING_BYTES = 1 << 25


class Slot:
    """A piece is spare, then running, and then has an outcome until that is passed on."""

    def __init__(self, piece: Piece, origin: "Slot | None" = None) -> None:
        self.piece = piece
        self.origin = origin  # the slot that left this piece over
        self.is_spare = True
        self.outcome: Outcome | None = None


class OrderedSchedule(Schedule):
    def __init__(
        self, job: Job, walker: Walker[Any], pieces: list[Piece], deadline: Deadline
    ) -> None:
        super().__init__(job, walker, deadline)
        self._slots = list(map(Slot, pieces))
        self._running: dict[Future[Outcome], Slot] = {}
        self._found = self._held = 0  # objects so far, and the bytes of results that wait
        self._width = job.problem.layout.size  # of a row, which may also be a line of text

    def __len__(self) -> int:
        return len(self._slots)

    def pending(self) -> Iterator[Piece]:
        """The pieces whose results have not been passed on.

        A piece may have run and be waiting for earlier ones. A checkpoint must then hold that whole
        piece, and not the smaller ones that it left over, since those are part of it.
        """
        return (slot.piece for slot in self._slots if not (slot.origin and slot.origin.outcome))

    def _runner_maker(self) -> Callable[[], Runner[Any]]:
        return self.job.walker

    def _run_here(self, seconds: float) -> Iterator[Any]:
        slot = self._slots[0]
        outcome = run_piece(self.walker, slot.piece, self._quota(seconds), self.deadline)
        return self._finish(slot, outcome, parts=1)

    def _hand_out(self, workers: "Workers") -> None:
        size, running = workers.size(), self._running
        enough = max(size + size // 8 + 1 - len(running), 0)
        spare = list(islice((slot for slot in self._slots if slot.is_spare), enough))
        is_scarce = len(spare) < enough
        quota = self._quota(self._slice_seconds(workers, len(running), is_scarce))
        for slot in spare[: max(size - len(running), 0)]:
            if self._held > WAITING_BYTES and slot is not self._slots[0]:
                return
            slot.is_spare = False
            running[workers.submit(slot.piece, quota)] = slot

    def _take_in(self, future: "Future[Outcome]", workers: "Workers") -> Iterator[Any]:
        """Take in the outcome of a piece, and pass on all results that are now next in order.

        What the piece left over is always split. Then all workers stay near the front of the list,
        and few results have to wait.
        """
        return self._finish(self._running.pop(future), future.result(), 2 * workers.size())

    def _quota(self, seconds: float) -> Quota:
        return Quota(seconds, min(self._found + 1, 8 * batch_rows(self._width)))

    def _finish(self, slot: Slot, outcome: Outcome, parts: int) -> Iterator[Any]:
        self._note(outcome)
        slots, slot.outcome, slot.is_spare = self._slots, outcome, False
        after = slots.index(slot) + 1
        slots[after:after] = (
            Slot(part, slot) for rest in outcome.rest for part in rest.split(parts)
        )
        self._found += len(outcome.result)
        self._width = outcome.result.shape[1]
        self._held += _bytes(outcome)
        while slots and (ready := slots[0].outcome):
            slots[0].outcome = slots[0].origin = None
            del slots[0]
            self._held -= _bytes(ready)
            yield ready.result


def _bytes(outcome: Outcome) -> int:
    return int(outcome.result.nbytes) + 1000
