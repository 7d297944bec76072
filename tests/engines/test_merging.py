"""The engine dp, against brute force, the searches and published numbers."""

import math
import random
import threading
from collections import Counter
from concurrent.futures import wait
from contextlib import suppress
from itertools import islice, product

import numpy as np
import pytest
from random_models import random_model, state
from small_groups import CASES, table
from tiers import slow
from user_families import family_of

from satenum import (
    Axes,
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Graphs,
    Incomplete,
    InputError,
    Triangulations,
    all_different,
)
from satenum.checks.spots.checker import SpotChecker
from satenum.engines.merging import burnside, states
from satenum.families.definition import problem_of
from satenum.objects import layers
from satenum.objects.geometry import sweep
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.runs.sharing import ahead
from satenum.support.deadline import Deadline, OutOfTime

KINDS = "all", "connected", "forest", "matching", "path", "cycle"


def regular_graphs(n, degree, **options):
    def encode(model):
        model.require(model.graph(n).sum(axis=1) == degree)

    return family_of(encode, **options)


def half_full(n, **options):
    def encode(model):
        x = model.array(n, n, symmetry=Axes("rc"))
        model.require(x.sum(axis=0) == n // 2)
        model.require(x.sum(axis=1) == n // 2)

    return family_of(encode, **options)


def random_points(rng, n, side):
    """On a small lattice, many are collinear."""
    return rng.sample([(x, y) for x in range(side) for y in range(side)], n)


@pytest.fixture
def small_layers(monkeypatch):
    """Even a small count is then cut into tasks, relabels its states, and merges every term."""
    monkeypatch.setattr("satenum.objects.layers.SMALL_LAYER", 3)
    monkeypatch.setattr("satenum.objects.layers.TASK_BYTES", 200)
    monkeypatch.setattr(states, "FEW_BITS", 0)
    monkeypatch.setattr(burnside, "HEAD_START", 1000)


@pytest.mark.parametrize(
    ("family", "count"),
    [
        (regular_graphs(14, 3), 540),  # OEIS A005638
        (regular_graphs(20, 3, labelled=True), 976273961160363172131825),  # OEIS A002829
        (regular_graphs(12, 4), 1547),  # OEIS A033301
        (half_full(10, labelled=True), 6736218287430460752),  # OEIS A058527
        (BlockDesigns(9, 3, 3), 22521),  # Mathon and Lomas
        (BlockDesigns(7, 3, 8), 5413),
        (Graphs(12), 165091172592),  # OEIS A000088
    ],
)
def test_published_counts(family, count):
    assert family.count("dp") == count


@pytest.mark.parametrize("style", ["sums", slow("gates")])
@pytest.mark.parametrize("name", CASES)
def test_random_models_under_every_kind_of_group(name, style, small_layers):
    conditions, objects = random_model(name, np.random.default_rng([*map(ord, name + style), 1]))

    def encode(model):
        CASES[name].declare(model)
        for condition in conditions:
            state(model, style, *condition)

    left, classes = set(map(bytes, objects)), 0
    while left:
        left -= set(map(bytes, np.frombuffer(max(left), dtype=np.uint8)[table(name)]))
        classes += 1
    assert family_of(encode).count("dp") == classes
    assert family_of(encode, labelled=True).count("dp") == len(objects)


@pytest.mark.parametrize("jobs", [1, 3])
def test_tasks_and_relabelling_change_no_count(small_layers, jobs):
    for family in regular_graphs(9, 4), half_full(6), BlockDesigns(7, 3, 3), half_full(4):
        assert family.count("dp", jobs=jobs) == family.count("dfs")


@pytest.mark.parametrize(
    ("rule", "has_twins"),
    [
        (lambda x: [x.sum(axis=0) <= 2, x.sum(axis=1) <= 2], True),
        (lambda x: [x.sum(axis=0) <= 2, x.sum(axis=1) <= 3], False),
        (lambda x: [x.sum(axis=0) == 2], False),
        (lambda x: [x[:, j] == x[:, k] for j in range(4) for k in range(j)], False),
    ],
)
def test_terms_are_shared_only_if_the_axes_are_alike(rule, has_twins):
    def encode(model):
        for condition in rule(model.array(4, 4, symmetry=Axes("rc"))):
            model.require(condition)

    family = family_of(encode)
    count = burnside.MergedCount(problem_of(family).with_checked_group(Deadline()))
    assert layers.finished(count.steps(Run(Options()))) == family.count("dfs")
    assert len(set(count._first_twins)) == (15 if has_twins else 25)


@pytest.mark.parametrize("fate", ["counts", "gives up", "is killed"])
def test_workers_ahead_change_no_count(fate, monkeypatch):
    serve, made = ahead.WorkersAhead.serve, set()

    def serve_once_started(self, place):
        made.add(self)
        if self._workers:
            wait(self._workers._starting)
            if fate == "is killed" and place > 20:
                for process in list(self._workers._executor._processes.values()):
                    process.terminate()
        serve(self, place)

    monkeypatch.setattr(burnside, "ALONE_SECONDS", 0)
    monkeypatch.setattr(ahead.WorkersAhead, "serve", serve_once_started)
    if fate == "gives up":  # This holds for the shares that the run takes itself.
        monkeypatch.setattr(ahead, "LONGEST_COUNT", 0)
    assert half_full(8).count("dp", jobs=2) == half_full(8).count("dfs")
    (workers,) = made
    assert workers.found
    assert not workers._workers


def test_a_family_that_cannot_be_pickled_is_counted_without_workers(monkeypatch):
    lock = threading.Lock()

    def encode(model):
        with lock:
            model.require(model.graph(10).sum(axis=1) == 3)

    monkeypatch.setattr(burnside, "ALONE_SECONDS", 0)
    assert family_of(encode).count("dp", jobs=2) == 21  # OEIS A005638


def test_the_listing_of_symmetric_objects_gives_the_same_terms(monkeypatch):
    monkeypatch.setattr(burnside, "HEAD_START", -1000)
    assert regular_graphs(8, 3).count("dp") == 6


def test_a_sum_that_the_order_does_not_divide_is_an_error(monkeypatch):
    monkeypatch.setattr(burnside.MergedCount, "_saved_terms", lambda *_: [71])  # There are 70.
    with pytest.raises(AssertionError, match="does not divide"):
        regular_graphs(6, 3).count("dp")


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        (lambda model, x: model.check(lambda value: True), "a check in Python"),
        (
            lambda model, x: model.require(model.variables(2).sum() >= x.sum() - 11),
            "free variables",
        ),
    ],
)
def test_a_model_that_it_cannot_take_is_told_why(constraint, cause):
    with pytest.raises(InputError, match=cause):
        Graphs(4, labelled=True).where(constraint).count("dp")


