"""The ways to find one object, which take turns. A turn is a piece of work for any worker.

A turn's length is measured in steps and not by the clock, so on one core a seed repeats a run.
"""

from collections.abc import Sequence
from enum import Enum, auto
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from satenum.engines.base import Engine, Part, Quota, Walker
from satenum.engines.cubes import Cube
from satenum.engines.tree import Subtree, TreeWalker, has_tree
from satenum.methods import Finder, Limits
from satenum.problems.problem import Goal, Problem
from satenum.support.arrays import Batch, as_batch
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

if TYPE_CHECKING:
    from satenum.engines.free_solver import FreeSolver

FIRST_EFFORT = 0.1  # seconds of work, roughly
GROWTH = 1.5
LONGEST_ORDERED_TURN = 1.0  # It goes on where it stopped, so longer turns would gain nothing.
FINDERS_SHARE = 8  # times that of each other way, since a family's own finder is likely to be best


class Way(Enum):
    ORDERED = auto()
    FINDER = auto()
    LEARNING = auto()  # the ordered search for any model, with clause learning
    ZEROS_FIRST = auto()  # the same on the complemented cells
    SYMMETRIC = auto()  # a solver, with a random symmetry prescribed
    FREE = auto()  # a solver alone

    @property
    def is_ordered(self) -> bool:
        return self in (Way.ORDERED, Way.LEARNING, Way.ZEROS_FIRST)


class Turn(NamedTuple):
    way: Way
    seed: int = 0
    effort: float = FIRST_EFFORT
    finder: int = 0  # its place among the family's methods
    rest: Any = None  # what is left of an ordered search, once it has started

    @property
    def depth(self) -> int:
        return 0

    def split(self, most: int) -> Sequence["Turn"]:
        return [self]

    def to_json(self) -> list[Any]:
        raise NotImplementedError


class Portfolio(Engine):
    """`zeros_first` is the problem on the complemented cells, if it has one."""

    name = "auto"

    def __init__(self, zeros_first: Problem | None) -> None:
        self._zeros_first = zeros_first

    def walker(self, problem: Problem, goal: Goal) -> "TurnWalker":
        return TurnWalker(problem, self._zeros_first)


class TurnWalker(Walker[Turn]):
    """The result of a turn is an object in a batch, an empty batch if there is none, or None."""

    def __init__(self, problem: Problem, zeros_first: Problem | None) -> None:
        self._problem = problem
        self._zeros_first = zeros_first
        self._searches: dict[Way, Walker[Any]] = {}

    def pieces(self, part: Part, deadline: Deadline) -> list[Turn]:
        turns = [Turn(Way.ORDERED)]
        for place, method in enumerate(self._problem.methods):
            if isinstance(method, Finder) and not method.obstacle:
                turns.append(Turn(Way.FINDER, finder=place))
        if not has_tree(self._problem):
            turns += [Turn(Way.LEARNING)] + [Turn(Way.ZEROS_FIRST)] * bool(self._zeros_first)
        return [*turns, Turn(Way.SYMMETRIC), Turn(Way.FREE)]

    def run(self, piece: Turn, quota: Quota, deadline: Deadline) -> tuple[Batch | None, list[Turn]]:
        rng = Random(piece.seed)
        following = piece._replace(seed=rng.getrandbits(64), effort=GROWTH * piece.effort)
        try:
            if piece.way.is_ordered:
                return self._search(piece, deadline)
            if piece.way is Way.FINDER:
                return self._by_finder(piece, rng, deadline, following)
            found = self._solver(deadline).solve(
                rng, piece.effort, piece.way is Way.SYMMETRIC, deadline
            )
        except TooLarge:
            if piece.way is Way.ORDERED and not self._problem.method(Finder):
                raise
            return None, []
        if (
            piece.way is Way.SYMMETRIC
        ):  # Most symmetries fail at once, so many short tries are best.
            following = following._replace(effort=1.1 * piece.effort)
        return found, [following]

    def _search(self, turn: Turn, deadline: Deadline) -> tuple[Batch | None, list[Turn]]:
        if turn.way not in self._searches:
            self._searches[turn.way] = self._new_search(turn.way)
        start = turn.rest or (Subtree() if has_tree(self._problem) else Cube())
        quota = Quota(turn.effort, rows=1, by_work=True)
        batch, rest = self._searches[turn.way].run(start, quota, deadline)
        if len(batch) or not rest:
            return batch[:1] ^ (turn.way is Way.ZEROS_FIRST), []
        return None, [
            turn._replace(effort=min(GROWTH * turn.effort, LONGEST_ORDERED_TURN), rest=rest[0])
        ]

    def _new_search(self, way: Way) -> Walker[Any]:
        if has_tree(self._problem):
            return TreeWalker(self._problem, "list")
        from satenum.engines.model_search import ModelWalker  # which a tree starts without

        problem = self._zeros_first if way is Way.ZEROS_FIRST else None
        walker = ModelWalker(problem or self._problem, "list")
        return walker if way is Way.ORDERED else walker.with_learning()

    def _by_finder(
        self, turn: Turn, rng: Random, deadline: Deadline, following: Turn
    ) -> tuple[Batch | None, list[Turn]]:
        finder, run = self._problem.methods[turn.finder], Limits(deadline.left)
        assert isinstance(finder, Finder)
        run.random, run.effort = rng, FINDERS_SHARE * turn.effort
        if (found := finder.find(run)) is None:
            return None, [following] * finder.retry
        return as_batch([self._problem.layout.cells_of(found)], self._problem.layout.size), []

    def _solver(self, deadline: Deadline) -> "FreeSolver":
        from satenum.engines.free_solver import FreeSolver  # which an easy case does without

        if "_free" not in vars(self):
            self._free = FreeSolver(self._problem.tight(), deadline)
        return self._free

    def from_json(self, stored: list[Any]) -> Turn:
        raise NotImplementedError

    def branches(self, piece: Turn, deadline: Deadline) -> tuple[int, list[Turn]]:
        raise NotImplementedError
