"""Words for a counterexample: the two vectors, and the constraint that one of them breaks."""

import inspect
import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from satenum.constraints.builder import Builder
from satenum.constraints.checks import Check
from satenum.constraints.constraints import Constraints
from satenum.invariance.finding import Finding, Status
from satenum.invariance.oracle import Oracle
from satenum.model.model import Model, writing_on
from satenum.solvers.lazy import Objections
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline

SHOWN_LITERALS = 8
NO, UNKNOWN, YES = -1, 0, 1  # so that AND is the least, OR the greatest and NOT the negative


def counterexample_text(
    finding: Finding, encode: Callable[[Model], None], read: Callable[[bytes], object]
) -> str:
    assert finding.counterexample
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
    """It notes the line of the family's source that stated each block of clauses and each sum."""

    def __init__(self) -> None:
        super().__init__(Deadline())
        self.clause_lines: list[str] = []
        self.sum_lines: list[str] = []

    def add(self, block: Ints) -> None:
        super().add(block)
        self.clause_lines += [_calling_line()] * (len(self.clauses) - len(self.clause_lines))

    def add_sum(
        self, literals: Ints, weights: ArrayLike, at_least: int | None, at_most: int | None
    ) -> None:
        super().add_sum(literals, weights, at_least, at_most)
        self.sum_lines += [_calling_line()] * (len(self.sums) - len(self.sum_lines))


def _calling_line() -> str:
    frame: Any = inspect.currentframe()
    while frame.f_globals.get("__name__", "").startswith(
        ("satenum.model.", "satenum.constraints.", __name__)
    ):
        frame = frame.f_back
    return f"{os.path.basename(frame.f_code.co_filename)} line {frame.f_lineno}"


def _broken_constraint(encode: Callable[[Model], None], cells: Batch) -> str:
    encode(writing_on(tracing := _Tracing()))
    model, never = tracing.freeze(), Deadline()
    truth, names = _truth_by_literal(model, cells), model.layout.names()
    for block, line in zip(model.clauses, tracing.clause_lines, strict=True):
        for clause in block[truth[block].max(axis=1, initial=NO) == NO]:
            return f"the clause {_listed(clause, names)}, from {line}"
    for (literals, weights, low, high), line in zip(model.sums, tracing.sum_lines, strict=True):
        least, most = weights[truth[literals] == YES].sum(), weights[truth[literals] != NO].sum()
        if most < low or least > high:
            bound = f"at least {low}" if most < low else f"at most {high}"
            return f"the bound of {bound} on the sum of {_listed(literals, names)}, from {line}"
    if fault := model.shape and model.shape.fault(cells):
        return f"the constraint that the graph is {fault}"
    # With free variables, the vector may not even be one that the checks are meant to see.
    objections = Objections(model)
    fits = not model.free or not objections.possible or Oracle(model, never).satisfies(cells, never)
    match fits and objections.first(cells, never):
        case Check(test), _:
            return f"the check {_function_text(test)}"
        case lazy, _:
            return f"the constraint that {lazy}"
    return "the constraints on the free variables, no values of which fit it"


def _truth_by_literal(model: Constraints, cells: Batch) -> NDArray[np.int8]:
    """A negative literal indexes it from the end. What depends on free variables is unknown."""
    truth = np.full(2 * model.variables + 1, UNKNOWN, dtype=np.int8)

    def assign(variables: Ints, values: Any) -> None:
        truth[variables], truth[-variables] = values, -values

    assign(np.append(model.cells, model.false), np.where(np.append(cells, 0), YES, NO))
    for results, inputs, running in model.gates:
        if running:
            assign(results, np.minimum.accumulate(truth[inputs].max(axis=1, initial=NO)))
        else:
            assign(results, truth[inputs].min(axis=1, initial=YES))
    return truth


def _listed(literals: Ints, names: list[str]) -> str:
    """Cells go by their names, and other variables as y with their numbers."""
    words = [
        "-" * (literal < 0) + (names[abs(literal) - 1] if abs(literal) <= len(names) else other)
        for literal in literals[:SHOWN_LITERALS].tolist()
        for other in [f"y{abs(literal)}"]
    ]
    return "[" + ", ".join(words + ["..."] * (len(literals) > SHOWN_LITERALS)) + "]"


def _function_text(function: Any) -> str:
    function = getattr(function, "func", function)  # of a functools.partial
    if code := getattr(function, "__code__", None):
        return (
            f"{code.co_name}, from {os.path.basename(code.co_filename)} line {code.co_firstlineno}"
        )
    return type(function).__name__
