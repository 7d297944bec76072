"""What the planner needs to know of a model. This step does the work, and chooses nothing.

Parts must be cut alike on every machine. So for a run in parts nothing here depends on the clock:
work is measured in steps of the search, and no proof is asked of a solver, which might time out.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from satenum import _native
from satenum.engines.family_methods import ByFormula, KnownEmpty
from satenum.engines.pieces import Goal
from satenum.engines.problem import Problem
from satenum.engines.strategy import MAIN_STAGE, Splittable, Strategy
from satenum.engines.tree import OwnSearch, own_search
from satenum.methods import Cases, DirectModel, Facts, NativeSearch, TightModel, UnorderedSearch
from satenum.model.constraints.sums import Sum
from satenum.runs.options import Options
from satenum.support import tuning
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge

if TYPE_CHECKING:
    from satenum.engines.augmentation import Augmentation
    from satenum.engines.optimise.networks import Network

ZEROS_STAGE = "zeros"  # of a checkpoint, where the planner and not the user has put zeros first
CLASSES_STAGE = "classes, "  # and then their own stage, for a labelled count that comes from them
MOST_AUGMENTED_CELLS = 64 * _native.MAX_SUBARRAY


class Commitments(NamedTuple):
    """What binds the planner besides the user's options."""

    engine: str | None = None  # that began the checkpoint, if "auto" must go on with it
    stages: tuple[str, ...] = ()  # of which the checkpoint has saved something
    is_mass_check: bool = False  # If so, a labelled count must not come from the classes.
    is_from_before_dp: bool = False  # whether the checkpoint is, whose work must not be set aside


class AugmentationCost(NamedTuple):
    """Estimates of its work, in nanoseconds. They are 0 if it is known to be the one to take."""

    augmentation: "Augmentation"
    total: float = 0.0
    per_object: float = 0.0

    @property
    def is_low(self) -> bool:
        """Whether the orderly search is unlikely to be faster."""
        return self.per_object <= tuning.AUGMENTATION_WORK


class Survey(NamedTuple):
    problem: Problem  # with its group checked against its constraints, if the strategy needs that
    unordered: tuple[Strategy, str] | None = None  # the family's own fast search, and why it is
    augmentation_costs: tuple[AugmentationCost, ...] = ()
    no_augmentation: str | None = None  # why there are none, if that is worth saying
    has_laws: bool = False
    permutes_indices: bool = False  # whether the group is all permutations of some sets of indices
    with_zeros_first: Problem | None = None  # the other polarity, if it is worth a try
    zeros_lead: bool = False  # whether that polarity is likely to be the faster one
    network: "Network | None" = None  # if the objects are spanning trees, paths or tours
    classes: "Survey | None" = None  # if a labelled count is better made from those


def survey(
    basic: Strategy, goal: Goal, options: Options, commitments: Commitments, deadline: Deadline
) -> Survey:
    """It asks only the questions on which the plan can depend, since some are costly."""
    if isinstance(basic, KnownEmpty | ByFormula):
        return Survey(basic.problem)
    problem = basic.problem.with_checked_group(deadline)
    if problem.complemented and (obstacle := problem.obstacle_to_zeros_first(deadline)):
        raise InputError(obstacle)
    found = Survey(problem)
    if goal == "optimise":
        from satenum.engines.optimise.networks import network_of

        model = problem.constraints(deadline, TightModel)
        found, goal = (
            found._replace(network=None if problem.layout.rigid else network_of(model)),
            "find",
        )
    is_own = isinstance(basic, OwnSearch)
    is_on_the_model = basic.order == "descending" and basic.engine == "dfs"
    if not (is_own or is_on_the_model):
        return found

    keeps_order = (
        (goal == "list" and options.canonical)
        or options.polarity != "auto"
        or commitments.is_mass_check
        or MAIN_STAGE in commitments.stages
    )
    method = None if keeps_order or goal == "find" else problem.method(UnorderedSearch)
    if method and (not commitments.stages or method.name in commitments.stages):
        from satenum.engines.unordered import unordered_strategy

        if strategy := unordered_strategy(problem, method):
            return found._replace(unordered=(strategy, method.words))
    if problem.method(Cases) and goal != "find":
        return found
    with_solver = options.part.parts == 1
    if _may_be_augmented(basic, goal):
        costs = (
            "keeps neither to the order of the list nor to its labelling"
            if keeps_order
            else _augmentation_costs(problem, goal, commitments.stages, with_solver, deadline)
        )
        if isinstance(costs, str):
            found = found._replace(no_augmentation=costs)
        else:
            found = found._replace(augmentation_costs=costs)
    if any(cost.is_low for cost in found.augmentation_costs):
        return found
    is_free = goal == "count" and options.engine == "auto" and not keeps_order
    if is_free and (classes := _classes_for_the_mass(problem, is_own, deadline)):
        stages = tuple(stage.removeprefix(CLASSES_STAGE) for stage in commitments.stages)
        search = direct_search(classes)
        return found._replace(
            classes=survey(search, "tally", options, Commitments(stages=stages), deadline)
        )
    if is_own:
        return found

    layout = problem.layout
    found = found._replace(
        # A finder may do without the model, so `find` builds none before it is needed.
        has_laws=goal != "find" and bool(problem.constraints(deadline, DirectModel).unrolled_size),
        permutes_indices=layout.size <= _native.MAX_GROUP_CELLS
        and bool(layout.symmetry._on_points),
    )
    if keeps_order or options.engine != "auto" or not _has_two_polarities(problem, goal, deadline):
        return found
    opposite = problem.with_zeros_first()
    if ZEROS_STAGE in commitments.stages:
        return found._replace(with_zeros_first=opposite, zeros_lead=True)
    leads = goal == "count" and _degrees_only_bounded_below(problem, deadline)
    # A mere challenger needs its proof only if the count lasts until its first trial.
    if (leads or goal == "find") and problem.obstacle_to_zeros_first(deadline, with_solver):
        return found
    return found._replace(with_zeros_first=opposite, zeros_lead=leads)


