"""The engine `sat`: CaDiCaL, steered by the propagator in native/sat/.

Models come in descending order, so what is left is those of a cube up to a frontier. A solver never
forgets the clauses that block its models, and slows down under them. After its share of models it
therefore makes way for a fresh one, which starts at the frontier.
"""

import time
from functools import cached_property
from typing import Any

import numpy as np

from satenum import _native
from satenum.engines.checking import Checker, useful_clauses
from satenum.engines.cubes import CHOSEN, ONE, Cube, DescendingStrategy
from satenum.engines.pieces import Goal, Quota, batch_rows, reduced_to
from satenum.engines.problem import Problem
from satenum.engines.solver_cubes import SolverCubeWalker
from satenum.engines.solvers.cadical import Cadical
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.builder import MAX_LITERALS
from satenum.model.constraints.clauses import merged_by_width
from satenum.model.constraints.translation import Translation, to_cnf
from satenum.support import tuning
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline

DEEP = 3  # A cube is deep if it fixes one in so many cells.

# The propagator follows the trail level by level, which lucky phases and chronological backtracking
# would bypass. It also makes every decision on a cell, so the solver's heuristics only cost time,
# unless there are free variables to decide.
OPTIONS = dict.fromkeys(
    ["lucky", "chrono", "restart", "rephase", "shrink", "inprocessing", "eagersubsume"], 0
)

# CaDiCaL 3 can be told not to look for the propagator's reasons at each conflict, since it has
# none. Proofs keep to version 1.9.5, whose traces the checker knows.
NEWER_OPTIONS = dict.fromkeys(
    ["exteagerreasons", "preprocesslight", "luckyearly", "luckylate", "warmup", "factor"], 0
)


class Sat(DescendingStrategy):
    engine = name = "sat"
    slice_seconds = 0.25

    def delay(self, model: Constraints) -> float:
        hides_conflicts = model.free or model.unrolled_size
        first = tuning.EARLY_SOLVER_DELAY if hides_conflicts else tuning.SOLVER_DELAY
        size = min(model.size + model.unrolled_size, MAX_LITERALS)
        return first + tuning.SOLVER_DELAY_PER_LITERAL * size

    def walker(self, goal: Goal) -> "SatWalker":
        return SatWalker(self.problem, goal)


class SolverWithPropagator(Cadical):
    """A solver with the propagator attached."""

    def __init__(
        self, problem: Problem, model: Translation, deadline: Deadline, proof: bool = False
    ) -> None:
        super().__init__(proof, version=195 if proof else 300)
        self.deadline = watched = [deadline]
        self.cells = problem.layout.size
        # What a check says of a partial object has no witness, so a proof does without it.
        lazy = model.native_tests(deadline, with_checks=not proof)
        read = abs(np.concatenate([model.cells, *(test["literals"] for test in lazy)], axis=None))
        observed = np.unique(read[read != model.false]).tolist()
        variables = max([model.false, *observed[-1:]])
        self.propagator = _native.Propagator(
            named(order=problem.selection.decision_order, variables=variables) | {"lazy": lazy},
            problem.selection.canonicity_test(),
            lambda: watched[0].expired(),
            model.ask_monotone,
        )
        self.solver.configure(OPTIONS | {"bump": int(bool(model.free))})
        self.solver.configure({} if proof else NEWER_OPTIONS)
        self.solver.connect_propagator(self.propagator)
        for variable in observed:
            self.solver.observe(variable)

    def models(self, most: int, deadline: Deadline) -> tuple[Batch, bool]:
        """Those found in one slice, and whether they were the last."""
        deadline.check()
        self.deadline[0] = deadline
        out = np.empty((most, self.cells), dtype=np.uint8)
        self.propagator.start(out)
        finished = self.slice() < 0
        return out[: self.propagator.finish()], finished


