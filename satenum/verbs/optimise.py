"""The best object of a family, on CP-SAT.

Connectivity, Python checks and large numbers of clauses are left out of the model, and added when
an optimum breaks them. Each round's optimum is therefore a bound, and the first that breaks nothing
is proven.
"""

import dataclasses
import math
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic

import numpy as np

from satenum.engines.checking import Checker
from satenum.errors import Incomplete, InputError
from satenum.geometry.coordinates import exact_number
from satenum.graphs.graph import Forest
from satenum.methods import TightModel, Weights
from satenum.model.builder import Builder
from satenum.model.checks import blocking
from satenum.model.layout import EdgeLayout, Layout
from satenum.parameters import shown
from satenum.problem import Problem
from satenum.runs.job import Job
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.solution import S
from satenum.solvers.cp_thread import SolverThread
from satenum.solvers.shape import with_shape_spelled_out
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline, OutOfTime

DIGITS = 9  # of the largest weight, where they must be rounded
EAGER_CLAUSES = 5000


@dataclasses.dataclass(frozen=True)
class Optimum(Generic[S]):
    """`value` is an int if the weights are. It is not `proven` if the time limit came first."""

    solution: S
    value: int | float
    proven: bool


def optimise(problem: Problem, given: Any, sign: int, options: Options) -> Optimum[Any] | None:
    weights = _weights(
        _named_weights(problem, given) if isinstance(given, str) else given, problem.layout
    )
    whole = not isinstance(given, str) and all(isinstance(weight, int) for weight in weights)
    costs = sign * np.array(
        weights if whole and sum(abs(int(w)) for w in weights) < 1 << 53 else _rounded(weights),
        dtype=np.int64,
    )
    if not problem.labelled and any(
        (costs[m] != costs).any() for m in problem.layout.symmetry.generators()
    ):
        raise InputError("the group does not preserve these weights; use the labelled family")
    encode = (problem.method(TightModel) or problem).encode
    search = _Rounds(dataclasses.replace(problem, encode=encode), costs)
    thread, proven = SolverThread(search.run), bool(problem.reason)
    with Run(options) as run:
        try:
            if not proven:
                problem = problem.admitted(run)
                search.start_from_any(problem, min(options.seconds / 10, 0.5))
                thread.start()
            while not proven:
                proven = thread.poll(run)
        except OutOfTime:
            if search.best is None:
                raise
        finally:
            thread.stop()
    if (best := search.best) is None:
        return None
    if not problem.labelled:
        best = best[problem.layout.symmetry.climb(best, Deadline())]
    value = sum(weight for weight, chosen in zip(weights, best, strict=True) if chosen)
    rounded = float(Decimal(value.numerator) / value.denominator)
    return Optimum(problem.solution(best.tobytes()), int(value) if whole else rounded, proven)


def _named_weights(problem: Problem, name: str) -> Any:
    for method in problem.methods:
        if isinstance(method, Weights) and method.name == name and not method.obstacle:
            return method.values()
    raise InputError(f"this family has no weights called {name!r}")


def _weights(given: Any, layout: Layout) -> list[int | Fraction]:
    """One for each cell, from a function or mapping of their indices, a matrix, or a flat list."""
    indices = list(layout.indices())
    if callable(given):
        given = [given(*index) for index in indices]
    elif isinstance(given, Mapping):
        listed: list[Any] = [0] * layout.size
        places = {index: place for place, index in enumerate(indices)}
        for index, weight in given.items():
            if not isinstance(layout, EdgeLayout) and index not in places:
                raise InputError(f"the weights name {shown(index)}, which is no cell")
            listed[layout.place(index) if isinstance(layout, EdgeLayout) else places[index]] = (
                weight
            )
        given = listed
    array = np.asarray(given, dtype=object)
    if isinstance(layout, EdgeLayout) and array.shape == (len(layout.labels),) * 2:
        array = array[layout.ends[:, 0], layout.ends[:, 1]]
    if array.shape not in ((layout.size,), getattr(layout, "shape", None)):
        raise InputError(f"expected a weight for each of {layout.size} cells, not {shown(given)}")
    return [exact_number(int(w) if isinstance(w, bool | np.bool_) else w) for w in array.flat]


