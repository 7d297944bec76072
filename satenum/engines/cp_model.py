"""A model in CP-SAT's terms. Importing this module imports OR-Tools, which is slow."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from satenum.arrays import Ints
from satenum.deadline import Deadline
from satenum.engines.shape import spell_out_shape
from satenum.model import Model


def translate(model: Model, order: Ints, deadline: Deadline) -> cp_model.CpModel:
    spell_out_shape(model)
    result = cp_model.CpModel()
    proto = result.proto
    for _ in range(model._variables):
        deadline.check()
        proto.variables.add().domain.extend((0, 1))
    for block in model._clauses:
        for clause in np.where(block > 0, block - 1, block):  # CP-SAT negates i as -i - 1
            deadline.check()
            proto.constraints.add().bool_or.literals.extend(clause.tolist())
    for literals, low, high in model._sums:
        linear, negated = proto.constraints.add().linear, int((literals < 0).sum())
        linear.vars.extend((np.abs(literals) - 1).tolist())
        linear.coeffs.extend(np.sign(literals).tolist())
        linear.domain.extend((low - negated, high - negated))
    cells = [result.get_bool_var_from_proto_index(variable - 1) for variable in order.tolist()]
    result.add_decision_strategy(cells, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    return result


def enumerating_solver() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    options: Any = solver.parameters
    options.enumerate_all_solutions = True
    options.num_workers = 1  # several workers lose and repeat solutions, and still report OPTIMAL
    options.keep_all_feasible_solutions_in_presolve = True
    # These delay the first solution, by seconds on a large model, and gain nothing here. The rest
    # of inprocessing must stay: it merges the blocking clauses, which keeps memory flat.
    options.cp_model_presolve = False
    options.cp_model_probing_level = 0
    options.symmetry_level = 0
    options.inprocessing_probing_dtime = 0
    options.inprocessing_minimization_dtime = 0
    options.linearization_level = 0
    options.search_branching = cp_model.FIXED_SEARCH
    options.catch_sigint_signal = False
    return solver


def solve_all(
    solver: cp_model.CpSolver, model: cp_model.CpModel, cells: int, offer: Callable[[bytes], bool]
) -> None:
    """Offer every solution's cells until one is refused. Returning means that all were taken."""

    class Callback(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if not offer(bytes(map(self.SolutionBooleanValue, range(cells)))):
                self.stop_search()

    status = solver.solve(model, Callback())
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise RuntimeError(f"CP-SAT stopped before the list was complete: {status}")
