"""Strategies that find one object by chance. Each turn is a new attempt, with a seed of its own."""

import math
from abc import abstractmethod
from contextlib import closing
from functools import cached_property
from itertools import count, islice
from random import Random

import numpy as np

from satenum.engines.invariance.moves import random_elements
from satenum.engines.pieces import Goal, Part, Quota, Runner
from satenum.engines.problem import Problem
from satenum.engines.solvers.cadical import Cadical
from satenum.engines.strategy import Strategy
from satenum.groups.permutations import least_in_cycle
from satenum.groups.subgroups import Admitted
from satenum.methods import THERE_IS_NONE, Finder, Limits, TightModel
from satenum.model.constraints.base import Enforcement
from satenum.model.constraints.clauses import blocking
from satenum.model.constraints.translation import to_cnf
from satenum.support import tuning
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline

PROPAGATIONS_A_SECOND = 3_000_000
STEP_SECONDS = 0.002  # at least, with the test of a model
STEP = 100  # conflicts between looks at the clock
LOADING_SECONDS = 5e-7  # for a literal
SAMPLES = 300  # of the group's elements, for one subgroup


class Attempts(Strategy, Runner[int]):
    """A strategy whose piece is the seed of its next attempt.

    An attempt is measured in steps and not by the clock, so on one core a seed repeats a run.
    """

    engine = "auto"
    seed = 0  # of the first attempt, which the planner sets

    @abstractmethod
    def attempt(self, rng: Random, effort: float, deadline: Deadline) -> Batch | None:
        """A batch with one object, or with none if there is none. None if that is not known yet."""

    def runner(self, goal: Goal) -> Runner[int]:
        return self

    def pieces(self, part: Part, deadline: Deadline) -> list[int]:
        return [self.seed]

    def run(self, piece: int, quota: Quota, deadline: Deadline) -> tuple[Batch | None, list[int]]:
        next_seed = (rng := Random(piece)).getrandbits(64)
        found = self.attempt(rng, quota.seconds, deadline)
        return found, [next_seed] if found is None and self.uses_chance else []

    def next_effort(self, effort: float) -> float:
        return tuning.EFFORT_GROWTH * effort


class ByFinder(Attempts):
    name = "finder"

    def __init__(self, problem: Problem, finder: Finder) -> None:
        super().__init__(problem)
        self.uses_chance = finder.retry
        self._finder = finder

    def attempt(self, rng: Random, effort: float, deadline: Deadline) -> Batch | None:
        run, layout = Limits(deadline.left), self.problem.layout
        run.random, run.effort = rng, tuning.FINDERS_SHARE * effort
        found = self._finder.find(run)
        if found is THERE_IS_NONE:
            return as_batch([], layout.size)
        return None if found is None else as_batch([layout.cells_of(found)], layout.size)


class BySolver(Attempts):
    """CaDiCaL with its own heuristics and no test of symmetry."""

    uses_chance = True

    def __init__(self, problem: Problem, symmetric: bool, shared: list["_Solver"]) -> None:
        super().__init__(problem)
        self.name = "symmetric" if symmetric else "free"
        self._symmetric = symmetric
        self._shared = shared

    def attempt(self, rng: Random, effort: float, deadline: Deadline) -> Batch | None:
        if not self._shared:
            self._shared.append(_Solver(self.problem, deadline))
        return self._shared[0].solve(rng, effort, self._symmetric, deadline)

    def next_effort(self, effort: float) -> float:
        return effort * (tuning.SYMMETRIC_GROWTH if self._symmetric else tuning.EFFORT_GROWTH)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_shared": []}


def solver_attempts(problem: Problem) -> tuple[BySolver, BySolver]:
    """With a random symmetry prescribed, and without. They share their clauses."""
    shared: list[_Solver] = []
    return BySolver(problem, True, shared), BySolver(problem, False, shared)


class _Solver:
    """Each try has a new solver with random phases, and a budget of work."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self._problem = problem
        stated = problem.constraints(deadline, TightModel, for_worker=True)
        # Of the static constraints on symmetry, a labelled family's are part of its definition.
        self._model = (
            problem.selection.with_lex_leaders(stated, deadline) if problem.labelled else stated
        )
        self._blocks = to_cnf(self._model, deadline).blocks()
        self._tested = self._model.enforced(Enforcement.LAZY_OR_EAGER)
        self._loading = LOADING_SECONDS * sum(block.size for block in self._blocks)

    def solve(
        self, rng: Random, effort: float, symmetric: bool, deadline: Deadline
    ) -> Batch | None:
        cells, extra = self._model.cells, ints(np.zeros((0, 2)))
        if effort < self._loading:
            return None
        if symmetric:
            if (move := self._random_symmetry(rng, deadline)) is None:
                return None
            extra = Admitted([move], []).equalities(cells)
        with closing(Cadical()) as solver:
            solver.solver.configure({"seed": rng.getrandbits(30), "lucky": 0})
            solver.load([extra, *self._blocks], deadline)
            solver.solver.set_phases([rng.choice([c, -c]) for c in cells.tolist()])
            for steps in count():
                deadline.check()
                propagations = solver.solver.accum_stats()["propagations"]
                if steps * STEP_SECONDS + propagations / PROPAGATIONS_A_SECOND > effort:
                    break
                solver.conflicts = STEP
                if (answer := solver.slice()) < 0:
                    return None if symmetric else as_batch([], len(cells))
                if answer and len(found := self._accepted(solver, deadline)):
                    return found
        return None

    def _accepted(self, solver: Cadical, deadline: Deadline) -> Batch:
        """The solver's model, or nothing and a clause against it."""
        batch = np.isin(self._model.cells, list(solver.true_variables())).astype(np.uint8)[None]
        clause = self._model.objection(batch[0], self._tested, deadline)
        if clause is None and len(self._problem.selection.keep_rigid(batch, deadline)):
            return batch
        solver.load([(blocking(batch[0]) if clause is None else clause)[None]], deadline)
        return batch[:0]

    @cached_property
    def _generators(self) -> list[Ints]:
        return [] if self._problem.layout.rigid else [*self._problem.layout.symmetry.generators()]

    def _random_symmetry(self, rng: Random, deadline: Deadline) -> Ints | None:
        """A random element of the group that has prime order, or None if none was met.

        Elements that move many cells are preferred. They leave the solver few orbits to decide.
        """
        best: dict[int, dict[int, tuple[Ints, int]]] = {}  # by prime, and by the cells that move
        for element in islice(random_elements(self._generators, rng.getrandbits(32)), SAMPLES):
            deadline.check()
            least = least_in_cycle(element)
            lengths, cells = np.unique(np.bincount(least)[least], return_counts=True)
            order = math.lcm(*lengths.tolist())
            for prime in (p for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31) if order % p == 0):
                moved = sum(
                    int(n)
                    for n, k in zip(cells, lengths.tolist(), strict=True)
                    if order // prime % k
                )
                best.setdefault(prime, {})[moved] = element, order // prime
        options = sorted(
            ((moved, prime) for prime in best for moved in sorted(best[prime])[-2:]), reverse=True
        )
        if not options:
            return None
        moved, prime = options[int(len(options) * rng.random() ** 2)]
        element, exponent = best[prime][moved]
        result = ints(np.arange(len(element)))
        for digit in f"{exponent:b}":
            result = element[result[result]] if digit == "1" else result[result]
        return result
