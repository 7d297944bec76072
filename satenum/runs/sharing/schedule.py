"""Popov's second scheme: many more pieces than workers, handed out as they fall idle.

A worker runs for a bounded time, and returns its results and what is left. While pieces are scarce,
those times are short and what is left is split. `ordered.py` does that for a list, and `bundles.py`
for a count.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from satenum.engines.pieces import Outcome, Piece, Runner, Walker
from satenum.runs.job import Job
from satenum.support import tuning
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from concurrent.futures import Future

    from satenum.runs.sharing.workers import Work, Workers

LONGEST_SLICE = 2.0
SERVING_SHARE = 0.6  # of the scheduler's time that may go on work that comes back unfinished


class Schedule(ABC):
    """Hands out pieces and takes in their results, until no piece is left.

    Its length is the number of pieces whose results have not been passed on.
    """

    def __init__(self, job: Job, walker: Walker[Any], deadline: Deadline) -> None:
        self.job = job
        self.walker = walker
        self.deadline = deadline
        self.busy_seconds = 0.0
        self._running: dict[Future[Outcome], Any] = {}

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def pending(self) -> Iterator[Piece]:
        """All the work whose results have not been passed on."""

    @abstractmethod
    def _runner_maker(self) -> Callable[[], Runner[Any]]:
        """What each worker calls to get its runner. It can be pickled."""

    @abstractmethod
    def _run_here(self, seconds: float) -> Iterator[Any]: ...

    @abstractmethod
    def _hand_out(self, workers: "Workers") -> None: ...

    @abstractmethod
    def _take_in(self, future: "Future[Outcome]", workers: "Workers") -> Iterator[Any]: ...

    @property
    def is_threaded(self) -> bool:
        """Whether the workers are to be threads, which start far sooner than processes.

        If they are few, a rival that needs processes counts only once it has taken the lead.
        """
        is_few = self.deadline.jobs <= tuning.FEW_THREADS
        return (self.job.as_led() if is_few else self.job).is_threaded()

    def work(self) -> "Work":
        from satenum.runs.sharing.workers import Work  # Most runs end before they need workers.

        is_threaded = self.is_threaded
        job = self.job.as_led() if is_threaded else self.job
        return Work(self._runner_maker(), job.slice_seconds, is_threaded)

    def outcomes(
        self, start: Callable[["Work"], "Workers"] | None, alone: float
    ) -> Generator[Any, None, None]:
        """Results, and None whenever some time has passed without one.

        The first `alone` seconds are run here, so that a small problem starts no workers. Unless
        that is 0, the work also goes on here until those are ready.
        """
        with closing(self.walker):
            while self and (start is None or self.busy_seconds < alone):
                longest = min(self.busy_seconds / 4, 0.25)
                yield from self._run_here(max(self.job.as_led().slice_seconds, longest, 0.02))
            while self and start:
                with closing(start(self.work())) as workers:
                    while self and alone and workers.are_starting:
                        yield from self._run_here(max(self.job.as_led().slice_seconds, 0.02))
                    yield from self._served(workers)

    def _served(self, workers: "Workers") -> Iterator[Any]:
        """Until no piece is left, or the workers are threads and the job now needs processes."""
        leaders, are_fit = 0, True
        while self and (are_fit or self._running):
            self.deadline.check()
            if workers.are_threads and len(self.job.leaders) > leaders:
                leaders, are_fit = len(self.job.leaders), self.is_threaded
            if are_fit:
                self._hand_out(workers)
            if future := workers.next_done():
                yield from self._take_in(future, workers)
            yield None

    def _slice_seconds(self, workers: "Workers", running: int, is_scarce: bool) -> float:
        """For how long a worker may run before it must hand back what is left.

        Long slices lose less time to handing work out and in. But if pieces run out, the other
        workers stay idle until a slice ends, which costs more the more workers there are. So a
        slice is a small share of the time so far, and an eighth of that while pieces are scarce. It
        is never so short that the workers come back faster than this thread can serve them.
        """
        size = workers.size()
        usual = min(self.busy_seconds / size / min(8 * size, 50), LONGEST_SLICE)
        served = (running + 1) * workers.serving_seconds / SERVING_SHARE
        return max(usual / 8 if is_scarce else usual, served, workers.slice_seconds)

    def _note(self, outcome: Outcome) -> None:
        self.busy_seconds += outcome.seconds
        self.job.leaders |= outcome.leaders
