"""Cubes: values for the leading cells. They cut up a model for any engine that reads it."""

from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.base import Part, Walker
from satenum.errors import InputError
from satenum.problem import Goal, Problem
from satenum.solvers.cadical import load
from satenum.solvers.cnf import to_cnf
from satenum.solvers.pysat_calls import survives_propagation
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline

CUBES_PER_PART = 16
ZERO, ONE, CHOSEN = b"\0", b"\1", b"\2"  # CHOSEN is a 1 that was a choice, so a 0 is still to come.
_TO_TEXT, _FROM_TEXT = bytes.maketrans(b"\0\1\2", b"012"), bytes.maketrans(b"012", b"\0\1\2")


class Cube(NamedTuple):
    """The objects that start with the first `depth` of the `values`, in the order of decisions.

    Objects come in descending order, and the further values are the frontier that a search has
    reached: all that is greater is done. `found` are objects that are done but are not greater.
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
        """Each choice on the frontier gives away the objects that take 0 there."""
        values = self.values
        places = [p for p in range(self.depth, len(values)) if values[p] == CHOSEN[0]][: most - 1]
        cubes = [(p + 1, values[:p] + ZERO) for p in reversed(places)]
        first = places[-1] + 1 if places else self.depth
        return [Cube(*cube).without(self.found) for cube in [(first, values), *cubes]]

    def without(self, found: Sequence[bytes]) -> "Cube":
        start = self.values[: self.depth].replace(CHOSEN, ONE)
        return self._replace(found=tuple(each for each in found if each.startswith(start)))


class CubeWalker(Walker[Cube]):
    """Cubes branch where unit propagation allows both values, which no heuristic affects."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.goal: Goal = goal
        self.order = problem.decision_order
        self._propagation: Any = None  # a solver that is used for unit propagation alone

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        enough = CUBES_PER_PART * part.parts if part.parts > 1 else 1
        return self.divided(b"", enough, deadline)[part.number :: part.parts]

    def from_json(self, stored: list[Any]) -> Cube:
        match stored:
            case [int(depth), *texts] if texts and all(isinstance(text, str) for text in texts):
                values, *found = (text.encode().translate(_FROM_TEXT) for text in texts)
                if 0 <= depth <= len(values) <= len(self.order):
                    return Cube(depth, values, tuple(found))
        raise InputError("a piece is damaged")

    def branches(self, piece: Cube, deadline: Deadline) -> tuple[int, list[Cube]]:
        return 0, self.divided(piece.values, 2, deadline)

    def divided(self, start: bytes, enough: int, deadline: Deadline) -> list[Cube]:
        """Cubes that hold the same objects, greatest first. The shortest ones are divided first."""
        waiting = deque([start])
        complete: list[bytes] = []
        while waiting and len(waiting) + len(complete) < enough:
            deadline.check()
            if len(values := waiting.popleft()) == len(self.order):
                complete.append(values)
                continue
            live = [values + bit for bit in (ONE, ZERO) if self.survives(values + bit, deadline)]
            (waiting.extend if len(live) == 2 else waiting.extendleft)(live)
        return [Cube(len(values), values) for values in sorted([*waiting, *complete], reverse=True)]

    def literals(self, values: bytes) -> Ints:
        variables = self.order[: len(values)]
        return ints(np.where(np.frombuffer(values, dtype=np.uint8), variables, -variables))

    def survives(self, values: bytes, deadline: Deadline) -> bool:
        """Whether unit propagation finds no conflict with these values of the leading cells."""
        if self._propagation is None:
            from pysat.solvers import Minisat22

            solver, constraints = Minisat22(), self.problem.constraints(deadline)
            load(solver, to_cnf(constraints, deadline).blocks, deadline)
            self._propagation = solver
        return survives_propagation(self._propagation, self.literals(values).tolist())
