"""What ties a checkpoint to its run."""

from typing import Any

from satenum.methods import Search
from satenum.model.digest import constraints_digest
from satenum.runs.fingerprint import Unidentifiable, fingerprint
from satenum.runs.job import Job
from satenum.support.deadline import Deadline


def identity(job: Job, deadline: Deadline) -> dict[str, Any]:
    """A built-in family is known by its parameters, and any other by its model too.

    If the Python checks cannot be identified, their entry is the error that says why.
    """
    problem = job.problem
    engine = job.engine.stored_name(problem)
    found = problem.describe() | {"model": None, "engine": engine, "goal": job.goal}
    if problem.module.startswith("satenum.encodings."):
        return found
    model = problem.constraints(deadline)
    found["model"] = constraints_digest(model, with_source=True)
    functions = [check.test for check in model.checks]
    if job.engine.name == "dfs" and (search := problem.method(Search)):
        functions += [search.root, search.children, search.result]
    if functions:
        modules = [problem.module, *(getattr(f, "__module__", None) or "" for f in functions)]
        try:
            found["checks"] = fingerprint(functions, modules)
        except Unidentifiable as error:
            found["checks"] = error
    return found
