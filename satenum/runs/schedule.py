"""Popov's second scheme: many more ordered pieces than workers, handed out as they fall idle.

A worker runs a piece for a bounded time, and returns its results and what is left. While pieces are
scarce, those times are short and what is left is split. A list is passed on in order, and only so
much of it may wait for earlier pieces.

One thread serves all workers, so what it does for a piece of a count must not grow with their
number.
"""

import heapq
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from itertools import count
from typing import TYPE_CHECKING, Any

from satenum.engines.base import Piece, Quota, Walker, batch_rows, size_of
from satenum.runs.job import Job, Outcome, run_piece
from satenum.runs.slots import Slot, Slots
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from concurrent.futures import Future

    from satenum.runs.workers import Workers

LONGEST_SLICE = 2.0
WAITING_BYTES = 1 << 25
MOST_SPLITS = 2  # of what a slice leaves. More would give pieces too small to be worth serving.
URGENCY = 3  # Where pieces are scarce, one that starts a level higher gets a slice so much shorter.


class Schedule:
    """`slots` is all that has not been passed on, in order."""

    def __init__(
        self, job: Job, walker: Walker[Any], pieces: list[Piece], deadline: Deadline
    ) -> None:
        self.job = job
        self.walker = walker
        self.deadline = deadline
        self.slots = Slots()
        self.busy_seconds = 0.0
        self._ordered = job.goal == "list"
        self._found = self._held = 0  # objects so far, and the bytes of results that wait
        self._running: dict[Future[Outcome], Slot] = {}
        self._latest: Slot | None = None  # the slot that finished last, until it is passed on
        self._near = self.slots.end  # where the worker of that one now stands
        self._by_depth: list[tuple[int, int, Slot]] = []  # a heap of those that may be divisible
        self._serial = count()
        self._usual_depth = 0.0  # of the pieces that were handed out lately
        self._add(self.slots.end, pieces)

    def pending(self) -> list[Piece]:
        """A piece that has run but is not passed on stands for what it left too."""
        return [slot.piece for slot in self.slots if not (slot.origin and slot.origin.outcome)]

    def outcomes(
        self, start: Callable[[], "Workers"] | None, alone: float
    ) -> Generator[Any, None, None]:
        """Results, and None whenever some time has passed without one.

        The first `alone` seconds are run here, so that a small problem starts no workers.
        """
        with ExitStack() as stack:
            stack.enter_context(closing(self.walker))
            while self.slots and (start is None or self.busy_seconds < alone):
                seconds = max(self.job.way.slice_seconds, min(self.busy_seconds / 4, 0.25), 0.02)
                self.slots.take(slot := self.slots.end.after)
                outcome = run_piece(self.walker, slot.piece, self._quota(seconds), self.deadline)
                self._finish(slot, outcome, 1)
                yield from self._ready()
            if self.slots and start:
                workers = stack.enter_context(closing(start()))
                while self.slots:
                    self.deadline.check()
                    self._hand_out(workers)
                    if future := workers.next_done():
                        parts = 2 * workers.size() if self._ordered else 1
                        self._finish(self._running.pop(future), future.result(), parts)
                    yield from self._ready()
                    yield None

    def _hand_out(self, workers: "Workers") -> None:
        size, running = workers.size(), self._running
        self._split(enough := size - len(running) + size // 8 + 1)
        is_scarce = self.slots.spare < enough
        # A longer slice wastes less in all, but leaves others idle for longer if pieces run out,
        # which matters more where there are many. Short ones come back too fast to be served.
        usual = min(self.busy_seconds / size / min(8 * size, 50), LONGEST_SLICE)
        served = (len(running) + 1) * workers.serving_seconds
        seconds = max(usual / 8 if is_scarce else usual, served)
        while len(running) < size and self.slots.spare:
            # The worker that has just finished reaches the pieces next to its own most cheaply.
            slot = self.slots.next_spare(self.slots.end if self._ordered else self._near)
            if self._held > WAITING_BYTES and slot is not self.slots.end.after:
                return
            self.slots.take(slot)
            lead = self._usual_depth - slot.piece.depth
            self._usual_depth -= lead / size
            own = seconds / URGENCY ** min(lead, 4) if is_scarce and lead > 0 else seconds
            quota = self._quota(max(own, workers.slice_seconds))
            running[workers.submit(slot.piece, quota)] = self._near = slot

    def _quota(self, seconds: float) -> Quota:
        if not self._ordered:
            return Quota(seconds)
        return Quota(seconds, min(self._found + 1, 8 * batch_rows(self.job.problem.layout.size)))

    def _add(
        self, place: Slot, pieces: list[Piece], origin: Slot | None = None, splits: int = 0
    ) -> None:
        for piece in pieces:
            place = self.slots.insert(place, piece, origin)
            place.splits = splits
            # A list is split as it runs, to keep the work at its front.
            if not self._ordered and splits < MOST_SPLITS:
                heapq.heappush(self._by_depth, (piece.depth, next(self._serial), place))

    def _finish(self, slot: Slot, outcome: Outcome, parts: int) -> None:
        if outcome.finding and self.job.problem.guard:
            self.job.problem.guard.report(outcome.finding)
        slot.outcome, self._latest, self._near = outcome, slot, slot.before
        self._add(slot, [part for piece in outcome.rest for part in piece.split(parts)], slot)
        self.busy_seconds += outcome.seconds
        self._found += size_of(outcome.result)
        self._held += self._bytes(outcome)
        if len(self._by_depth) > 4 * len(self.slots) + 64:
            self._by_depth = sorted(entry for entry in self._by_depth if entry[2].spare)

    def _split(self, enough: int) -> None:
        """The largest first."""
        while self._by_depth and enough > self.slots.spare:
            slot = heapq.heappop(self._by_depth)[2]
            if slot.spare and len(parts := slot.piece.split(2)) > 1:
                is_even = parts[0].depth == parts[1].depth
                self._add(slot, list(parts), splits=slot.splits + (not is_even))
                self._near = slot.before if self._near is slot else self._near
                self.slots.remove(slot)

    def _ready(self) -> Iterator[Any]:
        while (slot := self.slots.end.after if self._ordered else self._latest) and slot.outcome:
            outcome, slot.outcome = slot.outcome, None
            self.slots.remove(slot)
            self._held -= self._bytes(outcome)
            yield outcome.result

    def _bytes(self, outcome: Outcome) -> int:
        return int(outcome.result.nbytes) + 1000 if self._ordered else 0
