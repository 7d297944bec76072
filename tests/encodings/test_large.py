"""Sizes past one machine word, up to the stated limits."""

import math
import random
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
from definitions import grid, parabola
from tiers import slow

from satenum import BlockDesigns, CrossingFreeTrees, Dags, Graphs, Posets, Triangulations, _native


def scattered(n):
    return random.Random(n).sample(grid(200, 200), n)


def assert_no_crossing(points, edges):
    p, (a, b) = np.array(points), np.array(edges).T
    along, to_points = p[b] - p[a], p[None] - p[a][:, None]
    side = np.sign(along[:, None, 0] * to_points[..., 1] - along[:, None, 1] * to_points[..., 0])
    separates = side[:, a] * side[:, b] < 0
    assert not (separates & separates.T).any()


@pytest.mark.parametrize("labelled", [True, slow(False)])
@pytest.mark.parametrize(
    "points", [grid(8, 16), parabola(128), scattered(128)], ids=["grid", "convex", "random"]
)
def test_the_first_thousand_on_128_points(points, labelled):
    trees = list(islice(CrossingFreeTrees(points, labelled=labelled), 1000))
    assert [tree.edges for tree in trees] == sorted({tree.edges for tree in trees})
    triangulations = list(islice(Triangulations(points, labelled=labelled), 1000))
    assert len(trees) == len(set(triangulations)) == 1000
    for tree, triangulation in zip(trees[::111], triangulations[::111], strict=True):
        assert nx.is_tree(tree.to_networkx())
        assert len(triangulation.triangles) == len(triangulation.edges) - 128 + 1  # Euler
        assert_no_crossing(points, tree.edges)
        assert_no_crossing(points, triangulation.edges)


def test_full_counts_on_many_words():
    """A line of n points and one more: a fan, whose spanning trees are Fibonacci's F(2n)."""
    assert CrossingFreeTrees([*grid(1, 18), (0, 1)]).count("dfs") == 14930352
    assert Triangulations([*grid(1, 100), (0, 1), (1, 1), (2, 1)]).count("dfs") == math.comb(101, 2)
    # A path in a fan has the apex at an end (2 ways) or across a gap (4 ways, or 2 at either side).
    assert (
        CrossingFreeTrees([*grid(1, 70), (0, 1)], max_degree=2).count("dfs") == 2 + 4 * 67 + 2 * 2
    )
    assert CrossingFreeTrees(parabola(17), max_degree=2).count("dfs") == 17 * 2**14  # OEIS A001792


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize(("v", "k", "lam"), [(6, 3, 14), (9, 3, 10), (7, 3, 150)])
def test_the_first_thousand_designs_with_many_blocks(v, k, lam, labelled):
    designs = list(islice(BlockDesigns(v, k, lam, labelled=labelled), 1000))
    assert len(set(designs)) == len(designs) >= 48
    for matrix in (design.matrix for design in designs):
        assert (matrix.sum(axis=0) == k).all()
        assert (matrix @ matrix.T == lam + np.eye(v) * (matrix[0].sum() - lam)).all()


@pytest.mark.parametrize(("v", "k", "lam"), [(64, 2, 1), (128, 127, 126), (70, 69, 68)])
def test_a_complete_design_has_the_whole_symmetric_group(v, k, lam):
    (design,) = BlockDesigns(v, k, lam)
    assert design.blocks == tuple(combinations(range(v), k))
    assert design.aut_order == math.factorial(v)


@pytest.mark.slow
@pytest.mark.parametrize(("k", "lam"), [(3, 1), (31, 15)])
def test_the_first_design_on_63_points_is_the_projective_space(k, lam):
    general_linear = math.prod(64 - 2**i for i in range(6))
    assert BlockDesigns(63, k, lam).find().aut_order == general_linear


@pytest.mark.parametrize(
    "family",
    [
        BlockDesigns(10, 5, 4),
        BlockDesigns(6, 3, 16),
        BlockDesigns(6, 3, 28),
        CrossingFreeTrees(grid(3, 3), labelled=False),
        CrossingFreeTrees(parabola(12), max_degree=2),
        CrossingFreeTrees([*grid(1, 70), (0, 1)], max_degree=2),
        Triangulations(grid(3, 5)),
        Posets(8, connected=True, rigid=True),
        Dags(7),
        Graphs(7),
        Triangulations([*grid(1, 60), (0, 1), (1, 1), (2, 1)], labelled=False),
    ],
    ids=lambda family: type(family).__name__,
)
def test_the_portable_path_gives_the_same_objects(family, monkeypatch):
    usual = np.concatenate(list(family.batches("dfs")))
    monkeypatch.setenv("SATENUM_PORTABLE", "1")
    assert _native.instruction_set() == "portable"
    assert np.array_equal(np.concatenate(list(family.batches("dfs"))), usual)
    assert family.count("dfs") == len(usual)


def test_solvers_agree_with_dfs_past_one_word():
    assert BlockDesigns(5, 3, 21).compare(["dfs", "sat"]).agree
    assert Triangulations([*grid(1, 40), (0, 1), (1, 1), (2, 1)], labelled=False).compare().agree
