"""What "auto" does for a model without a search of its own: it lets `dfs` and `sat` compete."""

import math
from contextlib import suppress

from satenum.constraints.builder import MAX_LITERALS
from satenum.constraints.constraints import Constraints
from satenum.engines.base import Engine, Part, announce
from satenum.engines.cubes import Cube, CubeWalker
from satenum.engines.race import Race
from satenum.problems.problem import Goal, Problem
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

SOLVER_TRIAL = 2.5  # seconds of search before the solver is loaded ...
EARLY_SOLVER_TRIAL = 0.15  # ... or with free variables or laws, from which `dfs` does not learn
LOADING_SECONDS = 2e-6  # ... and more for each literal of the model


class Auto(Engine):
    name = "auto"
    slice_seconds = 0.25

    def walker(self, problem: Problem, goal: Goal) -> Race:
        announce("auto starts with dfs")
        return _RaceWithSolver(problem, goal)


class _RaceWithSolver(Race):
    engine_name = "auto"

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        """The parts are those of `sat`, so they fit the ones that a first release has counted.

        Laws may be too large for `sat`, and their parts are those of `dfs`.
        """
        if part.parts == 1:
            return [Cube()]
        with suppress(TooLarge):
            if not self.problem.as_stated(deadline).laws:
                return self._walker("sat").pieces(part, deadline)
        return super().pieces(part, deadline)

    def _first_trials(self) -> dict[str, float]:
        model = self._search.model
        first = EARLY_SOLVER_TRIAL if model.free or model.laws else SOLVER_TRIAL
        return super()._first_trials() | {"sat": first + LOADING_SECONDS * _solver_size(model)}

    def _new_walker(self, name: str) -> CubeWalker:
        if name != "sat":
            return super()._new_walker(name)
        from satenum.engines.sat import SatWalker  # which a short run does without

        return SatWalker(self.problem, self.goal)

    def _may_stall(self, name: str) -> bool:
        return name != "sat" and bool(self._search.model.free)


def _solver_size(model: Constraints) -> int:
    """Roughly how many literals a solver would be given."""
    if not (laws := model.laws):
        return model.size
    sizes = laws.signature.sizes
    instances = sum(law.size * math.prod(sizes[v.set] for v in law.free) for law in laws.formulas)
    return min(model.size + instances * max(sizes, default=0) ** 2, MAX_LITERALS)


ENGINE = Auto()
