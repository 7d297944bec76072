"""How long runs scale: measured on two cores, and simulated for many.

    python benchmarks/scaling.py [two] [many]

The simulation drives the real scheduler. Each piece is run here and timed, and is reported back at
the moment when a worker of its own would have finished it. It leaves out the network and the time
of the scheduler itself.
"""

import heapq
import sys
import time
from concurrent.futures import Future
from statistics import median

from satenum import BlockDesigns, CrossingFreeTrees, Posets
from satenum.definition import problem_of
from satenum.engines.base import Part
from satenum.runs.job import Job, run_piece
from satenum.runs.schedule import Schedule
from satenum.support.deadline import Deadline

WORKERS = 256


def grid(rows: int, columns: int) -> list[tuple[int, int]]:
    return [(x, y) for y in range(rows) for x in range(columns)]


class Simulated:
    """Stands in for `Workers`. Each has its own walker, and so pays to reach each new piece."""

    def __init__(self, job: Job) -> None:
        self.slice_seconds = job.engine.slice_seconds
        self.idle = [job.walker() for _ in range(WORKERS)]
        self.now, self.running = 0.0, []

    def size(self) -> int:
        return WORKERS

    def submit(self, piece, quota) -> Future:
        walker, future = self.idle.pop(), Future()
        outcome = run_piece(walker, piece, quota, Deadline())
        heapq.heappush(
            self.running, (self.now + outcome.seconds, id(future), future, outcome, walker)
        )
        return future

    def wait(self, futures) -> None:
        self.now, _, future, outcome, walker = heapq.heappop(self.running)
        future.set_result(outcome)
        self.idle.append(walker)


def alone(family, engine: str, **options) -> tuple[int, float]:
    began = time.monotonic()
    return family.count(engine, **options), time.monotonic() - began


def simulate(name: str, family, part: tuple[int, int] = (0, 1)) -> None:
    expected, seconds = alone(family, "dfs", part=part)
    job = Job.chosen("dfs", problem_of(family), "count")
    walker, workers, count = job.walker(), Simulated(job), 0
    schedule = Schedule(job, walker, walker.pieces(Part(*part), Deadline()), Deadline())
    while schedule.slots:
        running = schedule.hand_out(workers)
        schedule.collect(running, workers)
        count += sum(schedule.ready())
    assert count == expected
    busy = schedule.busy_seconds
    print(
        f"| {name} | {seconds:.3g} | {busy:.3g} | {workers.now:.3g} "
        f"| {busy / workers.now / WORKERS:.0%} | {seconds / workers.now / WORKERS:.0%} |",
        flush=True,
    )


def on_two_cores(name: str, family, engine: str) -> None:
    """The medians of as many runs as start within a minute, with one and two jobs in turn."""
    runs, end = [], time.monotonic() + 60
    while time.monotonic() < end:
        runs.append([alone(family, engine, jobs=jobs) for jobs in (1, 2)])
    assert len({count for pair in runs for count, _ in pair}) == 1
    slow, fast = (median(seconds for _, seconds in side) for side in zip(*runs, strict=True))
    print(f"| `{engine}`: {name} | {slow:.3g} | {fast:.3g} | {slow / fast:.2f} |", flush=True)


if __name__ == "__main__":
    if "two" in (sys.argv[1:] or ["two"]):
        print("| Work | One job (s) | Two jobs (s) | Speed-up |\n|---|--:|--:|--:|")
        on_two_cores("posets, n = 12", Posets(12), "dfs")
        on_two_cores("trees, 3x5 lattice", CrossingFreeTrees(grid(3, 5)), "dfs")
        on_two_cores("designs (9,3,3)", BlockDesigns(9, 3, 3), "sat")
    if "many" in (sys.argv[1:] or ["many"]):
        print("| Work | One core (s) | All pieces (s) | 256 workers (s) | Busy | Efficiency |")
        print("|---|--:|--:|--:|--:|--:|")
        simulate("Designs (10,4,4)", BlockDesigns(10, 4, 4))
        simulate("Posets, n = 13, part 0/8", Posets(13), (0, 8))
        simulate("Trees, 3x6 lattice", CrossingFreeTrees(grid(3, 6)))
        simulate("Designs (23,11,5)", BlockDesigns(23, 11, 5))
        simulate("Posets, n = 12", Posets(12))
        simulate("Trees, 4x4 lattice", CrossingFreeTrees(grid(4, 4)))
