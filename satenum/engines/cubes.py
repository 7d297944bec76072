"""Cubes: values for the leading cells, as text. They cut up a model for either solver."""

from collections import deque
from typing import Any

import numpy as np

from satenum.arrays import Batch, Ints, ints
from satenum.deadline import Deadline
from satenum.engines.base import Part, Piece, Walker
from satenum.engines.problem import Goal, Problem
from satenum.solvers.cadical import load
from satenum.solvers.cnf import to_cnf
from satenum.solvers.pysat_calls import survives_propagation

CUBES_PER_PART = 16


class CubeWalker(Walker):
    """A piece is a length, a text that starts with the cube, and objects already found.

    Cubes branch where unit propagation allows both values, which no solver's heuristics affect.
    """

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.goal: Goal = goal
        self.order = problem.decision_order
        self._propagation: Any = None  # a solver that is used for unit propagation alone

    def pieces(self, part: Part, deadline: Deadline) -> list[Piece]:
        enough = CUBES_PER_PART * part.parts if part.parts > 1 else 1
        return self.divided("", enough, deadline)[part.number :: part.parts]

    def branches(self, piece: Piece, deadline: Deadline) -> tuple[int, list[Piece]]:
        return 0, self.divided(piece[1], 2, deadline)

    def divided(self, cube: str, enough: int, deadline: Deadline) -> list[Piece]:
        """Cubes that hold the same models, greatest first. The shortest branch first."""
        waiting = deque([cube])
        complete: list[str] = []
        while waiting and len(waiting) + len(complete) < enough:
            deadline.check()
            if len(cube := waiting.popleft()) == len(self.order):
                complete.append(cube)
                continue
            live = [cube + bit for bit in "10" if self._survives(cube + bit, deadline)]
            (waiting.extend if len(live) == 2 else waiting.extendleft)(live)
        return [(len(cube), cube) for cube in sorted([*waiting, *complete], reverse=True)]

    def literals(self, cube: str) -> Ints:
        variables = self.order[: len(cube)]
        return ints(np.where(digits(cube), variables, -variables))

    def _survives(self, cube: str, deadline: Deadline) -> bool:
        if self._propagation is None:
            from pysat.solvers import Minisat22

            solver, constraints = Minisat22(), self.problem.constraints(deadline)
            load(solver, to_cnf(constraints, deadline).blocks, deadline)
            self._propagation = solver
        return survives_propagation(self._propagation, self.literals(cube).tolist())


def digits(text: str) -> Batch:
    return np.frombuffer(text.encode(), dtype=np.uint8) - np.uint8(ord("0"))


def as_text(values: bytes) -> str:
    return values.translate(bytes.maketrans(b"\0\1\2", b"012")).decode()
