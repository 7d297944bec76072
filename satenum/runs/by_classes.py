"""A labelled count by the mass formula: a class stands for |G| / |Aut| labelled objects."""

from collections.abc import Sequence
from typing import Any

from satenum.engines.pieces import Goal, Part, Quota, Walker, mass_of_tally
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable
from satenum.runs.job import Job
from satenum.runs.survey import CLASSES_STAGE
from satenum.support.deadline import Deadline


class ByClasses(Splittable):
    engine = "auto"
    name = "the mass of the classes"

    def __init__(self, problem: Problem, classes: Job) -> None:
        """The job `classes` tallies the orders of their groups."""
        super().__init__(problem)
        self.classes, self.slice_seconds = classes, classes.slice_seconds
        self.stage = CLASSES_STAGE + classes.first.stage

    def is_threaded(self) -> bool:
        return self.classes.is_threaded()

    def walker(self, goal: Goal) -> "MassWalker":
        return MassWalker(self.classes.walker(), self.classes.problem.layout.symmetry.order)


class MassWalker(Walker[Any]):
    """It has the pieces of the walker that tallies the classes."""

    def __init__(self, tallier: Walker[Any], group_order: int) -> None:
        self._tallier = tallier
        self._group_order = group_order

    def run(self, piece: Any, quota: Quota, deadline: Deadline) -> tuple[int, list[Any]]:
        tally, rest = self._tallier.run(piece, quota, deadline)
        return mass_of_tally(tally, self._group_order), rest

    def branches(self, piece: Any, deadline: Deadline) -> tuple[int, list[Any]]:
        """This serves only estimates, for which a class may be taken to have no symmetry."""
        classes, below = self._tallier.branches(piece, deadline)
        return classes * self._group_order, below

    def pieces(self, part: Part, deadline: Deadline) -> list[Any]:
        return self._tallier.pieces(part, deadline)

    def parts_of(self, piece: Any, most: int, deadline: Deadline) -> Sequence[Any]:
        return self._tallier.parts_of(piece, most, deadline)

    def from_json(self, stored: list[Any]) -> Any:
        return self._tallier.from_json(stored)

    def prepare(self, piece: Any, deadline: Deadline) -> None:
        self._tallier.prepare(piece, deadline)

    def close(self) -> None:
        self._tallier.close()