def test_constraints_that_were_only_vouched_for_are_refused():
    family = Graphs(4).where(lambda x: x[0, 1] | ~x[2, 3], invariant=True)
    with pytest.raises(InputError, match="needs a proof"):
        family.count("dp")
    assert family.count() == 11


def test_it_keeps_to_the_memory_limit():
    points = random_points(random.Random(1), 22, 1000)
    with pytest.raises(Incomplete, match="memory limit of 8 MiB"):
        CrossingFreeTrees(points).count("dp", memory_limit=8)


def test_auto_searches_if_the_states_do_not_fit_into_memory(monkeypatch):
    family = CrossingFreeGraphs(random_points(random.Random(1), 18, 1000), "matching")
    monkeypatch.setattr("satenum.objects.layers._allowances", lambda tasks, _: [0] * len(tasks))
    monkeypatch.setattr("satenum.objects.layers.SMALL_LAYER", 3)
    record = family.record()
    assert (record["count"], record["engine"]) == (family.count("dfs"), "dfs")


@pytest.mark.parametrize("labelled", [False, True])
def test_it_resumes_from_every_layer(labelled, small_layers, tmp_path, monkeypatch):
    family, stops, offer = half_full(6, labelled=labelled), 0, Run.offer_tables

    def offer_and_stop(run, stage, tables, last):
        offer(run, stage, tables, True)
        raise OutOfTime

    expected = family.count("dfs")
    monkeypatch.setattr(Run, "offer_tables", offer_and_stop)
    monkeypatch.setattr("satenum.runs.run._next_save", lambda _: 0)
    while stops < 1000:
        with suppress(Incomplete):
            assert family.count("dp", checkpoint=tmp_path / "saved") == expected
            break
        stops += 1
    assert 5 < stops < 1000


