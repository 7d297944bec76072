"""A new family joins by a definition in definitions.py and rows here."""

import pytest
from conformance import assert_conforms
from definitions import grid, parabola
from hypothesis import given
from hypothesis import strategies as st

from satenum import (
    BlockDesigns,
    CrossingFreeTrees,
    Dags,
    Graphs,
    Posets,
    Preorders,
    Relations,
    Triangulations,
)

POINT_SETS = {
    "one point": [(5, 5)],
    "two points": [(0, 0), (1, 7)],
    "triangle": [(0, 0), (4, 0), (1, 3)],
    "line": [(2, 2), (0, 0), (3, 3), (1, 1)],
    "upright line": [(0, 2), (0, 0), (0, 1)],
    "decimal line and a point": [(0.1, 0.1), (0.2, 0.2), (0.3, 0.3), (0.3, 0.1)],
    "square and centre": [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)],
    "lattice": grid(2, 3),
    "hexagon": parabola(6),
    "two triangles": [(0, 0), (12, 0), (0, 12), (2, 2), (8, 2), (2, 8)],
    "pinwheel": [(0, 0), (12, 0), (0, 12), (3, 1), (8, 3), (1, 8)],
    "beyond 64 bits": [(0, 0), (10**30, 10**30), (2 * 10**30, 2 * 10**30 + 1), (1, 1), (0, 5)],
}
DESIGNS = [(2, 2, 1), (3, 3, 2), (4, 2, 2), (4, 3, 4), (5, 3, 3), (5, 3, 1), (6, 3, 2), (7, 3, 1)]

ROWS = [
    *(
        pytest.param(family, {"points": points}, id=f"{family.__name__}, {name}")
        for name, points in POINT_SETS.items()
        for family in (CrossingFreeTrees, Triangulations)
    ),
    *(
        (CrossingFreeTrees, {"points": POINT_SETS[name], "max_degree": degree})
        for name in ("one point", "two points", "triangle", "lattice")
        for degree in (0, 1, 2, 3, 10**30)
    ),
    *(
        (BlockDesigns, {"v": v, "k": k, "lam": lam, "simple": simple})
        for v, k, lam in [*DESIGNS, (6, 3, 4), (7, 4, 2)]
        for simple in (False, True)
    ),
    *(
        (family, {"n": n, "connected": connected, "rigid": rigid})
        for family, most in ((Posets, 4), (Dags, 4), (Preorders, 4), (Graphs, 5), (Relations, 3))
        for n in (0, 1, 2, most)
        for connected, rigid in ((False, False), (True, False), (False, True), (True, True))
        if n == most or connected == rigid
    ),
    *(
        (family, {"n": n, "height": height, "connected": height == 2})
        for family in (Posets, Dags)
        for n, height in (
            (0, 0),
            (0, 1),
            (1, 0),
            (3, 10**30),
            (4, 0),
            (4, 1),
            (4, 2),
            (4, 3),
            (4, 4),
        )
    ),
]


@pytest.mark.parametrize(("family", "parameters"), ROWS)
def test_every_engine_lists_what_the_definition_gives(family, parameters):
    assert_conforms(family, parameters)


tight_points = st.lists(st.sampled_from(grid(4, 4)), min_size=1, max_size=6, unique=True)


@given(tight_points, st.none() | st.integers(2, 3))
def test_trees_on_random_points(points, max_degree):
    assert_conforms(CrossingFreeTrees, {"points": points, "max_degree": max_degree})


@given(tight_points)
def test_triangulations_on_random_points(points):
    assert_conforms(Triangulations, {"points": points})


@given(
    st.lists(st.sampled_from(grid(4, 5)), min_size=7, max_size=9, unique=True), st.integers(2, 9)
)
def test_bulk_counts_equal_the_lists(points, max_degree):
    for family in CrossingFreeTrees(points, max_degree), Triangulations(points):
        assert family.count("dfs") == sum(map(len, family.batches("dfs")))


@given(st.lists(st.sampled_from(grid(5, 5)), min_size=8, max_size=12, unique=True), st.booleans())
def test_sat_and_dfs_agree_past_brute_force(points, labelled):
    report = Triangulations(points, labelled=labelled).compare(["dfs", "sat"])
    assert report.agree, report
    assert report.mass_check
