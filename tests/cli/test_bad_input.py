from decimal import Decimal
from itertools import count, repeat

import numpy as np
import pytest
from definitions import grid, parabola

from satenum import BlockDesigns, CrossingFreeTrees, InputError, Triangulations


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([(0, 0), (1, 2), (0.0, "0")], "point 2: .* repeats point 0; points must be distinct"),
        ([(0, 0), (float("nan"), 1)], "point 1: 'nan' is not a finite number"),
        ([(0, 0), (1, Decimal("-Infinity"))], "not a finite number"),
        (np.array([[0, 0], [np.inf, 1]]), "not a finite number"),
        ([(0, "1/0")], "not a finite number"),
        ([(0, 0), (1,)], "point 1: expected two coordinates"),
        ([(0, 0), (1, 2, 3)], "point 1: expected two coordinates"),
        ([1, 2], "point 0: expected two coordinates"),
        (["12", "34"], "point 0: expected two coordinates"),
        ([{1, 2}], "point 0: expected two coordinates"),
        ([count()], "point 0: expected two coordinates"),
        ([(0, "east")], "'east' is not a number"),
        ([(0, None)], "None is not a number"),
        ([(0, 1j)], "1j is not a number"),
        ([(0, True)], "True is not a number"),
        ([(0, "1e999999999")], "exponent .* past the limit"),
        ([(0, Decimal("1e-999999999"))], "exponent .* past the limit"),
        ([], "no points"),
        (None, "sequence of .x, y. pairs"),
        ("grid:3x3", "sequence of .x, y. pairs"),
        ({0: (1, 2)}, "sequence of .x, y. pairs"),
        (np.array(3), "sequence of .x, y. pairs"),
        (parabola(129), "the limit is 128"),
        (repeat((0, 0)), "the limit is 128"),
    ],
)
def test_bad_points(points, cause):
    with pytest.raises(InputError, match=cause):
        Triangulations(points)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"k": 8}, "k = 8 is greater than v = 7"),
        ({"v": -7}, "v must be at least 2, not -7"),
        ({"k": 1}, "k must be at least 2"),
        ({"lam": 0}, "lam must be at least 1"),
        ({"lam": 1.5}, "lam must be a whole number, not 1.5"),
        ({"v": "7"}, "v must be a whole number"),
        ({"v": None}, "v must be a whole number"),
        ({"lam": True}, "lam must be a whole number"),
        ({"t": 4}, "t = 4 is greater than k = 3"),
        ({"t": 1}, "t must be at least 2"),
        ({"v": 100, "k": 99, "t": 50}, "limit of 10,000,000"),
        ({"simple": "no"}, "simple must be True or False"),
        ({"labelled": 1}, "labelled must be True or False"),
        ({"v": 257}, "limit of 256 points"),
        ({"v": 10**5000}, "limit of 256 points"),
        ({"lam": 293}, "limit of 2048 blocks"),
        ({"lam": 10**30}, "limit of 2048 blocks"),
    ],
)
def test_bad_design_parameters(changes, cause):
    with pytest.raises(InputError, match=cause):
        BlockDesigns(**{"v": 7, "k": 3, "lam": 1} | changes)


@pytest.mark.parametrize("degree", [-1, 2.5, "2"])
def test_bad_degree(degree):
    with pytest.raises(InputError, match="max_degree must be"):
        CrossingFreeTrees(grid(2, 2), max_degree=degree)


@pytest.mark.parametrize("verb", ["count", "solutions", "batches", "find"])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"engine": "minisat"}, "unknown engine 'minisat'; use 'auto' or 'dfs' or 'sat'"),
        ({"engine": ["sat"]}, "unknown engine"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": "soon"}, "time limit"),
        ({"jobs": 0}, "jobs must be at least 1"),
    ],
)
def test_bad_options_are_refused_before_anything_is_iterated(verb, options, cause):
    with pytest.raises(InputError, match=cause):
        getattr(BlockDesigns(7, 3, 1), verb)(**options)


@pytest.mark.parametrize(
    "engines", ["sat", [], ["sat"], ["sat", "sat"], ["auto", "sat"], ["a", "b"]]
)
def test_a_comparison_needs_two_real_engines(engines):
    with pytest.raises(InputError, match="engine"):
        BlockDesigns(7, 3, 1).compare(engines)


@pytest.mark.parametrize("engine", ["sat", "cpsat"])
def test_a_model_too_large_for_a_solver_is_refused(engine):
    with pytest.raises(InputError, match="limit of 10,000,000 literals; use engine 'dfs'"):
        BlockDesigns(64, 2, 1).count(engine)
