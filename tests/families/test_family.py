"""Families and solutions as values, and the verbs."""

import copy
import pickle
from dataclasses import FrozenInstanceError, dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import definitions
import networkx as nx
import numpy as np
import pytest
from conformance import ENGINES
from definitions import grid, parabola
from published import SQUARE_AND_CENTRE

from satenum import (
    BlockDesigns,
    CrossingFreeTrees,
    Family,
    Incomplete,
    RowsAndColumns,
    Triangulations,
)

FAMILIES = [BlockDesigns(7, 3, 2), CrossingFreeTrees(SQUARE_AND_CENTRE), Triangulations(grid(3, 3))]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_an_immutable_picklable_value(family):
    first = list(family)
    assert first == list(family)
    for clone in pickle.loads(pickle.dumps(family)), copy.deepcopy(family):
        assert clone == family
        assert hash(clone) == hash(family)
        assert list(clone) == first
    with pytest.raises(FrozenInstanceError):
        family.labelled = True


@pytest.mark.parametrize("family", FAMILIES)
def test_solutions_are_values_that_are_equal_across_engines(family):
    assert len({frozenset(family.solutions(engine)) for engine in ENGINES}) == 1
    solution = family.find()
    clone = pickle.loads(pickle.dumps(solution))
    assert (clone, clone.aut_order, str(clone)) == (solution, solution.aut_order, str(solution))
    for name in "cells", "aut_order", "anything":
        with pytest.raises(AttributeError):
            setattr(solution, name, 1)


def test_equal_cells_on_other_edges_are_another_object():
    one, other = (CrossingFreeTrees([(x, 0) for x in xs]).find() for xs in ((0, 1, 2), (1, 0, 2)))
    assert one.cells == other.cells
    assert one != other


def test_changing_what_was_passed_or_returned_changes_nothing():
    points = [list(point) for point in SQUARE_AND_CENTRE]
    trees = CrossingFreeTrees(points)
    points[4][0] = 9
    assert trees.count() == 45
    design = BlockDesigns(7, 3, 1).find()
    design.matrix[:] = 0
    assert design.matrix.sum() == 21


@pytest.mark.parametrize("engine", ENGINES)
def test_batches_hold_the_cells_and_may_be_kept(engine):
    family = CrossingFreeTrees(grid(2, 3))
    batches = list(family.batches(engine))
    assert all(len(batch) and batch.dtype == np.uint8 for batch in batches)
    assert sorted(map(tuple, np.concatenate(batches))) == sorted(tree.cells for tree in family)


@pytest.mark.parametrize("engine", ENGINES)
def test_find_is_lazy_and_says_when_there_is_none(engine):
    assert len(CrossingFreeTrees(parabola(20)).find(engine).edges) == 19
    assert BlockDesigns(8, 3, 1).find(engine) is None


@pytest.mark.parametrize("engine", ENGINES)
def test_a_time_limit_never_passes_for_the_end(engine):
    family = Triangulations(parabola(30))
    with pytest.raises(Incomplete, match="time limit") as stopped:
        family.count(engine, time_limit=0.2)
    assert pickle.loads(pickle.dumps(stopped.value)).partial == stopped.value.partial
    rows = []
    with pytest.raises(Incomplete) as stopped:
        rows.extend(map(len, family.batches(engine, time_limit=0.3)))
    assert stopped.value.partial == sum(rows)
    with pytest.raises(Incomplete):
        BlockDesigns(22, 8, 4).find(engine, time_limit=0.2)


def test_reasons():
    assert BlockDesigns(8, 5, 2).reason == "r = 14/4 is not an integer"
    assert BlockDesigns(5, 3, 1).reason == "b = 10/3 is not an integer"
    assert "cannot all differ" in BlockDesigns(4, 2, 2, simple=True).reason
    assert "one line" in Triangulations(grid(1, 4)).reason
    assert "degree 2" in CrossingFreeTrees(grid(2, 2), max_degree=1).reason


@pytest.mark.parametrize(
    "kind", [float, str, Decimal, Fraction, np.float32, np.float64], ids=lambda kind: kind.__name__
)
def test_coordinates_mean_the_decimal_that_they_show(kind):
    points = [(kind(x), kind(y)) for x, y in (("0.1", "0.3"), ("0.2", "0.6"), ("0.3", "0.9"))]
    assert (CrossingFreeTrees(points).count(), Triangulations(points).count()) == (1, 0)


@pytest.mark.parametrize("scale", [2**15, 2**29, 2**30, 2**61, 10**400, Fraction(1, 10**400)])
def test_no_scale_overflows(scale):
    points = [((x - 1) * scale, (y - 1) * scale) for x, y in grid(3, 3)]
    assert Triangulations(points).count() == 64


def test_numpy_input():
    assert Triangulations(np.array(grid(3, 3), dtype=np.int64) << 61).count() == 64
    assert BlockDesigns(np.int8(9), np.int8(3), np.int8(2), simple=np.True_).count() == 13


@pytest.mark.parametrize("points", [grid(2, 3), [(0, 0), (9, 0), (0, 9), (2, 2), (3, 2), (1, 0)]])
def test_triangles_tile_the_hull(points):
    plane = definitions.Triangulations(points)
    for found in Triangulations(points):
        triangles = found.triangles
        assert triangles == tuple(sorted(tuple(sorted(triangle)) for triangle in triangles))
        assert sum(abs(plane.area(*triangle)) for triangle in triangles) == plane.hull_area()
        assert {side for t in triangles for side in combinations(t, 2)} == set(found.edges)


def test_to_networkx():
    graph = CrossingFreeTrees(SQUARE_AND_CENTRE).find().to_networkx()
    assert list(graph.edges) == [(0, 1), (0, 3), (0, 4), (1, 2)]
    assert list(nx.get_node_attributes(graph, "pos").values()) == SQUARE_AND_CENTRE
    assert list(CrossingFreeTrees([(0, 0)]).find().to_networkx()) == [0]


@dataclass(frozen=True)
class Matrices(Family):
    n: int

    def encode(self, model):
        model.matrix(self.n, self.n, symmetry=RowsAndColumns)


def test_a_family_with_only_an_encoding_runs_on_three_engines():
    report = Matrices(4).compare()
    assert report.agree
    assert {run.engine: run.count for run in report.runs} == dict.fromkeys(
        ["dfs", "sat", "cpsat", "dp"], 317
    )
    assert Matrices(5).count() == 5624  # both from OEIS A002724
