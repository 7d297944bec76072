"""CaDiCaL with its own heuristics and no test of symmetry, for finding any one object."""

import math
from contextlib import closing
from functools import cached_property
from itertools import count, islice
from random import Random

import numpy as np

from satenum.constraints.checks import blocking
from satenum.invariance.images import random_elements
from satenum.problems.problem import Problem
from satenum.solvers.cadical import Cadical
from satenum.solvers.cnf import to_cnf
from satenum.solvers.lazy import Objections
from satenum.support.arrays import Batch, Ints, as_batch, ints
from satenum.support.deadline import Deadline

PROPAGATIONS_A_SECOND = 3_000_000
STEP_SECONDS = 0.002  # at least, with the test of a model
STEP = 100  # conflicts between looks at the clock
LOADING_SECONDS = 5e-7  # for a literal
SAMPLES = 300  # of the group's elements, for one subgroup


class FreeSolver:
    """Each try has a new solver with random phases, and a budget of work."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self._problem = problem
        stated = problem.as_stated(deadline)
        # Of the static constraints on symmetry, a labelled family's are part of its definition.
        self._model = problem.with_lex_leaders(stated, deadline) if problem.labelled else stated
        self._blocks = to_cnf(self._model, deadline).blocks
        self._objections = Objections(self._model, with_shape=True)
        self._loading = LOADING_SECONDS * sum(block.size for block in self._blocks)

    def solve(
        self, rng: Random, effort: float, symmetric: bool, deadline: Deadline
    ) -> Batch | None:
        """A batch with one object, or with none if there is none. None if that is not known yet."""
        cells, extra = self._model.cells, ints(np.zeros((0, 2)))
        if effort < self._loading:
            return None
        if symmetric:
            if (move := self._random_symmetry(rng, deadline)) is None:
                return None
            extra = np.column_stack([-cells, cells[move]])[move != cells - 1]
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
        objection = self._objections.first(batch[0], deadline)
        if not objection and len(self._problem.keep_wanted(batch, deadline)):
            return batch
        solver.load([(objection[1] if objection else blocking(batch[0]))[None]], deadline)
        return batch[:0]

    @cached_property
    def _generators(self) -> list[Ints]:
        return [] if self._problem.layout.rigid else [*self._problem.layout.symmetry.generators()]

    def _random_symmetry(self, rng: Random, deadline: Deadline) -> Ints | None:
        """An element of prime order. Those that fix few cells are likeliest to have an object."""
        best: dict[int, dict[int, tuple[Ints, int]]] = {}  # by prime, and by the cells that move
        for element in islice(random_elements(self._generators, rng.getrandbits(32)), SAMPLES):
            deadline.check()
            least, power = np.arange(len(element)), element
            for _ in range(len(element).bit_length()):
                least, power = np.minimum(least, least[power]), power[power]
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
