"""What a way to search is, and the pieces into which its work can be cut."""

import copy
import math
import sys
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import count
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, Protocol, Self, TypeVar, cast

from satenum.methods import Facts, Limits
from satenum.problems.problem import Problem
from satenum.support import tuning
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

if TYPE_CHECKING:
    from satenum.engines.optimise.standing import Standing

Goal = Literal["count", "tally", "list", "estimate", "find", "optimise"]
"""What a verb wants. A run yields numbers, tallies or batches, for the first three of these."""

Order = Literal["descending", "its tree"] | None

BATCH_BYTES = 1 << 18
SLICE_SECONDS = 0.01  # the most that a native search does in one call


class Piece(Protocol):
    """Some of a problem's objects. It means the same in every process."""

    @property
    def depth(self) -> int:
        """How deep in the tree the piece starts. Shallow pieces tend to hold more work."""

    def split(self, most: int) -> Sequence[Self]:
        """The same objects in up to so many pieces, in order."""

    def to_json(self) -> list[Any]:
        """The form in which a checkpoint holds it."""


P = TypeVar("P")


class Part(NamedTuple):
    """One of several disjoint shares of a problem, which together are all of it."""

    number: int = 0
    parts: int = 1


class Quota(NamedTuple):
    """When to stop work on a piece, roughly."""

    seconds: float = math.inf
    rows: int = 1 << 62
    by_work: bool = False  # whether a direct search counts its steps, and not the clock, as seconds

    def slices(self, longest: float | None = None) -> Iterator[int]:
        """The work of one native call after another, in nanoseconds, while there is time."""
        longest = longest or SLICE_SECONDS
        end, work = time.monotonic() + self.seconds, int(min(self.seconds, longest) * 1e9)
        for done in count(1):
            yield work
            if done * longest >= self.seconds if self.by_work else time.monotonic() >= end:
                return


class Runner(ABC, Generic[P]):
    """One worker's state, with which it runs piece after piece of a problem."""

    def leaders_so_far(self) -> frozenset[str]:
        """The `leaders` of its way, which a worker in another process has to send back."""
        return frozenset()

    @abstractmethod
    def pieces(self, part: Part, deadline: Deadline) -> list[P]:
        """All the work, in order."""

    @abstractmethod
    def run(self, piece: P, quota: Quota, deadline: Deadline) -> tuple[Any, list[P]]:
        """What the goal asks of the piece's first objects, and the pieces that hold the others."""

    def prepare(self, piece: P, deadline: Deadline) -> None:
        """Do now what `run` would otherwise do first."""

    def close(self) -> None:
        """Release what is not just memory."""


class Walker(Runner[P]):
    """A runner whose pieces are each a `Piece`, so that they can be shared out and stored."""

    @abstractmethod
    def from_json(self, stored: list[Any]) -> P:
        """A piece that a checkpoint holds."""

    @abstractmethod
    def branches(self, piece: P, deadline: Deadline) -> tuple[int, list[P]]:
        """For the whole problem or a branch: the objects directly below it, and its branches."""

    def parts_of(self, piece: P, most: int, deadline: Deadline) -> Sequence[P]:
        """The same objects in smaller pieces, if it has any. Some work may be needed for that."""
        return cast(Sequence[P], cast(Piece, piece).split(most))


class Request(NamedTuple):
    """What a way is told when it is asked whether it applies."""

    problem: Problem
    goal: Goal
    deadline: Deadline = Deadline()
    in_order: bool = False  # whether even a count must go through the objects as they are listed
    standing: "Standing | None" = None  # of an optimisation
    stages: tuple[str, ...] = ()  # those in the checkpoint that the run resumes


