"""A thread for CP-SAT, which reports by callback and does not return until it is done.

OR-Tools is imported in that thread too, where Ctrl-C cannot leave it half imported.
"""

import atexit
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver

POLL_SECONDS = 0.01
PATIENCE_SECONDS = 0.3  # a solver that is slower to stop is left to do so in the background


class SolverThread(threading.Thread):
    """Runs a function in a thread, and can stop the solver that this function is using.

    The function puts that solver into `solver`, and must watch the deadline `wanted`. It has done
    all its work if `finished` is set and there is no `error`.
    """

    def __init__(self, work: Callable[["SolverThread"], None]) -> None:
        super().__init__(name="satenum cpsat", daemon=True)
        self.work = work
        self.finished = threading.Event()
        self.error: BaseException | None = None
        self.wanted = Deadline()
        self.solver: CpSolver | None = None

    def run(self) -> None:
        try:
            self.work(self)
        except BaseException as error:
            self.error = error
        finally:
            self.finished.set()

    def poll(self, deadline: Deadline) -> bool:
        """Wait a moment, and return whether the work is whole."""
        deadline.check()
        finished = self.finished.wait(POLL_SECONDS)
        if finished and self.error:
            raise self.error
        return finished

    def stop(self, patience: float = PATIENCE_SECONDS) -> None:
        self.wanted.expire()
        give_up = time.monotonic() + patience
        while self.is_alive() and time.monotonic() < give_up:
            if self.solver:  # again and again, since it ignores a request made before it starts
                self.solver.stop_search()
            self.finished.wait(POLL_SECONDS)


@atexit.register
def _stop_threads() -> None:
    """A solver that calls back into an interpreter that is shutting down would crash it."""
    for thread in threading.enumerate():
        if isinstance(thread, SolverThread):
            thread.stop(float("inf"))


def all_solutions(
    text: str,
    cells: int,
    most: int,
    conflicts: int | None,
    seconds: float | None,
    deadline: Deadline,
) -> tuple[list[bytes], bool]:
    """Solve a model that is given in CP-SAT's text format, and list its solutions.

    The result is the values of the leading variables in each, and whether the list is complete. It
    is not if one of the limits on solutions, conflicts or seconds was reached.
    """
    found: list[bytes] = []
    ended: list[bool] = []

    def offer(solution: bytes) -> bool:
        found.append(solution)
        return len(found) <= most

    def work(thread: SolverThread) -> None:
        from satenum.engines.solvers import cp_model

        thread.solver = cp_model.enumerating_solver(conflicts, seconds)
        ended.append(cp_model.solve(thread.solver, cp_model.parsed(text), cells, offer))

    thread = SolverThread(work)
    try:
        thread.start()
        while not thread.poll(deadline):
            pass
    finally:
        if not thread.finished.is_set():
            thread.stop()
    if not ended[0] and conflicts is seconds is None and len(found) <= most:
        raise RuntimeError("CP-SAT stopped before the list was complete")
    return found, ended[0]
