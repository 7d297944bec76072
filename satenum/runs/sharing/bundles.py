"""Sharing out a count or a tally, whose pieces can run in any order.

A worker takes a bundle of pieces for a bounded time. If others may soon be idle, it then splits
what is left into many pieces itself. The one thread that serves all workers only sorts those
into new bundles, so its work for a bundle is small and does not grow with the number of workers.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from satenum.engines.pieces import Goal, Outcome, Part, Piece, Quota, Runner, Walker, run_piece
from satenum.runs.job import Job
from satenum.runs.sharing.schedule import Schedule
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from concurrent.futures import Future

    from satenum.runs.sharing.workers import Workers

MOST_SHARES = 16  # the most new bundles that are made of one
PIECES_IN_A_SHARE = 8  # With fewer, the new bundles would differ too much in size.
MOST_LEVELS = 16  # that a worker goes down in search of enough pieces

Bundle = list[Piece]
Task = tuple[Bundle, int]
"""A bundle, and into how many pieces its rest is to be split."""


class BundleRunner(Runner[Task]):
    """Runs the pieces of a bundle in turn, and returns those that are left as a new bundle."""

    def __init__(self, walker: Walker[Any], goal: Goal) -> None:
        self._walker = walker
        self._goal = goal

    def leaders_so_far(self) -> frozenset[str]:
        return self._walker.leaders_so_far()

    def pieces(self, part: Part, deadline: Deadline) -> list[Task]:
        return [(self._walker.pieces(part, deadline), 0)]

    def run(self, piece: Task, quota: Quota, deadline: Deadline) -> tuple[Any, list[Any]]:
        (bundle, wanted), end = piece, time.monotonic() + quota.seconds
        count, tally = 0, Counter[Any]()
        waiting, left = bundle[::-1], quota.seconds
        while waiting and left > 0:
            result, rest = self._walker.run(waiting.pop(), Quota(left), deadline)
            if self._goal == "count":
                count += result
            else:
                tally.update(result)  # Unlike `+=`, this keeps entries that are negative.
            waiting += reversed(rest)
            left = end - time.monotonic()
        rest = self._spread(waiting[::-1], wanted, deadline)
        return count if self._goal == "count" else tally, rest

    def _spread(self, bundle: Bundle, wanted: int, deadline: Deadline) -> Bundle:
        """Split pieces until there are about so many `wanted` large ones, and put those first.

        A piece that starts higher up in the tree tends to hold more work, so the highest are split.
        """
        if not bundle or not wanted:
            return bundle
        top = min(piece.depth for piece in bundle)
        large = sum(piece.depth == top for piece in bundle)
        for depth in range(top, top + MOST_LEVELS):
            if large >= wanted:
                break
            finer: Bundle = []
            for piece in bundle:
                is_split = piece.depth == depth and large < wanted
                parts = self._walker.parts_of(piece, wanted, deadline) if is_split else [piece]
                finer += parts
                large += len(parts) - 1
            bundle = finer
        return sorted(bundle, key=lambda piece: piece.depth)

    def close(self) -> None:
        self._walker.close()


def _shares(lacking: int, running: int) -> int:
    """Into how many bundles to divide one that has come back, when so many bundles are `lacking`.

    To feed all idle workers from this one bundle would give each only a crumb. To wait for every
    running bundle would keep them idle for long. So the lack is to be made up by the time that a
    quarter of the running bundles are back. If 10 are lacking and 39 running, each of the next 10
    that come back is divided in two.
    """
    quarter = (running + 1) / 4
    extra = min(math.ceil(lacking / quarter), lacking)
    return min(1 + extra, MOST_SHARES)


def _bundle_runner(job: Job) -> BundleRunner:
    return BundleRunner(job.walker(), job.goal)


class BundleSchedule(Schedule):
    def __init__(
        self, job: Job, walker: Walker[Any], pieces: list[Piece], deadline: Deadline
    ) -> None:
        super().__init__(job, walker, deadline)
        self._spare = [pieces] if pieces else []
        self._running: dict[Future[Outcome], Bundle] = {}
        self._size = len(pieces)

    def __len__(self) -> int:
        return self._size

    def pending(self) -> Iterator[Piece]:
        for bundle in [*self._running.values(), *self._spare]:
            yield from bundle

    def _runner_maker(self) -> Callable[[], Runner[Any]]:
        return partial(_bundle_runner, self.job)

    def _run_here(self, seconds: float) -> Iterator[Any]:
        runner, bundle = BundleRunner(self.walker, self.job.goal), self._spare[-1]
        outcome = run_piece(runner, (bundle, 0), Quota(seconds), self.deadline)
        yield self._finish(self._spare.pop(), outcome)

    def _hand_out(self, workers: "Workers") -> None:
        size, running, spare = workers.size(), self._running, self._spare
        lacking = size + 1 - len(running) - len(spare)  # One more than the workers is kept ready.
        shares = _shares(lacking, len(running))
        if spare and shares > 1:
            bundle = spare.pop()
            spare += [bundle[first::shares] for first in reversed(range(min(shares, len(bundle))))]
        wanted, is_scarce = min(PIECES_IN_A_SHARE * max(shares, 2), 4 * size), lacking > 0
        while spare and len(running) < size:
            bundle, seconds = spare.pop(), self._slice_seconds(workers, len(running), is_scarce)
            running[workers.submit((bundle, wanted), Quota(seconds))] = bundle

    def _take_in(self, future: "Future[Outcome]", workers: "Workers") -> Iterator[Any]:
        yield self._finish(self._running.pop(future), future.result())

    def _finish(self, bundle: Bundle, outcome: Outcome) -> Any:
        self._note(outcome)
        self._size += len(outcome.rest) - len(bundle)
        if outcome.rest:
            self._spare.append(outcome.rest)
        return outcome.result
