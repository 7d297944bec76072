"""The mass formula: the sum of |G| / |Aut| over the classes is the number of labelled objects."""

from collections import Counter
from contextlib import closing, suppress
from itertools import islice

from satenum.engines import applicable
from satenum.engines.base import Engine
from satenum.engines.tree import has_tree
from satenum.invariance.finding import Status
from satenum.invariance.guard import quietly
from satenum.invariance.images import ImageTest, random_elements
from satenum.methods import Formula
from satenum.problems.problem import Problem
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.arrays import Batch, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete, InputError
from satenum.symmetry.matrix import labelled_form
from satenum.verbs.comparison import MassCheck

SLOW = "no other method gave the number quickly"
NOT_INVARIANT = "the formula holds only if the group preserves the constraints"

# About how many labelled objects a second the engines list, on an easy model and on a usual one.
BEST_DFS_RATE = 20_000_000
BEST_SAT_RATE = 200_000
USUAL_SAT_RATE = 10_000


def mass_of(problem: Problem, batch: Batch, deadline: Deadline) -> int:
    """The number of labelled objects that these stand for."""
    if problem.labelled:
        return len(batch)
    group = problem.layout.symmetry
    orders = Counter(group.aut_orders(batch, deadline))
    return sum(group.order // order * times for order, times in orders.items())


def mass_check(problem: Problem, masses: list[int], seconds: float) -> tuple[MassCheck | None, str]:
    """The other side of the formula for the masses that the engines found, or why there is none.

    It is the labelled count if the family is one of classes, and the classes' mass if not. Each
    method that is tried has so many seconds.
    """
    if not masses:
        return None, "no engine found a mass"
    with quietly():
        try:
            other = problem.counterpart()
            classes = other.admitted(Deadline(seconds)) if problem.labelled else problem
        except OutOfTime:
            return None, SLOW
        except InputError:
            return None, NOT_INVARIANT
        if classes.batch_filter():
            return None, "it does not hold for classes with a prescribed group"
        found = _other_side(other, masses[0], seconds)
    if classes.guard and classes.guard.finding.status.value >= Status.NOT_INVARIANT.value:
        return None, NOT_INVARIANT
    if found and set(masses) != {found.expected} and _breaks_symmetry(classes, seconds):
        return None, NOT_INVARIANT
    return found, "" if found else SLOW


def _other_side(other: Problem, likely: int, seconds: float) -> MassCheck | None:
    for engine in _promising(other, likely, seconds):
        with suppress(Incomplete, InputError), Run(Options(seconds)) as run:
            if other.labelled:
                total = run.total(run.start(Job(engine, other, "count")))
                return MassCheck(total, f"a labelled count by {engine.name}")
            with closing(run.results(run.start(Job(engine, other, "list")))) as batches:
                mass = sum(mass_of(other, batch, run) for batch in batches)
            return MassCheck(mass, f"the {run.found} symmetry classes by {engine.name}")
    return None


def _promising(other: Problem, likely: int, seconds: float) -> list[Engine]:
    """The engines that could finish in time, the likeliest first. `likely` is the mass so far."""
    circular = (formula := other.method(Formula)) is not None and formula.by_classes
    engines = {e.name: e for e in applicable(other, listing=circular or not other.labelled)}
    objects = likely if other.labelled else likely // other.layout.symmetry.order
    names = ["formula", "dfs", "ganak"]  # Ganak takes a good part of a second to start.
    if objects > BEST_DFS_RATE * seconds and not has_tree(other):
        names.remove("dfs")
    if objects <= BEST_SAT_RATE * seconds:
        names.insert(-1 if objects <= USUAL_SAT_RATE * seconds else len(names), "sat")
    return [engines[name] for name in names if name in engines]


def _breaks_symmetry(classes: Problem, seconds: float) -> bool:
    """Whether a family that was vouched for has an object with an image that is none.

    It may well have, if it breaks symmetry in its own way, and then the formula does not hold.
    """
    symmetry = classes.layout.symmetry
    with suppress(Incomplete, InputError), Run(Options(seconds)) as run:
        test = ImageTest(classes.as_stated(run), settled=False)
        moves = ints(list(islice(random_elements(list(symmetry.generators())), 20)))
        with closing(run.results(run.start(Job.chosen("auto", classes, "list")))) as batches:
            for cells in islice((cells for batch in batches for cells in batch), 100):
                if test.odd_image(labelled_form(symmetry, cells[moves]), True, run) is not None:
                    return True
    return False
