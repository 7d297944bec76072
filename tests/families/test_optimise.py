import math
import random

import networkx as nx
import numpy as np
import pytest
from definitions import grid
from hypothesis import given, settings
from hypothesis import strategies as st
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    InputError,
    Posets,
    SpanningTrees,
    Triangulations,
)
from satenum.support.deadline import OutOfTime


@settings(max_examples=8)
@given(st.lists(st.sampled_from(grid(5, 5)), min_size=4, max_size=7, unique=True), st.booleans())
def test_optima_agree_with_the_list(points, lazy):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("satenum.engines.optimise.rounds.EAGER_CLAUSES", 0 if lazy else 10**9)
        for family in (
            Triangulations(points),
            CrossingFreeTrees(points, max_degree=2),
            CrossingFreeTrees(points, 3).where(lambda model, x: model.at_most(1, x[0])),
            *(CrossingFreeGraphs(points[:6], kind) for kind in ("cycle", "forest", "connected")),
        ):
            lengths = {s: sum(math.dist(points[a], points[b]) for a, b in s.edges) for s in family}
            for best, pick in (family.minimize("length"), min), (family.maximize("length"), max):
                assert (best is None) == (not lengths)
                if best:
                    assert best.proven
                    assert (
                        best.value
                        == pytest.approx(lengths[best.solution])
                        == pick(lengths.values())
                    )


def test_a_region_with_a_hole():
    family = Triangulations(grid(3, 4), holes=[[1, 2, 6]], segments=[[4, 9]])
    weights = np.random.default_rng(0).integers(-50, 50, len(family.find().cells))
    assert family.minimize(weights).value == min(weights @ s.cells for s in family)


@pytest.mark.slow
def test_fifty_points_are_proven():
    points = random.Random(0).sample(grid(70, 70), 50)
    assert Triangulations(points).minimize("length").proven
    graph = nx.Graph(
        (a, b, {"weight": math.dist(points[a], points[b])}) for a in range(30) for b in range(a)
    )
    shortest = nx.minimum_spanning_tree(graph).size("weight")
    assert CrossingFreeTrees(points[:30]).minimize("length").value == pytest.approx(shortest)


def test_forms_of_weights():
    trees = SpanningTrees(nx.cycle_graph("abcd"))
    assert trees.maximize({("b", "a"): 5, ("c", "d"): -2}).value == 5
    assert trees.minimize(lambda a, b: 0.1 if a == "a" else 1).value == 1.2
    assert trees.minimize(np.arange(16).reshape(4, 4)).value == 10
    for weights, cause in (
        ("length", "no weights called"),
        ([1], "each of 4 cells"),
        ({(0, 1): 1}, "possible edges"),
        ([math.nan] * 4, "finite"),
    ):
        with pytest.raises(InputError, match=cause):
            trees.minimize(weights)


def test_up_to_symmetry():
    family = Posets(5, rigid=True)
    best = family.minimize(np.ones((5, 5), dtype=int))
    assert (best.value, best.solution in list(family)) == (
        min(s.matrix.sum() for s in family),
        True,
    )
    assert Posets(5, connected=True).minimize(lambda a, b: 1).value == 4
    with pytest.raises(InputError, match="does not preserve these weights"):
        family.minimize(lambda a, b: a)
    assert BlockDesigns(8, 3, 1).minimize([]) is None


def test_the_command(command):
    status, out, err = command("find triangulations --points grid:2x2 --minimize length")
    assert (status, len(out.split()), err) == (0, 5, "length 5.414213562: proven optimal\n")


def test_a_time_limit_gives_the_best_so_far(command, monkeypatch):
    def run_out_of_time(strategy, incumbent, deadline):
        raise OutOfTime

    monkeypatch.setattr("satenum.engines.optimise.rounds.CpSatRounds.improve", run_out_of_time)
    status, out, err = command("find crossing-free-trees --points grid:7x7 --maximize length")
    assert (status, len(out.split()), "not proven" in err) == (3, 48, True)


@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 6) for seed in range(12)])
def test_trees_paths_and_tours_against_the_list(seed, monkeypatch):
    monkeypatch.setattr("satenum.encodings.shared.plane.MOST_EAGER_EDGES", 0)
    monkeypatch.setattr("satenum.engines.optimise.rounds.FIRST_CELLS", 1)
    rng = random.Random(seed)
    points = rng.sample([(x, y) for x in range(6) for y in range(6)], 7)
    graph = nx.gnm_random_graph(8, 14, seed=seed)
    for family in (
        *(CrossingFreeGraphs(points, kind) for kind in ("path", "cycle")),
        CrossingFreeTrees(points, 3),
        SpanningTrees(graph, 2 + seed % 2),
    ):
        cells = np.concatenate([np.zeros((0, family._problem.layout.size)), *family.batches()])
        weights = [rng.randint(-20, 50) for _ in range(cells.shape[1])]
        for best, extreme in (family.minimize(weights), min), (family.maximize(weights), max):
            assert (best and (best.value, best.bound, best.gap)) == (
                (extreme(cells @ weights),) * 2 + (0,) if len(cells) else None
            )


@pytest.mark.slow
def test_a_large_tour_is_proven_and_reports_its_progress():
    rng, reports = random.Random(2), []
    points = list({(rng.randrange(1000), rng.randrange(1000)) for _ in range(100)})
    best = CrossingFreeGraphs(points, "cycle").minimize("length", progress=reports.append)
    assert best.value == pytest.approx(
        sum(math.dist(points[a], points[b]) for a, b in best.solution.edges)
    )
    assert best.proven
    assert all(report.bound <= best.value <= report.value for report in reports)
    assert CrossingFreeTrees(points, 3).minimize("length").proven
