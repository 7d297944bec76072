"""`find`: each object is held against its definition, and "none" against the count."""

import json
import math
import pickle
import random
from collections import Counter
from itertools import combinations, product

import networkx as nx
import pytest
from definitions import grid
from tiers import slow
from user_families import family_of

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Design,
    Graphs,
    Incomplete,
    InputError,
    Posets,
    Semigroups,
    read_design,
)
from satenum.encodings.shared.designs import orbits
from satenum.encodings.shared.designs.classical import classical
from satenum.runs import execution
from satenum.runs.planner import make_plan


def assert_is_design(blocks, v, k, lam, t=2):
    assert {len(set(block)) for block in blocks} == {k}
    covered = Counter(subset for block in blocks for subset in combinations(sorted(block), t))
    assert covered == dict.fromkeys(combinations(range(v), t), lam)


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr("satenum.runs.finding.CANONICAL_SECONDS", 0.05)


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(
    "parameters",
    [
        *[(25, 4, 1), (57, 8, 1), (13, 5, 5), (28, 7, 2), (22, 7, 4), (25, 21, 35), (63, 3, 1)],
        *[(45, 12, 3), (19, 9, 8), (26, 4, 1, 3), (20, 10, 4, 3), (17, 5, 1, 3)],
        *(slow((v, k, lam)) for v, k, lam in [(121, 11, 1), (91, 7, 1), (43, 7, 2), (31, 10, 3)]),
    ],
    ids=str,
)
def test_large_designs(parameters):
    assert_is_design(BlockDesigns(*parameters).find().blocks, *parameters)


def test_a_simple_design_has_no_block_twice():
    for seed in range(3):
        blocks = BlockDesigns(13, 4, 3, simple=True, labelled=True).find(seed=seed).blocks
        assert_is_design(blocks, 13, 4, 3)
        assert len(set(blocks)) == len(blocks)


