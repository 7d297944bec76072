"""The usual solver script for designs: order rows and columns, then block one model at a time."""

from itertools import combinations, pairwise

from pysat.card import CardEnc
from pysat.formula import IDPool
from pysat.solvers import Cadical195


def double_lex_matrices(v: int, k: int, lam: int) -> list[list[list[int]]]:
    """Every incidence matrix with descending rows and columns. Most are isomorphic to others."""
    r = lam * (v - 1) // (k - 1)
    pool = IDPool()
    rows = [[pool.id() for _ in range(v * r // k)] for _ in range(v)]
    columns = [list(column) for column in zip(*rows, strict=True)]
    with Cadical195() as solver:

        def exactly(count: int, literals: list[int]) -> None:
            solver.append_formula(CardEnc.equals(literals, count, vpool=pool).clauses)

        for row in rows:
            exactly(r, row)
        for column in columns:
            exactly(k, column)
        for one, other in combinations(rows, 2):
            shared = [pool.id() for _ in one]
            for both, a, b in zip(shared, one, other, strict=True):
                solver.append_formula([[-both, a], [-both, b], [both, -a, -b]])
            exactly(lam, shared)
        for larger, smaller in [*pairwise(rows), *pairwise(columns)]:
            tied = pool.id()
            solver.add_clause([tied])
            for a, b in zip(larger, smaller, strict=True):
                still = pool.id()
                solver.append_formula([[-tied, a, -b], [-tied, a, still], [-tied, -b, still]])
                tied = still

        matrices = []
        while solver.solve():
            model = solver.get_model()
            matrices.append([[int(model[cell - 1] > 0) for cell in row] for row in rows])
            solver.add_clause([-cell for row in rows for cell in row if model[cell - 1] > 0])
    return matrices
