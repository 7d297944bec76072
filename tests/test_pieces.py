"""Every direct search can pause, split and resume."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from definitions import grid

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Graphs,
    IncidenceSystems,
    Posets,
    Preorders,
    Semilattices,
    SpanningTrees,
    Triangulations,
)
from satenum.engines.dfs import open_search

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


def never():
    return False


def search_at(family, piece):
    search = open_search(family._problem)
    assert search.seek(piece, never)
    return search


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_pieces_on_fresh_searches_give_the_same_list_in_order(family):
    whole = np.concatenate(list(family.batches("dfs")))
    rng, pieces, found = random.Random(0), [(0,)], []
    while pieces:
        search = search_at(family, pieces.pop(0))
        out = np.empty((rng.randint(1, 20), whole.shape[1]), dtype=np.uint8)
        found.append(out[: search.advance(out, never)])
        pieces[:0] = search.remaining()
    assert np.array_equal(np.concatenate(found), whole)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_the_counts_of_the_pieces_add_up(family):
    search = open_search(family._problem)
    total = search.advance(np.empty((5, len(family.find().cells)), dtype=np.uint8), never)
    for piece in search.remaining():
        assert search.seek(piece, never)
        while not search.done:
            total += search.advance(None, never)
    assert total == family.count()


def test_a_search_stopped_inside_a_step_resumes_without_loss():
    search, total, calls = open_search(BlockDesigns(13, 4, 2)._problem), 0, 0
    while not search.done:
        calls += 1
        total += search.advance(None, lambda stop=calls % 3 > 0: stop)
    assert calls > 10
    assert total == 2461


@pytest.mark.parametrize("piece", [(), (10**6, 0), (0,) * 99])
def test_a_piece_of_another_search_is_refused(piece):
    with pytest.raises(ValueError, match="cannot use"):
        search_at(BlockDesigns(9, 3, 2), piece)
