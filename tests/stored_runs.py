"""The runs whose half-finished checkpoints, made by earlier releases, are in tests/stored/.

A checkpoint knows a check by its source, so the checks here must stay exactly as they are.
"""

# ruff: noqa: RET503

from dataclasses import dataclass
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
from definitions import grid
from user_families import family_of

from satenum import (
    Axes,
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Family,
    Graphs,
    IncidenceSystems,
    Posets,
    Preorders,
    Relabelling,
    Relations,
    Semigroups,
    SpanningTrees,
    Triangulations,
    all_different,
    how_many,
    methods,
)

STORED = Path(__file__).parent / "stored"


def even(model, x):
    model.check(lambda value: bool(value(x).sum() % 4 == 0))


def not_three_colourable(model, x):
    with model.there_is_no():
        colour = model.variables(len(x), 3, one_hot=True)
        for a, b in combinations(range(len(x)), 2):
            model.clauses([[-x[a, b], -colour[a, c], -colour[b, c]] for c in range(3)])


def low_degrees(model, x):
    model.check(lambda value: bool(value(x).sum(axis=1).max() < 5), monotone=True)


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


def tournaments(model):
    beats = model.matrix(10, 10, symmetry=Relabelling)
    model.require(~beats.diagonal())
    model.require(beats[a, b] ^ beats[b, a] for a, b in combinations(range(10), 2))


def few_ones(model):
    model.require(model.matrix(8, 6, symmetry=Axes("rc")).sum() <= 20)


def orthogonal_arrays(model):
    x = model.integers(20, 7, values=2, symmetry=Axes("rcs", values_per="c"))
    for a, b in combinations(x.T, 2):
        model.require(sum((a == s) & (b == t)) == 5 for s in range(2) for t in range(2))


def costas_arrays(model):
    p = model.integers(10, values=10)
    model.require(all_different(p))
    model.require(all_different(p[d:] - p[:-d]) for d in range(1, 10))


def checked_numbers(model):
    """Its check reads each kind of thing that a model gives out."""
    x = model.integers(2, 3, values=range(1, 5))
    cell, cells, total, turned = model.cells[3], ~model.cells[:4], x[0].sum(), x.T
    listed = [-cell, ~cell]

    def test(value):
        flags = value(cell), value(cells).any(), len(listed)
        return bool((value(x).sum() + value(total) + value(turned)[0, 1] + all(flags)) % 3)

    model.check(test)


def checked_subsets(model):
    chosen = model.subsets(7, 3)
    model.require(sum(chosen.values()) <= 7)
    model.check(lambda value: bool(value(list(chosen.values())).sum() % 3))


def no_answer_accepts(model, x):
    def test(value):
        if value(x).sum() % 4:
            return False

    model.check(test)


def few_common_neighbours(model, x):
    model.check(lambda value: bool((np.triu(value(x) @ value(x), 1) <= 2).all()))


@dataclass(frozen=True)
class LowDegrees(Family):
    """Its check reads `self`, so a checkpoint knows the whole class."""

    most: int

    def encode(self, model):
        x = model.graph(8)
        model.check(lambda value: value(x).sum(axis=1).max() <= self.most, monotone=True)


@dataclass(frozen=True)
class Permutations(Family):
    n: int

    def encode(self, model):
        model.require(all_different(model.integers(self.n, values=self.n)))

    def further_methods(self):
        yield methods.Search(
            root=(),
            children=lambda start: [(*start, i) for i in range(self.n) if i not in start],
            result=lambda start: start if len(start) == self.n else None,
        )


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
    # These are from the third.
    "regular": (Graphs(18, min_degree=3, max_degree=3), "count", {}),
    "forests": (Graphs(22, girth=23), "count", {}),
    "grown-graph": (
        Graphs(11, max_clique=3, max_degree=5, connected=True, min_degree=2),
        "count",
        {},
    ),
    "grown-complement": (Graphs(10, min_degree=2, max_clique=4), "count", {}),
    "grown-tournament": (family_of(tournaments), "count", {}),
    "grown-digraph": (Relations(6).where(lambda x: x.sum() <= 14), "count", {}),
    "grown-matrix": (IncidenceSystems(6, 7), "count", {}),
    "grown-axis": (family_of(orthogonal_arrays), "count", {}),
    "grown-labelled": (Graphs(12, max_clique=2, labelled=True), "count", {}),
    "grown-stats": (Graphs(11, max_clique=2), "stats", {}),
    "grown-transpose": (family_of(few_ones), "count", {}),
    "faster-designs": (BlockDesigns(9, 3, 3), "count", {}),
    "sieve": (Graphs(10).with_automorphisms("(0 1 2)(3 4 5)(6 7 8)"), "count", {}),
    "cases": (Graphs(8).with_automorphism_of_order(2), "count", {}),
    "orbits": (BlockDesigns(15, 3, 1).with_automorphism_of_order(3), "count", {}),
    "python-search": (Permutations(8), "count", {}),
    "checked-numbers": (family_of(checked_numbers), "count", {}),
    "checked-subsets": (family_of(checked_subsets), "count", {}),
    "hereditary-class": (LowDegrees(4), "count", {}),
    "no-answer": (Graphs(8).where(no_answer_accepts), "count", {}),
    "all-different-sat": (family_of(costas_arrays), "count", {"engine": "sat"}),
}

# Their totals may be wrong, since the search or the check that made them has been mended.
DOUBTFUL = {
    "all-different": family_of(costas_arrays),
    "truth-products": Graphs(8).where(few_common_neighbours),
}


@dataclass(frozen=True)
class PairSums(Family):
    n: int

    def encode(self, model):
        x = model.array(2 * self.n)
        model.require(all_different(x[::2] + x[1::2]))


CERTIFIED = Graphs(6, planar=True, connectivity=2, max_chromatic=3, min_chromatic=3)
