"""A family as checkpoints and certificates name it."""

import json
from typing import Any

from satenum.deadline import Deadline
from satenum.engines.problem import Problem
from satenum.model.digest import constraints_digest
from satenum.parameters import parameters
from satenum.runs.fingerprint import Unidentifiable, fingerprint


def describe(family: Any) -> dict[str, Any]:
    """In JSON's types. What narrows a family is not described."""
    labelled = family.labelled
    while hasattr(family, "_wider"):
        family = family._wider
    values = {
        name: None if (value := getattr(family, name)) is None else kind.dump(value)
        for name, kind, *_ in parameters(type(family))
    }
    text = json.dumps(values | {"labelled": labelled}, default=repr)
    return {"family": type(family).__name__, "parameters": json.loads(text)}


def model_identity(problem: Problem, family: Any, deadline: Deadline) -> dict[str, Any]:
    """The digest of the constraints, and that of the Python checks if there are any."""
    model = problem.constraints(deadline)
    identity: dict[str, Any] = {"model": constraints_digest(model, with_source=True)}
    if tests := [check.test for check in model.checks]:
        modules = [type(family).__module__, *(getattr(t, "__module__", "") or "" for t in tests)]
        try:
            identity["checks"] = fingerprint(tests, modules)
        except Unidentifiable as error:
            identity["checks"] = error
    return identity
