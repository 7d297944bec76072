"""The low-level calls of PySAT, which are no part of its documented interface.

Its documented methods install a handler for Ctrl-C that jumps out of the solver. That leaves the
solver broken and the handler in place, so that the next Ctrl-C crashes the process. The low-level
calls install none when their last argument is 0, and Python's own handler runs once they return.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from satenum.support.errors import InputError

KNOWN_VERSION = "1.9.dev24"  # one with which these calls are known to work


def solve_within_budget(solver: Any, version: int, assumptions: Sequence[int]) -> int:
    """For CaDiCaL: positive for a model, negative if there is none, and 0 if the budget ran out."""
    solve = getattr(_checked(), f"cadical{version}_solve_lim")
    return int(solve(solver.cadical, list(assumptions), 0))


def latest_model(solver: Any, version: int) -> list[int]:
    """For CaDiCaL: a literal for each variable, up to the last that occurs in a clause."""
    return getattr(_checked(), f"cadical{version}_model")(solver.cadical) or []


def propagated(solver: Any, assumptions: list[int]) -> list[int] | None:
    """For MiniSat: literals that unit propagation makes true, or None if it finds a conflict."""
    survives, implied = _checked().minisat22_propagate(solver.minisat, assumptions, 0, 0)
    return (implied or []) if survives else None


@cache
def _checked() -> Any:
    """The module of these calls, once each has answered a tiny question rightly."""
    import pysat
    import pysolvers
    from pysat.solvers import Cadical195, Cadical300, Minisat22

    clauses = [[1, 2], [-1, 2]]
    try:
        with (
            Cadical195(bootstrap_with=clauses) as cadical,
            Cadical300(bootstrap_with=clauses) as newer,
            Minisat22(bootstrap_with=clauses) as minisat,
        ):
            answers = (
                pysolvers.cadical195_solve_lim(cadical.cadical, [-2], 0) < 0,
                pysolvers.cadical195_solve_lim(cadical.cadical, [-1], 0) > 0,
                pysolvers.cadical195_model(cadical.cadical) == [-1, 2],
                pysolvers.cadical300_solve_lim(newer.cadical, [-2], 0) < 0,
                pysolvers.cadical300_solve_lim(newer.cadical, [-1], 0) > 0,
                pysolvers.minisat22_propagate(minisat.minisat, [1], 0, 0)[0],
                not pysolvers.minisat22_propagate(minisat.minisat, [-2], 0, 0)[0],
            )
        fault = None if all(answers) else "they give a wrong answer"
    except Exception as error:
        fault = repr(error)
    if fault:
        raise InputError(
            f"the low-level calls of python-sat {pysat.__version__} are not as satenum expects "
            f"({fault}); install python-sat=={KNOWN_VERSION}, or use the engine 'cpsat'"
        )
    return pysolvers
