"""The engine `dfs`: a family's direct search, in C. A piece is as in native/search/search.h."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np

from satenum import _native
from satenum.arrays import Batch
from satenum.deadline import Deadline, OutOfTime
from satenum.engines.base import Engine, Part, Piece, Quota, Walker, batch_rows, walk
from satenum.engines.problem import Goal, Problem, Tally
from satenum.errors import InputError

WHOLE = (0, 0, 0)
NODES_PER_PART = 2000


def open_search(problem: Problem, tallying: bool = False) -> _native.Search:
    assert not isinstance(problem.search, str)
    name, arguments, knows_symmetry, for_tally = problem.search
    symmetry = None if knows_symmetry else problem.canonicity_test()
    return _native.Search(name, for_tally if tallying and for_tally else arguments, symmetry)


def take_tally(search: _native.Search) -> Tally:
    return Counter({entry[:4]: entry[4] for entry in search.take_tally()})


class Dfs(Engine):
    threaded = True
    slice_seconds = 0.001

    def obstacle(self, problem: Problem) -> str | None:
        return problem.search if isinstance(problem.search, str) else None

    def walker(self, problem: Problem, goal: Goal) -> "SearchWalker":
        return SearchWalker(problem, goal)


class Extension(Engine):
    """The search below given nodes, one after another, with `refusal` for a path that is none."""

    def __init__(self, paths: Callable[[], Iterable[list[int]]], refusal: str) -> None:
        self._paths = paths
        self._refusal = refusal

    def results(
        self, problem: Problem, goal: Goal, deadline: Deadline
    ) -> Generator[Any, None, None]:
        pieces = ((0, 0, 1, len(path), 0, *path, 0) for path in self._paths())
        results = walk(SearchWalker(problem, goal, self._refusal), pieces, problem, goal, deadline)
        return _joined(results, batch_rows(problem.layout.size)) if goal == "list" else results


def _joined(batches: Iterable[Batch], rows: int) -> Generator[Batch, None, None]:
    waiting, size = [], 0
    for batch in batches:
        waiting.append(batch)
        if (size := size + len(batch)) >= rows:
            yield np.concatenate(waiting)
            waiting, size = [], 0
    if waiting:
        yield np.concatenate(waiting)


def _ranges(piece: Piece, most: int) -> list[Piece]:
    """Cuts a piece that starts at its floor, and has an end, into even ranges of children."""
    head, (floor, end, *path, first) = piece[:3], piece[3:]
    count = min(most, end - first)
    if count < 2 or len(path) > floor:
        return [piece]
    cuts = (first + (end - first) * i // count for i in range(count + 1))
    return [(*head, floor, stop, *path, start) for start, stop in pairwise(cuts)]


class SearchWalker(Walker):
    """Its pieces start with three more numbers: the depth at which parts divide, and the part."""

    def __init__(self, problem: Problem, goal: Goal, refusal: str = "a piece is damaged") -> None:
        assert not isinstance(problem.search, str)
        self._problem = problem
        self._goal: Goal = goal
        self._in_bulk = goal == "count" or (goal == "tally" and bool(problem.search.tallying))
        self._search = open_search(problem, goal == "tally")
        self._refusal = refusal
        self._at: Piece = ()

    def pieces(self, part: Part, deadline: Deadline) -> list[Piece]:
        """Parts divide at the first depth with enough nodes, or else at the widest."""
        level: list[Piece] = [(0, 0, 1, *WHOLE)]
        widest, enough = (0, 0), NODES_PER_PART * part.parts
        probe = SearchWalker(self._problem, "count") if part.parts > 1 else None
        while probe and level and len(level) < min(enough, 1 << 20):
            below = (branch for node in level for _, branch in probe._children(node, deadline))
            level = list(islice(filter(None, below), enough))
            widest = max(widest, (len(level), self.depth(level[0])) if level else widest)
        return [(widest[1], *part, *WHOLE)] if widest[1] or not part.number else []

    def run(self, piece: Piece, quota: Quota, deadline: Deadline) -> tuple[Any, list[Piece]]:
        search = self._search
        self._go_to(piece, deadline)
        if not self._in_bulk:
            cells = self._problem.layout.size
            rows = min(quota.rows, (16 if self._goal == "list" else 1) * batch_rows(cells))
            out = np.empty((rows, cells), dtype=np.uint8)
        found, end = 0, time.monotonic() + quota.seconds
        work = int(min(quota.seconds, 1) * 1e9)
        while not search.done and (self._in_bulk or found < len(out)):
            deadline.check()
            found += search.advance(
                None if self._in_bulk else out[found:], deadline.expired, 1 << 62, work
            )
            if time.monotonic() >= end:
                break
        rest = [] if search.done else [(*piece[:3], *search.position())]
        self._at = rest[0] if rest else ()
        if self._in_bulk:
            return found if self._goal == "count" else take_tally(search), rest
        batch = out if found == len(out) else out[:found].copy()
        return self._problem.reduce(self._goal, batch, deadline), rest

    def prepare(self, piece: Piece, deadline: Deadline) -> None:
        self._go_to(piece, deadline)
        self._at = piece

    def depth(self, piece: Piece) -> int:
        return int(piece[3])

    def split(self, piece: Piece, most: int) -> list[Piece]:
        """Each level from the floor down gives away the children after the one on the path.

        If that makes too few, and the piece has an end, those at the floor are cut into ranges.
        """
        head, floor, end, keys = piece[:3], piece[3], piece[4], piece[5:]
        stop = min(floor + most - 1, len(keys) - 1)
        starts = [(stop, *keys)]
        starts += [(d, *keys[:d], keys[d] + 1) for d in reversed(range(floor, stop))]
        *deeper, last = [(*head, d, end if d == floor else 0, *start) for d, *start in starts]
        return [*deeper, *_ranges(last, most - len(deeper))]

    def branches(self, piece: Piece, deadline: Deadline) -> tuple[int, list[Piece]]:
        children = list(self._children(piece, deadline))
        return sum(found for found, _ in children), [branch for _, branch in children if branch]

    def _children(self, piece: Piece, deadline: Deadline) -> Iterator[tuple[int, Piece]]:
        self._go_to(piece, deadline)
        while not self._search.done:
            deadline.check()
            if (found := self._search.next_branch(deadline.expired)) is None:
                raise OutOfTime
            keys = self._search.position()[2:]
            yield found, (*piece[:3], len(keys), 0, *keys[:-1], keys[-1] - 1, 0) if keys else ()

    def _go_to(self, piece: Piece, deadline: Deadline) -> None:
        at, self._at = self._at, ()
        if piece != at:
            try:
                self._search.restrict(*piece[:3])
                if not self._search.seek(piece[3:], deadline.expired):
                    raise OutOfTime
            except (ValueError, OverflowError, TypeError):
                raise InputError(self._refusal) from None
