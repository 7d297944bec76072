"""The mass formula: the sum of |G| / |Aut| over the classes is the number of labelled objects."""

from collections import Counter
from contextlib import closing, suppress

from satenum.engines.tree import own_search
from satenum.methods import Formula
from satenum.plans.execution import start, total
from satenum.plans.plan import engines
from satenum.problems.problem import Problem
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete, InputError
from satenum.verbs.comparison import MassCheck
from satenum.verbs.numbering import listing_job

SLOW = "no other method gave the number quickly"
NOT_INVARIANT = "the formula holds only if the group preserves the constraints"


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
    try:
        other = problem.counterpart()
        classes = other.with_checked_group(Deadline(seconds)) if problem.labelled else problem
    except OutOfTime:
        return None, SLOW
    except InputError:
        return None, NOT_INVARIANT
    if classes.selection.sieve():
        return None, "it does not hold for classes with a prescribed group"
    found = _other_side(other, masses[0], seconds)
    if found and set(masses) != {found.expected} and not _is_proved(classes, seconds):
        return None, NOT_INVARIANT
    return found, "" if found else SLOW


def _other_side(other: Problem, likely: int, seconds: float) -> MassCheck | None:
    for name in _promising(other, likely, seconds):
        # In order, since canonical augmentation would count labelled objects by this very formula.
        options = Options(seconds, engine=name, in_order=True)
        with suppress(Incomplete, InputError), Run(options) as run:
            if other.labelled:
                chosen = start(other, "count", run)
                caveat = ", which is probabilistic" if chosen.ways[0].is_probabilistic else ""
                return MassCheck(total(chosen, run), f"a labelled count by {name}{caveat}")
            with closing(run.results(listing_job(other, run))) as batches:
                mass = sum(mass_of(other, batch, run) for batch in batches)
            return MassCheck(mass, f"the {run.found} symmetry classes by {name}")
    return None


def _promising(other: Problem, likely: int, seconds: float) -> list[str]:
    """The engines that could finish in time, the likeliest first. `likely` is the mass so far."""
    circular = (formula := other.method(Formula)) is not None and formula.by_classes
    known = engines(other, "list" if circular or not other.labelled else "count")
    objects = likely if other.labelled else likely // other.layout.symmetry.order
    names = ["formula", "dfs", "ganak"]  # Ganak takes a good part of a second to start.
    if objects > tuning.BEST_DFS_RATE * seconds and not own_search(other):
        names.remove("dfs")
    if objects <= tuning.BEST_SAT_RATE * seconds:
        names.insert(-1 if objects <= tuning.USUAL_SAT_RATE * seconds else len(names), "sat")
    return [name for name in names if not known[name].obstacle]


def _is_proved(classes: Problem, seconds: float) -> bool:
    """A family that vouches may break symmetry in its own way, which breaks the formula."""
    if classes.is_built_in:  # The tests prove the built-in families.
        return True
    with suppress(OutOfTime, InputError):
        return classes.is_proved_invariant(Deadline(max(seconds, 10)))
    return False
