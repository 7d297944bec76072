"""The direct search for any model, which is `dfs` where a family has no search of its own.

The search itself is in native/search/model/. It propagates the constraints as they were stated, and
gives the objects in descending order, so its pieces are the same cubes as those of `sat`.
"""

import copy
from typing import Any

import numpy as np

from satenum import _native
from satenum.engines.checking import Checker, useful_clauses
from satenum.engines.cubes import Cube, CubeWalker, DescendingStrategy
from satenum.engines.pieces import Goal, Quota, batch_rows, reduced_to
from satenum.engines.problem import Problem
from satenum.methods import DirectModel
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.store import search_arguments
from satenum.model.constraints.translation import Translation
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.computing import Arguments
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

MOST_LEARNT = 1 << 20  # After so many literals from Python checks, the search starts without them.
FILTER_SECONDS = 1e-4
MOST_CHECKED = 256  # the most objects that are found before the checks see any of them


class PlainSearch(DescendingStrategy):
    engine = name = "dfs"
    stored_name = "dfs on the model"
    slice_seconds = 0.001
    learns = False

    def is_threaded(self) -> bool:
        """Not if each object goes through a Python check or statistic."""
        problem = self.problem
        return not (
            problem.statistic or problem.constraints(Deadline.in_force(), DirectModel).checks
        )

    def may_stall(self, model: Constraints) -> bool:
        return bool(model.free)  # It looks for their values in one step.

    def walker(self, goal: Goal) -> "ModelWalker":
        return ModelWalker(self.problem, goal)


class LearningSearch(PlainSearch):
    """The same search, which learns a clause from each conflict."""

    name = "dfs with learning"
    learns = True

    def delay(self, model: Constraints) -> float:
        return tuning.LEARNING_DELAY

    def walker(self, goal: Goal) -> "ModelWalker":
        return super().walker(goal).with_learning()

    def rival_walker(self, first: CubeWalker) -> CubeWalker:
        return first.with_learning() if isinstance(first, ModelWalker) else self.walker(first.goal)


class BoundedSearch(PlainSearch):
    """The plain search, with further bounds that follow from adding up the model's own sums."""

    name = "dfs with implied bounds"

    def delay(self, model: Constraints) -> float:
        return tuning.BOUNDS_DELAY + tuning.BOUNDS_DELAY_PER_LITERAL * model.size

    def walker(self, goal: Goal) -> "ModelWalker":
        return BoundedWalker(self.problem, goal)


class ModelWalker(CubeWalker):
    cubes_per_part = 128

    def __init__(self, problem: Problem, goal: Goal) -> None:
        super().__init__(problem, goal)
        self._learns = False
        self._search: _native.ModelSearch | None = None
        self._at: Cube | None = None  # where the search stands, if that is at a piece's start
        self._arguments: Arguments = {}
        self._learnt = 0
        self._unchecked = 1

    def with_learning(self) -> "ModelWalker":
        """Another walker, which learns a clause from each conflict."""
        other = copy.copy(self)
        other._learns, other._search, other._at = True, None, None
        return other

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        search = self._opened(deadline)
        if piece != self._at:
            search.seek(piece.values, piece.depth, deadline.expired)
            deadline.check()
        self._at = piece

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        self.prepare(piece, deadline)
        search, self._at = self._opened(deadline), None
        filtered = self._checker.active or self.problem.layout.rigid or piece.found
        room = min(quota.rows, (16 if self.goal == "list" else 1) * batch_rows(len(self.order)))
        count, batches = 0, []
        # A slice also ends at each object that is to be filtered, and so must count for little.
        for work in quota.slices(FILTER_SECONDS) if filtered and quota.by_work else quota.slices():
            deadline.check()
            if self.goal == "count" and not filtered:
                count += search.advance(None, deadline.expired, work, self._learns)
            else:
                batches.append(self._next_batch(piece, room, work, deadline))
                room -= len(batches[-1])
            if (frontier := search.frontier()) is None or not room:
                break
        rest = [] if frontier is None else [piece.at(frontier)]
        if rest and self._learnt <= MOST_LEARNT:
            self._at = rest[0]
        if not batches:
            return count, rest
        return reduced_to(self.problem, self.goal, np.concatenate(batches), deadline), rest

    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        self._at, search = None, self._opened(deadline)
        search.seek(values, len(values), deadline.expired)
        search.test(deadline.expired)
        deadline.check()
        return search.frontier()

    def _searched(self, deadline: Deadline) -> Constraints:
        return self.model

    def _opened(self, deadline: Deadline) -> _native.ModelSearch:
        if not self._arguments:
            self.model = self.problem.constraints(deadline, DirectModel, for_worker=True)
            self._checker = Checker(self.problem, self.model)
            given = Translation(self._searched(deadline), "to_native", deadline)
            self._ask = given.ask_monotone
            group = self.problem.layout.symmetry
            pairs = () if given.laws else group._search_pairs(self.problem.labelled)
            self._arguments = search_arguments(self.model, given, pairs, self.order)
        if self._search is None or (self._learnt > MOST_LEARNT and self._at is None):
            selection = self.problem.selection
            # With a test, the search on laws breaks ties as if it could relabel in every way.
            is_folded = "laws" in self._arguments and selection.isomorph_filter()
            test = None if is_folded else selection.canonicity_test()
            self._search = _native.ModelSearch(self._arguments, test, self._ask)
            self._learnt = 0
        return self._search

    def _next_batch(self, piece: Cube, room: int, work: int, deadline: Deadline) -> Batch:
        search = self._search
        assert search
        rows = min(room, self._unchecked) if self._checker.active else room
        out = np.empty((rows, len(self.order)), dtype=np.uint8)
        batch = out[: search.advance(out, deadline.expired, work, self._learns)]
        if piece.found:
            batch = batch[
                [cells.tobytes() not in piece.found for cells in batch[:, self.order - 1]]
            ]
        batch, clauses = self._checker.apply(batch, deadline)
        useful = useful_clauses(clauses, len(self.order))
        self._unchecked = 1 if useful else min(2 * self._unchecked, MOST_CHECKED)
        if useful and (frontier := search.frontier()) is not None:
            search.learn(useful)
            search.seek(frontier, piece.depth, deadline.expired)
            deadline.check()
            self._learnt += sum(map(len, useful))
        return self.problem.selection.keep_rigid(batch, deadline)


class BoundedWalker(ModelWalker):
    def _searched(self, deadline: Deadline) -> Constraints:
        from satenum.model.constraints.implied import (
            with_implied_bounds,  # A short run does without.
        )

        if (bounded := with_implied_bounds(self.model, deadline)) is self.model:
            raise TooLarge("no bound follows from the model's sums")  # It then drops out.
        return bounded
