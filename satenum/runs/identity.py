"""What ties a checkpoint to its run."""

from typing import Any

from satenum.constraints.checks import Check
from satenum.engines.base import Way
from satenum.runs.fingerprint import Unidentifiable, fingerprint
from satenum.support.deadline import Deadline


def identity(way: Way, named: dict[str, str], deadline: Deadline) -> dict[str, Any]:
    """A built-in family is known by its parameters, and any other by its model too.

    If the Python checks cannot be identified, their entry is the error that says why.
    """
    problem = way.problem
    found = problem.describe() | {"model": None} | named
    if problem.module.startswith("satenum.encodings."):
        return found
    stated = problem.constraints(deadline, for_worker=True)  # whose checks have not run yet
    found["model"] = problem.selection.with_lex_leaders(stated, deadline).digest(with_source=True)
    functions = [*(check.test for check in stated.of_kind(Check)), *way.own_code()]
    if functions:
        modules = [problem.module, *(getattr(f, "__module__", None) or "" for f in functions)]
        try:
            found["checks"] = fingerprint(functions, modules)
        except Unidentifiable as error:
            found["checks"] = error
    return found
