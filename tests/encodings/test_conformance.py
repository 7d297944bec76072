"""A new family joins by a definition in definitions.py and rows here."""

from itertools import combinations

import pytest
from conformance import ENGINES, assert_conforms
from definitions import grid, parabola
from hypothesis import given
from hypothesis import strategies as st
from published import KINDS
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Graphs,
    IncidenceSystems,
    Lattices,
    Posets,
    Preorders,
    Relations,
    Semigroups,
    Semilattices,
    SpanningTrees,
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

GRAPHS = {
    "a loop": [(3, 3)],
    "one edge": [(0, 1)],
    "three parallel edges": [(0, 1), (1, 0), (0, 1)],
    "two components": [(0, 1), (2, 3)],
    "K5": list(combinations(range(5), 2)),
    "K6": list(combinations(range(6), 2)),
    "bipartite": [(a, b) for a in (0, 2, 4) for b in (1, 3, 5)],
    "a loop breaks the symmetry": [(0, 1), (1, 2), (2, 0), (1, 1)],
    "doubled square": [(0, 1), (1, 2), (2, 3), (3, 0)] * 2,
    "a large group with parallels": [(0, 1), (1, 2), (0, 2)] * 3,
}
REGIONS = {
    "triangular hole": (POINT_SETS["two triangles"], {"holes": [[3, 4, 5]]}),
    "notch": (POINT_SETS["square and centre"], {"boundary": [0, 1, 2, 4, 3]}),
    "notch, the other way": (POINT_SETS["square and centre"], {"boundary": [3, 4, 2, 1, 0]}),
    "points on the sides": (grid(2, 3), {"boundary": [0, 2, 5, 3]}),
    "a segment through a point": (grid(2, 4), {"segments": [[0, 3], [6, 1]]}),
    "a hole that cuts it in two": (grid(2, 4), {"holes": [[1, 2, 6, 5]]}),
    "a hole that pinches it": (grid(2, 4), {"holes": [[1, 2, 6]]}),
}

ROWS = [
    *(slow(f, {"n": n}, when=n == 5) for n in range(1, 6) for f in (Semilattices, Lattices)),
    *(
        (BlockDesigns, {"v": v, "k": k, "lam": lam, "t": t})
        for v, k, lam, t in [(3, 3, 2, 3), (5, 3, 2, 3), (6, 4, 3, 3), (6, 4, 1, 3), (6, 5, 2, 4)]
    ),
    *(
        (IncidenceSystems, {"rows": rows, "cols": cols, **sums})
        for rows, cols in [(0, 0), (0, 2), (2, 0), (3, 4)]
        for sums in ({}, {"row_sum": 0}, {"col_sum": 1}, {"row_sum": 10**30}, {"col_sum": 10**30})
    ),
    *(
        slow(
            CrossingFreeGraphs,
            {"points": POINT_SETS[name], "kind": kind},
            when=name == "lattice",
            id=f"{kind}, {name}",
        )
        for name in ("one point", "two points", "triangle", "line", "square and centre", "lattice")
        for kind in KINDS
    ),
    *(
        pytest.param(Triangulations, {"points": points, **region}, id=name)
        for name, (points, region) in REGIONS.items()
    ),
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
        slow(
            BlockDesigns, {"v": v, "k": k, "lam": lam, "simple": simple}, when=k > 3 or v * lam > 20
        )
        for v, k, lam in [*DESIGNS, (6, 3, 4), (7, 4, 2)]
        for simple in (False, True)
    ),
    *(
        slow(family, {"n": n, "connected": connected, "rigid": rigid}, when=connected != rigid)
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


@pytest.mark.parametrize("max_degree", [None, 1, 2])
@pytest.mark.parametrize("name", [slow(name, when=name == "K6") for name in GRAPHS])
@pytest.mark.parametrize("bitset_edges", [128, -1])
def test_spanning_trees(name, max_degree, bitset_edges, monkeypatch):
    monkeypatch.setattr("satenum.support.tuning.BITSET_EDGES", bitset_edges)
    engines = [*ENGINES, "kasahara"] if bitset_edges > 0 else ["dfs"]
    assert_conforms(SpanningTrees, {"graph": GRAPHS[name], "max_degree": max_degree}, engines)


@given(
    st.lists(st.tuples(*[st.integers(0, 4)] * 2), min_size=1, max_size=9),
    st.none() | st.integers(2, 3),
)
def test_trees_of_random_multigraphs(graph, max_degree):
    assert_conforms(
        SpanningTrees, {"graph": graph, "max_degree": max_degree}, [*ENGINES, "kasahara"]
    )


@pytest.mark.parametrize("reversal", [False, True])
@pytest.mark.parametrize("n", range(4))
def test_semigroups(n, reversal):
    assert_conforms(Semigroups, {"n": n, "reversal": reversal})


@given(st.integers(1, 4), st.integers(1, 4), *[st.none() | st.integers(0, 3)] * 3)
def test_incidence_systems(rows, cols, row_sum, col_sum, max_meet):
    sums = {"row_sum": row_sum, "col_sum": col_sum, "max_meet": max_meet}
    assert_conforms(IncidenceSystems, {"rows": rows, "cols": cols, **sums})


tight_points = st.lists(st.sampled_from(grid(4, 4)), min_size=1, max_size=6, unique=True)


@given(tight_points, st.none() | st.integers(2, 3))
def test_trees_on_random_points(points, max_degree):
    assert_conforms(CrossingFreeTrees, {"points": points, "max_degree": max_degree})


@given(tight_points.map(lambda points: points[:5]), st.sampled_from(KINDS))
def test_graphs_on_random_points(points, kind):
    assert_conforms(CrossingFreeGraphs, {"points": points, "kind": kind})


@given(tight_points)
def test_triangulations_on_random_points(points):
    assert_conforms(Triangulations, {"points": points})


@given(
    st.lists(st.sampled_from(grid(4, 5)), min_size=7, max_size=9, unique=True), st.integers(2, 9)
)
def test_bulk_counts_equal_the_lists(points, max_degree):
    graphs = CrossingFreeGraphs(points[:8], KINDS[max_degree % 6])
    for family in CrossingFreeTrees(points, max_degree), Triangulations(points), graphs:
        assert family.count("dfs") == sum(map(len, family.batches("dfs")))


@given(st.lists(st.sampled_from(grid(5, 5)), min_size=8, max_size=12, unique=True), st.booleans())
def test_sat_and_dfs_agree_past_brute_force(points, labelled):
    report = Triangulations(points, labelled=labelled).compare(["dfs", "sat"])
    assert report.agree, report
    assert report.mass_check


@pytest.mark.slow
@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize(("family", "parameters"), ROWS)
def test_spot_checks_find_no_fault(family, parameters, labelled, checker_of):
    for seed in range(3):
        checker = checker_of(family(**parameters, labelled=labelled), 20, seed)
        checker.compare(("dfs", "cpsat" if seed == 2 else "sat"), 1e9)
        checker.check_search("dfs", 1e9, 1000)
        assert checker.faults == []
