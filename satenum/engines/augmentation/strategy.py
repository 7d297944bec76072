"""Canonical augmentation as a strategy, and the kinds of it that can take a model."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from satenum.engines.augmentation import Augmentation
from satenum.engines.pieces import Goal, Quota, mass_of_tally, reduced_to
from satenum.engines.problem import Problem
from satenum.engines.tree import OwnSearch, Subtree, TreeWalker, open_search, own_search
from satenum.methods import Facts, NativeSearch
from satenum.model.constraints.equal_cells import representatives
from satenum.model.constraints.translation import Translation
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.computing import named
from satenum.support.deadline import Deadline


class CanonicalAugmentation(OwnSearch):
    """For a labelled count it adds up |G| / |Aut| over the classes."""

    name = "canonical augmentation"
    order = None
    search: NativeSearch

    def __init__(self, problem: Problem, augmentation: Augmentation) -> None:
        super().__init__(problem, augmentation.search)
        self.stage = augmentation.stage
        self._inputs = augmentation.inputs

    def walker(self, goal: Goal) -> "AugmentationWalker":
        return AugmentationWalker(self.problem, self.search, goal)

    def on_classes(self) -> "CanonicalAugmentation":
        """For a labelled count, the search of the classes whose group orders it adds up."""
        return self.on(replace(self.problem, labelled=False)) if self.problem.labelled else self

    def towards(self, cells: Batch) -> "CanonicalAugmentation":
        """The same search, on just the nodes that can lead to the class of this object."""
        other, values = self.on(self.problem), cells[abs(self._inputs) - 1] ^ (self._inputs < 0)
        other.search = replace(self.search, arguments=self.search.arguments | named(towards=values))
        return other


class AugmentationWalker(TreeWalker):
    """A walker that falls back on listing where the native search cannot give the goal.

    That is so for statistics of a family's own, and for rigid objects if it finds no group orders.
    """

    def __init__(self, problem: Problem, search: NativeSearch, goal: Goal) -> None:
        self._wanted: Goal = "tally" if problem.labelled else goal
        self._filters = problem.layout.rigid and not search.tallying
        needs_more = not problem.labelled and (problem.method(Facts) or problem.statistic)
        is_known = self._wanted != "tally" or (search.tallying and not needs_more)
        is_direct = is_known and not self._filters
        super().__init__(problem, search, self._wanted if is_direct else "list")

    def run(self, piece: Subtree, quota: Quota, deadline: Deadline) -> tuple[Any, list[Subtree]]:
        result, rest = super().run(piece, quota, deadline)
        problem = self._problem
        if self._filters:
            result = problem.selection.keep_rigid(result, deadline)
        if self._goal != self._wanted:
            result = reduced_to(problem, self._wanted, result, deadline)
        if problem.labelled:
            return mass_of_tally(result, problem.layout.symmetry.order), rest
        return result, rest


def augmentations(problem: Problem, deadline: Deadline) -> Iterator[Augmentation]:
    """All that can take the model, the likeliest to be fast first."""
    # A family that has no use for these starts without them.
    from satenum.engines.augmentation.small import small_augmentations
    from satenum.engines.augmentation.sparse import sparse_augmentations

    model, points = problem.constraints(deadline), problem.layout.symmetry._on_points
    if points is None or model.checks:
        return
    # The searches relabel freely, so they may rely only on equalities that the group preserves.
    equal = representatives(model, list(problem.layout.symmetry.generators()), deadline)
    given = Translation(model, "to_native", deadline)
    yield from sparse_augmentations(given, equal, points, deadline)
    small = None
    for small in small_augmentations(given, equal, points, deadline):
        yield small
    if small is None and not own_search(problem):
        from satenum.engines.augmentation.axes import (
            axis_augmentations,  # Most graphs do not need it.
        )

        yield from axis_augmentations(model, given, equal, points, deadline)


def estimated_work(problem: Problem, augmentation: Augmentation) -> tuple[float, float]:
    """The objects and the nanoseconds of work, from a sample of the nodes at each depth.

    The work is infinite if even the sample takes long. It is counted in steps, not by the clock.
    """
    search = open_search(problem, augmentation.search)
    found = search.survey(tuning.SURVEY_WORK, tuning.AUGMENTATION_WORK)
    if found is None:
        return 0.0, math.inf
    nodes, objects, work = 1.0, 0.0, 0.0
    for sampled, children, leaves, spent in np.frombuffer(found, np.uint64).reshape(-1, 4).tolist():
        weight = nodes / (sampled or 1)
        nodes, objects, work = weight * children, objects + weight * leaves, work + weight * spent
    return objects, work
