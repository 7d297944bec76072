"""The mass formula: the sum of |G| / |Aut| over the classes is the number of labelled objects."""

from collections import Counter
from contextlib import closing, suppress

from satenum.checks.comparison import MassCheck
from satenum.engines.problem import Problem
from satenum.runs.execution import start
from satenum.runs.options import Options
from satenum.runs.planner import engines_for_the_mass
from satenum.runs.run import Run
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete, InputError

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
    if classes.selection.isomorph_filter():
        return None, "it does not hold for classes with a prescribed group"
    found = _other_side(other, masses[0], seconds)
    if found and set(masses) != {found.expected} and not _is_proved(classes, seconds):
        return None, NOT_INVARIANT
    return found, "" if found else SLOW


def _other_side(other: Problem, likely: int, seconds: float) -> MassCheck | None:
    """`likely` is the mass that the engines found, from which the work can be foreseen."""
    objects = likely if other.labelled else likely // other.layout.symmetry.order
    for name in engines_for_the_mass(other, objects, seconds):
        with suppress(Incomplete, InputError), Run(Options(seconds, engine=name)) as run:
            if other.labelled:
                portfolio = start(other, "count", run, is_mass_check=True)
                caveat = ", which is probabilistic" if portfolio.job.first.is_probabilistic else ""
                return MassCheck(portfolio.total(), f"a labelled count by {name}{caveat}")
            with closing(start(other, "list", run).batches()) as batches:
                mass = sum(mass_of(other, batch, run) for batch in batches)
            return MassCheck(mass, f"the {run.found} symmetry classes by {name}")
    return None


def _is_proved(classes: Problem, seconds: float) -> bool:
    """A family that vouches may break symmetry in its own way, which breaks the formula."""
    if classes.is_known_invariant:
        return True
    with suppress(OutOfTime, InputError):
        return classes.is_proved_invariant(Deadline(max(seconds, 10)))
    return False
