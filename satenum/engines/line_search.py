"""A native search that writes lines of graph6 itself, so that no batch of cells is ever made."""

import numpy as np

from satenum.engines.base import Goal, Quota, Request, Way, batch_rows
from satenum.engines.tree import OwnSearch, TreeWalker
from satenum.methods import NativeSearch
from satenum.problems.problem import Problem
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline

LineFormat = tuple[bytes, Ints]
"""How every line starts, and the runs of cells that give its bits: see binding/graph_lines.c."""


class InLines(Way):
    """Another way, whose batches have a line in each row in place of the cells."""

    def __init__(self, way: Way, search: NativeSearch, lines: LineFormat) -> None:
        super().__init__(Request(way.problem, "list"))
        self._search, self._lines = search, lines
        self.engine, self.name = way.engine, way.name
        self.order, self.stage, self.slice_seconds = way.order, way.stage, way.slice_seconds

    def is_threaded(self) -> bool:
        return True

    def walker(self, goal: Goal) -> TreeWalker:
        return LineWalker(self.problem, self._search, goal, self._lines)


def native_search_of(way: Way) -> NativeSearch | None:
    """The search by which a way lists, if all that it finds goes into the list unseen."""
    problem = way.problem
    if not isinstance(way, OwnSearch) or problem.layout.rigid or problem.selection.sieve():
        return None
    return way.search if isinstance(way.search, NativeSearch) else None


class LineWalker(TreeWalker):
    def __init__(
        self, problem: Problem, search: NativeSearch, goal: Goal, lines: LineFormat
    ) -> None:
        super().__init__(problem, search, goal)
        self._lines = start, runs = lines
        self._width = len(start) + -(-int(runs[:, 1].sum()) // 6) + 1

    def _objects(self, quota: Quota, deadline: Deadline) -> Batch:
        rows = min(quota.rows, 16 * batch_rows(self._width))
        text = self._search.lines(rows, deadline.expired, next(quota.slices()), *self._lines)
        return np.frombuffer(text, dtype=np.uint8).reshape(-1, self._width)
