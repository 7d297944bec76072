"""Constraints that are Python functions of an object."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satenum.cells.literals import Literal, PlainLiteral, plain_literals
from satenum.constraints.circuit import Circuit
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

ANSWERS = "a check returns True, False, None or a list of literals"


class Check(NamedTuple):
    """A user's test of an object. If `hereditary`, what passes also passes with fewer ones."""

    test: Callable[[Callable[[Any], NDArray[np.bool_]]], Any]
    hereditary: bool = False

    def clause_against(
        self, cells: Batch, circuit: Circuit, complemented: bool = False
    ) -> Ints | None:
        """None if the object passes, and otherwise a clause that it fails.

        If `complemented`, the vector and the clause are, and the test reads the opposite cells.
        """

        def own(literals: Ints) -> Ints:
            return (
                np.where(abs(literals) > len(cells), literals, -literals)
                if complemented
                else literals
            )

        truth = np.concatenate([[False], cells > 0, [False]])  # by variable, to the false one

        def value(literals: Any) -> NDArray[np.bool_]:
            nonlocal truth
            given = own(plain_literals(literals, circuit.variables, "a cell or a gate, in a check"))
            if given.size and (variables := abs(given)).max() > len(cells) + 1:
                if circuit.undetermined[variables].any():
                    raise InputError("a check cannot read a free variable, or a gate of one")
                truth = truth if len(truth) > len(cells) + 2 else circuit.truth(cells)
            return np.asarray(truth[abs(given)] ^ (given < 0))

        answer = self.test(value)
        # A truth value may also be an array without axes, which is what `value(literal)` gives.
        if isinstance(answer, np.ndarray) and answer.dtype == bool and not answer.ndim:
            answer = bool(answer)
        if answer is None or isinstance(answer, bool | np.bool_):
            if answer is None or answer:
                return None
            return blocking(cells)[cells != complemented] if self.hereditary else blocking(cells)
        clause = _as_clause(answer, circuit.variables)
        if value(clause).any():
            raise InputError(f"a check returned {shown(answer)}, which the object does not fail")
        return own(clause)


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
        clause = plain_literals(answer, highest, "a cell or a gate").ravel()
    except InputError as error:
        raise InputError(f"{ANSWERS}, not {shown(answer)}: {error}") from None
    if not len(clause):
        warnings.warn(
            "a check returned an empty list, which rejects every object; to accept, return True",
            stacklevel=1,
        )
    return clause


def blocking(cells: Batch) -> Ints:
    """The clause that only this object fails."""
    return ints(np.arange(1, len(cells) + 1) * (1 - 2 * ints(cells)))