class SatWalker(SolverCubeWalker):
    def __init__(self, problem: Problem, goal: Goal) -> None:
        super().__init__(problem, goal)
        self._checker: Checker | None = None
        self._learnt: list[Ints] = []  # from Python checks
        self._solver: SolverWithPropagator | None = None
        self._at: Cube | None = None

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        if self._checker is None:
            self.model = self.problem.constraints(deadline, for_worker=True)
            self._cnf = to_cnf(
                self.problem.selection.with_lex_leaders(self.model, deadline), deadline
            )
            self._clauses = self._cnf.blocks()
            self._propagation = None  # `encode` may have numbered its gates otherwise this time.
            self._checker = Checker(self.problem, self.model)
            self._share = _share(sum(map(len, self._clauses)))
        if piece != self._at:
            self._start(piece, deadline)
        self._at = piece

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        self.prepare(piece, deadline)
        self._at = None
        left: Cube | None = piece
        batches: list[Batch] = []
        end = time.monotonic() + quota.seconds
        room = min(quota.rows, 16 * batch_rows(len(self.order)))
        while left and room > 0 and not (batches and time.monotonic() >= end):
            if self._found >= self._share:
                self._start(left, deadline)
            batch, left = self._step(left, room, deadline)
            batches.append(self.problem.selection.keep_rigid(batch, deadline))
            room -= len(batches[-1])
        self._at = left
        result = reduced_to(self.problem, self.goal, np.concatenate(batches), deadline)
        return result, [left] if left else []

    def close(self) -> None:
        if self._solver:
            self._solver.close()
        self._solver, self._at = None, None

    def _start(self, piece: Cube, deadline: Deadline) -> None:
        self.close()
        literals = self.literals(piece.values)
        fixed, later = literals[: piece.depth, None], literals[piece.depth :]
        values = np.frombuffer(piece.values[piece.depth :], dtype=np.uint8)
        # Each 0 on the frontier stays 0 for as long as the ones that were chosen before it stay.
        chosen, before = -later[values == CHOSEN[0]], np.cumsum(values == CHOSEN[0])
        bounds = [
            np.append(chosen[: before[z]], later[z])[None] for z in np.flatnonzero(values == 0)
        ]
        blocked = [-self.literals(model)[None] for model in piece.found]
        self._solver, self._found = SolverWithPropagator(self.problem, self._cnf, deadline), 0
        is_deep = 0 < len(self.order) < DEEP * piece.depth
        clauses = self._open_clauses(piece, deadline) if is_deep else self._clauses
        self._solver.load([fixed, *clauses, *bounds, *blocked, *self._learnt], deadline)

    def _open_clauses(self, piece: Cube, deadline: Deadline) -> list[Ints]:
        """A deep cube satisfies most clauses, and loading them would take longer than solving."""
        start = piece.values[: piece.depth].replace(CHOSEN, ONE)
        implied = ints(self.implied(start, deadline) or [])
        is_true = np.zeros(2 * self._cnf.variables + 1, dtype=bool)  # by literal
        is_true[implied] = is_true[self.literals(start)] = is_true[-self.model.false] = True
        blocks = [block[~is_true[block].any(axis=1)] for block in self._by_width]
        is_read = np.arange(self._cnf.variables + 1) <= self.model.variables
        for block in blocks:
            is_read[abs(block)] = True
        blocks += ints([[-self.model.false]]), implied[is_read[abs(implied)], None]
        # The solver would decide even a variable that is in no clause, so the gaps are closed.
        number = ints(np.cumsum(is_read) - 1)
        return [number[abs(block)] * np.sign(block) for block in blocks]

    def _static_clauses(self, deadline: Deadline) -> list[Ints]:
        return self._clauses if self._checker else super()._static_clauses(deadline)

    @cached_property
    def _by_width(self) -> list[Ints]:
        return merged_by_width(self._clauses)

    def _step(self, piece: Cube, room: int, deadline: Deadline) -> tuple[Batch, Cube | None]:
        assert self._checker
        assert self._solver
        # What a check rejects teaches the solver nothing until the slice ends.
        most = min(
            room,
            batch_rows(len(self.order)),
            16 if self.model.checks else self._share // 4,
        )
        batch, finished = self._solver.models(most, deadline)
        self._found += len(batch)
        kept, clauses = self._checker.apply(batch, deadline)
        useful = [clause[None] for clause in useful_clauses(clauses, len(self.order))]
        self._learnt += useful
        if finished:
            return kept, None
        reached, cells = piece.at(self._solver.propagator.frontier()), len(self.order)
        if (reached.bound(cells), len(piece.values)) <= (piece.bound(cells), len(reached.values)):
            piece = reached
        self._solver.load(useful, deadline)
        bound = piece.bound(cells)
        new = _up_to(batch[:, self.order - 1], np.frombuffer(bound, dtype=np.uint8))
        return kept, piece._replace(found=(*piece.found, *map(bytes, new)))


def _up_to(rows: Batch, bound: Batch) -> Batch:
    """The rows that are not greater."""
    if not rows.size:
        return rows
    first = (rows != bound).argmax(axis=1)
    kept: Batch = rows[rows[np.arange(len(rows)), first] <= bound[first]]
    return kept


def _share(clauses: int) -> int:
    """The number of models after which a solver is replaced by a fresh one.

    Loading takes longer for a larger model, so that must find more before it is worth replacing.
    """
    return max(4000, clauses)
