"""Families for the benchmarks, written as a user would write them. Others are in examples/."""

import runpy
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from pathlib import Path

import numpy as np

from satenum import Axes, Family, Generators, RowsAndColumns, all_different
from satenum.support.deadline import Deadline


@cache
def example(file: str, name: str) -> type[Family]:
    return runpy.run_path(str(Path(__file__).parent.parent / "examples" / f"{file}.py"))[name]


@dataclass(frozen=True)
class TriangleFree(Family):
    n: int

    def encode(self, model):
        edge = model.graph(self.n)
        for a, b, c in combinations(range(self.n), 3):
            model.require(~(edge[a, b] & edge[a, c] & edge[b, c]))


@dataclass(frozen=True)
class Cubic(Family):
    n: int

    def encode(self, model):
        for neighbours in model.graph(self.n):
            model.exactly(3, neighbours)


@dataclass(frozen=True)
class BooleanFunctions(Family):
    n: int

    def encode(self, model):
        model.words(self.n)


@dataclass(frozen=True)
class BalancedMatrices(Family):
    """Half of each row and of each column is ones."""

    n: int

    def encode(self, model):
        cell = model.matrix(self.n, self.n, symmetry=Axes("rc"))
        model.require(2 * cell.sum(axis=axis) == self.n for axis in (0, 1))


@dataclass(frozen=True)
class HardSquares(Family):
    """No two chosen squares of a board share a side."""

    n: int

    def encode(self, model):
        mirrors = [
            lambda row, column: (column, row),
            lambda row, column: (self.n - 1 - row, column),
        ]
        chosen = model.matrix(self.n, self.n, symmetry=Generators(mirrors))
        model.require(board[1:] + board[:-1] <= 1 for board in (chosen, chosen.T))


@dataclass(frozen=True)
class TripleSystems(Family):
    v: int
    axes: bool = True

    def encode(self, model):
        v, group = self.v, Axes("pb") if self.axes else RowsAndColumns
        on = model.matrix(v, v * (v - 1) // 6, symmetry=group)
        for point in on:
            model.exactly(v // 2, point)
        for block in on.T:
            model.exactly(3, block)
        for a, b in combinations(on, 2):
            model.exactly(1, model.both(a, b))


@dataclass(frozen=True)
class OrthogonalArrays(Family):
    """Tables of two values, in which any two columns show each pair of values equally often."""

    runs: int
    columns: int

    def encode(self, model):
        group = Axes("rcs", values_per="c")
        has = model.array(self.runs, self.columns, 2, symmetry=group, one_hot=True)
        for first, second in combinations(has.transpose(1, 2, 0), 2):
            for one, other in product(first, second):
                model.exactly(self.runs // 4, model.both(one, other))


@dataclass(frozen=True)
class OrthogonalSquares(Family):
    """Two orthogonal Latin squares, as the words (row, column, first entry, second entry)."""

    n: int

    def encode(self, model):
        chosen = model.words(4, self.n)
        for others in combinations(range(4), 2):
            model.require(chosen.sum(axis=others) == 1)


@dataclass(frozen=True)
class Coverings(Family):
    """So many triples, of which some hold any given two points."""

    v: int
    triples: int

    def encode(self, model):
        on = model.matrix(self.v, self.triples, symmetry=RowsAndColumns)
        model.require(on.sum(axis=0) == 3)
        for a, b in combinations(on, 2):
            model.require(sum(a & b) >= 1)


def queens_lines(q):
    """The lists of numbers that must each be all different."""
    return [[q[i] + slope * i for i in range(len(q))] for slope in (0, 1, -1)]


def costas_lines(p):
    n = len(p)
    return [list(p), *([p[i + d] - p[i] for i in range(n - d)] for d in range(1, n - 1))]


@dataclass(frozen=True)
class Queens(Family):
    n: int

    def encode(self, model):
        model.require(map(all_different, queens_lines(model.integers(self.n, values=self.n))))


@dataclass(frozen=True)
class CostasArrays(Family):
    n: int

    def encode(self, model):
        model.require(map(all_different, costas_lines(model.integers(self.n, values=self.n))))


@dataclass(frozen=True)
class MillionTerms(Family):
    """A thousand weighted sums, which are built but not solved."""

    by_arrays: bool

    def encode(self, model):
        weights = np.random.default_rng(0).integers(2, 9, (1000, 1000))
        x = model.matrix(*weights.shape)
        if self.by_arrays:
            model.require((weights * x).sum(axis=1) <= 50)
        else:
            for factors, row in zip(weights.tolist(), x, strict=True):
                model.require(sum(w * cell for w, cell in zip(factors, row, strict=True)) <= 50)


def million_terms(by_arrays: bool) -> int:
    return MillionTerms(by_arrays)._problem.constraints(Deadline()).layout.size
