"""A family as checkpoints and certificates name it."""

import hashlib
import inspect
import json
from contextlib import suppress
from typing import Any

import numpy as np

from satenum.deadline import Deadline
from satenum.engines.problem import Problem
from satenum.parameters import parameters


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


def model_digest(problem: Problem) -> str:
    """Of the constraints as they were stated, the group, and the source of any Python checks."""
    model, digest = problem.model(Deadline()), hashlib.sha256()
    stated: list[Any] = [
        *model._clauses,
        *problem.layout.symmetry.generators(),
        problem.layout.rigid,
    ]
    for record in *model._gates, *model._sums, model._graph or ():
        stated += record
    for array in (np.asarray(part, dtype="<i8") for part in stated):
        digest.update(repr(array.shape).encode() + array.tobytes())
    for check in model._checks:
        with suppress(OSError, TypeError):
            digest.update(inspect.getsource(check.test).encode())
    return digest.hexdigest()
