"""Polygons, holes and segments, and the sweep."""

import math
import random

import definitions
import pytest
from conformance import assert_conforms
from definitions import grid
from hypothesis import assume, given
from hypothesis import strategies as st

from satenum import Incomplete, InputError, Triangulations


@given(st.lists(st.sampled_from(grid(5, 5)), min_size=1, max_size=15, unique=True))
def test_the_sweep_agrees_with_dfs(points):
    assert Triangulations(points).count("formula") == Triangulations(points).count("dfs")


def random_region(seed, size):
    """Rings and segments are drawn until they are accepted."""
    rng = random.Random(seed)
    points, region = rng.sample(grid(4, 4), size), {}
    for name in "boundary", "holes", "segments":
        for _ in range(60 * rng.randint(0, 1)):
            path = rng.sample(
                range(size), {"holes": 3, "segments": 2}.get(name, rng.randint(4, size))
            )
            trial = region | {name: path if name == "boundary" else [path]}
            try:
                Triangulations(points, **trial)
            except InputError:
                continue
            region = trial
            break
    return {"points": points, **region}


@given(st.integers(0, 10**6))
def test_random_regions_against_the_definition(seed):
    region = random_region(seed, 6)
    assume(len(region) > 1)
    assert_conforms(Triangulations, region)
    plane = definitions.Triangulations(**region)
    for found in Triangulations(**region):
        assert found.triangles == tuple(plane.faces(found.edges))


@given(st.integers(0, 10**6))
def test_engines_agree_on_larger_regions(seed):
    report = Triangulations(**random_region(seed, 12)).compare(["dfs", "sat", "formula"])
    assert report.agree, report


def test_counts_past_one_word_and_keys_past_two():
    """Between two lines, a triangulation is a way to interleave their steps."""
    for n in 40, 64:
        strip = Triangulations([(y, x) for x in range(n) for y in range(2)])
        assert strip.count("formula") == math.comb(2 * n - 2, n - 1)
        for drawn in strip.sample(3, seed=1):
            assert len(drawn.triangles) == 2 * n - 2


def test_the_memory_limit_stops_the_sweep(command):
    with pytest.raises(Incomplete, match="memory limit of 4 MiB"):
        Triangulations(grid(7, 7)).count(memory_limit=4)
    status, out, err = command("count triangulations --points grid:8x8 --memory-limit 4")
    assert (status, out) == (3, "")
    assert "memory limit" in err


@pytest.mark.parametrize(
    ("region", "cause"),
    [
        ({"boundary": [0, 3, 12, 15]}, "the boundary crosses itself: [0-9-]+ crosses"),
        ({"boundary": [0, 2, 8, 10]}, "the boundary crosses or touches itself, at point 5"),
        ({"boundary": [0, 1, 2]}, "touches itself"),
        ({"boundary": [0, 3]}, "at least three"),
        ({"boundary": []}, "at least three"),
        ({"boundary": [0, 3, 15]}, r"point 4, at \(0, 1\), lies outside the boundary"),
        ({"boundary": [0, 3, 16]}, "names point 16, but they run from 0 to 15"),
        ({"boundary": [0, 3, -1]}, "names point -1"),
        ({"boundary": [0, 3, 1.5]}, "whole number"),
        ({"boundary": {0, 3, 12, 15}}, "must be a list"),
        ({"holes": [5, 6, 10, 9]}, "an item of holes must be a list"),
        ({"holes": [[1, 7, 14, 8]]}, "point 5, .* lies in a hole"),
        ({"holes": [[5, 6, 10], [5, 6, 9]]}, "hole 5,6,10 crosses hole 5,6,9"),
        ({"holes": [[5, 6, 10], [5, 6, 10, 9]]}, "hole 5,6,10,9 overlaps another"),
        ({"boundary": [0, 3, 15], "holes": [[8, 12, 13]]}, "hole 8,12,13 is not inside"),
        ({"segments": [[0, 5], [1, 4]]}, "segment 0,5 crosses segment 1,4"),
        ({"holes": [[5, 6, 10, 9]], "segments": [[0, 15]]}, "segment 0,15 runs outside"),
        ({"segments": [[2, 2]]}, "two different points"),
    ],
)
def test_bad_regions(region, cause):
    with pytest.raises(InputError, match=cause):
        Triangulations(grid(4, 4), **region)


def test_a_ring_may_be_given_closed(command):
    line = "count triangulations --points grid:4x4 --boundary 12,15,3,0,12 --holes 5,6,10 --holes"
    assert command(line, "5,10,9,5") == (0, "6984\n", "")
