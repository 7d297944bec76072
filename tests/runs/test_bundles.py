"""Bundles that many workers split and pass around must hold every object exactly once."""

import json
import random
from collections import Counter
from concurrent.futures import Future

import pytest
from definitions import grid
from plans import plan_of

from satenum import BlockDesigns, CrossingFreeTrees, Dags, Graphs, Posets
from satenum.engines.pieces import Part, Quota, run_piece
from satenum.runs.job import Job
from satenum.runs.sharing.bundles import BundleSchedule
from satenum.support.deadline import Deadline


class ManyWorkers:
    """They take very short turns, and report in any order."""

    slice_seconds = serving_seconds = 1e-5
    are_threads = False

    def __init__(self, work):
        self.runners = [work.new_runner() for _ in range(3)]
        self.done, self.most_busy, self.rng = [], 0, random.Random(0)

    def size(self):
        return 40

    def submit(self, task, quota):
        self.done.append(future := Future())
        future.set_result(run_piece(self.rng.choice(self.runners), task, Quota(1e-5), Deadline()))
        self.most_busy = max(self.most_busy, len(self.done))
        return future

    def next_done(self):
        return self.done.pop(self.rng.randrange(len(self.done)))

    def close(self):
        pass


def added(results):
    results = [each for each in results if each is not None]
    return sum(results) if isinstance(results[0], int) else sum(results, Counter())


@pytest.mark.parametrize("goal", ["count", "tally"])
@pytest.mark.parametrize(
    ("family", "part"),
    [
        (Posets(8), Part()),
        (Dags(7), Part(1, 2)),
        (Graphs(8), Part()),
        (Graphs(14, girth=15), Part()),
        (Graphs(14, min_degree=3, max_degree=3), Part()),
        (Graphs(9, min_degree=3, max_degree=4), Part(0, 2)),
        (BlockDesigns(9, 3, 2), Part()),
        (BlockDesigns(15, 3, 1), Part()),
        (CrossingFreeTrees(grid(3, 3), labelled=False), Part()),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_run_that_is_stored_half_way_has_the_total_of_one_worker(
    family, part, goal, ticking_clock
):
    job = Job(plan_of(family, goal, engine="dfs", part=part).strategies, goal)
    walker, never = job.walker(goal), Deadline()
    expected = added(
        BundleSchedule(job, walker, walker.pieces(part, never), never).outcomes(None, 0)
    )
    schedule = BundleSchedule(job, walker, walker.pieces(part, never), never)
    workers = ManyWorkers(schedule.work())
    first = [
        result
        for _, result in zip(range(200), schedule.outcomes(lambda _: workers, 0), strict=False)
    ]
    stored = json.loads(json.dumps([piece.to_json() for piece in schedule.pending()]))
    assert len(stored) == len(schedule) > 0
    assert workers.most_busy > 4
    schedule = BundleSchedule(job, walker, list(map(walker.from_json, stored)), never)
    assert added([*first, *schedule.outcomes(ManyWorkers, 0)]) == expected
