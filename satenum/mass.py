"""The mass formula: the sum of |G| / |Aut| over the classes is the number of labelled objects."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import Any

import numpy as np

from satenum.arrays import Batch
from satenum.deadline import Deadline, OutOfTime
from satenum.definition import Definition
from satenum.engines import applicable, choose
from satenum.engines.base import Engine
from satenum.engines.problem import Problem
from satenum.errors import InputError
from satenum.invariance.finding import Status
from satenum.invariance.guard import quietly
from satenum.invariance.images import ImageTest, random_elements
from satenum.report import MassCheck
from satenum.symmetry.matrix import RowsAndColumns

SLOW = "no other method gave the number quickly"
NOT_INVARIANT = "the formula holds only if the group preserves the constraints"

# About how many labelled objects a second `sat` lists, on an easy model and on a usual one.
BEST_SAT_RATE = 200_000
USUAL_SAT_RATE = 10_000


def mass_of(problem: Problem, batch: Batch, deadline: Deadline) -> int:
    """The number of labelled objects that these stand for."""
    if problem.labelled:
        return len(batch)
    group = problem.layout.symmetry
    orders = Counter(group.aut_orders(batch, deadline))
    return sum(group.order // order * times for order, times in orders.items())


def mass_check(
    family: Definition[Any], masses: list[int], seconds: float
) -> tuple[MassCheck | None, str]:
    """The other side of the formula for the masses that the engines found, or why there is none.

    It is the labelled count if the family is one of classes, and the classes' mass if not. Each
    method that is tried has so many seconds.
    """
    problem = family._problem
    if not masses:
        return None, "no engine found a mass"
    with quietly():
        try:
            other = family._with(not family.labelled)._problem
            classes = other.admitted(Deadline(seconds)) if problem.labelled else problem
        except OutOfTime:
            return None, SLOW
        except InputError:
            return None, NOT_INVARIANT
        if classes.sieve():
            return None, "it does not hold for classes with a prescribed group"
        found = _other_side(other, masses[0], seconds)
    if classes.guard and classes.guard.finding.status.value >= Status.NOT_INVARIANT.value:
        return None, NOT_INVARIANT
    if found and set(masses) != {found.expected} and _breaks_symmetry(classes, Deadline(seconds)):
        return None, NOT_INVARIANT
    return found, "" if found else SLOW


def _other_side(other: Problem, likely: int, seconds: float) -> MassCheck | None:
    for name, engine in _promising(other, likely, seconds):
        with suppress(OutOfTime, InputError):
            deadline = Deadline(seconds)
            if other.labelled:
                total = sum(engine.results(other, "count", deadline))
                return MassCheck(total, f"a labelled count by {name}")
            classes = mass = 0
            with closing(engine.results(other, "list", deadline)) as batches:
                for batch in batches:
                    classes, mass = classes + len(batch), mass + mass_of(other, batch, deadline)
            return MassCheck(mass, f"the {classes} symmetry classes by {name}")
    return None


def _promising(other: Problem, likely: int, seconds: float) -> Iterator[tuple[str, Engine]]:
    """The engines that could finish in time, the likeliest first. `likely` is the mass so far."""
    circular = not isinstance(other.counter, str) and other.counter.by_classes
    engines = dict(applicable(other, listing=circular or not other.labelled))
    objects = likely if other.labelled else likely // other.layout.symmetry.order
    if "ganak" in engines and objects <= USUAL_SAT_RATE * seconds:
        engines["ganak"] = engines.pop("ganak")  # It takes a good part of a second to start.
    for name, engine in engines.items():
        if name in ("formula", "dfs", "ganak") or (
            name == "sat" and objects <= BEST_SAT_RATE * seconds
        ):
            yield name, engine


def _breaks_symmetry(classes: Problem, deadline: Deadline) -> bool:
    """Whether a family that was vouched for has an object with an image that is none.

    It may well have, if it breaks symmetry in its own way, and then the formula does not hold.
    """
    symmetry = classes.layout.symmetry
    with suppress(OutOfTime, InputError):
        test = ImageTest(classes.as_stated(deadline), settled=False)
        elements = random_elements(list(symmetry.generators()))
        engine = choose("auto", classes, listing=True)
        with closing(engine.results(classes, "list", deadline)) as batches:
            for cells in islice((cells for batch in batches for cells in batch), 100):
                images = (cells[move] for move in islice(elements, 20))
                if isinstance(symmetry, RowsAndColumns):
                    images = (_with_columns_sorted(classes, image) for image in images)
                if test.odd_image(images, True, deadline) is not None:
                    return True
    return False


def _with_columns_sorted(problem: Problem, cells: Batch) -> Batch:
    """The labelled object that a matrix with unordered columns stands for."""
    matrix = cells.reshape(getattr(problem.layout, "shape", -1))
    return matrix[:, np.lexsort(matrix[::-1])[::-1]].ravel() if matrix.size else cells
