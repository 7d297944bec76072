"""The pieces into which a search is cut, and the runners that work through them."""

import math
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import count
from typing import Any, Generic, Literal, NamedTuple, Protocol, Self, TypeVar, cast

from satenum.engines.problem import Problem
from satenum.methods import Facts, Tally
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline

Goal = Literal["count", "tally", "list", "estimate", "find", "optimise"]
"""What a verb wants. For the first three, a run yields numbers, tallies and batches of vectors."""

BATCH_BYTES = 1 << 18
SLICE_SECONDS = 0.01  # the most that a native search does in one call


class Piece(Protocol):
    """Some of a problem's objects, such as a subtree of a search.

    A piece is plain data and means the same in every process, so it can be sent to a worker or
    stored in a checkpoint.
    """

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
    """How much work to do on a piece before handing back what is left. The bounds are rough."""

    seconds: float = math.inf
    rows: int = 1 << 62
    by_work: bool = False  # whether a direct search counts its steps, and not the clock, as seconds

    def slices(self, longest: float | None = None) -> Iterator[int]:
        """The work for each call of a native search, in nanoseconds, until the quota is spent."""
        longest = longest or SLICE_SECONDS
        end, work = time.monotonic() + self.seconds, int(min(self.seconds, longest) * 1e9)
        for done in count(1):
            yield work
            is_spent = done * longest >= self.seconds if self.by_work else time.monotonic() >= end
            if is_spent:
                return


class Runner(ABC, Generic[P]):
    """One worker's state, with which it runs piece after piece of a problem."""

    def leaders_so_far(self) -> frozenset[str]:
        """If it has several strategies, the titles of those that have done some of the work."""
        return frozenset()

    @abstractmethod
    def pieces(self, part: Part, deadline: Deadline) -> list[P]:
        """All the work, in order."""

    @abstractmethod
    def run(self, piece: P, quota: Quota, deadline: Deadline) -> tuple[Any, list[P]]:
        """Work on a piece until the quota is spent.

        The first result is the count, tally or batch of the objects that were found. The second is
        the pieces that hold all the other objects of this piece, in order.
        """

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
        """The number of objects just below the root of a piece, and a piece for each subtree."""

    def parts_of(self, piece: P, most: int, deadline: Deadline) -> Sequence[P]:
        """The same objects in smaller pieces, if it has any. Some work may be needed for that."""
        return cast(Sequence[P], cast(Piece, piece).split(most))


class Outcome(NamedTuple):
    """What came of running one piece."""

    result: Any
    rest: list[Any]  # the pieces that are left
    seconds: float
    leaders: frozenset[str] = frozenset()  # see `Runner.leaders_so_far`


def run_piece(runner: Runner[Any], piece: Any, quota: Quota, deadline: Deadline) -> Outcome:
    began = time.monotonic()
    result, rest = runner.run(piece, quota, deadline)
    return Outcome(result, rest, time.monotonic() - began, runner.leaders_so_far())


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
    """The results of the pieces, in order, on this core.

    The batches of a list start at one row and grow, so a caller who wants a few objects never waits
    for many.
    """
    found, most_rows = 0, batch_rows(problem.layout.size)
    waiting = list(pieces)[::-1]
    with closing(walker):
        while waiting:
            quota = Quota(0.05, min(found + 1, most_rows)) if goal == "list" else Quota(0.05)
            result, rest = walker.run(waiting.pop(), quota, deadline)
            waiting += reversed(rest)
            if goal != "list":
                yield result
            elif len(result):
                found += len(result)
                most_rows = batch_rows(result.shape[1])  # Its rows may be lines of text.
                yield result


def mass_of_tally(tally: Tally, group_order: int) -> int:
    """The labelled objects that its classes stand for."""
    return sum(group_order // order * times for (order, *_), times in tally.items())


def size_of(result: Any) -> int:
    """The objects in a result of any goal."""
    if isinstance(result, Counter):
        return int(result.total())
    return result if isinstance(result, int) else len(result)


def batch_rows(cells: int) -> int:
    """The most objects in a batch."""
    return BATCH_BYTES // max(cells, 32) + 1
