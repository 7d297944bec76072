"""Optimising on CP-SAT, in rounds.

Connectivity, Python checks and large numbers of clauses are left out of the model, and added when
an optimum breaks them. Each round's optimum is therefore a bound, and the first that breaks nothing
is proven. If it is known how dear the objects with each cell must be, the rounds start with the
most promising cells alone, and take more until the others cannot matter.
"""

import math
from typing import Any

import numpy as np

from satenum.engines.checking import Checker
from satenum.engines.optimise.incumbent import Improvement, Incumbent
from satenum.engines.optimise.networks import network_of
from satenum.engines.problem import Problem
from satenum.engines.solvers.cp_thread import SolverThread
from satenum.groups.graphs.graph import Forest
from satenum.methods import TightModel
from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.clauses import Clauses, blocking
from satenum.model.constraints.connectivity import Connectivity
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline

EAGER_CLAUSES = 5000
FIRST_CELLS = 3  # for each vertex


class CpSatRounds(Improvement):
    name = "cpsat rounds"

    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None:
        stated = self.problem.constraints(deadline, TightModel)
        thread = SolverThread(_Rounds(self.problem, stated, incumbent).run)
        try:
            thread.start()
            while not thread.poll(deadline):
                incumbent.report(incumbent)
        finally:
            thread.stop()


