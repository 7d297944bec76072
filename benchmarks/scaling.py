"""How long runs scale: measured on two cores, and simulated for many.

    python benchmarks/scaling.py [two [WORD ...]] [many] [dask]

The simulation drives the real scheduler. Each piece is run here and timed, and is reported back at
the moment when a worker of its own would have finished it. The scheduler's own time counts. That of
sending a piece out and taking its result in counts only in the comparison with Dask.
"""

import heapq
import os
import sys
import time
from concurrent.futures import Future
from contextlib import closing
from functools import partial
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from families import BalancedMatrices, OrthogonalArrays, OrthogonalSquares, example
from run import LAWS, cyclic, psl, random_points, standard_points

import satenum
from satenum import BlockDesigns, Graphs, Posets
from satenum.engines.pieces import Part, Quota, run_piece
from satenum.families.definition import problem_of
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.planner import job_for
from satenum.runs.sharing.bundles import BundleSchedule
from satenum.runs.sharing.schedule import LONGEST_SLICE
from satenum.runs.sharing.workers import Work, Workers
from satenum.support.deadline import Deadline

WORKERS = 256


def counting(family) -> Job:
    return job_for(problem_of(family), "count", "dfs", Deadline())


def serving_cost(real: Workers, pieces: int = 2000) -> float:
    """The CPU seconds that this process spends on a piece that holds no work."""
    (piece,) = counting(Posets(1)).walker("count").pieces(Part(), Deadline())
    began = time.process_time()
    for _ in range(pieces // 100):
        for _ in range(100):
            real.submit(piece, Quota())
        for _ in range(100):
            while not real.next_done():
                pass
    return (time.process_time() - began) / pieces


class Simulated:
    """Stands in for `Workers`. Each has its own walker, and so pays to reach each new piece."""

    are_starting = are_threads = False

    def __init__(self, work: Work, size: int, scheduler=None) -> None:
        empty = Work(counting(Posets(1)).walker, work.slice_seconds, is_threaded=True)
        with closing(Workers(empty, Options(scheduler=scheduler), Deadline())) as real:
            self.slice_seconds, self.serving_seconds = real.slice_seconds, real.serving_seconds
            self.cost = serving_cost(real) if scheduler else 0.0
        # On Dask a worker holds a second piece, which waits for its turn.
        self.depth, self.workers = 2 if scheduler else 1, size
        self.idle = [[work.new_runner(), 0.0] for _ in range(size)] * self.depth
        self.now = self.serving = 0.0
        self.running, self.pieces, self.since = [], 0, time.perf_counter()

    def size(self) -> int:
        return self.depth * self.workers

    def charge(self, more: float = 0.0) -> None:
        """For what the scheduler has done since it last called."""
        spent = time.perf_counter() - self.since + more
        self.now, self.serving = self.now + spent, self.serving + spent

    def submit(self, piece, quota) -> Future:
        self.charge(self.cost)
        worker, future = self.idle.pop(), Future()
        future.set_result(outcome := run_piece(worker[0], piece, quota, Deadline()))
        worker[1] = max(worker[1], self.now) + outcome.seconds
        self.pieces += 1
        heapq.heappush(self.running, (worker[1], self.pieces, future, worker))
        self.since = time.perf_counter()
        return future

    def next_done(self) -> Future:
        self.charge()
        end, _, future, worker = heapq.heappop(self.running)
        self.now = max(self.now, end)
        self.idle.append(worker)
        self.since = time.perf_counter()
        return future

    def close(self) -> None:
        pass


def alone(family, engine: str, **options) -> tuple[int, float]:
    began = time.monotonic()
    return family.count(engine, **options), time.monotonic() - began


def simulated(family, part, size: int, scheduler=None) -> tuple[int, float, Simulated]:
    """The count, the time of all pieces, and the workers with their clock."""
    walker = (job := counting(family)).walker("count")
    schedule = BundleSchedule(job, walker, walker.pieces(Part(*part), Deadline()), Deadline())
    workers = Simulated(schedule.work(), size, scheduler)
    count = sum(filter(None, schedule.outcomes(lambda _: workers, 0)))
    return count, schedule.busy_seconds, workers


def on_many(name: str, family, part: tuple[int, int] = (0, 1)) -> None:
    expected, seconds = alone(family, "dfs", part=part)
    count, busy, workers = simulated(family, part, WORKERS)
    assert count == expected
    print(
        f"| {name} | {seconds:.3g} | {busy:.3g} | {workers.now:.3g} "
        f"| {workers.serving / workers.pieces * 1e6:.0f} "
        f"| {busy / workers.now / WORKERS:.0%} | {seconds / workers.now / WORKERS:.0%} |",
        flush=True,
    )


def on_dask(name: str, family) -> None:
    """Dask's own scheduler runs in this process, so its time is in the cost of a piece."""
    from distributed import Client

    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        expected, seconds = alone(family, "dfs")
        count, _, workers = simulated(family, (0, 1), 2, client)
        found, real = alone(family, "dfs", scheduler=client)
    assert count == found == expected
    cost = workers.serving / workers.pieces
    print(
        f"{name}: {seconds:.3g} s on one core; on two workers {workers.now:.3g} s simulated and "
        f"{real:.3g} s real. A piece costs {cost * 1e3:.2g} ms, so that one scheduler feeds "
        f"{LONGEST_SLICE / cost:.0f} workers at the usual slice."
    )


def on_two_cores(name: str, work) -> None:
    """The medians of as many runs as start within 10 s, with one and two jobs in turn."""

    def timed(jobs: int) -> tuple[int, float]:
        began = time.monotonic()
        return work(jobs=jobs), time.monotonic() - began

    runs, end = [], time.monotonic() + 10
    while time.monotonic() < end:
        runs.append([timed(1), timed(2)])
    assert len({count for pair in runs for count, _ in pair}) == 1
    slow, fast = (median(seconds for _, seconds in side) for side in zip(*runs, strict=True))
    print(f"| {name} | {slow:.3g} | {fast:.3g} | {slow / fast:.2f} |", flush=True)


def long_rows() -> dict:
    """The rows of run.py that take over three seconds, and a few more for the other engines."""
    return {
        "`dfs`: posets, 12": partial(Posets(12).count, "dfs"),
        "`dfs`: connected quartic graphs, 16": partial(
            Graphs(16, connected=True, min_degree=4, max_degree=4).count, "dfs"
        ),
        "The canonical list of graphs, 10": partial(Graphs(10).write, os.devnull, "graph6"),
        "`sat`: graphs, 9": partial(Graphs(9).count, "sat"),
        "`sat`: labelled posets, 7": partial(Posets(7, labelled=True).count, "sat"),
        "`cpsat`: designs (15,3,1)": partial(BlockDesigns(15, 3, 1).count, "cpsat"),
        "`cpsat`: orthogonal arrays (20,8,2,2)": partial(OrthogonalArrays(20, 8).count, "cpsat"),
        "Orthogonal Latin squares, 7": OrthogonalSquares(7).count,
        "Hadamard matrices, 20": example("hadamard", "HadamardMatrices")(20).count,
        "Strongly regular (25,12,5,6)": example("strongly_regular", "StronglyRegularGraphs")(
            25, 12, 5, 6
        ).count,
        "Linear codes [15,7,5]": example("linear_codes", "LinearCodes")(15, 7, 5).count,
        "`cycle-sets.in`, 8": satenum.Models(LAWS / "cycle-sets.in", 8).count,
        "`find`: a cyclic Ramsey graph (6,6), 101": lambda jobs: bool(
            cyclic(Graphs(101, max_clique=5, max_independent=5)).find(jobs=jobs)
        ),
        "Triple systems, 19, one of 50,000 parts": partial(
            BlockDesigns(19, 3, 1).count, part=(7, 50_000)
        ),
        "Designs (31,10,3)": BlockDesigns(31, 10, 3).count,
        "Resolutions (12,3,2)": satenum.Resolutions(12, 3, 2).count,
        "S(5,6,48) under PSL(2,47)": lambda jobs: BlockDesigns(
            48, 6, 1, 5, automorphisms=psl(47)
        ).count(jobs=jobs),
        "Biplanes (56,11,2), order 7": lambda jobs: (
            BlockDesigns(56, 11, 2).with_automorphism_of_order(7).count(jobs=jobs)
        ),
        "Regular triangulations, `cube:4`": satenum.Triangulations(
            standard_points("cube:4"), fine=False, regular=True, labelled=False
        ).count,
        "Without a list: balanced matrices, 12": BalancedMatrices(12).count,
        "Without a list: Latin squares, 8": example("latin_squares", "LatinSquares")(8).count,
        "Without a list: designs (9,3,4)": BlockDesigns(9, 3, 4).count,
        "Without a list: trees on 16 random points": satenum.CrossingFreeTrees(
            random_points(16)
        ).count,
        "Without a list: matchings on 28 random points": satenum.CrossingFreeGraphs(
            random_points(28), "matching"
        ).count,
    }


if __name__ == "__main__":
    if "two" in (sys.argv[1:] or ["two"]):
        print("| Work | One job (s) | Two jobs (s) | Speed-up |\n|---|--:|--:|--:|")
        words = {*sys.argv[1:]} - {"two", "many", "dask"} or {""}
        for name, work in long_rows().items():
            if any(word in name for word in words):
                on_two_cores(name, work)
    if "many" in (sys.argv[1:] or ["many"]):
        print(
            "| Work | One core (s) | All pieces (s) | 256 workers (s) | Scheduler (µs a bundle)"
            " | Busy | Efficiency |"
        )
        print("|---|--:|--:|--:|--:|--:|--:|")
        on_many("Posets, n = 13, part 0/8", Posets(13), (0, 8))
        on_many("Posets, n = 13, part 0/4", Posets(13), (0, 4))
        on_many("Designs (10,4,4), part 0/5", BlockDesigns(10, 4, 4), (0, 5))
    if "dask" in (sys.argv[1:] or ["dask"]):
        on_dask("Posets, n = 12", Posets(12))
