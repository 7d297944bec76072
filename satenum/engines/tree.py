"""Walking a family's own search tree, in C or in Python. native/search/search.h has the rules."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice, pairwise, starmap
from typing import Any, NamedTuple

import numpy as np

from satenum import _native
from satenum.engines.pieces import Goal, Part, Quota, Walker, batch_rows, reduced_to
from satenum.engines.problem import Problem
from satenum.engines.strategy import Order, Splittable, Strategy
from satenum.methods import NativeSearch, Search, Tally
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError

# Subtrees differ greatly in size, so a part needs many of them to come out near its share. But
# every part must walk the tree down to their depth. A run in few parts may be short, and so gets
# fewer nodes: for 16 parts, finding 256 for each mostly takes a few hundredths of a second.
FEWEST_NODES_PER_PART, NODES_PER_PART = 256, 2000
DAMAGED = "a piece is damaged"
RANGE_KEYS, MOST_RANGES = 8, 1000  # for the branches of a node


class Subtree(NamedTuple):
    """A piece of a search tree, as native/search/search.h defines it.

    The children of a node have ascending whole numbers as keys. All `keys` but the last lead from
    the root to a node. The piece is that node's children from the last key on, and everything that
    a depth-first walk meets after them, until it would leave the node of the path at depth `floor`.
    If `end` is not 0, the walk stops before that node's child with this key.
    """

    keys: tuple[int, ...] = (0,)
    floor: int = 0
    end: int = 0
    part: Part = Part()
    part_depth: int = 0  # the depth at which the nodes are dealt out to the parts

    @property
    def depth(self) -> int:
        return self.floor

    def to_json(self) -> list[Any]:
        return [self.part_depth, *self.part, self.floor, self.end, *self.keys]

    def split(self, most: int) -> Sequence["Subtree"]:
        """Up to so many pieces with the same objects, in order.

        At each depth from the floor down, the siblings that follow the path can become a piece of
        their own. If that makes too few and the piece has an end, those at the floor are cut into
        ranges.
        """
        if most == 1:
            return [self]
        keys, floor, end, part, part_depth = self
        stop = min(floor + most - 1, len(keys) - 1)
        parts = [Subtree(keys, stop, 0 if stop > floor else end, part, part_depth)]
        for d in reversed(range(floor, stop)):
            start = *keys[:d], keys[d] + 1
            parts.append(Subtree(start, d, 0 if d > floor else end, part, part_depth))
        start = parts[-1].keys
        count = min(most - len(parts) + 1, end - start[-1])
        if count > 1 and len(start) == floor + 1:
            cuts = (start[-1] + (end - start[-1]) * i // count for i in range(count + 1))
            parts[-1:] = (
                Subtree((*start[:-1], a), floor, b, part, part_depth) for a, b in pairwise(cuts)
            )
        return parts

    def at(self, position: tuple[int, ...]) -> "Subtree":
        """The piece of the same part that a search's `position()` describes."""
        floor, end, *keys = position
        return self._replace(floor=floor, end=end, keys=tuple(keys))

    def previous_child(self) -> "Subtree":
        """The whole subtree of the child just before this piece's first."""
        *path, next_key = self.keys
        return self._replace(keys=(*path, next_key - 1, 0), floor=len(self.keys), end=0)


def own_search(problem: Problem) -> Search | NativeSearch | None:
    return problem.method(Search) or problem.method(NativeSearch)


class OwnSearch(Splittable):
    engine = name = "dfs"
    order: Order = "its tree"
    slice_seconds = 0.001

    def __init__(self, problem: Problem, search: Search | NativeSearch) -> None:
        super().__init__(problem)
        self.search = search

    def own_code(self) -> list[Any]:
        search = self.search
        return [search.root, search.children, search.result] if isinstance(search, Search) else []

    def is_threaded(self) -> bool:
        return native_search_of(self) is not None

    def walker(self, goal: Goal) -> "TreeWalker":
        return TreeWalker(self.problem, self.search, goal)


def native_search_of(strategy: Strategy) -> NativeSearch | None:
    """The search in C that a strategy runs, if it is one of a family's own or an augmentation.

    It is None for a search whose objects must pass a filter, since C alone cannot count those.
    """
    search = strategy.search if isinstance(strategy, OwnSearch) else None
    return search if isinstance(search, NativeSearch) and not search.accepts else None


def open_search(problem: Problem, search: Search | NativeSearch, tallying: bool = False) -> Any:
    """A `_native.TreeSearch`, or its counterpart in Python."""
    if isinstance(search, Search):
        from satenum.engines.python_search import PythonSearch  # for users' families alone

        return PythonSearch(search, problem)
    arguments = (tallying and search.tallying) or search.arguments
    symmetry = None if search.knows_symmetry else problem.selection.canonicity_test()
    return _native.TreeSearch(search.kernel, arguments, symmetry)


