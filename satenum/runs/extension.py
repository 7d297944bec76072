"""Growing a family from a level file of its next smaller objects, by the search below each."""

import os
import time
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.pieces import Goal, Part, Quota, Walker, batch_rows
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable
from satenum.engines.tree import open_search, taken_tally
from satenum.formats.codes import level_of
from satenum.formats.level_reading import LevelBlocks, read_level, stored_digest
from satenum.methods import Levels, NativeSearch
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError

FEWEST_PARENTS = 64  # in a piece that is made by splitting


class Parents(NamedTuple):
    """A piece: the objects below the file's codes from number `first` up to `stop`."""

    first: int
    stop: int

    @property
    def depth(self) -> int:
        return -(self.stop - self.first).bit_length()

    def split(self, most: int) -> Sequence["Parents"]:
        size = self.stop - self.first
        parts = max(min(most, size // FEWEST_PARENTS), 1)
        cuts = (self.first + size * i // parts for i in range(parts + 1))
        return [Parents(*ends) for ends in pairwise(cuts)]

    def to_json(self) -> list[Any]:
        return list(self)


class Extension(Splittable):
    engine = name = "extension"
    slice_seconds = 0.01

    def __init__(self, problem: Problem, path: str) -> None:
        super().__init__(problem)
        levels = next((m for m in problem.methods if isinstance(m, Levels)), None)
        if not levels or not levels.paths:
            raise InputError("only posets and DAGs grow from the level before")
        if obstacle := problem.obstacle(NativeSearch):
            raise InputError(f"the search that extends a level {obstacle}")
        level, parents = level_of(problem), read_level(path)
        if parents.family != level.family:
            raise InputError(f"{path} holds {parents.family}, not {level.family}")
        if (parents.n, parents.bits) != (level.n - 1, level.bits - level.n + 1):
            raise InputError(
                f"{path} has n = {parents.n}, so it extends to {parents.n + 1}, not {level.n}"
            )
        if parents.filters:
            raise InputError(
                f"{path} was written with a filter, but every class is needed as a parent"
            )
        self._path, self._digest = os.path.abspath(path), stored_digest(path)
        self._paths_of, self._most_children = levels.paths, 1 << parents.n

    @property
    def stored_name(self) -> str:
        return f"the extension of the level file with the checksum {self._digest}"

    def is_threaded(self) -> bool:
        return True

    def walker(self, goal: Goal) -> "ExtensionWalker":
        if stored_digest(self._path) != self._digest:
            raise InputError(f"{self._path} is not the file with which the run began")
        blocks = _blocks(self._path, self._digest)
        refusal = f"{self._path} holds a code that is no maxicode"
        return ExtensionWalker(
            self.problem, goal, blocks, self._paths_of, self._most_children, refusal
        )


@lru_cache(maxsize=1)
def _blocks(path: str, digest: str) -> LevelBlocks:
    """The threads of a run share one reading of the file."""
    return LevelBlocks(path)


class ExtensionWalker(Walker[Parents]):
    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        blocks: LevelBlocks,
        paths_of: Callable[[Batch], Ints],
        most_children: int,
        refusal: str,
    ) -> None:
        search = problem.method(NativeSearch)
        assert search
        self._search = open_search(problem, search, goal == "tally")
        self._goal, self._cells = goal, problem.layout.size
        self._blocks, self._paths_of, self._refusal = blocks, paths_of, refusal
        self._rows = most_children + batch_rows(self._cells)
        self._first, self._paths = 0, ints([])  # of the block that was read last

    def pieces(self, part: Part, deadline: Deadline) -> list[Parents]:
        first, stop = (self._blocks.count * (part.number + i) // part.parts for i in (0, 1))
        return [Parents(first, stop)] if first < stop else []

    def from_json(self, stored: list[Any]) -> Parents:
        return Parents(*stored)

    def run(self, piece: Parents, quota: Quota, deadline: Deadline) -> tuple[Any, list[Parents]]:
        (first, stop), end = piece, time.monotonic() + quota.seconds
        count, batches = 0, []
        while first == piece.first or (first < stop and time.monotonic() < end):
            deadline.check()
            out = np.empty((self._rows, self._cells), np.uint8) if self._goal == "list" else None
            done, found = self._below(first, stop, out, deadline)
            first, count = first + done, count + found
            if out is not None:
                batches.append(out[:found])
                end = end if count < quota.rows else 0
        rest = [Parents(first, stop)] if first < stop else []
        if self._goal == "tally":
            return taken_tally(self._search), rest
        return np.concatenate(batches) if batches else count, rest

    def branches(self, piece: Parents, deadline: Deadline) -> tuple[int, list[Parents]]:
        parts = list(piece.split(16))
        return (0, parts) if len(parts) > 1 else self.run(piece, Quota(), deadline)

    def _below(
        self, first: int, stop: int, out: Batch | None, deadline: Deadline
    ) -> tuple[int, int]:
        """How many parents one native call takes, and their children."""
        if not 0 <= first - self._first < len(self._paths):
            self._first, codes = self._blocks.around(first)
            self._paths = self._paths_of(codes)
        paths = self._paths[first - self._first : stop - self._first]
        try:
            answer = self._search.below(paths, len(paths), out, deadline.expired)
        except ValueError:
            raise InputError(self._refusal) from None
        if answer is None:
            raise OutOfTime
        return answer[0], answer[1]
