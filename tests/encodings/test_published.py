from collections import Counter
from itertools import islice

import numpy as np
import published
import pytest
from definitions import grid, parabola
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    IncidenceSystems,
    Incomplete,
    Semigroups,
    Triangulations,
)

LARGE_DESIGNS = {(23, 11, 5), (12, 6, 5), (9, 3, 3), (13, 4, 2), (25, 9, 3)}


@pytest.mark.parametrize(
    "parameters",
    [slow(p, when=p in LARGE_DESIGNS, id=str(p)) for p in published.DESIGNS],
)
def test_designs_and_their_group_orders(parameters):
    simple, orders = published.DESIGNS[parameters]
    v, k, lam = parameters
    designs = list(BlockDesigns(v, k, lam).solutions("dfs"))
    assert Counter(design.aut_order for design in designs) == orders
    assert BlockDesigns(v, k, lam, simple=True).count("dfs") == simple
    assert [d.cells for d in designs] == sorted({d.cells for d in designs}, reverse=True)
    for matrix in (design.matrix for design in designs):
        assert (matrix.sum(axis=0) == k).all()
        assert ((matrix @ matrix.T)[~np.eye(v, dtype=bool)] == lam).all()


@pytest.mark.parametrize(
    "parameters",
    [
        slow(p, when=p in {(10, 5, 4), (13, 3, 1), (15, 7, 3), (16, 6, 2)}, id=str(p))
        for p in published.IVANOV_FARADZHEV
    ],
)
def test_three_engines_reproduce_the_table_of_ivanov_and_faradzhev(parameters):
    report = BlockDesigns(*parameters).compare()
    assert report.agree, report
    assert [run.count for run in report.runs][:3] == [published.IVANOV_FARADZHEV[parameters]] * 3
    assert len({run.digest for run in report.runs[:3]}) == 1


@pytest.mark.parametrize(
    "parameters", [(10, 5, 4), (13, 3, 1), slow((15, 3, 1)), (15, 5, 2), (7, 3, 5)]
)
def test_sat_finds_the_same_designs_by_search(parameters):
    designs = BlockDesigns(*parameters)
    found = list(designs.solutions("sat"))
    assert Counter(design.aut_order for design in found) == published.DESIGNS[parameters][1]
    assert set(found) == set(designs.solutions("dfs"))


@pytest.mark.parametrize("engine", ["dfs", "sat"])
@pytest.mark.parametrize("parameters", published.T_DESIGNS, ids=str)
def test_designs_of_strength_three(parameters, engine):
    simple, orders = published.T_DESIGNS[parameters]
    assert BlockDesigns(*parameters).stats(engine).aut_orders == orders
    assert BlockDesigns(*parameters, simple=True).count(engine) == simple


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [
        ((16, 6, 1), "b = 8 is less than v = 16, against Fisher"),
        ((22, 7, 2), "k - lam = 5 is no square, against the Bruck-Ryser-Chowla"),
        ((29, 8, 2), "x^2 = 6y^2 + 2z^2 has no solution"),
        ((43, 7, 1), "x^2 = 6y^2 - 1z^2 has no solution"),
        ((9, 4, 1, 3), "lam_2 = 7/2 is not an integer"),
        ((17, 7, 1, 3), "is not an integer"),
    ],
)
def test_auto_knows_the_necessary_conditions(parameters, reason):
    designs = BlockDesigns(*parameters)
    assert reason in designs.reason
    assert (designs.count(), designs.find(), designs.stats().classes) == (0, None, 0)


def test_known_designs_meet_the_conditions_and_a_named_engine_searches():
    planes = [(q * q + q + 1, q + 1, 1) for q in (2, 3, 4, 5, 7, 8, 9, 10)]
    hadamard = [(4 * n - 1, 2 * n - 1, n - 1) for n in range(2, 33)]
    for parameters in [*planes, *hadamard, (37, 9, 2), (79, 13, 2), (41, 16, 6), (24, 8, 1, 5)]:
        assert BlockDesigns(*parameters).reason is None
    assert BlockDesigns(22, 7, 2).count("dfs") == BlockDesigns(16, 6, 1).count("sat") == 0
    with pytest.raises(Incomplete):
        BlockDesigns(67, 12, 2).count("dfs", time_limit=0.05)


