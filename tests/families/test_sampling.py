"""Numbers and random samples."""

import math
from collections import Counter
from dataclasses import dataclass

import networkx as nx
import pytest
from definitions import grid

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Family,
    Incomplete,
    InputError,
    Posets,
    Relabelling,
    SpanningTrees,
    Triangulations,
)


@dataclass(frozen=True)
class Matrices(Family):
    n: int

    def encode(self, model):
        model.matrix(self.n, self.n, symmetry=Relabelling)


FAMILIES = [
    SpanningTrees([(0, 1), (0, 1), (1, 2), (2, 3), (3, 0), (1, 3), (3, 4), (4, 0)]),
    SpanningTrees(nx.complete_graph(5), max_degree=2),
    SpanningTrees(nx.complete_graph(8), labelled=False),
    Triangulations(grid(3, 3)),
    Triangulations([(0, 0), (9, 1), (4, 8), (3, 2), (5, 3), (4, 5), (10, 7), (1, 6)]),
    Triangulations(grid(3, 4), holes=[[1, 2, 6]], segments=[[4, 9]]),
    Triangulations(grid(3, 3), labelled=False),
    CrossingFreeTrees(grid(2, 3)),
    CrossingFreeGraphs(grid(2, 2)),
    BlockDesigns(9, 3, 2),
    Posets(5),
    Matrices(3),
]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_samples_are_uniform(family):
    objects = list(family)
    times = Counter(family.sample(60 * len(objects), seed=7))
    assert set(times) == set(objects)
    chi_square, freedom = sum((n - 60) ** 2 / 60 for n in times.values()), len(objects) - 1
    assert abs(chi_square - freedom) < 4 * math.sqrt(2 * freedom)
    assert family.sample(20, seed=1) == family.sample(20, seed=1) != family.sample(20, seed=-1)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
def test_every_number(family):
    objects = list(family)[:70]
    assert [family.unrank(i) for i in range(len(objects))] == objects
    assert [family.rank(solution) for solution in objects] == list(range(len(objects)))


@pytest.mark.slow
def test_sat_keeps_one_order_across_its_cubes():
    cells = [solution.cells for solution in Posets(6, labelled=True).solutions("sat")]
    assert cells == sorted(cells, reverse=True)


def test_numbers_deep_in_a_list():
    for family in (
        CrossingFreeTrees(grid(2, 7)),
        Triangulations(grid(4, 5)),
        CrossingFreeGraphs(grid(3, 4)),
    ):
        number = family.count() * 5 // 7
        assert family.rank(family.unrank(number)) == number


def test_refusals():
    family = CrossingFreeTrees(grid(2, 3), max_degree=2)
    for call, cause in (
        (lambda: family.unrank(-1), "at least 0"),
        (lambda: family.unrank(10**30), "ends before"),
        (lambda: family.rank(CrossingFreeTrees(grid(2, 3)).find()), "not one of"),
        (lambda: family.rank(Posets(3).find()), "not one of"),
        (lambda: family.rank("0-1"), "not one of"),
        (lambda: family.solutions("sat", start=1), "numbered in the order of the engine 'auto'"),
        (lambda: family.sample(-1), "at least 0"),
        (lambda: family.sample(10**12), "past the limit"),
        (lambda: family.sample(1, seed=0.5), "seed must be"),
        (lambda: Triangulations(grid(1, 3)).sample(), "no such object"),
        (lambda: SpanningTrees(nx.empty_graph(2)).sample(), "no such object"),
    ):
        with pytest.raises(InputError, match=cause):
            call()
    with pytest.raises(Incomplete):
        CrossingFreeTrees(grid(6, 6)).unrank(10**18, time_limit=0.05)


def test_the_command(command):
    line = "sample triangulations --points grid:4x4 --limit 3 --seed 5"
    expected = "".join(f"{drawn}\n" for drawn in Triangulations(grid(4, 4)).sample(3, seed=5))
    assert command(line) == (0, expected, "")
    assert command("sample block-designs --v 8 --k 3 --lam 1")[:2] == (1, "")
