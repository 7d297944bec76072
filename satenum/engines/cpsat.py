"""The engine `cpsat`: OR-Tools CP-SAT on the static model, then the canonicity test."""

import queue
import time
from collections.abc import Generator
from contextlib import closing
from typing import Any

import numpy as np

from satenum.constraints.base import Enforcement
from satenum.constraints.builder import Builder
from satenum.constraints.clauses import blocking
from satenum.engines.base import Goal, Quota, Way, batch_rows, reduced, reduced_to
from satenum.engines.checking import Checker
from satenum.engines.cubes import Cube
from satenum.engines.solver_cubes import SolverCubeWalker
from satenum.methods import Limits
from satenum.problems.problem import Problem
from satenum.solvers.cp_thread import POLL_SECONDS, SolverThread
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline

SPLIT_INTO = 8
WASTE = 200  # solutions in a row that give no new object, before starting again without them


class CpSat(Way):
    engine = name = "cpsat"
    reason = "CP-SAT lists the vectors, and the canonical ones are kept"
    is_automatic = False

    def walker(self, goal: Goal) -> "CpSatWalker":
        return CpSatWalker(self.problem, goal)

    def results(self, goal: Goal, run: Limits) -> Generator[Any, None, None]:
        with closing(_batches(self.problem, ints([]), run)) as batches:
            yield from reduced((batch for batch, _ in batches), self.problem, goal, run)


class CpSatWalker(SolverCubeWalker):
    """CP-SAT promises no order, so it has no frontier. A cube that takes too long is divided."""

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        found, rest = [as_batch([], len(self.order))], []
        seen, new, end = set(piece.found), 0, None
        with closing(_batches(self.problem, self.literals(piece.values), deadline)) as batches:
            for batch, finished in batches:
                vectors = [cells.tobytes() for cells in batch[:, self.order - 1]]
                found.append(batch[[vector not in seen for vector in vectors]])
                seen.update(vectors)
                new += len(found[-1])
                if end is None or (len(batch) and not new):
                    end = time.monotonic() + quota.seconds
                if time.monotonic() > end and not finished and piece.depth < len(self.order):
                    cubes, done = self.divided(piece.values, SPLIT_INTO, deadline), sorted(seen)
                    rest = [cube.without(done) for cube in cubes]
                    break
        return reduced_to(self.problem, self.goal, np.concatenate(found), deadline), rest


def _batches(
    problem: Problem, cube: Ints, deadline: Deadline
) -> Generator[tuple[Batch, bool], None, None]:
    """Once the model is built, a batch every moment, even if empty, and whether it is the last."""
    enumeration = _Enumeration(problem, cube)
    thread, found = SolverThread(enumeration.run), enumeration.found
    try:
        thread.start()
        finished = False
        while not finished:
            finished = thread.poll(deadline)
            if thread.solver:
                batch = as_batch([found.get() for _ in range(found.qsize())], problem.layout.size)
                yield (
                    problem.selection.keep_rigid(
                        problem.selection.keep_canonical(batch, deadline), deadline
                    ),
                    finished,
                )
    finally:
        thread.stop()


class _Enumeration:
    """CP-SAT cannot project on the cells or take a clause while it runs.

    With free variables, lazy constraints or Python checks, objects are therefore remembered, and it
    is restarted with what was learnt.
    """

    def __init__(self, problem: Problem, cube: Ints) -> None:
        self.problem = problem
        self.cube = cube
        self.found: queue.Queue[bytes] = queue.Queue(batch_rows(problem.layout.size))
        self.seen: set[bytes] = set()
        self.unblocked: list[Ints] = []
        self.wasted = 0

    def run(self, thread: SolverThread) -> None:
        from satenum.solvers import cp_model

        self.wanted = wanted = thread.wanted
        stated = self.problem.constraints(wanted, for_worker=True)
        self.checker = Checker(self.problem, stated, Enforcement.LAZY)
        builder = Builder(wanted, start=self.problem.selection.with_lex_leaders(stated, wanted))
        builder.add(self.cube[:, None])
        translated = cp_model.for_enumeration(
            builder.freeze(), self.problem.selection.decision_order, wanted
        )
        offer = self.offer_new if stated.free or stated.enforced(Enforcement.LAZY) else self.offer
        thread.solver = cp_model.enumerating_solver()
        wanted.check()
        while not cp_model.solve(thread.solver, translated, self.problem.layout.size, offer):
            wanted.check()
            if not self.unblocked:
                raise RuntimeError("CP-SAT stopped before the list was complete")
            cp_model.add_clauses(translated, (clause[None] for clause in self.unblocked), wanted)
            self.unblocked, self.wasted = [], 0

    def offer_new(self, cells: bytes) -> bool:
        self.wasted += 1
        if cells not in self.seen:
            self.seen.add(cells)
            kept, clauses = self.checker.apply(as_batch([cells], len(cells)), self.wanted)
            self.unblocked += clauses or [blocking(kept[0])]
            if len(kept):
                self.wasted = 0
                return self.offer(cells)
        return self.wasted < WASTE

    def offer(self, cells: bytes) -> bool:
        """Wait for room in the queue, and return whether more solutions are wanted."""
        while not self.wanted.expired():
            try:
                self.found.put(cells, timeout=5 * POLL_SECONDS)
                return True
            except queue.Full:
                continue
        return False
