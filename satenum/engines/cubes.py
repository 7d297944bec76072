"""Cubes: values for the leading cells. They cut up a model for any engine that reads it."""

from abc import abstractmethod
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from satenum import _native
from satenum.engines.pieces import Goal, Part, Walker
from satenum.engines.problem import Problem
from satenum.engines.strategy import Splittable
from satenum.model.constraints.base import Constraints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

ZERO, ONE = b"\0", b"\1"
CHOSEN = bytes([_native.FRONTIER_CHOICE])  # a 1 that was a choice, so that 0 is still to be tried
_TO_TEXT, _FROM_TEXT = bytes.maketrans(b"\0\1\2", b"012"), bytes.maketrans(b"012", b"\0\1\2")
BRANCHES = 8  # of a cube, for an estimate


class Cube(NamedTuple):
    """The objects whose leading cells have given values, and how far a search of them has come.

    The first `depth` of the `values` define the cube, in the order in which cells are decided.
    Objects come in descending order, and any further values are the frontier: every vector above it
    has been dealt with. A solver may also have listed a few objects below the frontier already.
    Those are in `found`, so that they are not listed again.
    """

    depth: int = 0
    values: bytes = b""
    found: tuple[bytes, ...] = ()

    def to_json(self) -> list[Any]:
        return [
            self.depth,
            *(each.translate(_TO_TEXT).decode() for each in (self.values, *self.found)),
        ]

    def split(self, most: int) -> Sequence["Cube"]:
        """Up to so many cubes with the same objects, greatest first.

        Wherever the frontier has a 1 that was chosen, the objects with a 0 there are still to come.
        Those of each such place can become a cube of their own, starting with the earliest places.
        """
        values = self.values
        places = [p for p in range(self.depth, len(values)) if values[p] == CHOSEN[0]][: most - 1]
        cubes = [(p + 1, values[:p] + ZERO) for p in reversed(places)]
        first = places[-1] + 1 if places else self.depth
        return [Cube(*cube).without(self.found) for cube in [(first, values), *cubes]]

    def bound(self, cells: int) -> bytes:
        """The greatest vector that is not beyond the frontier."""
        return self.values.replace(CHOSEN, ONE).ljust(cells, ONE)

    def at(self, frontier: bytes) -> "Cube":
        """What is left once a search has reached this frontier."""
        moved = Cube(self.depth, frontier)
        return moved._replace(found=tuple(v for v in self.found if v <= moved.bound(len(v))))

    def without(self, found: Sequence[bytes]) -> "Cube":
        """The same cube, less those of the `found` objects that lie in it."""
        start = self.values[: self.depth].replace(CHOSEN, ONE)
        return self._replace(found=tuple(each for each in found if each.startswith(start)))


class CubeWalker(Walker[Cube]):
    """A walker whose pieces are cubes.

    It divides a cube only where propagation allows both values of the next cell. That depends on no
    heuristic and no clock, so every machine gets the same cubes.
    """

    cubes_per_part = 16
    model: Constraints  # what it searches, once it has been prepared

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.goal: Goal = goal
        self.order = problem.selection.decision_order

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        enough = self.cubes_per_part * part.parts if part.parts > 1 else 1
        return self.divided(b"", enough, deadline)[part.number :: part.parts]

    def from_json(self, stored: list[Any]) -> Cube:
        match stored:
            case [int(depth), *texts] if texts and all(isinstance(text, str) for text in texts):
                values, *found = (text.encode().translate(_FROM_TEXT) for text in texts)
                if 0 <= depth <= len(values) <= len(self.order):
                    return Cube(depth, values, tuple(found))
        raise InputError("a piece is damaged")

    def branches(self, piece: Cube, deadline: Deadline) -> tuple[int, list[Cube]]:
        return 0, self.divided(piece.values, BRANCHES, deadline)

    def divided(self, start: bytes, enough: int, deadline: Deadline) -> list[Cube]:
        """Cubes that hold the same objects, greatest first. The shortest ones are divided first."""
        waiting = deque([start])
        complete: list[bytes] = []
        while waiting and len(waiting) + len(complete) < enough:
            deadline.check()
            if len(values := waiting.popleft()) == len(self.order):
                complete.append(values)
                continue
            live = [*filter(None, (self.extended(values + bit, deadline) for bit in (ONE, ZERO)))]
            (waiting.extend if len(live) == 2 else waiting.extendleft)(live)
        return [Cube(len(values), values) for values in sorted([*waiting, *complete], reverse=True)]

    @abstractmethod
    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        """Values of the leading cells, with any that follow. None if no object has them."""


class DescendingStrategy(Splittable):
    """It lists in descending order, so it can take over a cube from any other that does."""

    order = "descending"

    learns = True
    """Whether it gains from dead ends, by learning clauses."""

    @abstractmethod
    def walker(self, goal: Goal) -> CubeWalker: ...

    def rival_walker(self, first: CubeWalker) -> CubeWalker:
        """Its walker in a worker that already has the `first`, with which it may share data."""
        return self.walker(first.goal)

    def delay(self, model: Constraints) -> float:
        """The seconds for which another strategy searches before this one has its first trial."""
        return 0.0

    def may_stall(self, model: Constraints) -> bool:
        """Whether one of its steps can take ages on this model."""
        return False
