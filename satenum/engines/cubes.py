"""Cubes: values for the leading cells, as text. They cut up a model for either solver."""

from collections import deque
from functools import cached_property
from typing import Any

import numpy as np

from satenum.arrays import Batch, Ints, ints
from satenum.deadline import Deadline
from satenum.engines.base import Part, Piece, Walker
from satenum.engines.cnf import to_clauses
from satenum.engines.problem import Goal, Problem
from satenum.model import Model

CUBES_PER_PART = 16


class CubeWalker(Walker):
    """A piece is a length, a text that starts with the cube, and objects already found.

    Cubes branch where unit propagation allows both values, which no solver's heuristics affect.
    """

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.goal: Goal = goal
        self.order = problem.decision_order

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
            live = [cube + bit for bit in "10" if self._survives(cube + bit)]
            (waiting.extend if len(live) == 2 else waiting.extendleft)(live)
        return [(len(cube), cube) for cube in sorted([*waiting, *complete], reverse=True)]

    def literals(self, cube: str) -> Ints:
        variables = self.order[: len(cube)]
        return ints(np.where(digits(cube), variables, -variables))

    def _survives(self, cube: str) -> bool:
        return bool(self._propagation.propagate(self.literals(cube).tolist())[0])

    @cached_property
    def _propagation(self) -> Any:
        from pysat.solvers import Minisat22

        solver = Minisat22()
        for block in to_clauses(self.problem.model(Deadline())):
            solver.append_formula(block.tolist())
        return solver


def digits(text: str) -> Batch:
    return np.frombuffer(text.encode(), dtype=np.uint8) - np.uint8(ord("0"))


def as_text(values: bytes) -> str:
    return values.translate(bytes.maketrans(b"\0\1\2", b"012")).decode()


def apply_checks(model: Model, batch: Batch, deadline: Deadline) -> tuple[Batch, list[Ints]]:
    """The objects that pass a model's Python checks, and a clause against each of the others."""
    if not model._checks:
        return batch, []
    answers = []
    for cells in batch:
        deadline.check()
        clauses = (check.clause_against(cells) for check in model._checks)
        answers.append(next((clause for clause in clauses if clause is not None), None))
    return batch[[clause is None for clause in answers]], [c for c in answers if c is not None]
