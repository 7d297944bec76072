"""The way that builds objects up, and the choice of how it does."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from satenum import _native
from satenum.constraints.equal_cells import representatives
from satenum.constraints.translation import Translation
from satenum.engines.base import Goal, Quota, Request, Way, reduced_to
from satenum.engines.growth import Growth
from satenum.engines.tree import OwnSearch, Subtree, TreeWalker, open_search, own_search
from satenum.methods import DirectModel, Facts, NativeSearch
from satenum.problems.problem import Problem
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.computing import named
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

MOST_CELLS = 64 * _native.MAX_SLAB


class Growing(OwnSearch):
    """For a labelled count it adds up |G| / |Aut| over the classes."""

    goals = ("count", "tally", "list", "estimate")
    order = None
    is_extra = True

    search: NativeSearch

    def __init__(self, request: Request, growth: Growth | str) -> None:
        """In place of a growth, it may be given the obstacle."""
        Way.__init__(self, request)
        self.name = "canonical augmentation"
        if isinstance(growth, str):
            self.obstacle = growth
            return
        self.search, self.stage, self._inputs = growth.search, growth.stage, growth.inputs
        self.reason = f"no canonical form is needed, so dfs gets the classes by {growth.words}"

    @classmethod
    def offered(cls, request: Request) -> Iterable[Way]:
        problem, goal = request.problem, request.goal
        if problem.labelled and goal != "count":
            return []
        if problem.complemented or problem.method(DirectModel) or not _may_apply(problem, goal):
            return []
        if request.in_order:
            return [cls(request, "keeps neither to the order of the list nor to its labelling")]
        try:
            growth = _chosen(request)
        except TooLarge:
            growth = "needs the model, which is too large"
        return [cls(request, growth)]

    def walker(self, goal: Goal) -> "GrowthWalker":
        return GrowthWalker(self.problem, self.search, goal)

    def on_classes(self) -> "Growing":
        """For a labelled count, the search of the classes whose group orders it adds up."""
        return self.on(replace(self.problem, labelled=False)) if self.problem.labelled else self

    def towards(self, cells: Batch) -> "Growing":
        """The same search, on just the nodes that can lead to the class of this object."""
        other, values = self.on(self.problem), cells[abs(self._inputs) - 1] ^ (self._inputs < 0)
        other.search = replace(self.search, arguments=self.search.arguments | named(towards=values))
        return other


class GrowthWalker(TreeWalker):
    """It lists what its search cannot count or tally by itself."""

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
            whole = problem.layout.symmetry.order
            return sum(whole // order * times for (order, *_), times in result.items()), rest
        return result, rest


def _may_apply(problem: Problem, goal: Goal) -> bool:
    """What can be told without building the model."""
    points = problem.layout.symmetry._on_points if 4 <= problem.layout.size <= MOST_CELLS else None
    if points is None or not (search := own_search(problem)):
        return points is not None
    if not isinstance(search, NativeSearch) or len(points.kinds) > _native.MAX_SEARCH_VERTICES:
        return False
    has_facts = search.tallying and problem.method(Facts) and not problem.statistic
    return not (goal == "tally" and has_facts)


def growths(problem: Problem, deadline: Deadline) -> Iterator[Growth]:
    """All that can take the model, the likeliest to be fast first."""
    # A family that has no use for these starts without them.
    from satenum.engines.growth.small import small_growths
    from satenum.engines.growth.sparse import sparse_growths

    model, points = problem.constraints(deadline), problem.layout.symmetry._on_points
    if points is None or model.checks:
        return
    # The searches relabel freely, so they may rely only on equalities that the group preserves.
    equal = representatives(model, list(problem.layout.symmetry.generators()), deadline)
    given = Translation(model, "to_native", deadline)
    yield from sparse_growths(given, equal, points, deadline)
    small = None
    for small in small_growths(given, equal, points, deadline):
        yield small
    if small is None and not own_search(problem):
        from satenum.engines.growth.axes import axis_growths  # which most graphs do without

        yield from axis_growths(model, given, equal, points, deadline)


def _is_invariant(request: Request) -> bool:
    """Whether a solver finds a proof can depend on the machine, and a list's parts must not."""
    problem = request.problem
    if request.goal == "list" or problem.labelled:
        return problem.is_plainly_invariant(request.deadline)
    return problem.is_proved_invariant(request.deadline)


def _chosen(request: Request) -> Growth | str:
    """No clock is read here, so that every machine makes the same parts."""
    problem, deadline = request.problem, request.deadline
    best: tuple[float, Growth] | None = None
    for number, growth in enumerate(growths(problem, deadline)):
        if not number and not _is_invariant(request):
            return "needs a proof that the constraints do not depend on the labelling"
        if growth.stage in request.stages or (growth.is_sure and not request.stages):
            return growth
        if request.stages:
            continue
        if (survey := surveyed(problem, growth)) is not None:
            objects, work = survey
            if work <= tuning.GROWTH_WORK_FOR_AN_OBJECT * objects and (not best or work < best[0]):
                best = work, growth
    return best[1] if best else "would meet too many dead ends"


def surveyed(problem: Problem, growth: Growth) -> tuple[float, float] | None:
    """Estimates of the objects and of the work in nanoseconds, unless even those take long."""
    search = open_search(problem, growth.search)
    found = search.survey(tuning.SURVEY_WORK, tuning.GROWTH_WORK_FOR_AN_OBJECT)
    if found is None:
        return None
    nodes, objects, work = 1.0, 0.0, 0.0
    for sampled, children, leaves, spent in np.frombuffer(found, np.uint64).reshape(-1, 4).tolist():
        weight = nodes / (sampled or 1)
        nodes, objects, work = weight * children, objects + weight * leaves, work + weight * spent
    return objects, work
