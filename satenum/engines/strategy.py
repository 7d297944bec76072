"""A strategy: one method of searching a problem. The planner chooses among the subclasses."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import Any, Literal, Self

from satenum.engines.pieces import Goal, Runner, Walker
from satenum.engines.problem import Problem
from satenum.methods import CountingRun
from satenum.support import tuning

Order = Literal["descending", "its tree"] | None

MAIN_STAGE = "main"


class Strategy(ABC):
    """Whatever a strategy lists, it lists exactly once. To make one costs nothing.

    Most are `Splittable`. The others are `Undivided`, or only look for a single object.
    """

    engine: str
    """The name by which a user asks for it, or "auto" if it has none."""

    name: str
    """What plans, records and verdicts call it."""

    order: Order = None
    """The order of its list: by descending vectors, that of a family's own search, or neither."""

    stage = MAIN_STAGE
    """The name under which a checkpoint keeps its pieces. It is part of the stored format."""

    slice_seconds = 1.0
    """The least time for which it is worth handing one of its pieces to a worker."""

    is_probabilistic = False
    """True if its count is right only with a high probability."""

    uses_chance = False
    """True if it is worth running several times side by side, with different seeds."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def on(self, problem: Problem) -> Self:
        """The same strategy on a variant of its problem."""
        other = copy.copy(self)
        other.problem = problem
        return other

    @property
    def title(self) -> str:
        """Its name, with the polarity if that is not the usual one."""
        return f"{self.name}, zeros first" if self.problem.complemented else self.name

    def methods(self) -> dict[str, str]:
        """Its entry in a record: its title, with its engine."""
        return {self.title: self.engine}

    @property
    def stored_name(self) -> str:
        """How a checkpoint knows the kind of its pieces. It is part of the stored format."""
        return self.engine

    def own_code(self) -> list[Any]:
        """The user's functions and values on which its pieces depend, besides the model."""
        return []

    def next_effort(self, effort: float) -> float:
        """In finding one object, the length of its next turn after a turn of this length."""
        return min(tuning.EFFORT_GROWTH * effort, tuning.LONGEST_ORDERED_TURN)

    def runner(self, goal: Goal) -> Runner[Any]:
        """What does its work a turn at a time, if it can take turns with others."""
        raise TypeError(f"{self.name} cannot take turns")


class Splittable(Strategy):
    """Its work comes in pieces, so it takes workers, parts, checkpoints and estimates."""

    @abstractmethod
    def walker(self, goal: Goal) -> Walker[Any]: ...

    def runner(self, goal: Goal) -> Runner[Any]:
        return self.walker(goal)

    def is_threaded(self) -> bool:
        """Whether its workers can be threads, since they seldom need Python's global lock."""
        return False

    def place_of(self, piece: Any) -> str | None:
        """Where a piece lies, in words for a report of progress, if it has such a name."""
        return None


class Undivided(Strategy):
    """It does all of its work in one go, on one core."""

    can_list = False

    @abstractmethod
    def results(self, goal: Goal, run: CountingRun) -> Generator[Any, None, None]:
        """Numbers, tallies or batches, as the goal asks. If time runs out it raises `OutOfTime`."""
