"""What a model holds: the forms that every method of `Model` comes down to."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from satenum.arrays import Ints, ints
from satenum.errors import InputError
from satenum.parameters import shown


class Sum(NamedTuple):
    """The positive weights of the true literals add up to between `low` and `high`."""

    literals: Ints
    weights: NDArray[np.int64]
    low: int
    high: int


class Shape(NamedTuple):
    """What the true cells must do as undirected edges. Cell i joins `ends[i]`."""

    vertices: int
    ends: Ints
    connected: bool
    acyclic: bool


class Gates(NamedTuple):
    """Each result is the AND of its row of inputs. If `running`, it is instead the AND, over that
    row and all before it, of each row's OR."""

    results: Ints
    inputs: Ints
    running: bool = False

    def clauses(self, true: int) -> list[Ints]:
        results, inputs = self.results, self.inputs
        each = results.repeat(inputs.shape[1])
        if not self.running:
            return [np.column_stack([results, -inputs]), np.column_stack([-each, inputs.ravel()])]
        before = np.append(ints(true), results)[:-1]
        return [
            np.column_stack([-results, before]),
            np.column_stack([-results, inputs]),
            np.column_stack([each, -before.repeat(inputs.shape[1]), -inputs.ravel()]),
        ]


class Check(NamedTuple):
    """A user's test of a whole object."""

    test: Callable[[Callable[[ArrayLike], NDArray[np.bool_]]], Any]

    def clause_against(self, cells: NDArray[np.uint8]) -> Ints | None:
        """None if the object passes, and otherwise a clause that it fails."""
        truth = np.concatenate([[False], cells > 0, [False]])  # by variable, to the false one

        def value(literals: ArrayLike) -> NDArray[np.bool_]:
            given = np.asarray(literals) if np.size(literals) else ints(literals)
            if given.dtype.kind != "i" or not given.all() or (abs(given) >= len(truth)).any():
                raise InputError(f"a check works with literals of cells, not {shown(literals)}")
            return np.asarray(truth[abs(ints(given))].reshape(given.shape) ^ (given < 0))

        answer = self.test(value)
        if answer is None or isinstance(answer, bool | np.bool_):
            return None if answer is None or answer else blocking(cells)
        clause = np.ravel(answer if np.isscalar(answer) else list(answer))
        if value(clause).any():
            raise InputError(f"a check returned {shown(answer)}, which the object does not fail")
        return ints(clause)


def blocking(cells: NDArray[np.uint8]) -> Ints:
    """The clause that only this object fails."""
    return ints(np.arange(1, len(cells) + 1) * (1 - 2 * ints(cells)))
