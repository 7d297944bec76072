"""A digest of constraints, by which a checkpoint knows its model."""

import hashlib
import inspect
from contextlib import suppress
from typing import Any

import numpy as np

from satenum.constraints.constraints import Constraints
from satenum.constraints.lazy import Kind


def constraints_digest(model: Constraints, with_source: bool = False) -> str:
    """Of the constraints as they were stated and the group, and perhaps the source of the checks.

    Checkpoints hold this value, so the way in which it is computed must not change.
    """
    digest, layout = hashlib.sha256(), model.layout
    stated: list[Any] = [*model.clauses, *layout.symmetry.generators(), layout.rigid]
    for record in *model.gates, *model.sums, (model.shape or ())[:4]:
        stated += record
    for array in (np.asarray(part, dtype="<i8") for part in stated):
        digest.update(repr(array.shape).encode() + array.tobytes())
    for kind, literals, about in model.lazy:
        inner = (
            constraints_digest(about) if kind is Kind.WITHOUT_WITNESS else np.ravel(about).tolist()
        )
        digest.update(repr((kind.name, literals.tolist(), inner)).encode())
    if model.laws:
        digest.update(repr((model.laws.signature, model.laws.formulas)).encode())
    for check in model.checks if with_source else ():
        with suppress(OSError, TypeError):
            digest.update(inspect.getsource(check.test).encode())
    return digest.hexdigest()