def test_all_that_is_called_classical_is_a_design():
    found = 0
    for v, t in product(range(4, 28), (2, 3)):
        for k, lam in product(range(t + 1, v // 2 + 1), range(1, 16)):
            if (matrix := classical(v, k, lam, t)) is not None:
                assert_is_design(Design(matrix).blocks, v, k, lam, t)
                found += 1
    assert found > 30


@pytest.mark.parametrize(("v", "k", "lam"), [(15, 5, 2), (21, 6, 2), (36, 8, 2), (15, 10, 9)])
def test_hall_and_connor(v, k, lam):
    assert "Hall-Connor" in BlockDesigns(v, k, lam).reason
    assert BlockDesigns(28, 7, 2).reason is None


@pytest.mark.parametrize(
    ("parameters", "moves"),
    [
        ((13, 4, 2), ["(0 1 2 3 4 5 6 7 8 9 10 11 12)"]),
        ((10, 3, 2), ["(0 1 2)(3 4 5)(6 7 8)", "(0 3 6)(1 4 7)(2 5 8)"]),
        ((9, 3, 2), ["(0 1 2)(3 4 5)(6 7 8)", "(0 3 6)(1 4 7)(2 5 8)", "(1 2)(3 6)(4 8)(5 7)"]),
        ((8, 4, 2, 3), ["(0 1 2 3 4 5 6)", "(1 2 4)(3 6 5)"]),
    ],
)
def test_generated_orbits_are_those_of_all_sets(parameters, moves, monkeypatch):
    def lists():
        families = (
            BlockDesigns(*parameters, automorphisms=moves, labelled=x) for x in (True, False)
        )
        return [[design.blocks for design in family] for family in families]

    expected = lists()
    monkeypatch.setattr("satenum.encodings.shared.designs.prescribed_group.MAX_SETS", 0)
    assert lists() == expected != [[], []]


def test_a_prescribed_group_on_very_many_sets():
    moves = [[(x + 1) % 73 for x in range(73)], [2 * x % 73 for x in range(73)]]
    assert math.comb(73, 9) > orbits.MAX_SETS
    assert_is_design(BlockDesigns(73, 9, 1, automorphisms=moves).find().blocks, 73, 9, 1)


def crosses(points, one, other):
    def turn(a, b, c):
        (ax, ay), (bx, by), (cx, cy) = points[a], points[b], points[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def passes(edge, point):
        low, high = sorted(points[end] for end in edge)
        return not turn(*edge, point) and low < points[point] < high

    sides = [turn(*a, b[0]) * turn(*a, b[1]) for a, b in [(one, other), (other, one)]]
    return (
        max(sides) < 0 or any(passes(one, p) for p in other) or any(passes(other, p) for p in one)
    )


@pytest.mark.parametrize("seed", [None, 1])
@pytest.mark.parametrize(
    "points",
    [
        random.Random(0).sample(grid(1000, 1000)[::7], 128),
        random.Random(1).sample(grid(13, 13), 128),
        [(x, 0) for x in range(127)] + [(5, -1)],
    ],
    ids=["scattered", "crowded", "almost a line"],
)
def test_the_plane(points, seed):
    for kind, degrees in ("path", {1, 2}), ("cycle", {2}), ("matching", {1}), ("tree", {1, 2, 3}):
        family = (
            CrossingFreeTrees(points, 3) if kind == "tree" else CrossingFreeGraphs(points, kind)
        )
        graph = family.find(seed=seed).to_networkx()
        assert {degree for _, degree in graph.degree} <= degrees
        assert kind == "matching" or nx.is_connected(graph)
        assert graph.size() == {"cycle": 128, "matching": 64}.get(kind, 127)
        assert not any(crosses(points, *pair) for pair in combinations(graph.edges, 2))


SMALL = [
    *(BlockDesigns(*given) for given in [(7, 3, 2), (8, 4, 3), (6, 3, 2, 2, True), (7, 3, 1, 3)]),
    *(Graphs(n, max_clique=2, max_independent=3) for n in (8, 9)),
    *(Graphs(n, rigid=True, connected=True, planar=True) for n in (5, 6)),
    *(CrossingFreeGraphs(grid(2, 3), kind) for kind in ("cycle", "matching", "connected")),
    CrossingFreeTrees(grid(3, 3), 2, labelled=False),
    Posets(5, connected=True),
    Semigroups(3),
    Graphs(6, labelled=True).where(
        lambda model, x: model.check(lambda value: value(x).sum() == 28)
    ),
]


@pytest.mark.parametrize(
    "strategy",
    ["finder", "dfs with learning", "dfs with learning, zeros first", "symmetric", "free"],
)
@pytest.mark.parametrize(
    "family", [slow(family, when=i % 2, id=repr(family)[:50]) for i, family in enumerate(SMALL)]
)
def test_each_strategy_agrees_with_the_list(family, strategy, monkeypatch, stopped_clock):
    def one_strategy_first(*arguments):
        chosen = make_plan(*arguments)
        return chosen._replace(
            strategies=sorted(chosen.strategies, key=lambda each: each.title != strategy)
        )

    objects = set(family)
    assert family.find() == next(iter(family), None)
    monkeypatch.setattr(execution, "make_plan", one_strategy_first)
    assert family.find() in (objects or {None})
    assert family.find(seed=1) in (objects or {None})


def test_polarity_and_named_engines():
    family = Graphs(7, min_degree=2, planar=True)
    assert family.find("dfs") == family.find("sat") == family.unrank(0)
    assert family.find("dfs", polarity="zeros") in set(family) - {family.unrank(0)}
    with pytest.raises(InputError, match="seed is for the engine 'auto'"):
        family.find("sat", seed=1)


@pytest.mark.parametrize(
    "family",
    [BlockDesigns(15, 3, 1), BlockDesigns(7, 3, 1, labelled=True), Graphs(10, girth=4)],
    ids=repr,
)
def test_a_seed_repeats_and_other_seeds_differ(family, stopped_clock):
    found = [family.find(seed=seed) for seed in range(8)]
    assert found[:2] == [family.find(seed=seed) for seed in range(2)]
    assert len(set(found)) > 1


def test_an_object_that_is_not_canonical_says_so(command, monkeypatch):
    monkeypatch.setattr("satenum.runs.finding.CANONICAL_SECONDS", 0)
    found = BlockDesigns(57, 8, 1).find()
    assert not found.canonical
    assert not pickle.loads(pickle.dumps(found)).canonical
    assert BlockDesigns(7, 3, 1).find().canonical
    assert "as it was found" in command("find block-designs --v 57 --k 8 --lam 1")[2]


@pytest.mark.parametrize("jobs", [1, slow(2)])
def test_a_time_limit_stops_every_strategy(jobs, monkeypatch, ticking_clock):
    monkeypatch.setattr("satenum.support.tuning.EFFORT_GROWTH", 1)

    def pigeons(model):
        for hole in model.array(25, 24, one_hot=True).T:
            model.at_most(1, hole)

    for family in BlockDesigns(22, 8, 4), family_of(pigeons):
        with pytest.raises(Incomplete):
            family.find(time_limit=0.5, jobs=jobs)


@pytest.mark.usefixtures("quick")
def test_workers_share_the_ways(monkeypatch):
    monkeypatch.setattr("satenum.support.tuning.TURNS_ALONE", 0)
    assert_is_design(BlockDesigns(25, 4, 1).find(jobs=2).blocks, 25, 4, 1)
    assert Graphs(9, max_clique=2, max_independent=3).find(jobs=2) is None


def test_a_plan_is_the_design_and_reads_back(command, tmp_path):
    names = ["=1+1", "Maris Piper", 'say "a, b"', "-x", "7", "'@", "Désirée"]
    fano = BlockDesigns(7, 3, 1).find()
    plan = fano.plan(names, seed=1)
    assert plan == fano.plan(names, seed=1) != fano.plan(names, seed=2)
    assert [(plot.block, plot.plot) for plot in plan] == list(product(range(1, 8), (1, 2, 3)))
    plan.write(tmp_path / "plan.csv")
    assert ",=" not in (tmp_path / "plan.csv").read_text()
    design = read_design(tmp_path / "plan.csv")
    assert (design.parameters, set(design.labels)) == ((7, 7, 3, 3, 1), set(names))
    flags = "find block-designs --v 7 --k 3 --lam 1 --format plan --seed 5 --treatments"
    status, out, _ = command(flags, "A,B,C,D,E,F,G")
    assert (status, out.splitlines()[0], out.count("A")) == (0, "block,plot,treatment", 3)
    assert "7 different names" in command(flags, "A,B,C")[2]


def test_a_large_design_is_written_with_the_order_of_its_group(command):
    status, printed, _ = command("find block-designs --v 63 --k 3 --lam 1 --format jsonl")
    record = json.loads(printed)
    assert (status, record["aut_order"]) == (0, Design.from_blocks(record["blocks"]).aut_order)
