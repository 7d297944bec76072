"""The runs whose half-finished checkpoints, made by earlier releases, are in tests/stored/."""

from dataclasses import dataclass
from itertools import combinations, pairwise

from definitions import grid

from satenum import (
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Family,
    Graphs,
    IncidenceSystems,
    Posets,
    Preorders,
    Semigroups,
    SpanningTrees,
    Triangulations,
    how_many,
)


def even(model, x):
    model.check(lambda value: bool(value(x).sum() % 4 == 0))


def not_three_colourable(model, x):
    with model.there_is_no():
        colour = model.variables(len(x), 3, one_hot=True)
        for a, b in combinations(range(len(x)), 2):
            model.clauses([[-x[a, b], -colour[a, c], -colour[b, c]] for c in range(3)])


def low_degrees(model, x):
    model.check(lambda value: bool(value(x).sum(axis=1).max() < 5), hereditary=True)


@dataclass(frozen=True)
class Quandles(Family):
    n: int
    checked: bool = False

    def encode(self, model):
        elements = model.elements(self.n)
        op = model.operation(elements, elements, to=elements, name="*")
        x, y, z = elements.variables(3)
        model.require(op(x, x) == x)
        model.require(how_many(x, op(x, y) == z) == 1)
        model.require(op(op(x, y), z) == op(op(x, z), op(y, z)))
        if self.checked:
            model.check(lambda value: bool(value(op[...]).diagonal(0, 0, 2).sum() % 3))


# By the name of the file: the family, and the verb with its options.
RUNS = {
    "acyclic": (Posets(10), "count", {}),
    "acyclic-stats": (Dags(7), "stats", {}),
    "acyclic-part": (Posets(11), "count", {"part": (1, 3)}),
    "closures": (Dags(9, rigid=True), "count", {}),
    "mass": (Posets(10, labelled=True), "count", {}),
    "row-major": (Graphs(9), "count", {"engine": "dfs"}),
    "row-major-preorders": (Preorders(9), "count", {}),
    "designs": (BlockDesigns(10, 3, 2), "count", {}),
    "incidence": (IncidenceSystems(14, 14, 3, 3, 1), "count", {}),
    "small-trees": (CrossingFreeTrees(grid(2, 8), 3), "count", {}),
    "large-trees": (
        SpanningTrees([*combinations(range(8), 2), *pairwise(range(7, 110))]),
        "count",
        {"engine": "dfs"},
    ),
    "plane-graphs": (CrossingFreeGraphs(grid(3, 4), "forest"), "count", {}),
    "triangulations": (Triangulations(grid(3, 7)), "count", {"engine": "dfs"}),
    "auto-took-sat": (Semigroups(6, reversal=True), "count", {}),
    "where": (Graphs(8).where(lambda model, x: model.at_most(36, x)), "count", {}),
    "where-check": (Graphs(8).where(even), "count", {}),
    "cpsat": (BlockDesigns(9, 3, 2), "count", {"engine": "cpsat"}),
    # These are from the second release.
    "growing": (Graphs(11, max_clique=3, max_degree=5), "count", {}),
    "zeros": (Graphs(9, planar=True), "count", {"polarity": "zeros"}),
    "lazy": (Graphs(9, connectivity=3, max_chromatic=3), "count", {"engine": "dfs"}),
    "lazy-sat": (Graphs(9, planar=True, min_chromatic=4), "count", {"engine": "sat"}),
    "there-is-no": (Graphs(9).where(not_three_colourable), "count", {}),
    "hereditary": (Graphs(8).where(low_degrees), "count", {}),
    "laws": (Quandles(9), "count", {}),
    "laws-check": (Quandles(8, checked=True), "count", {}),
}

CERTIFIED = Graphs(6, planar=True, connectivity=2, max_chromatic=3, min_chromatic=3)
