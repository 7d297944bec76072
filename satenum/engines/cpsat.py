"""The engine `cpsat`: OR-Tools CP-SAT on the static model, then the canonicity test.

CP-SAT reports solutions by callback, so it runs in a thread and feeds a bounded queue. OR-Tools is
imported in that thread too, where Ctrl-C cannot leave it half imported.
"""

import atexit
import queue
import threading
import time
from collections.abc import Generator
from typing import TYPE_CHECKING

from satenum.arrays import Batch, as_batch
from satenum.deadline import Deadline
from satenum.engines.base import Engine, batch_rows
from satenum.engines.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver

POLL_SECONDS = 0.01
PATIENCE_SECONDS = 0.3  # a solver that is slower to stop is left to do so in the background


class CpSat(Engine):
    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        layout = problem.layout
        worker = _Worker(problem)
        try:
            worker.start()
            finished = False
            while not finished:
                deadline.check()
                finished = worker.finished.wait(POLL_SECONDS)
                rows = [worker.found.get() for _ in range(worker.found.qsize())]
                batch = as_batch(rows, layout.size)
                batch = problem.keep_wanted(problem.keep_canonical(batch, deadline), deadline)
                if len(batch):
                    yield batch
            if worker.error:
                raise worker.error
        finally:
            worker.stop(PATIENCE_SECONDS)


class _Worker(threading.Thread):
    """One enumeration. It was complete if it has `finished` with no `error`."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(name="satenum cpsat", daemon=True)
        self.problem = problem
        self.found: queue.Queue[bytes] = queue.Queue(batch_rows(problem.layout.size))
        self.finished = threading.Event()
        self.error: BaseException | None = None
        self.wanted = Deadline()
        self.solver: CpSolver | None = None

    def run(self) -> None:
        try:
            from satenum.engines import cp_model

            model = cp_model.translate(
                self.problem.model(self.wanted), self.problem.decision_order, self.wanted
            )
            self.solver = cp_model.enumerating_solver()
            self.wanted.check()
            cp_model.solve_all(self.solver, model, self.problem.layout.size, self.offer)
        except BaseException as error:
            self.error = error
        finally:
            self.finished.set()

    def offer(self, cells: bytes) -> bool:
        """Wait for room in the queue, and return whether more solutions are wanted."""
        while not self.wanted.expired():
            try:
                self.found.put(cells, timeout=5 * POLL_SECONDS)
                return True
            except queue.Full:
                continue
        return False

    def stop(self, patience: float) -> None:
        self.wanted.expire()
        give_up = time.monotonic() + patience
        while self.is_alive() and time.monotonic() < give_up:
            if self.solver:  # again and again, since it ignores a request made before it starts
                self.solver.stop_search()
            self.finished.wait(POLL_SECONDS)


@atexit.register
def _stop_workers() -> None:
    """A solver that calls back into an interpreter that is shutting down would crash it."""
    for thread in threading.enumerate():
        if isinstance(thread, _Worker):
            thread.stop(float("inf"))