def direct_search(problem: Problem) -> Splittable:
    """The family's own search, or else the search for any model."""
    if search := own_search(problem):
        return OwnSearch(problem, search)
    from satenum.engines.model_search import PlainSearch

    return PlainSearch(problem)


def _classes_for_the_mass(problem: Problem, is_own: bool, deadline: Deadline) -> Problem | None:
    """The classes of a labelled problem, if the mass formula holds and saves work."""
    group = problem.layout.symmetry
    if not problem.labelled:
        return None
    large_group = tuning.LARGE_GROUP_FOR_OWN_SEARCH if is_own else tuning.LARGE_GROUP
    if is_own and (search := problem.method(NativeSearch)):
        large_group = search.large_group
    with suppress(InputError):  # The group may be past the limits, which a labelled run ignores.
        if group.order < large_group:
            return None
        problem.layout.check_labelling()
        if problem.is_known_invariant:  # With a prescribed group, the mass formula does not hold.
            classes = problem.counterpart()
            return None if classes.selection.isomorph_filter() else classes
        if is_own or problem.method(DirectModel) or group._forbidden_patterns():
            return None
        if problem.is_proved_invariant(deadline, with_solver=False):
            # A user's own model of the classes might break symmetry, so this one is kept.
            return replace(problem, labelled=False, methods=(), guard_if_needed=None)
    return None


def _may_be_augmented(basic: Strategy, goal: Goal) -> bool:
    """What can be told without building the model."""
    problem = basic.problem
    if goal == "find" or (problem.labelled and goal != "count"):
        return False
    if problem.complemented or problem.method(DirectModel):
        return False
    if not 4 <= problem.layout.size <= MOST_AUGMENTED_CELLS:
        return False
    if (points := problem.layout.symmetry._on_points) is None:
        return False
    if not isinstance(basic, OwnSearch):
        return True
    search = basic.search
    if not isinstance(search, NativeSearch) or len(points.kinds) > _native.MAX_SEARCH_VERTICES:
        return False
    gathers_facts = search.tallying and problem.method(Facts) and not problem.statistic
    return not (goal == "tally" and gathers_facts)


def _augmentation_costs(
    problem: Problem, goal: Goal, stages: tuple[str, ...], with_solver: bool, deadline: Deadline
) -> tuple[AugmentationCost, ...] | str:
    """The cost of each kind of canonical augmentation that fits the model, or why none does."""
    from satenum.engines.augmentation.strategy import augmentations, estimated_work

    with_solver = with_solver and goal != "list" and not problem.labelled
    # A built-in family of triangular matrices may state only some labellings of each object.
    is_known = problem.is_known_invariant and not problem.layout.symmetry._forbidden_patterns()
    costs: list[AugmentationCost] = []
    try:
        for number, each in enumerate(augmentations(problem, deadline)):
            if not (number or is_known or problem.is_proved_invariant(deadline, with_solver)):
                return "needs a proof that the constraints do not depend on the labelling"
            if each.stage in stages if stages else each.is_sure:
                return (AugmentationCost(each),)
            if not stages:
                objects, work = estimated_work(problem, each)
                costs.append(AugmentationCost(each, work, work / objects if objects else math.inf))
    except TooLarge:
        return "needs the model, which is too large"
    return tuple(costs) or "does not fit this model"


def _has_two_polarities(problem: Problem, goal: Goal, deadline: Deadline) -> bool:
    """For graphs and digraphs, the search trees of the two polarities can differ greatly."""
    if goal not in ("count", "find") or (goal == "count" and problem.method(DirectModel)):
        return False
    if problem.labelled or not problem.layout.symmetry._relabels_vertices:
        return False
    with suppress(TooLarge):
        return not problem.constraints(deadline).checks  # No Python check can be proved invariant.
    return False


def _degrees_only_bounded_below(problem: Problem, deadline: Deadline) -> bool:
    """Whether the model bounds the degree of every vertex from below, and none from above.

    A search with ones first starts at a vertex of greatest degree, and one with zeros first at a
    vertex of least degree. It has the fewer cases to try at the end where the degrees are bounded.
    """
    n = math.isqrt(problem.layout.size)
    rows = [s for s in problem.constraints(deadline).of_kind(Sum) if n - 1 <= len(s.literals) <= n]
    rows = [row for row in rows if ((row.literals > 0) & (row.literals <= n * n)).all()]
    return len(rows) >= n > 0 and all(row.high == row.weights.sum() for row in rows)