class Way:
    """A way to search one problem. Whatever it lists, it lists exactly once.

    It defines `walker` if its work can be cut into pieces, and otherwise `batches`. Its generators
    end only when the list is complete, and otherwise raise `OutOfTime`.
    """

    engine: str
    """The name by which a user asks for it, or "auto" if it has none."""

    name: str
    """What a plan calls it."""

    reason: str
    """What it does, and so why a plan has it."""

    goals: tuple[Goal, ...] = ("count", "tally", "list", "estimate")

    obstacle: str | None = None
    """Why it does not apply, in words that can follow its name. The constructor sets this."""

    order: Order = None
    """That of its list. Ways that descend share their pieces, so each can go on from another."""

    is_extra = False
    """True if it only speeds up an engine that applies anyway. It may then build the model."""

    is_instant = False
    """True if it has nothing to do, and so takes any part or checkpoint without pieces."""

    is_automatic = True
    """Whether "auto" may choose it."""

    on_request = False
    """True if it is neither suggested nor compared unless it is named."""

    is_probabilistic = False
    """True if its count is right only with a high probability."""

    uses_group = True
    """Whether its answer is right only if the group fits the constraints."""

    either_polarity: tuple[Goal, ...] = ()
    """The goals for which it is worth running on the complemented cells too."""

    stage = "main"
    """Where a checkpoint keeps its pieces."""

    slice_seconds = 1.0
    """The least time for which a piece is worth a worker."""

    seeded_place = 4
    """With a seed, `find` gives turns in this order, which puts those that use chance first."""

    seed = 0
    """For a way that uses chance. The plan sets it."""

    uses_chance = False
    """Whether it is worth running several times side by side, with different seeds."""

    def __init__(self, request: Request) -> None:
        self.problem = request.problem
        self.leaders: set[str] = set()  # if it is made of several ways, those that have done work

    @classmethod
    def offered(cls, request: Request) -> Iterable["Way"]:
        """The ways of this kind, whether they apply or not."""
        return [cls(request)]

    def on(self, problem: Problem) -> Self:
        """The same way on another problem that it applies to."""
        other = copy.copy(self)
        other.problem = problem
        return other

    @property
    def title(self) -> str:
        """The name of its method, in plans, records and verdicts."""
        return f"{self.name}, zeros first" if self.problem.complemented else self.name

    def methods(self) -> dict[str, str]:
        """The title of each method that has done some of its work, with that method's engine."""
        return {self.title: self.engine}

    @property
    def stored_name(self) -> str:
        """How a checkpoint knows it, and so the kind of its pieces."""
        return self.engine

    def own_code(self) -> list[Any]:
        """The user's functions and values on which its pieces depend, besides the model."""
        return []

    def is_threaded(self) -> bool:
        """Whether its workers can share a process, since they seldom need Python's lock."""
        return False

    def place_of(self, piece: Any) -> str | None:
        """Where a piece lies, in words for a report of progress, if it has such a name."""
        return None

    def next_effort(self, effort: float) -> float:
        """In finding an object, the length of its next turn after one of this length."""
        return min(tuning.EFFORT_GROWTH * effort, tuning.LONGEST_ORDERED_TURN)

    def walker(self, goal: Goal) -> Walker[Any] | None:
        return None

    def runner(self, goal: Goal) -> Runner[Any]:
        walker = self.walker(goal)
        assert walker
        return walker

    def batches(self, deadline: Deadline) -> Generator[Batch, None, None]:
        raise NotImplementedError(f"{self.name} has neither a walker nor batches")

    def results(self, goal: Goal, run: Limits) -> Generator[Any, None, None]:
        """The whole run, on this core."""
        if (walker := self.walker(goal)) is None:
            return reduced(self.batches(run), self.problem, goal, run)
        return walk(walker, walker.pieces(Part(), run), self.problem, goal, run)


def announce(message: object) -> None:
    """Tell the logger "satenum" what runs. Whoever listens has imported `logging`."""
    if logging := sys.modules.get("logging"):
        logging.getLogger("satenum").info(message)


def reduced_to(problem: Problem, goal: Goal, batch: Batch, deadline: Deadline) -> Any:
    """Reduce a batch to what the run wants: the batch itself, its size, or its tally."""
    if goal != "tally":
        return batch if goal == "list" else len(batch)
    if problem.statistic:
        return problem.statistic(batch)
    orders, facts = problem.layout.symmetry.aut_orders(batch, deadline), problem.method(Facts)
    return facts.of(batch, orders, deadline) if facts else Counter(zip(orders))


def reduced(
    batches: Generator[Batch, None, None], problem: Problem, goal: Goal, deadline: Deadline
) -> Generator[Any, None, None]:
    with closing(batches):
        yield from (reduced_to(problem, goal, batch, deadline) for batch in batches if len(batch))


def walk(
    walker: Walker[P], pieces: Iterable[P], problem: Problem, goal: Goal, deadline: Deadline
) -> Generator[Any, None, None]:
    """Batches start at one row and grow, so a caller who wants a few never waits for many."""
    found, most = 0, batch_rows(problem.layout.size) if goal == "list" else 0
    with closing(walker):
        for first in pieces:
            waiting = [first]
            while waiting:
                quota = Quota(0.05, min(found + 1, most)) if most else Quota(0.05)
                result, rest = walker.run(waiting.pop(), quota, deadline)
                waiting += reversed(rest)
                found += size_of(result)
                most = most and batch_rows(result.shape[1])  # Its rows may be lines of text.
                if not most or len(result):
                    yield result


def size_of(result: Any) -> int:
    """The objects in a result of any goal."""
    return result if isinstance(result, int) else getattr(result, "total", result.__len__)()


def batch_rows(cells: int) -> int:
    """The most objects in a batch."""
    return BATCH_BYTES // max(cells, 32) + 1
