"""The runs whose half-finished checkpoints, made by the first release, are in tests/stored/."""

from itertools import combinations, pairwise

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
    Semigroups,
    SpanningTrees,
    Triangulations,
)


def even(model, x):
    model.check(lambda value: bool(value(x).sum() % 4 == 0))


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
}
