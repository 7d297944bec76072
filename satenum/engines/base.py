"""What an engine is, and the pieces into which its work can be cut."""

import math
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import count
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

from satenum.methods import Limits
from satenum.problems.problem import Goal, Problem
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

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


P = TypeVar("P", bound=Piece)


class Part(NamedTuple):
    """One of several disjoint shares of a problem, which together are all of it."""

    number: int = 0
    parts: int = 1


class Quota(NamedTuple):
    """When to stop work on a piece, roughly."""

    seconds: float = math.inf
    rows: int = 1 << 62
    by_work: bool = False  # whether a direct search counts its steps, and not the clock, as seconds

    def slices(self, longest: float = SLICE_SECONDS) -> Iterator[int]:
        """The work of one native call after another, in nanoseconds, while there is time."""
        end, work = time.monotonic() + self.seconds, int(min(self.seconds, longest) * 1e9)
        for done in count(1):
            yield work
            if done * longest >= self.seconds if self.by_work else time.monotonic() >= end:
                return


class Walker(ABC, Generic[P]):
    """One worker's state, with which it runs piece after piece of a problem."""

    @abstractmethod
    def pieces(self, part: Part, deadline: Deadline) -> list[P]:
        """All the work, in order."""

    @abstractmethod
    def from_json(self, stored: list[Any]) -> P:
        """A piece that a checkpoint holds."""

    @abstractmethod
    def run(self, piece: P, quota: Quota, deadline: Deadline) -> tuple[Any, list[P]]:
        """What the goal asks of the piece's first objects, and the pieces that hold the others."""

    @abstractmethod
    def branches(self, piece: P, deadline: Deadline) -> tuple[int, list[P]]:
        """For the whole problem or a branch: the objects directly below it, and its branches."""

    def prepare(self, piece: P, deadline: Deadline) -> None:
        """Do now what `run` would otherwise do first."""

    def close(self) -> None:
        """Release what is not just memory."""


class Engine:
    """A way to list every object of a problem exactly once, in memory that does not grow.

    It defines `walker` if its work can be cut into pieces, and otherwise `batches`. Its generators
    end only when the list is complete, and otherwise raise `OutOfTime`.
    """

    name: str

    lists = True
    """False for an engine that only counts."""

    automatic = True
    """Whether "auto" may choose it."""

    on_request = False
    """True if it is neither suggested nor compared unless it is named."""

    uses_group = True
    """Whether its answer is right only if the group fits the constraints."""

    slice_seconds = 1.0
    """The least time for which a piece is worth a worker."""

    def obstacle(self, problem: Problem) -> str | None:
        """Why this engine does not apply, if it does not."""
        return None

    def stored_name(self, problem: Problem) -> str:
        """How a checkpoint knows the engine, and so the kind of its pieces."""
        return self.name

    def descends(self, problem: Problem) -> bool:
        """Whether it lists the vectors in descending order."""
        return False

    def threaded(self, problem: Problem) -> bool:
        """Whether its workers can share a process, since they seldom need Python's lock."""
        return False

    def walker(self, problem: Problem, goal: Goal) -> Walker[Any] | None:
        return None

    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        raise NotImplementedError

    def results(self, problem: Problem, goal: Goal, run: Limits) -> Generator[Any, None, None]:
        """The whole run, on this core."""
        if (walker := self.walker(problem, goal)) is None:
            return reduced(self.batches(problem, run), problem, goal, run)
        return walk(walker, walker.pieces(Part(), run), problem, goal, run)


def announce(message: str) -> None:
    """Tell the logger "satenum" which engine runs. Whoever listens has imported `logging`."""
    if logging := sys.modules.get("logging"):
        logging.getLogger("satenum").info(message)


def reduced(
    batches: Generator[Batch, None, None], problem: Problem, goal: Goal, deadline: Deadline
) -> Generator[Any, None, None]:
    with closing(batches):
        yield from (problem.reduce(goal, batch, deadline) for batch in batches if len(batch))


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
                if not most or len(result):
                    yield result


def size_of(result: Any) -> int:
    """The objects in a result of any goal."""
    return result if isinstance(result, int) else getattr(result, "total", result.__len__)()


def batch_rows(cells: int) -> int:
    """The most objects in a batch."""
    return BATCH_BYTES // max(cells, 32) + 1