def _rounded(weights: list[int | Fraction]) -> list[int]:
    largest = Fraction(max([0, *weights, *(-w for w in weights)]) or 1)
    exponent = math.floor(math.log10(largest.numerator) - math.log10(largest.denominator))
    return [round(weight * Fraction(10) ** (DIGITS - 1 - exponent)) for weight in weights]


class _Rounds:
    def __init__(self, problem: Problem, costs: Any) -> None:
        self.problem = problem
        self.costs = costs
        self.best: Batch | None = None
        self._cuts: list[Ints] = []
        self._lazy: list[Ints] = []

    def start_from_any(self, problem: Problem, seconds: float) -> None:
        """So that a time limit has something to show."""
        with suppress(Incomplete), Run(Options(seconds)) as run:
            for batch in run.results(Job.chosen("auto", problem, "list")):
                self.best = batch[0]
                return

    def run(self, thread: SolverThread) -> None:
        from satenum.solvers import cp_model

        self._deadline = wanted = thread.wanted
        stated = self.problem.as_stated(wanted)
        self._checker, self._shape = Checker(self.problem, stated, with_lazy=True), stated.shape
        builder = Builder.extending(self.problem.with_lex_leaders(stated, wanted), wanted)
        self._set_aside_clauses(builder)
        self._choose_parents(builder)
        translated = cp_model.translate(with_shape_spelled_out(builder.freeze(), wanted), wanted)
        translated.proto.objective.vars.extend(range(len(self.costs)))
        translated.proto.objective.coeffs.extend(self.costs.tolist())
        thread.solver = cp_model.optimising_solver()
        while True:
            wanted.check()
            self._cuts, self._settled = [], True
            if not cp_model.solve(thread.solver, translated, len(self.costs), self._offer):
                wanted.check()
                raise RuntimeError("CP-SAT stopped before it had an optimum")
            if self._settled:
                return
            cp_model.add_clauses(translated, self._cuts, wanted)

    def _set_aside_clauses(self, builder: Builder) -> None:
        """If the clauses on cells are many, each is added only once an optimum breaks it."""
        on_cells: list[Ints] = []
        others: list[Ints] = []
        for block in builder.clauses:
            (on_cells if block.size and abs(block).max() < builder.false else others).append(block)
        if sum(map(len, on_cells)) > EAGER_CLAUSES:
            self._lazy, builder.clauses = on_cells, others

    def _choose_parents(self, builder: Builder) -> None:
        """Each vertex but the first has one edge into it: far tighter than cuts alone."""
        graph = self._shape
        if not graph or not graph.connected:
            return
        builder.shape, self._ends = None, graph.ends[graph.counted]
        self._arcs = arcs = builder.add_free(self._ends.size).reshape(-1, 2)  # into either end
        for edge, pair in zip(builder.cells[graph.counted], arcs, strict=True):
            builder.add_sum(ints([edge, *pair]), [1, -1, -1], 0, 0 if graph.acyclic else 1)
        builder.add(-arcs[self._ends[:, 0] == self._ends[:, 1]].reshape(-1, 1))
        for vertex in range(graph.vertices):
            builder.add_sum(arcs[self._ends == vertex], 1, min(vertex, 1), min(vertex, 1))

    def _offer(self, found: bytes) -> bool:
        (cells,) = batch = as_batch([found], len(found))
        cuts = [
            block[~((cells[abs(block) - 1] > 0) ^ (block < 0)).any(axis=1)] for block in self._lazy
        ]
        cuts = [*filter(len, cuts), *self._connecting(cells)]
        if not cuts:
            kept, clauses = self._checker.apply(batch, self._deadline)
            wanted = len(self.problem.keep_wanted(kept, self._deadline))
            cuts = [] if wanted else [clause[None] for clause in clauses or [blocking(cells)]]
        if not cuts and (self.best is None or self.costs @ cells <= self.costs @ self.best):
            self.best = cells
        self._cuts += cuts
        self._settled = not cuts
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
