"""A model in CP-SAT's terms. Importing this module imports OR-Tools, which is slow."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from satenum.model.constraints.base import Constraints
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline


def translate(model: Constraints, deadline: Deadline) -> cp_model.CpModel:
    """All but the lazy conditions and the Python checks. Variable i becomes number i - 1."""
    given, result = Translation(model, "to_cpsat", deadline), cp_model.CpModel()
    proto = result.proto
    for _ in range(given.variables):
        deadline.check()
        proto.variables.add().domain.extend((0, 1))
    add_clauses(result, given.blocks(), deadline)
    for total in *given.sums, *given.definitions:
        literals, weights = total.literals, total.weights
        linear, negated = proto.constraints.add().linear, int(weights[literals < 0].sum())
        linear.vars.extend((np.abs(literals) - 1).tolist())
        linear.coeffs.extend((np.sign(literals) * weights).tolist())
        linear.domain.extend((total.low - negated, total.high - negated))
    return result


def add_clauses(result: cp_model.CpModel, blocks: Iterable[Ints], deadline: Deadline) -> None:
    constraints = result.proto.constraints
    for block in blocks:
        for clause in np.where(block > 0, block - 1, block):  # CP-SAT negates i as -i - 1
            deadline.check()
            constraints.add().bool_or.literals.extend(clause.tolist())


def add_circuit(result: cp_model.CpModel, arcs: Ints) -> None:
    """The true arcs form one cycle through all vertices. Each is its tail, head and variable."""
    if len(arcs):
        circuit = result.proto.constraints.add().circuit
        circuit.tails.extend(arcs[:, 0].tolist())
        circuit.heads.extend(arcs[:, 1].tolist())
        circuit.literals.extend((arcs[:, 2] - 1).tolist())


def cap_objective(result: cp_model.CpModel, most: float) -> None:
    result.proto.objective.domain.clear()
    result.proto.objective.domain.extend([-(1 << 62), int(min(most, 1 << 62))])


def for_enumeration(constraints: Constraints, order: Ints, deadline: Deadline) -> cp_model.CpModel:
    result = translate(constraints, deadline)
    cells = [result.get_bool_var_from_proto_index(variable - 1) for variable in order.tolist()]
    result.add_decision_strategy(cells, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    return result


def parsed(text: str) -> cp_model.CpModel:
    result = cp_model.CpModel()
    if not result.proto.parse_text_format(text):
        raise RuntimeError("CP-SAT cannot read the model")
    return result


def enumerating_solver(conflicts: int | None, seconds: float | None) -> cp_model.CpSolver:
    """It gives up after so many conflicts or seconds, where those are given."""
    solver = cp_model.CpSolver()
    options: Any = solver.parameters
    if conflicts is not None:
        options.max_number_of_conflicts = conflicts
    if seconds is not None:
        options.max_time_in_seconds = seconds
    options.enumerate_all_solutions = True
    options.num_workers = 1  # several workers lose and repeat solutions, and still report OPTIMAL
    options.keep_all_feasible_solutions_in_presolve = True
    # The questions are many and small, so these would cost more than they gain.
    options.cp_model_presolve = False
    options.cp_model_probing_level = 0
    options.symmetry_level = 0
    options.use_sat_inprocessing = False
    options.linearization_level = 0
    options.search_branching = cp_model.FIXED_SEARCH
    options.catch_sigint_signal = False
    return solver


def optimising_solver(has_circuit: bool) -> cp_model.CpSolver:
    """The whole linear relaxation at once, which is what proves geometric optima."""
    solver = cp_model.CpSolver()
    options: Any = solver.parameters
    options.num_workers = 1
    options.linearization_level = 2
    options.add_lp_constraints_lazily = has_circuit
    options.root_lp_iterations = 1_000_000
    options.cp_model_probing_level = 0
    options.absolute_gap_limit = 0
    options.catch_sigint_signal = False
    return solver


class _Callback(cp_model.CpSolverSolutionCallback):
    def __init__(self, cells: int, offer: Callable[[bytes], bool]) -> None:
        super().__init__()
        self._cells = range(cells)
        self._offer = offer
        self.refused = False

    def on_solution_callback(self) -> None:
        if not self._offer(bytes(map(self.SolutionBooleanValue, self._cells))):
            self.refused = True
            self.stop_search()


def solve(
    solver: cp_model.CpSolver, model: cp_model.CpModel, cells: int, offer: Callable[[bytes], bool]
) -> bool:
    """Offer each solution's cells until one is refused. Returns whether the search ended."""
    status = solver.solve(model, callback := _Callback(cells, offer))
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refuses the model: {model.validate()}")
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE) and not callback.refused
