"""Constraints that are Python functions of an object."""

import inspect
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from satenum.model.constraints.base import (
    Constraint,
    Constraints,
    Enforcement,
    EngineInput,
    Images,
    Record,
    Renaming,
    Stating,
)
from satenum.model.constraints.check_values import ValueFunction, as_truths
from satenum.model.constraints.circuit import Assignment, Circuit
from satenum.model.constraints.clauses import blocking
from satenum.model.constraints.promises import PromiseTests
from satenum.model.expressions.expression import Operand
from satenum.model.given import given_array
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import FaultyCheck, InputError, NoAnswer, TooLarge
from satenum.support.parameters import shown
from satenum.support.user_lines import with_line

UNWRITABLE = "rigidity and Python checks cannot be written as clauses"
ANSWERS = "a check returns True, False or a list of literals"


class Check(Constraint):
    """A user's test of an object. If `monotone`, what fails also fails with more ones.

    The test names the literals of the `model` for which it was written. `rename` takes those to the
    literals of the model in hand.
    """

    enforcement = Enforcement.PYTHON
    rank = 6

    none_accepts = False
    """True only in a run that an earlier release began, when that was what None meant."""

    def __init__(
        self,
        test: Callable[..., Any],
        monotone: bool,
        model: "Constraints | None" = None,
        rename: Renaming = np.asarray,
    ) -> None:
        self.test = test
        self.monotone = monotone
        self.cells = rename(model.cells) if model else ints([])  # for each that the test knows
        self._model = model
        self._rename = rename

    def completed(self, model: Constraints, deadline: Deadline) -> "Check":
        """A check may be stated before the cells of a structure are known."""
        return Check(self.test, self.monotone, model)

    def literals_read(self) -> Ints:
        return self.cells

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        ones = self.ones_of(values.cells)
        answer = self._answer(ValueFunction(ones, values, as_truths))
        self.promises.note(ones, passed=answer is True)
        if isinstance(answer, np.ndarray):
            self.promises.note_clause(answer)
            return self._rename(answer)
        if answer:
            return None
        return -self.cells[ones > 0] if self.monotone else blocking(values.cells)

    def passes(self, ones: Batch, kind: Callable[..., Any] = as_truths) -> bool:
        """Whether it accepts a vector of its own model. Nothing else is tested."""
        assert self._model
        values = Assignment(self._model.circuit, ones)
        return self._answer(ValueFunction(ones, values, kind)) is True

    @cached_property
    def promises(self) -> PromiseTests:
        assert self._model
        return PromiseTests(self._model, self.passes, self._name, self.monotone)

    def _answer(self, value: ValueFunction) -> bool | Ints:
        """True, False or a clause."""
        try:
            answer = self.test(value)
        except InputError as error:
            fault = FaultyCheck(with_line(error))
            fault.has_line = error.has_line
            raise fault.with_traceback(error.__traceback__) from None
        except (SystemExit, StopIteration, GeneratorExit, OutOfTime) as stop:
            # Python, or satenum, would take these for the end of the program, a list or a turn.
            raise FaultyCheck(f"{self._name} raised {stop!r}") from stop
        is_numpy = isinstance(answer, np.ndarray | np.bool_)
        if type(answer) is bool or (is_numpy and answer.dtype == bool and not answer.ndim):
            return bool(answer)
        if answer is None:
            if self.none_accepts:
                return True
            raise NoAnswer(
                f"{self._name} returned None, as a function does that ends without `return`. "
                "Return True to accept an object, and False to reject it"
            )
        clause = self._as_clause(answer)
        if (value.truths(abs(clause)) == (clause > 0)).any():
            raise FaultyCheck(f"{self._name} returned a clause which the object does not fail")
        return clause

    def _as_clause(self, answer: Any) -> Ints:
        if isinstance(answer, int | np.integer):
            raise FaultyCheck(
                f"{self._name} returned the number {shown(int(answer))}, which could be a truth "
                "value or a literal; return bool(...) for the one, and a list for the other"
            )
        if isinstance(answer, str) or not isinstance(answer, Iterable | Operand):
            raise FaultyCheck(f"{ANSWERS}, but {self._name} returned {shown(answer)}")
        try:
            clause = given_array(answer).dimacs.ravel()
        except InputError as error:
            text = f"{ANSWERS}, but {self._name} returned {shown(answer)}: {error}"
            raise FaultyCheck(text) from None
        if not len(clause):
            raise FaultyCheck(
                f"{self._name} returned an empty list, which as a clause would reject every "
                "object; return True to accept this one, or False to reject it"
            )
        return clause

    def ones_of(self, vector: Batch) -> Batch:
        """A vector of the model in hand, as the test sees it."""
        return np.asarray(vector[abs(self.cells) - 1] ^ (self.cells < 0))

    def vector_of(self, ones: Batch) -> Batch:
        """The inverse of `ones_of`."""
        vector = np.empty_like(ones)
        vector[abs(self.cells) - 1] = ones ^ (self.cells < 0)
        return vector

    def blamed_ones(self, ones: Batch, circuit: Circuit) -> Batch | None:
        """Ask a monotone check about a partial object, with its undecided cells taken as false.

        The result is None if the check accepts. Otherwise it has true cells that no object may all
        have.
        """
        clause = self.objection(Assignment(circuit, self.vector_of(ones)), Deadline())
        if clause is None:
            return None
        in_clause = np.zeros(2 * circuit.variables + 1, dtype=np.uint8)  # by literal
        in_clause[clause], in_clause[len(ones) + 1] = 1, 0
        blamed: Batch = in_clause[-self.cells]
        return blamed if np.count_nonzero(blamed) == np.count_nonzero(in_clause) else ones

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        return self._name

    @property
    def _name(self) -> str:
        function = getattr(self.test, "func", self.test)  # of a functools.partial
        if not (code := getattr(function, "__code__", None)):
            return f"the check {type(function).__name__}"
        file = os.path.basename(code.co_filename)
        return f"the check {code.co_name} ({file} line {code.co_firstlineno})"

    def renamed(self, rename: Renaming) -> "Check":
        other = Check(self.test, self.monotone, self._model, lambda x: rename(self._rename(x)))
        other.none_accepts = self.none_accepts
        return other

    def is_preserved(self, images: Images) -> bool:
        return False

    def spell_out(self, builder: Stating) -> None:
        raise TooLarge(UNWRITABLE)

    def to_native(self, target: EngineInput) -> None:
        if self.monotone:
            target.monotone.append(self)

    to_sat = to_native

    def to_cpsat(self, target: EngineInput) -> None:
        """CP-SAT can call nothing, so its objects are checked afterwards."""

    def justifies(self, record: Record, model: Constraints) -> bool:
        """The clause must rule out just one vector, on which the check is then run again."""
        clause = record["clause"]
        if record["why"] != "check" or list(map(abs, clause)) != model.cells.tolist():
            return False
        values = Assignment(model.circuit, (ints(clause) < 0).astype(np.uint8))
        return self.objection(values, Deadline()) is not None

    def digest(self, with_source: bool) -> bytes:
        """The source of a lambda is its whole line, in which `monotone` once had another name."""
        with suppress(OSError, TypeError):
            source = inspect.getsource(self.test) if with_source else ""
            return re.sub(r"\bmonotone(?=\s*=)", "hereditary", source).encode()
        return b""
