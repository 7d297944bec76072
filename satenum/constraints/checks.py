"""Constraints that are Python functions of an object."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from satenum.cells.given import plain_literals
from satenum.cells.literals import Compared, Literal
from satenum.constraints.base import Constraint, Enforcement, Record, Renaming
from satenum.constraints.circuit import YES, Assignment, Circuit
from satenum.constraints.clauses import blocking
from satenum.expressions.evaluation import evaluated
from satenum.expressions.expression import Expression, ExpressionArray
from satenum.support.arrays import ArrayLike, Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, TooLarge
from satenum.support.parameters import shown

if TYPE_CHECKING:
    from satenum.constraints.builder import Builder
    from satenum.constraints.constraints import Constraints
    from satenum.constraints.translation import Translation
    from satenum.invariance.structure import Images


ANSWERS = "a check returns True, False, None or a list of literals"
UNWRITABLE = "rigidity and Python checks cannot be written as clauses"


class Check(Constraint):
    """A user's test of an object. If `hereditary`, what passes also passes with fewer ones.

    The test names the literals of the model for which it was written. `rename` takes those to the
    literals of the model in hand.
    """

    enforcement = Enforcement.PYTHON
    rank = 6

    def __init__(
        self,
        test: Callable[..., Any],
        hereditary: bool,
        cells: ArrayLike = (),
        rename: Renaming = np.asarray,
    ) -> None:
        self.test = test
        self.hereditary = hereditary
        self.cells = ints(cells)  # the literal of each cell that the test knows
        self._rename = rename

    def completed(self, model: "Constraints", deadline: Deadline) -> "Check":
        """A check may be stated before the cells of a structure are known."""
        return Check(self.test, self.hereditary, model.cells)

    def literals_read(self) -> Ints:
        return self.cells

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        circuit, cells = values.circuit, values.cells
        on_cells = np.concatenate([[False], cells > 0, [False]])  # by variable, to the false one

        def value(literals: Any) -> NDArray[Any]:
            if isinstance(literals, Expression | ExpressionArray | Compared):
                return evaluated(literals, value)
            what = "a cell or a gate, in a check"
            given = self._rename(plain_literals(literals, lambda: circuit.variables, what))
            if not given.size or (variables := abs(given)).max() < len(on_cells):
                return np.asarray(on_cells[abs(given)] ^ (given < 0))
            if circuit.undetermined[variables].any():
                raise InputError("a check cannot read a free variable, or a gate of one")
            return np.asarray(values.truth[given] == YES)

        answer = self.test(value)
        # A truth value may also be an array without axes, which is what `value(literal)` gives.
        if isinstance(answer, np.ndarray) and answer.dtype == bool and not answer.ndim:
            answer = bool(answer)
        if answer is None or isinstance(answer, bool | np.bool_):
            if answer is None or answer:
                return None
            return -self.cells[self.ones_of(cells) > 0] if self.hereditary else blocking(cells)
        clause = _as_clause(answer, circuit.variables)
        if value(clause).any():
            raise InputError(f"a check returned {shown(answer)}, which the object does not fail")
        return self._rename(clause)

    def ones_of(self, vector: Batch) -> Batch:
        """A vector of the model in hand, as the test sees it."""
        return np.asarray(vector[abs(self.cells) - 1] ^ (self.cells < 0))

    def vector_of(self, ones: Batch) -> Batch:
        """The inverse of `ones_of`."""
        vector = np.empty_like(ones)
        vector[abs(self.cells) - 1] = ones ^ (self.cells < 0)
        return vector

    def blamed_ones(self, ones: Batch, circuit: Circuit) -> Batch | None:
        """Those of a partial object's ones that a hereditary check objects to, if it does."""
        clause = self.objection(Assignment(circuit, self.vector_of(ones)), Deadline())
        if clause is None:
            return None
        in_clause = np.zeros(2 * circuit.variables + 1, dtype=np.uint8)  # by literal
        in_clause[clause], in_clause[len(ones) + 1] = 1, 0
        blamed: Batch = in_clause[-self.cells]
        return blamed if np.count_nonzero(blamed) == np.count_nonzero(in_clause) else ones

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        function = getattr(self.test, "func", self.test)  # of a functools.partial
        if not (code := getattr(function, "__code__", None)):
            return f"the check {type(function).__name__}"
        file = os.path.basename(code.co_filename)
        return f"the check {code.co_name}, from {file} line {code.co_firstlineno}"

    def renamed(self, rename: Renaming) -> "Check":
        return Check(
            self.test, self.hereditary, rename(self.cells), lambda x: rename(self._rename(x))
        )

    def is_preserved(self, images: "Images") -> bool:
        return False

    def spell_out(self, builder: "Builder") -> None:
        raise TooLarge(UNWRITABLE)

    def to_native(self, target: "Translation") -> None:
        if self.hereditary:
            target.hereditary.append(self)

    to_sat = to_native

    def to_cpsat(self, target: "Translation") -> None:
        """CP-SAT can call nothing, so its objects are checked afterwards."""

    def justifies(self, record: Record, model: "Constraints") -> bool:
        """The clause must rule out just one vector, on which the check is then run again."""
        clause = record["clause"]
        if record["why"] != "check" or list(map(abs, clause)) != model.cells.tolist():
            return False
        values = Assignment(model.circuit, (ints(clause) < 0).astype(np.uint8))
        return self.objection(values, Deadline()) is not None

    def digest(self, with_source: bool) -> bytes:
        with suppress(OSError, TypeError):
            return inspect.getsource(self.test).encode() if with_source else b""
        return b""


def _as_clause(answer: Any, highest: int) -> Ints:
    if isinstance(answer, int | np.integer) and not isinstance(answer, Literal):
        if answer >= 0:
            raise InputError(
                f"a check returned the number {shown(int(answer))}, which could be a truth value "
                "or a literal; return bool(...) for the one, and a list for the other"
            )
    elif isinstance(answer, str) or not isinstance(answer, Iterable | Literal):
        raise InputError(f"{ANSWERS}, not {shown(answer)}")
    try:
        clause = plain_literals(answer, lambda: highest, "a cell or a gate").ravel()
    except InputError as error:
        raise InputError(f"{ANSWERS}, not {shown(answer)}: {error}") from None
    if not len(clause):
        warnings.warn(
            "a check returned an empty list, which rejects every object; to accept, return True",
            stacklevel=1,
        )
    return clause
