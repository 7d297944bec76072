"""Popov's second scheme: many more ordered pieces than workers, handed out as they fall idle.

A worker runs a piece for a bounded time, and returns its results and what is left. While pieces are
scarce, those times are short and what is left is split. A list is passed on in order, and only so
much of it may wait for earlier pieces.
"""

from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

from satenum.engines.base import Piece, Quota, Walker, batch_rows, size_of
from satenum.runs.job import Job, Outcome, run_piece
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from concurrent.futures import Future

    from satenum.runs.workers import Workers

LONGEST_SLICE = 2.0
WAITING_BYTES = 1 << 25


class _Slot:
    divisible = True
    future: "Future[Outcome] | None" = None
    outcome: Outcome | None = None
    heirs: "list[_Slot] | None" = None  # the slots for what it left, once it has run

    def __init__(self, piece: Piece) -> None:
        self.piece = piece


class Schedule:
    """`slots` is all that has not been passed on, in order."""

    def __init__(
        self, job: Job, walker: Walker[Any], pieces: list[Piece], deadline: Deadline
    ) -> None:
        self.job = job
        self.walker = walker
        self.deadline = deadline
        self.slots = list(map(_Slot, pieces))
        self.busy_seconds = 0.0
        self._ordered = job.goal == "list"
        self._found = self._latest = 0
        self._appetite = 2  # spare pieces for each worker

    def pending(self) -> list[Piece]:
        """A piece that has run but is not passed on stands for its heirs too."""
        heirs = {heir for slot in self.slots for heir in slot.heirs or ()}
        return [slot.piece for slot in self.slots if slot not in heirs]

    def outcomes(
        self, start: Callable[[], "Workers"] | None, alone: float
    ) -> Generator[Any, None, None]:
        """Results, and None whenever some time has passed without one.

        The first `alone` seconds are run here, so that a small problem starts no workers.
        """
        with ExitStack() as stack:
            stack.enter_context(closing(self.walker))
            while self.slots and (start is None or self.busy_seconds < alone):
                seconds = max(self.job.engine.slice_seconds, min(self.busy_seconds / 4, 0.25), 0.02)
                slot = self.slots[0]
                self._finish(
                    slot, run_piece(self.walker, slot.piece, self._quota(seconds), self.deadline), 1
                )
                yield from self.ready()
            if self.slots and start:
                workers = stack.enter_context(closing(start()))
                while self.slots:
                    self.deadline.check()
                    self.collect(self.hand_out(workers), workers)
                    yield from self.ready()
                    yield None

    def hand_out(self, workers: "Workers") -> list[_Slot]:
        """Start pieces on the idle workers, and return all that are running."""
        size = workers.size()
        running = [slot for slot in self.slots if slot.future]
        latest = self.slots[self._latest % len(self.slots)]
        self._split(self._appetite * size)
        # The worker that has just finished reaches the pieces next to its own most cheaply.
        nearby = 0 if self._ordered else self.slots.index(latest)
        in_turn = self.slots[nearby:] + self.slots[:nearby]
        spare = [slot for slot in in_turn if not slot.future and not slot.outcome]
        held = (
            sum(s.outcome.result.nbytes + 1000 for s in self.slots if s.outcome)
            if self._ordered
            else 0
        )
        if held > WAITING_BYTES:
            spare = [slot for slot in spare[:1] if slot is self.slots[0]]
        elif len(running) + len(spare) < size and running:
            self._appetite = min(2 * self._appetite, 16)
        # A longer slice wastes less in all, but leaves others idle for longer if pieces run out,
        # which matters more where there are many.
        seconds = min(self.busy_seconds / size / min(8 * size, 50), LONGEST_SLICE)
        if len(running) + len(spare) < 2 * size:
            seconds /= 8
        for slot in spare[: max(size - len(running), 0)]:
            slot.future = workers.submit(
                slot.piece, self._quota(max(seconds, workers.slice_seconds))
            )
            running.append(slot)
        return running

    def collect(self, running: list[_Slot], workers: "Workers") -> None:
        workers.wait([slot.future for slot in running if slot.future])
        for slot in running:
            if slot.future and slot.future.done():
                self._finish(slot, slot.future.result(), 2 * workers.size() if self._ordered else 1)

    def _quota(self, seconds: float) -> Quota:
        if not self._ordered:
            return Quota(seconds)
        return Quota(seconds, min(self._found + 1, 8 * batch_rows(self.job.problem.layout.size)))

    def _finish(self, slot: _Slot, outcome: Outcome, parts: int) -> None:
        if outcome.finding and self.job.problem.guard:
            self.job.problem.guard.report(outcome.finding)
        slot.future, slot.outcome = None, outcome
        slot.heirs = [_Slot(part) for piece in outcome.rest for part in piece.split(parts)]
        place = self.slots.index(slot) + 1
        self.slots[place:place] = slot.heirs
        self._latest = place - 1
        self.busy_seconds += outcome.seconds
        self._found += size_of(outcome.result)

    def _split(self, enough: int) -> None:
        """The largest first. A list is split as it runs, to keep the work at its front."""
        spare = [slot for slot in self.slots if not slot.future and not slot.outcome]
        if self._ordered or (missing := enough - len(spare)) <= 0:
            return
        whole = [slot for slot in spare if slot.divisible]
        for slot in sorted(whole, key=lambda slot: slot.piece.depth):
            if missing > 0:
                slot.piece, *others = slot.piece.split(missing + 1)
                slot.divisible = len(others) == missing
                place = self.slots.index(slot) + 1
                self.slots[place:place] = map(_Slot, others)
                missing -= len(others)

    def ready(self) -> Generator[Any, None, None]:
        for slot in list(self.slots):
            if slot.outcome:
                self.slots.remove(slot)
                yield slot.outcome.result
            elif self._ordered:
                return