def taken_tally(search: _native.TreeSearch) -> Tally:
    """What a native search has gathered since it was last asked."""
    return Counter({entry[:4]: entry[4] for entry in search.take_tally()})


class TreeWalker(Walker[Subtree]):
    def __init__(self, problem: Problem, method: Search | NativeSearch, goal: Goal) -> None:
        native = method if isinstance(method, NativeSearch) else None
        self._problem = problem
        self._method = method
        self._goal: Goal = goal
        tallies = bool(goal == "tally" and native and native.tallying and not problem.statistic)
        self._accepts = native.accepts if native else None
        self._rejected = 0  # objects, since the filter last accepted one
        self._in_bulk = (goal == "count" or tallies) and not self._accepts
        self._search = open_search(problem, method, tallies and self._in_bulk)
        self._root = Subtree(keys=self._search.position()[2:])
        self.pattern: tuple[bytes, ...] = ()  # if there is one, a list keeps to what matches it
        self._at: Subtree | None = None  # where the search stands, if that is at a piece's start

    def pieces(self, part: Part, deadline: Deadline) -> list[Subtree]:
        """The nodes of one depth are dealt out to the parts, by a hash of their paths.

        That depth is the first with enough nodes to make the parts even, or else the widest.
        """
        if part.parts == 1:
            return [self._root]
        if isinstance(self._method, NativeSearch) and self._method.is_dealt_by_intervals:
            from satenum.engines.intervals import spans_of  # Most searches start without it.

            children = cache(partial(self._child_count, deadline))
            return list(starmap(Subtree, spans_of(part, children)))
        each = min(max(16 * part.parts, FEWEST_NODES_PER_PART), NODES_PER_PART)
        level, widest, enough = [self._root], (0, 0), each * part.parts
        probe = TreeWalker(self._problem, self._method, "count")
        while level and len(level) < min(enough, 1 << 20):
            below = (branch for node in level for _, branch in probe._children(node, deadline))
            level = list(islice(filter(None, below), enough))
            widest = max(widest, (len(level), level[0].depth) if level else widest)
        _, depth = widest
        if not depth:  # The root has no inner child, so the first part takes it whole.
            return [] if part.number else [self._root]
        return [self._root._replace(part=part, part_depth=depth)]

    def _child_count(self, deadline: Deadline, path: tuple[int, ...]) -> int:
        self._at = None
        try:
            if not self._search.seek((len(path), 0, *path, 0), deadline.expired):
                raise OutOfTime
        except ValueError:  # The path leads to no inner node.
            return 0
        return int(self._search.position()[1])

    def from_json(self, stored: list[Any]) -> Subtree:
        if len(stored) < 6:
            raise InputError(DAMAGED)
        return Subtree(part=Part(*stored[1:3]), part_depth=stored[0]).at(tuple(stored[3:]))

    def run(self, piece: Subtree, quota: Quota, deadline: Deadline) -> tuple[Any, list[Subtree]]:
        self._go_to(piece, deadline)
        deadline.check()
        found: int | Batch
        if self._accepts:
            found = self._accepted_objects(piece, quota, deadline)
        elif self._in_bulk:
            found = self._count(quota, deadline)
        else:
            found = self._objects(quota, deadline)
        self._at = None if self._search.done else piece.at(self._search.position())
        rest = [self._at] if self._at else []
        if not isinstance(found, int):
            return reduced_to(self._problem, self._goal, found, deadline), rest
        return found if self._goal == "count" else taken_tally(self._search), rest

    def _count(self, quota: Quota, deadline: Deadline, out: Batch | None = None) -> int:
        """Search while there is time, and room in `out` if the objects are wanted."""
        search, found = self._search, 0
        for work in quota.slices():
            if search.done or (out is not None and found == len(out)):
                break
            deadline.check()
            room = None if out is None else out[found:]
            found += search.advance(room, deadline.expired, 1 << 62, work, *self.pattern)
        return found

    def _objects(self, quota: Quota, deadline: Deadline) -> Batch:
        cells = self._problem.layout.size
        rows = min(quota.rows, (16 if self._goal == "list" else 1) * batch_rows(cells))
        out = np.empty((rows, cells), dtype=np.uint8)
        found = self._count(quota, deadline, out)
        return out if found == rows else out[:found].copy()

    def _accepted_objects(self, piece: Subtree, quota: Quota, deadline: Deadline) -> Batch:
        """While the filter rejects all, it is shown ever more at once, even if few are wanted."""
        assert self._accepts
        cells = self._problem.layout.size
        rows = min(max(quota.rows, 16 * self._rejected), 16 * batch_rows(cells))
        out = np.empty((rows, cells), dtype=np.uint8)
        found = self._count(quota, deadline, out)
        accepted = np.flatnonzero(self._accepts(out[:found], deadline))
        self._rejected = 0 if len(accepted) else self._rejected + found
        if len(accepted) > quota.rows:  # The search goes back to the last of those that are wanted.
            accepted = accepted[: quota.rows]
            self._go_to(piece, deadline)
            self._count(Quota(), deadline, out[: accepted[-1] + 1])
        return np.asarray(out[accepted])

    def prepare(self, piece: Subtree, deadline: Deadline) -> None:
        self._go_to(piece, deadline)
        self._at = piece

    def branches(self, piece: Subtree, deadline: Deadline) -> tuple[int, list[Subtree]]:
        """The objects among the children of the piece's node, and a piece for each other child.

        If the children are many and the search knows their keys, they come in ranges and are not
        built.
        """
        self.prepare(piece, deadline)
        whole = piece.at(self._search.position())
        if (ranges := (whole.end - whole.keys[-1]) // RANGE_KEYS) > 2:
            return 0, list(whole.split(min(ranges, MOST_RANGES)))
        children = list(self._children(piece, deadline))
        return sum(found for found, _ in children), [branch for _, branch in children if branch]

    def parts_of(self, piece: Subtree, most: int, deadline: Deadline) -> Sequence[Subtree]:
        """Smaller pieces with the same objects.

        The first is what is left of the child that the search is in. The later children follow,
        singly or in ranges.
        """
        if len(piece.keys) > piece.floor + 1:
            first, rest = piece.split(2)
            return [first, *self.parts_of(rest, most, deadline)]
        self.prepare(piece, deadline)
        if (whole := piece.at(self._search.position())).end:
            return whole.split(most)
        if piece.floor + 1 == piece.part_depth:  # Only a walk tells which belong to the part.
            return [piece]
        children: list[Subtree] = []
        for found, child in self._children(piece, deadline):
            if found:
                if self._in_bulk and self._goal == "tally":
                    self._search.take_tally()  # The objects are counted when the piece is run.
                return [piece]
            if child and len(children) == MOST_RANGES:
                return [*children, piece._replace(keys=child.keys[:-1])]
            children += filter(None, [child])
        return children

    def _children(self, piece: Subtree, deadline: Deadline) -> Iterator[tuple[int, Subtree | None]]:
        """Each inner child, with the number of objects that are passed on the way to it."""
        self._go_to(piece, deadline)
        while not self._search.done:
            deadline.check()
            before = self._search.position() if self._accepts else ()
            if (found := self._search.next_branch(deadline.expired)) is None:
                raise OutOfTime
            after = None if self._search.done else piece.at(self._search.position())
            if found and self._accepts:  # The filter must see them, so they are found again.
                found = self._accepted(piece.at(before), found, deadline)
                self._go_to(after or piece, deadline)
            yield found, after and after.previous_child()
            if not after:
                return

    def _accepted(self, piece: Subtree, count: int, deadline: Deadline) -> int:
        """How many of the first objects of a piece pass the filter."""
        assert self._accepts
        self._go_to(piece._replace(part_depth=0), deadline)
        out = np.empty((count, self._problem.layout.size), dtype=np.uint8)
        self._count(Quota(), deadline, out)
        return int(self._accepts(out, deadline).sum())

    def _go_to(self, piece: Subtree, deadline: Deadline) -> None:
        at, self._at = self._at, None
        if piece != at:
            try:
                self._search.restrict(piece.part_depth, *piece.part)
                if not self._search.seek((piece.floor, piece.end, *piece.keys), deadline.expired):
                    raise OutOfTime
            except InputError:
                raise
            except (ValueError, OverflowError, TypeError):
                if isinstance(self._method, Search):
                    raise  # It comes from the family's own code.
                raise InputError(DAMAGED) from None


class LineFormat(NamedTuple):
    """What native/binding/graph_lines.c needs to write the lines of a search."""

    start: bytes  # of every line
    bits: int  # that follow it, at most
    runs: Ints  # of the cells that give those bits
    forest_vertices: int = 0  # If given, the bits come from the parents in a forest, not from runs.


class LineWalker(TreeWalker):
    """Its native search writes nauty's lines itself.

    A batch has no cells, but a line in each row. A line that is too short is followed by zeros.
    """

    def __init__(
        self, problem: Problem, search: NativeSearch, lines: LineFormat, goal: Goal
    ) -> None:
        super().__init__(problem, search, goal)
        self._lines = lines.start, lines.runs, lines.forest_vertices
        self._width = len(lines.start) + -(-lines.bits // 6) + 1

    def _objects(self, quota: Quota, deadline: Deadline) -> Batch:
        rows = min(quota.rows, 16 * batch_rows(self._width))
        text = self._search.lines(rows, deadline.expired, next(quota.slices()), *self._lines)
        return np.frombuffer(text, dtype=np.uint8).reshape(-1, self._width)