def test_incidence_systems():
    for n, count in enumerate(published.SQUARE_MATRICES):
        assert IncidenceSystems(n, n).count() == count
    for n, count in enumerate([0, 1, 1, 3, 10, 31, 229], 6):  # OEIS A001403, all connected here
        assert IncidenceSystems(n, n, 3, 3, 1).count("dfs") == count
    assert IncidenceSystems(10, 10, 3, 3, 1).compare(["dfs", "sat"]).agree
    assert IncidenceSystems(10, 15, 3, 2, 1).count() == 21  # the cubic graphs: OEIS A005638
    assert IncidenceSystems(3, 150, col_sum=1).count() == round(153**2 / 12)  # OEIS A001399


@pytest.mark.parametrize(
    ("n", "reversal", "count"),
    [
        slow(n, reversal, count, when=n > 4, id=f"{n}-{reversal}")
        for reversal, counts in published.SEMIGROUPS.items()
        for n, count in enumerate(counts, 1)
    ],
)
def test_semigroups(n, reversal, count):
    assert Semigroups(n, reversal).count() == count


PLANE = [
    (family, name, *row)
    for family, table in (
        (CrossingFreeTrees, published.TREES),
        (Triangulations, published.TRIANGULATIONS),
    )
    for name, row in table.items()
]


@pytest.mark.parametrize(
    ("family", "points", "count", "classes", "engine"),
    [
        slow(family, *row, engine, id=f"{family.__name__}-{name}-{engine}", when=row[1] > quick)
        for family, name, *row in PLANE
        for engine, quick in (("dfs", 10**8), ("sat", 25_000), ("cpsat", 1000))
        if engine == "dfs" or row[1] <= 200_000
    ],
)
def test_counts_in_the_plane(family, points, count, classes, engine):
    assert family(points).count(engine) == count
    assert family(points).count() == count
    if classes:
        assert family(points, labelled=False).count(engine) == classes


@pytest.mark.parametrize(
    ("points", "kind", "count", "engines"),
    [
        slow(points, kind, count, engines, id=f"{name}-{kind}-{engines}", when=count > quick)
        for name, (points, counts) in published.CROSSING_FREE_GRAPHS.items()
        for kind, count in zip(published.KINDS, counts, strict=True)
        for engines, quick in (("dfs", 10**8), ("all", 1000))
        if engines == "dfs" or count <= 200_000
    ],
)
def test_crossing_free_graphs(points, kind, count, engines):
    family = CrossingFreeGraphs(points, kind)
    if engines == "all":
        report = family.compare()
        assert report.agree, report
        assert [run.count for run in report.runs] == [count] * 4
    assert family.count("dfs") == family.stats().labelled == count


@pytest.mark.parametrize("kind", published.CONVEX_GRAPHS)
def test_crossing_free_graphs_in_convex_position(kind):
    for n, count in enumerate(
        published.CONVEX_GRAPHS[kind][: 9 if kind in ("connected", "forest") else 14], 1
    ):
        assert CrossingFreeGraphs(parabola(n), kind).count() == count


def test_paths_and_cycles_in_convex_position():
    for n in range(3, 14):  # OEIS A001792
        assert CrossingFreeGraphs(parabola(n), "path").count() == n * 2 ** (n - 3)
        assert CrossingFreeGraphs(parabola(n), "cycle").count() == 1


@pytest.mark.slow
def test_polygons():
    corners = [published.L_SHAPE.index(p) for p in ((0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3))]
    for family, count in (
        (Triangulations(grid(4, 4), boundary=[0, 3, 15, 12], holes=[[5, 6, 10, 9]]), 6984),
        (Triangulations(published.L_SHAPE, boundary=corners), 184),
    ):
        report = family.compare()
        assert report.agree, report
        assert [run.count for run in report.runs] == [count] * 4


def test_the_sweep_on_lattices():
    for columns, count in enumerate(published.LATTICE_3XN_TRIANGULATIONS[:11], 2):
        assert Triangulations(grid(3, columns)).count("formula") == count
    assert Triangulations(grid(6, 6)).count() == published.LATTICE_6X6_TRIANGULATIONS


def test_trees_come_in_popovs_order():
    trees, reached = iter(CrossingFreeTrees(published.P11)), 0
    for number, text in published.P11_TREES.items():
        tree = next(islice(trees, number - reached - 1, None))
        reached = number
        assert CrossingFreeTrees(published.P11).unrank(number - 1) == tree
        assert CrossingFreeTrees(published.P11).rank(tree) == number - 1
        assert " ".join(f"{a + 1}-{b + 1}" for a, b in tree.edges) == text
