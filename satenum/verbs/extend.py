"""Growing a family from a level file of its next smaller objects, by the search below each."""

from collections.abc import Generator, Iterable
from typing import Any

import numpy as np

from satenum.engines.base import Engine, batch_rows, walk
from satenum.engines.tree import Subtree, TreeWalker
from satenum.errors import InputError
from satenum.formats.codes import level_of
from satenum.formats.level_reading import read_blocks, read_level
from satenum.methods import Levels, Limits, NativeSearch
from satenum.problem import Goal, Problem
from satenum.support.arrays import Batch


class Extension(Engine):
    name = "extension"

    def __init__(self, problem: Problem, path: str) -> None:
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
        self._path, self._keys_of = path, levels.paths

    def results(self, problem: Problem, goal: Goal, run: Limits) -> Generator[Any, None, None]:
        paths = (keys for codes, _ in read_blocks(self._path) for keys in self._keys_of(codes))
        pieces = (Subtree((*keys, 0), floor=len(keys)) for keys in paths)
        walker = TreeWalker(problem, goal, f"{self._path} holds a code that is no maxicode")
        results = walk(walker, pieces, problem, goal, run)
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