def test_auto_takes_it_where_a_list_has_no_hope():
    record = family_of(lambda model: model.words(6)).record()
    assert (record["count"], record["engine"]) == (400507806843728, "dp")  # OEIS A000616


@pytest.mark.parametrize("part", [None, 3])
def test_a_labelled_count_comes_from_the_classes(part, stopped_clock):
    def encode(model):
        symbol = model.integers(5, 5, values=5, symmetry=Axes("rcs"))
        for line in *symbol, *symbol.T:
            model.require(all_different(line))

    family = family_of(encode, labelled=True)
    records = [family.record(part=part and (i, part)) for i in range(part or 1)]
    assert sum(record["count"] for record in records) == 161280  # OEIS A002860
    assert list(records[0]["methods"]) == ["the mass of the classes"]


@pytest.mark.parametrize(
    "family",
    [
        CrossingFreeTrees(random_points(random.Random(2), 5, 50)),
        CrossingFreeGraphs(random_points(random.Random(3), 8, 4), "matching"),
        Triangulations(random_points(random.Random(4), 8, 50)).where(lambda x: ~x[0, 1]),
        regular_graphs(6, 3, labelled=True),
    ],
)
def test_samples_are_uniform(family, monkeypatch):
    monkeypatch.setattr("satenum.support.tuning.LONG_LIST", 0)
    objects = {bytes(solution.cells) for solution in family}
    drawn = Counter(bytes(s.cells) for s in family.sample(200 * len(objects), seed=1))
    assert set(drawn) == objects
    deviation = sum((times - 200) ** 2 / 200 for times in drawn.values())
    assert deviation < len(objects) + 5 * math.sqrt(2 * len(objects))


@pytest.mark.parametrize(
    "family",
    [
        regular_graphs(12, 3),
        BlockDesigns(7, 3, 3),
        CrossingFreeTrees(random_points(random.Random(2), 9, 50)),
    ],
)
def test_spot_checks_find_a_fault_in_the_merging(family, monkeypatch, ticking_clock):
    def checked():
        checker = SpotChecker(problem_of(family).with_checked_group(Deadline()), 1)
        checker.hold("dp", 5)
        return checker

    assert (checked().held(), checked().faults) == ({"dp"}, [])
    counts = layers._counts
    monkeypatch.setattr(layers, "_counts", lambda shard: [n + 1 for n in counts(shard)])
    assert checked().faults[0].startswith("dp counts")


@pytest.mark.slow
@pytest.mark.parametrize(
    "family", [CrossingFreeTrees(list(product(range(3), range(5)))), regular_graphs(20, 3)]
)
def test_compare_agrees_beyond_the_solvers(family):
    report = family.compare(time_limit=30)
    assert report.agree
    assert {run.engine for run in report.runs if run.finished} >= {"dfs", "dp"}


@pytest.mark.parametrize("seed", range(20))
def test_splitting_a_polygon_counts_what_the_sweep_does(seed, monkeypatch):
    family = Triangulations(random_points(rng := random.Random(seed), 12, rng.choice([4, 6, 99])))
    counts = set()
    for share in -1, 1:
        monkeypatch.setattr(sweep, "FEW_INNER_POINTS", share)
        counts.add(family.count("dp"))
    assert counts == {family.count("dfs")}


@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 60) for seed in range(600)])
def test_the_plane_sweep_counts_what_the_search_lists(seed, small_layers):
    rng = random.Random(seed)
    points = random_points(rng, rng.randint(1, 8), rng.choice([3, 4, 50]))
    points = [(x, 2 * x) for x in range(len(points))] if seed % 20 == 0 else points
    families = [CrossingFreeGraphs(points, kind) for kind in KINDS]
    families += [CrossingFreeTrees(points), CrossingFreeTrees(points, max_degree=rng.randint(1, 4))]
    family = rng.choice([*families, Triangulations(points), Triangulations(points)])
    if seed % 2 and (edges := [e for found in islice(family, 5) for e in found.edges]):
        signs = {rng.choice(edges): rng.random() < 0.4 for _ in range(2)}
        family = family.where(lambda x: [x[e] if signs[e] else ~x[e] for e in signs])
        assert burnside.sweep_of(problem_of(family))
    listed = {bytes(solution.cells) for solution in family.solutions("dfs")}
    assert family.count("dp", jobs=1 + seed % 3) == len(listed)
