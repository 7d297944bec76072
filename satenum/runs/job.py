"""A job: one search tree, with the strategies that can go through it and what is wanted of it."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from typing import Any, cast

from satenum.engines.pieces import Goal, Part, Walker, walk
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable, Strategy, Undivided
from satenum.methods import CountingRun


@dataclass(eq=False, repr=False)
class Job:
    """If it has several strategies, they all list in descending order, and so can take turns."""

    strategies: tuple[Strategy, ...]
    goal: Goal
    # This replaces the walker of the first strategy by a variant, such as one that writes lines.
    own_walker: Callable[[Goal], Walker[Any]] | None = None
    # The titles of those strategies that have done some of the work, if there are several.
    leaders: set[str] = field(default_factory=set)
    # For each rival that holds Python's global lock, the one thread that gives it trials. If every
    # thread did, they would all wait for one another.
    lock_holders: dict[int, int] = field(default_factory=dict)

    @property
    def first(self) -> Strategy:
        return self.strategies[0]

    @property
    def problem(self) -> Problem:
        return self.first.problem

    @property
    def has_pieces(self) -> bool:
        return isinstance(self.first, Splittable)

    @property
    def slice_seconds(self) -> float:
        return max(strategy.slice_seconds for strategy in self.strategies)

    @property
    def _splittable(self) -> tuple[Splittable, ...]:
        assert self.has_pieces
        return cast("tuple[Splittable, ...]", self.strategies)

    def is_threaded(self) -> bool:
        # The solver comes last and says no at once, whereas the others may build a model to answer.
        return all(strategy.is_threaded() for strategy in reversed(self._splittable))

    def as_led(self) -> "Job":
        """The same job without the rivals that have not led so far."""
        first, *rivals = self.strategies
        led = (rival for rival in rivals if rival.title in self.leaders)
        return replace(self, strategies=(first, *led))

    def place_of(self, piece: Any) -> str | None:
        return self._splittable[0].place_of(piece)

    def methods(self) -> dict[str, str]:
        """The title of each strategy that has done some of the work, with its engine."""
        used = [each for each in self.strategies if each.title in self.leaders] or [self.first]
        return {title: engine for each in used for title, engine in each.methods().items()}

    def walker(self, goal: Goal | None = None) -> Walker[Any]:
        """A new walker, for the job's own goal or for another."""
        goal = goal or self.goal
        if self.own_walker:
            return self.own_walker(goal)
        if len(self.strategies) == 1:
            return self._splittable[0].walker(goal)
        from satenum.runs.trials import TrialWalker  # A single strategy starts faster without it.

        return TrialWalker(self.strategies, goal, self.leaders, self.lock_holders)

    def results(self, goal: Goal, run: CountingRun) -> Generator[Any, None, None]:
        """All the work, on this core and with no checkpoint."""
        if isinstance(self.first, Undivided):
            return self.first.results(goal, run)
        walker = self.walker(goal)
        return walk(walker, walker.pieces(Part(), run), self.problem, goal, run)
