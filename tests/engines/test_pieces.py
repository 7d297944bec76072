"""Every search can pause, split and resume."""

import json
import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from definitions import grid
from plans import walker_of
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Graphs,
    IncidenceSystems,
    InputError,
    Posets,
    Preorders,
    Semilattices,
    SpanningTrees,
    Triangulations,
)
from satenum.engines.pieces import Part, Quota
from satenum.engines.tree import Subtree, open_search, own_search
from satenum.support.deadline import Deadline

FAMILIES = [
    BlockDesigns(9, 3, 2),
    BlockDesigns(10, 3, 2, simple=True),
    BlockDesigns(7, 3, 2, labelled=True),
    CrossingFreeTrees(grid(2, 4)),
    CrossingFreeTrees(grid(3, 3), max_degree=3, labelled=False),
    Triangulations(grid(3, 4)),
    CrossingFreeGraphs(grid(2, 3), "connected"),
    CrossingFreeGraphs(grid(2, 4), "forest", labelled=False),
    SpanningTrees([*combinations(range(5), 2), *pairwise(range(4, 130))]),
    IncidenceSystems(5, 4),
    IncidenceSystems(5, 5, 2, 2, labelled=True),
    BlockDesigns(8, 4, 3, t=3),
    Semilattices(8),
    Posets(7),
    Dags(6, rigid=True, height=2),
    Dags(4, labelled=True),
    Graphs(7),
    Preorders(6, connected=True),
    Triangulations(grid(3, 4), labelled=False),
]


def scattered(family, engine, goal, seconds):
    """The results of pieces that are stopped, split at random and passed between two workers."""
    rng = random.Random(0)
    walkers = [walker_of(family, engine, goal) for _ in range(2)]
    pieces = walkers[0].pieces(Part(), Deadline())
    while pieces:
        walker = rng.choice(walkers)
        piece = walker.from_json(json.loads(json.dumps(pieces.pop(0).to_json())))
        result, rest = walker.run(piece, Quota(seconds, rng.randint(1, 60)), Deadline())
        pieces[:0] = [part for piece in rest for part in piece.split(rng.randint(1, 4))]
        yield result


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_pieces_give_the_same_list_in_order_and_the_same_count(family):
    whole = np.concatenate(list(family.batches("dfs")))
    assert np.array_equal(np.concatenate(list(scattered(family, "dfs", "list", 1e-4))), whole)
    assert sum(scattered(family, "dfs", "count", 2e-5)) == len(whole)


@pytest.mark.parametrize("family", FAMILIES[:3], ids=str)
def test_the_children_of_a_design_node_are_dealt_out_at_once(family):
    walker = walker_of(family, "dfs", "list")
    pieces, found, most_ranges = walker.pieces(Part(), Deadline()), [], 0
    while pieces:
        batch, rest = walker.run(pieces.pop(0), Quota(1, 1 + len(found) // 4), Deadline())
        found.append(batch)
        parts = [part for piece in rest for part in piece.split(100)]
        most_ranges = max(most_ranges, len(parts) - len({part.depth for part in parts}))
        pieces[:0] = parts
    assert most_ranges > 0
    assert np.array_equal(np.concatenate(found), np.concatenate(list(family.batches("dfs"))))


@pytest.mark.parametrize(
    "given",
    [(7, 3, 5), (8, 4, 6), (10, 4, 2), (15, 3, 1), (16, 6, 2), (19, 9, 4), (25, 9, 3), (6, 3, 14)],
    ids=str,
)
def test_both_trees_of_designs_give_the_same_list(given):
    walker, pieces, batches = walker_of(BlockDesigns(*given), "dfs", "list"), [Subtree()], []
    assert walker.pieces(Part(), Deadline()) != pieces
    while pieces:
        batch, pieces = walker.run(pieces[0], Quota(), Deadline())
        batches.append(batch)
    lean = np.concatenate(list(BlockDesigns(*given).batches("dfs")))
    assert np.array_equal(np.concatenate(batches), lean)


@pytest.mark.parametrize("engine", ["sat", "cpsat"])
@pytest.mark.parametrize(
    "family",
    [
        BlockDesigns(7, 3, 3),
        Posets(6, rigid=True),
        CrossingFreeTrees(grid(2, 3)),
        Dags(4, labelled=True),
    ],
    ids=lambda family: type(family).__name__,
)
def test_cubes_give_the_same_list(family, engine):
    found = np.concatenate(list(scattered(family, engine, "list", 0.03 * (engine == "cpsat"))))
    assert sorted(map(bytes, found)) == sorted(bytes(s.cells) for s in family)


@pytest.mark.slow
def test_sat_pauses_between_models_too():
    assert sum(scattered(BlockDesigns(9, 4, 3), "sat", "count", 0)) == 11


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_parts_are_disjoint_and_complete(family, monkeypatch):
    monkeypatch.setattr("satenum.engines.tree.NODES_PER_PART", 5)
    parts = [[s.cells for s in family.solutions("dfs", part=(i, 3))] for i in range(3)]
    assert sorted(cells for part in parts for cells in part) == sorted(s.cells for s in family)
    assert [family.count(part=(i, 3), polarity="ones") for i in range(3)] == list(map(len, parts))
    assert sum(family.count(part=(i, 3)) for i in range(3)) == family.count()
    assert max(map(len, parts)) < family.count()


@pytest.mark.parametrize("engine", ["dfs", "sat", "cpsat"])
@pytest.mark.parametrize(
    "family",
    [
        Posets(0),
        Posets(1),
        Posets(3),
        slow(Posets(5)),
        BlockDesigns(8, 3, 1),
        CrossingFreeGraphs(grid(2, 2)),
    ],
    ids=str,
)
def test_parts_of_small_problems_and_their_statistics(family, engine):
    parts = [(i, 3) for i in range(3)]
    assert sum(family.count(engine, part=part) for part in parts) == family.count()
    assert (
        sum(family.stats(engine, part=part).labelled for part in parts) == family.stats().labelled
    )


def test_a_search_stopped_inside_a_step_resumes_without_loss():
    problem = BlockDesigns(13, 4, 2)._problem
    search, total, calls = open_search(problem, own_search(problem)), 0, 0
    while not search.done:
        calls += 1
        total += search.advance(None, lambda stop=calls % 3 > 0: stop)
    assert calls > 10
    assert total == 2461


@pytest.mark.parametrize(
    "piece", [(), (0,), (0, 0), (0, 0, 10**6, 0), (0,) * 99, (5, 0, 0), (0, 0, -1)]
)
def test_a_piece_of_another_search_is_refused(piece):
    walker = walker_of(BlockDesigns(9, 3, 2), "dfs", "count")
    with pytest.raises(InputError, match="damaged"):
        walker.run(walker.from_json([0, 0, 1, *piece]), Quota(), Deadline())
