"""Constraints that are Python functions of a whole object."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satenum.errors import InputError
from satenum.model.literals import Literal, PlainLiteral, plain_literals
from satenum.parameters import shown
from satenum.support.arrays import Batch, Ints, ints

ANSWERS = "a check returns True, False, None or a list of literals"


class Check(NamedTuple):
    """A user's test of a whole object."""

    test: Callable[[Callable[[Any], NDArray[np.bool_]]], Any]

    def clause_against(self, cells: Batch) -> Ints | None:
        """None if the object passes, and otherwise a clause that it fails."""
        truth = np.concatenate([[False], cells > 0, [False]])  # by variable, to the false one

        def value(literals: Any) -> NDArray[np.bool_]:
            given = plain_literals(literals, len(truth) - 1, "a cell's literal, in a check")
            return np.asarray(truth[abs(given)] ^ (given < 0))

        answer = self.test(value)
        if answer is None or isinstance(answer, bool | np.bool_):
            return None if answer is None or answer else blocking(cells)
        if isinstance(answer, np.ndarray) and answer.dtype == bool and not answer.ndim:
            return None if answer else blocking(cells)  # which is what `value(literal)` gives
        clause = _as_clause(answer, len(truth) - 1)
        if value(clause).any():
            raise InputError(f"a check returned {shown(answer)}, which the object does not fail")
        return clause


def _as_clause(answer: Any, highest: int) -> Ints:
    if isinstance(answer, int | np.integer) and not isinstance(answer, Literal | PlainLiteral):
        if answer >= 0:
            raise InputError(
                f"a check returned the number {shown(int(answer))}, which could be a truth value "
                "or a literal; return bool(...) for the one, and a list for the other"
            )
    elif isinstance(answer, str) or not isinstance(answer, Iterable | Literal | PlainLiteral):
        raise InputError(f"{ANSWERS}, not {shown(answer)}")
    try:
        clause = plain_literals(answer, highest, "a cell's literal").ravel()
    except InputError as error:
        raise InputError(f"{ANSWERS}, not {shown(answer)}: {error}") from None
    if not len(clause):
        warnings.warn(
            "a check returned an empty list, which rejects every object; to accept, return True",
            stacklevel=1,
        )
    return clause


def first_objection(checks: Sequence[Check], cells: Batch) -> Ints | None:
    """None if the object passes every check, and otherwise a clause that it fails."""
    for check in checks:
        if (clause := check.clause_against(cells)) is not None:
            return clause
    return None


def blocking(cells: Batch) -> Ints:
    """The clause that only this object fails."""
    return ints(np.arange(1, len(cells) + 1) * (1 - 2 * ints(cells)))