class _Rounds:
    def __init__(self, problem: Problem, stated: Constraints, incumbent: Incumbent) -> None:
        self._problem, self._stated, self._incumbent = problem, stated, incumbent
        self._network, self._floors = network_of(stated), incumbent.floors
        self._shape = next(iter(stated.of_kind(Connectivity)), None)
        self._cuts: list[Ints] = []
        self._lazy: list[Ints] = []

    def run(self, thread: SolverThread) -> None:
        self._deadline = thread.wanted
        self._checker = Checker(self._problem, self._stated, Enforcement.LAZY)
        self._model = self._problem.selection.with_lex_leaders(self._stated, self._deadline)
        count = FIRST_CELLS * len(self._network.most) if self._network else 0
        while not self._incumbent.proven:
            allowed, self._ceiling = np.ones(self._model.layout.size, dtype=bool), math.inf
            if (floors := self._floors) is not None:
                allowed = floors <= min(np.sort(floors)[:count][-1], self._incumbent.cost)
                self._ceiling = math.inf if allowed.all() else int(floors[~allowed].min())
            self._solve(allowed, thread)
            count *= 3

    def _solve(self, allowed: Any, thread: SolverThread) -> None:
        """An object with a cell that is not allowed costs at least `_ceiling`."""
        from satenum.engines.solvers import cp_model

        incumbent, deadline = self._incumbent, self._deadline
        builder = Builder(deadline, start=self._model)
        self._set_aside_clauses(builder)
        builder.add(-builder.cells[~allowed, None])
        circuit = self._orient(builder, allowed)
        translated = cp_model.translate(builder.freeze(), deadline)
        cp_model.add_circuit(translated, circuit)
        translated.proto.objective.vars.extend(np.flatnonzero(allowed).tolist())
        translated.proto.objective.coeffs.extend(incumbent.costs[allowed].tolist())
        thread.solver = solver = cp_model.optimising_solver(has_circuit=bool(len(circuit)))
        solver.best_bound_callback = self._note_bound
        while not incumbent.proven:
            deadline.check()
            cp_model.cap_objective(translated, incumbent.cost - 1)
            self._cuts, self._last = [], incumbent.cost
            if not cp_model.solve(solver, translated, len(allowed), self._offer):
                deadline.check()
                raise RuntimeError("CP-SAT stopped before it had an optimum")
            incumbent.raise_bound(min(self._last, self._ceiling))
            if self._last >= incumbent.cost:
                return
            cp_model.add_clauses(translated, self._cuts, deadline)

    def _note_bound(self, bound: float) -> None:
        """It is a float, and holds only for objects that are better than the best."""
        safe = math.floor(bound - abs(bound) * 1e-12) if math.isfinite(bound) else -math.inf
        self._incumbent.raise_bound(min(safe, self._ceiling, self._incumbent.cost - 1))

    def _set_aside_clauses(self, builder: Builder) -> None:
        """If the clauses on cells are many, each is added only once an optimum breaks it."""
        clauses = self._model.of_kind(Clauses)
        on_cells = [c for c in clauses if c.block.size and abs(c.block).max() < builder.false]
        if sum(len(each.block) for each in on_cells) > EAGER_CLAUSES:
            self._lazy, aside = [each.block for each in on_cells], set(on_cells)
            builder.conditions = [each for each in builder.conditions if each not in aside]

    def _orient(self, builder: Builder, allowed: Any) -> Ints:
        """Each vertex but the first has one edge into it, which is far tighter than cuts alone.

        For a tour or a path it returns the arcs of a circuit instead: tail, head and literal.
        """
        graph, network = self._shape, self._network
        if not graph or not graph.connected:
            return ints([])
        kept = graph.counted[allowed[graph.counted]]
        builder.conditions.remove(graph)
        self._ends = graph.ends[kept]
        self._arcs = arcs = builder.add_free(self._ends.size).reshape(-1, 2)  # into either end
        for edge, pair in zip(builder.cells[kept], arcs, strict=True):
            builder.add_sum(
                ints([edge, *pair]), [1, -1, -1], 0, 0 if graph.acyclic or network else 1
            )
        if network and (network.is_tour or network.is_path):
            n, circuit = (
                graph.vertices,
                [self._ends[:, ::-1].ravel(), self._ends.ravel(), arcs.ravel()],
            )
            if not np.isin(range(n), self._ends).all():
                builder.add(ints([[]]))
            if network.is_tour:
                return ints(np.transpose(circuit))
            spokes = np.column_stack([np.arange(n), np.full(n, n)])  # to and from one more vertex
            closing = [spokes.ravel(), spokes[:, ::-1].ravel(), builder.add_free(2 * n)]
            return ints(np.hstack([circuit, closing]).T)
        builder.add(-arcs[self._ends[:, 0] == self._ends[:, 1]].reshape(-1, 1))
        for vertex in range(graph.vertices):
            builder.add_sum(arcs[self._ends == vertex], 1, min(vertex, 1), min(vertex, 1))
        return ints([])

    def _offer(self, found: bytes) -> bool:
        (cells,) = batch = as_batch([found], len(found))
        cuts = [
            block[~((cells[abs(block) - 1] > 0) ^ (block < 0)).any(axis=1)] for block in self._lazy
        ]
        cuts = [*filter(len, cuts), *self._connecting(cells)]
        if not cuts:
            kept, clauses = self._checker.apply(batch, self._deadline)
            wanted = len(self._problem.selection.keep_rigid(kept, self._deadline))
            cuts = [] if wanted else [clause[None] for clause in clauses or [blocking(cells)]]
        if not cuts:
            self._incumbent.offer(cells)
        self._cuts += cuts
        self._last = int(self._incumbent.costs @ cells)
        return True

    def _connecting(self, cells: Batch) -> list[Ints]:
        """An arc must enter each component without the first vertex, and the cycles within it."""
        if not (graph := self._shape) or not graph.connected:
            return []
        edges, forest = graph.ends[cells > 0], Forest(graph.vertices)
        for a, b in edges.tolist():
            forest.join(a, b)
        component, core = forest.components(), np.ones(graph.vertices, dtype=bool)
        while (
            leaves := core
            & (np.bincount(edges[core[edges].all(axis=1)].ravel(), minlength=len(core)) < 2)
        ).any():
            core &= ~leaves
        sides = [
            side
            for c in range(1, component.max() + 1)
            for side in (component == c, core & (component == c))
        ]
        inside = (side[self._ends] for side in sides if side.any())
        return [ints(self._arcs[ends & ~ends[:, ::-1]])[None] for ends in inside]
