"""Sharing out a row of separate counts, such as the terms of Burnside's lemma.

The run itself goes through them in order, with its checkpoint and all of its memory. Its other
cores work ahead of it, in processes, and leave to it whatever turns out to be large. So no result
depends on them, and the run goes on alone if they fail.
"""

import math
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from satenum.engines.pieces import Outcome, Part, Quota, Runner, run_piece
from satenum.methods import CountingRun
from satenum.runs.options import Options
from satenum.runs.sharing.workers import Work, Workers
from satenum.support.deadline import Deadline, OutOfTime, WorkerDied
from satenum.support.errors import InputError, TooLarge

LONGEST_COUNT = 10.0  # seconds, after which a worker gives up on one
MEMORY_SHARE = 4  # All workers together may use the run's limit divided by this, besides it.
SHARE_SECONDS = 0.03  # for which a worker is given items at once
LARGEST_SHARE = 32  # items, since a few slow ones may follow many that were quick

Count = Callable[[Any, CountingRun], int]

Share = dict[int, Any]
"""Some of the items that are to be counted, by their places in the row."""


class _Counter(Runner[Share]):
    def __init__(self, count: Count, new_run: Callable[[Options], CountingRun], mib: int) -> None:
        self._count, self._new_run, self._mib = count, new_run, mib

    def pieces(self, part: Part, deadline: Deadline) -> list[Share]:
        return []

    def run(self, piece: Share, quota: Quota, deadline: Deadline) -> tuple[Any, list[Share]]:
        found = {}
        for place, item in piece.items():
            limits = Options(seconds=min(LONGEST_COUNT, deadline.left), memory=self._mib)
            with suppress(OutOfTime, TooLarge), self._new_run(limits).enforced() as run:
                found[place] = self._count(item, run)
        return found, []


class WorkersAhead:
    """Close it to stop them."""

    def __init__(
        self, run: CountingRun, count: Count, items: list[Any], is_wanted: Callable[[int], bool]
    ) -> None:
        """Each worker gets a copy of the function `count`, and keeps that for all of its items."""
        self.found: dict[int, int] = {}  # by the places of the items
        self._items, self._is_wanted = items, is_wanted
        self._first_free = 0  # From this place on, nothing has been handed out.
        self._share_size = 1
        self._running: dict[Future[Outcome], Share] = {}
        mib = math.ceil(run.memory / MEMORY_SHARE / run.jobs)
        new_counter = partial(_Counter, count, type(run), mib)
        self._own_counter = new_counter()
        self._workers: Workers | None = None
        with suppress(InputError):  # The family cannot be sent to other processes.
            work = Work(new_counter, 0, is_threaded=False)
            self._workers = Workers(work, Options(jobs=run.jobs - 1), run)

    def serve(self, place: int) -> None:
        """Take in what is finished and hand out more, without waiting. The run is at this place."""
        self._first_free = max(self._first_free, place + 1)
        for future in [future for future in self._running if future.done()]:
            if future.exception():  # If it is no accident, the run will meet it too.
                self.close()
                return
            del self._running[future]
            self._note(future.result())
        if not self._workers or self._workers.are_starting:
            return
        # Each worker has a second share waiting, since the run may not call again for a while.
        try:
            while len(self._running) < 2 * self._workers.size() and (share := self._next_share()):
                self._running[self._workers.submit(share, Quota())] = share
        except WorkerDied:
            self.close()

    def is_counting(self, place: int) -> bool:
        return any(place in share for share in self._running.values())

    def join_in(self, deadline: Deadline) -> None:
        """Count a share on this core as a worker would, or wait a moment if none is left."""
        if share := self._next_share():
            self._note(run_piece(self._own_counter, share, Quota(), deadline))
        else:
            wait(self._running, timeout=0.05, return_when="FIRST_COMPLETED")
        deadline.check()

    def close(self) -> None:
        workers, self._workers, self._running = self._workers, None, {}
        if workers:
            workers.close()

    def _next_share(self) -> Share:
        wanted = filter(self._is_wanted, range(self._first_free, len(self._items)))
        places = list(islice(wanted, self._share_size))
        self._first_free = places[-1] + 1 if places else len(self._items)
        return {place: self._items[place] for place in places}

    def _note(self, outcome: Outcome) -> None:
        self.found |= outcome.result
        is_quick = outcome.seconds < SHARE_SECONDS
        size = 2 * self._share_size if is_quick else self._share_size // 2
        self._share_size = min(max(size, 1), LARGEST_SHARE)
