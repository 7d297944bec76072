"""A peer: CP-SAT on integer variables and its own all-different constraint, as a script uses it."""

import time

from ortools.sat.python import cp_model


class _Counter(cp_model.CpSolverSolutionCallback):
    count = 0

    def on_solution_callback(self):
        self.count += 1


def all_different_count(lines, n: int) -> tuple[int, float]:
    """`lines` takes n numbers from 0 to n - 1, and gives the lists that must be all different."""
    began, model, counter = time.process_time(), cp_model.CpModel(), _Counter()
    for line in lines([model.new_int_var(0, n - 1, "") for _ in range(n)]):
        model.add_all_different(line)
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.solve(model, counter)
    return counter.count, time.process_time() - began
