"""Words for a finding: a counterexample with the constraint that it breaks, or one in doubt."""

from collections.abc import Callable

import numpy as np

from satenum.engines.invariance.finding import Finding, Status
from satenum.engines.invariance.oracle import Oracle
from satenum.model.constraints.base import Constraint, Enforcement, literals_text
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import Assignment
from satenum.model.model import Model, writing_on
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline
from satenum.support.user_lines import calling_line


def evidence(
    finding: Finding, encode: Callable[[Model], None], read: Callable[[bytes], object]
) -> str:
    if not finding.counterexample:
        return "" if finding.suspect is None else f"in doubt: {_suspect(encode, finding.suspect)}"
    good, bad = finding.counterexample
    if finding.status is Status.ALLOWS_CYCLE:
        return f"counterexample: this object has a cycle\n  {read(good.tobytes())}"
    image = "canonical form" if finding.status is Status.LOSES_CLASS else "image under the group"
    return (
        f"counterexample: this object obeys the constraints\n  {read(good.tobytes())}\n"
        f"but its {image} does not\n  {_text_of_non_object(read, bad)}\n"
        f"since it breaks {_broken_constraint(encode, bad)}"
    )


def _text_of_non_object(read: Callable[[bytes], object], cells: Batch) -> str:
    """A family's own way to print an object may fail on a vector that is none."""
    try:
        return str(read(cells.tobytes()))
    except Exception:
        return "".join(map(str, cells))


class _Tracing(Builder):
    """It notes the line of the family's source that stated each condition."""

    def __init__(self) -> None:
        super().__init__(Deadline())
        self.lines: dict[Constraint, str] = {}

    def require(self, condition: Constraint, replacing: Constraint | None = None) -> None:
        super().require(condition, replacing)
        self.lines[condition] = calling_line()


def _suspect(encode: Callable[[Model], None], literals: Ints) -> str:
    """The first constraint that reads just these variables, or has a clause that does."""
    encode(writing_on(tracing := _Tracing()))
    model, wanted = tracing.freeze(), set(abs(literals).tolist())
    text = literals_text(literals, model.layout.names())
    for condition, line in tracing.lines.items():
        rows = getattr(condition, "block", None)
        for row in rows if isinstance(rows, np.ndarray) else [condition.literals_read()]:
            if set(abs(row).tolist()) == wanted:
                claim = getattr(condition, "claim", None)
                return f"the constraint {f'that {claim}' if claim else f'on {text}'}, from {line}"
    return f"the constraint on {text}"


def _broken_constraint(encode: Callable[[Model], None], cells: Batch) -> str:
    encode(writing_on(tracing := _Tracing()))
    model, never = tracing.freeze(), Deadline()
    values, tested = Assignment(model.circuit, cells), model.enforced(Enforcement.LAZY)
    others = sorted((c for c in model.conditions if c not in tested), key=lambda c: c.rank)
    # With free variables, the vector may not even be one that the checks are meant to see.
    if model.free and tested and not Oracle(model, never).satisfies(cells, never):
        tested = []
    for condition in *others, *tested:
        if condition.objection(values, never) is not None:
            line = tracing.lines.get(condition, "the model")
            return condition.explanation(values, model.layout.names(), line)
    return "the constraints on the free variables, no values of which fit it"
