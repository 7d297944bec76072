"""An engine, as something that can list the objects of a cube. Vectors are in decision order."""

import random
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.cubes import Cube
from satenum.engines.matching import MatchingWalker
from satenum.engines.pieces import Quota
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable, Strategy
from satenum.engines.tree import OwnSearch
from satenum.methods import Search
from satenum.runs.job import Job
from satenum.support.arrays import Batch, as_batch
from satenum.support.deadline import Deadline, OutOfTime

MOST_OBJECTS = 2000  # of a piece, which is meant to have about a hundred
MOST_LEAVES = 100_000  # of a search in Python, which has every labelling of those
KEPT_BYTES = 1 << 28
TRIAL_PATHS = 100  # on which a search in Python must prove to be in order


def in_order(problem: Problem, batch: Batch) -> list[bytes]:
    """The rows, each with its cells in the order of decisions."""
    return list(map(bytes, batch[:, problem.selection.decision_order - 1]))


def as_cells(problem: Problem, values: bytes) -> bytes:
    """The inverse, for one vector."""
    places = np.argsort(problem.selection.decision_order)
    return np.frombuffer(values, dtype=np.uint8)[places].tobytes()


class PieceList(NamedTuple):
    """What an engine lists in a cube, each as often as it does. It may have stopped early."""

    objects: list[bytes]
    is_whole: bool = True


class Side(ABC):
    def __init__(self, job: Job, name: str = "") -> None:
        self.job = job
        self.engine = name or job.first.engine
        self.problem = job.problem

    @abstractmethod
    def within(self, cube: Cube, deadline: Deadline) -> PieceList | None:
        """It stops at the deadline or after `MOST_OBJECTS`. None if the engine cannot tell."""

    def own_draw(self, rng: random.Random) -> Batch | None:
        """Some of its objects, if it can be checked on no others than those that it has listed."""
        return None

    @abstractmethod
    def close(self) -> None:
        """Release what is not just memory."""


class Searching(Side):
    """A solver, the search for any model, or a family's search in C."""

    def __init__(self, job: Job, name: str = "") -> None:
        super().__init__(job, name)
        self._walker: Any = (
            MatchingWalker(job.first, (), "list")
            if isinstance(job.first, OwnSearch)
            else job.walker("list")
        )

    def within(self, cube: Cube, deadline: Deadline) -> PieceList:
        walker = self._walker
        waiting = [walker.piece_of(cube) if isinstance(walker, MatchingWalker) else cube]
        found: list[bytes] = []
        try:
            while waiting and len(found) < MOST_OBJECTS:
                batch, rest = walker.run(waiting.pop(), Quota(0.25, MOST_OBJECTS), deadline)
                found += in_order(self.problem, batch)
                waiting += reversed(rest)
        except OutOfTime:
            return PieceList(found, is_whole=False)
        return PieceList(found, is_whole=not waiting)

    def close(self) -> None:
        self._walker.close()


class Remembering(Side):
    """A family's own code in Python, whose list is kept as it goes by, since it takes no cube."""

    def __init__(self, strategy: Strategy) -> None:
        super().__init__(Job((strategy,), "list"))
        self._kept: list[bytes] = []
        self._is_whole = self._is_cut = False
        search = strategy.search if isinstance(strategy, OwnSearch) else None
        self._tree = OrderedTree(self.problem, search) if isinstance(search, Search) else None

    def add(self, batch: Batch) -> None:
        self._is_cut = len(self._kept) * (batch.shape[1] + 40) > KEPT_BYTES
        if not self._is_cut:
            self._kept += in_order(self.problem, batch)

    def finish(self) -> None:
        """Say that the list is whole."""
        self._kept.sort()
        self._is_whole = not self._is_cut

    def within(self, cube: Cube, deadline: Deadline) -> PieceList | None:
        if self._is_whole:
            kept = self._kept
            first, stop = (bisect_left(kept, cube.values + end) for end in (b"", b"\2"))
            return PieceList(
                kept[first : min(stop, first + MOST_OBJECTS)], stop - first <= MOST_OBJECTS
            )
        return self._tree.within(cube.values, deadline) if self._tree else None

    def own_draw(self, rng: random.Random) -> Batch | None:
        if self._is_whole or self._tree:
            return None
        drawn = [as_cells(self.problem, rng.choice(self._kept))] if self._kept else []
        return as_batch(drawn, self.problem.layout.size)

    def close(self) -> None:
        """The list may be needed for another check."""


def needs_remembering(strategy: Strategy) -> bool:
    is_in_python = isinstance(strategy, OwnSearch) and isinstance(strategy.search, Search)
    return is_in_python or not isinstance(strategy, Splittable)


class _OutOfOrder(Exception):
    pass


class OrderedTree:
    """Looks objects up in a `Search` whose leaves ascend, or descend, as most do.

    At each node on the strategy, the first and last leaves of all children must be in order. If
    they once are not, here or on the trial paths, no more is looked up.
    """

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem = problem
        self._search = search
        self._is_ordered: bool | None = None
        self._descends = False

    def within(self, start: bytes, deadline: Deadline) -> PieceList | None:
        found: list[bytes] = []
        is_whole = False
        try:
            if self._is_ordered is None:
                self._try_paths(deadline)
            if not self._is_ordered:
                return None
            found.extend(islice(self._matching(self._search.root, start, deadline), MOST_LEAVES))
            is_whole = len(found) < MOST_LEAVES
        except OutOfTime:
            pass  # What it has found is still compared.
        except (_OutOfOrder, RecursionError):
            self._is_ordered = False
            return None
        problem = self._problem
        batch = as_batch([as_cells(problem, values) for values in found], problem.layout.size)
        return PieceList(
            in_order(problem, problem.selection.keep_listed(batch, Deadline(1))), is_whole
        )

    def _try_paths(self, deadline: Deadline) -> None:
        rng, root = random.Random(0), self._search.root
        first, last = (self._end(root, step, deadline) or b"" for step in (1, -1))
        self._descends = first > last
        for _ in range(TRIAL_PATHS):
            node = root
            while self._leaf(node) is None and (children := self._children(node, deadline)):
                node = rng.choice(children)[0]
        self._is_ordered = True

    def _matching(self, node: Any, start: bytes, deadline: Deadline) -> Iterator[bytes]:
        if (values := self._leaf(node)) is not None:
            if values.startswith(start):
                yield values
            return
        for child, *ends in self._children(node, deadline):
            if min(ends)[: len(start)] <= start <= max(ends):
                yield from self._matching(child, start, deadline)

    def _children(self, node: Any, deadline: Deadline) -> list[tuple[Any, bytes, bytes]]:
        """Those that have leaves, each with its first and its last."""
        found = []
        for child in self._search.children(node):
            if (first := self._end(child, 1, deadline)) is not None:
                found.append((child, first, self._end(child, -1, deadline) or b""))
        ends = [end for _, *both in found for end in both]
        if any(a < b if self._descends else a > b for a, b in pairwise(ends)):
            raise _OutOfOrder
        return found

    def _end(self, node: Any, step: int, deadline: Deadline) -> bytes | None:
        """The first leaf below a node, or with a step of -1 the last."""
        deadline.check()
        if (values := self._leaf(node)) is not None:
            return values
        for child in list(self._search.children(node))[::step]:
            if (values := self._end(child, step, deadline)) is not None:
                return values
        return None

    def _leaf(self, node: Any) -> bytes | None:
        if (result := self._search.result(node)) is None:
            return None
        return in_order(self._problem, self._problem.layout.batch_of([result]))[0]
