"""The engine `sat`: CaDiCaL, steered by the propagator in native/sat/.

A solver never forgets the clauses that block its models, and slows down under them. So the work
is cut into cubes, each a value for the leading cells and each with a fresh solver. A solver that
has found its share of models gives the unexplored part of its cube away as further cubes.
"""

import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from satenum import _native
from satenum.arrays import Batch, Ints, ints
from satenum.deadline import Deadline
from satenum.engines.base import Buffers, Engine
from satenum.engines.cnf import to_clauses
from satenum.engines.problem import Problem

Cube = bytes

SLICE_SECONDS = 0.05
LOAD_STEP = 20_000  # clauses loaded between looks at the clock

# The propagator follows the trail level by level, which lucky phases and chronological backtracking
# would bypass. It also makes every decision on a cell, so the solver's heuristics only cost time.
OPTIONS = dict.fromkeys(
    ["lucky", "chrono", "restart", "rephase", "bump", "shrink", "inprocessing"], 0
)


class Sat(Engine):
    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        run = _Run(problem, deadline)
        while run.cubes:
            with closing(run.exhaust(run.cubes.pop())) as batches:
                yield from filter(len, (problem.keep_wanted(b, deadline) for b in batches))


class _Run:
    """A formula, and the cubes that are still to be searched, the greatest last."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        model = problem.model(deadline)
        self.deadline = deadline
        self.cells = problem.layout.size
        self.symmetry = problem.canonicity_test()
        self.clauses = to_clauses(model)
        self.order = problem.decision_order
        graph = model._graph
        self.graph = (
            [ints([graph.vertices, graph.connected, graph.acyclic]), graph.ends] if graph else []
        )
        self.share = _share(sum(map(len, self.clauses)))
        self.buffers = Buffers(self.cells)
        self.cubes: list[Cube] = [b""]

    def exhaust(self, cube: Cube) -> Generator[Batch, None, None]:
        """The models in a cube, but for those in the cubes that this adds to `cubes`."""
        propagator = _native.Propagator(
            [self.order, *self.graph], self.symmetry, self.deadline.expired
        )
        given: set[Cube] = set()
        found, conflicts = 0, 16
        with self.solver(cube, propagator) as solver:
            while True:
                self.deadline.check()
                out, began = self.buffers.take()[: self.share // 4], time.monotonic()
                propagator.start(out)
                finished = _solve(solver, conflicts) < 0
                rows = propagator.finish()
                if time.monotonic() - began > SLICE_SECONDS:
                    conflicts = max(conflicts // 2, 1)
                elif rows < len(out):
                    conflicts = min(2 * conflicts, 4096)
                if rows and not found:
                    first = out[0, self.order - 1].tobytes()
                found += rows
                yield from self.buffers.filled(out, rows)
                if finished:
                    return
                if found >= self.share:
                    for part in _cubes_below(propagator.least(), first):
                        if len(part) > len(cube) and part not in given:
                            given.add(part)
                            self.cubes.append(part)
                            solver.add_clause((-self.literals(part)).tolist())
                    found = 0

    @contextmanager
    def solver(self, cube: Cube, propagator: _native.Propagator) -> Iterator[Any]:
        from pysat.solvers import Cadical195

        with Cadical195() as solver:
            solver.configure(OPTIONS)
            solver.connect_propagator(propagator)
            for variable in range(1, self.cells + 1):
                solver.observe(variable)
            for block in [self.literals(cube)[:, None], *self.clauses]:
                for start in range(0, len(block), LOAD_STEP):
                    self.deadline.check()
                    solver.append_formula(block[start : start + LOAD_STEP].tolist())
            yield solver

    def literals(self, cube: Cube) -> Ints:
        variables = self.order[: len(cube)]
        return ints(np.where(np.frombuffer(cube, dtype=np.uint8), variables, -variables))


def _share(clauses: int) -> int:
    """How many models a solver finds before it gives work away: enough to pay for loading it."""
    return max(4000, clauses)


def _cubes_below(least: bytes, recent: bytes) -> Iterator[Cube]:
    """Disjoint cubes below the least model so far, and so with no model found yet, least first.

    They branch off no later than that model parts from a recent one. Later branches are likely too
    small to be worth a solver.
    """
    model = least.replace(b"\2", b"\1")
    for place, value in enumerate(model):
        if value != recent[place]:
            return
        if least[place] == 2:
            yield model[:place] + b"\0"


def _solve(solver: Any, conflicts: int) -> int:
    """Run for a number of conflicts. The result is negative once no model is left.

    This is `solve_limited` without the SIGINT handler that PySAT installs, which jumps out of the
    solver and leaves it to abort the process. Python's own handler runs when the slice ends.
    """
    import pysolvers

    solver.conf_budget(conflicts)
    return int(pysolvers.cadical195_solve_lim(solver.cadical, [], 0))
