"""The function `value` that a Python check is given, and the arrays that it returns."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from satenum.model.constraints.circuit import YES, Assignment
from satenum.model.expressions import codes, nodes
from satenum.model.expressions.evaluation import evaluated
from satenum.model.expressions.expression import Literal
from satenum.model.given import NO_LITERAL, given_array
from satenum.support.arrays import Batch, NDArray
from satenum.support.errors import InputError

# On truth values these give the same as on the numbers 0 and 1, apart from `~`, which negates.
LOGICAL = {np.invert, np.bitwise_and, np.bitwise_or, np.bitwise_xor, np.multiply, np.absolute}
LOGICAL |= {np.logical_not, np.logical_and, np.logical_or, np.logical_xor, np.maximum, np.minimum}
LOGICAL |= {np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal}
# The functions that would add truth values up as "or" without going through a universal function.
ADDING = {np.dot, np.vdot, np.inner, np.tensordot, np.einsum, np.convolve, np.correlate, np.cross}
ADDING |= {np.diff, np.ediff1d, np.linalg.matrix_power, np.linalg.multi_dot}


class Truths(np.ndarray[Any, np.dtype[np.bool_]]):
    """Truth values that count as 0 and 1 in arithmetic, where NumPy has True + True == True.

    They are still NumPy's booleans, so `~` negates them and they serve as masks.
    """

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        # NumPy's own sum of one array counts the true entries.
        if ufunc is np.add and type(inputs[0]) is np.int64 and not (self.ndim or options):
            return inputs[0] + self.item()  # `sum` comes here for each entry.
        convert = _plain if ufunc in LOGICAL or method in ("reduce", "at") else _counted
        if options:
            options = {name: _plain(value) for name, value in options.items()}
        return _as_truths(getattr(ufunc, method)(*map(convert, inputs), **options))

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        given = _counted(args) if function in ADDING else _plain(args)
        return _as_truths(function(*given, **{name: _plain(v) for name, v in kwargs.items()}))

    def __getitem__(self, index: Any) -> Any:
        found = _get_item(self, index)
        return _TRUE if found is np.True_ else _FALSE if found is np.False_ else found

    def __iter__(self) -> Any:
        if self.ndim == 1 and self.dtype == bool:  # NumPy keeps the class in `argmax` and its like.
            return iter([_TRUE if entry else _FALSE for entry in self.tolist()])
        return super().__iter__()

    def dot(self, other: Any) -> Any:  # type: ignore[override]
        return np.dot(self, other)

    def astype(self, dtype: Any, *arguments: Any, **options: Any) -> Any:
        return _as_truths(self.view(np.ndarray).astype(dtype, *arguments, **options))

    def _gives_a_new_array(self, _: Any) -> Any:
        """A sum does not fit in place, so Python is to read `a += b` as `a = a + b`."""
        return NotImplemented

    __iadd__ = __isub__ = __imul__ = __imatmul__ = _gives_a_new_array


def _quickly(name: str) -> Any:
    """An operator that remembers its few results on 0, 1 and single truth values.

    A loop over single entries would otherwise spend most of its time in `__array_ufunc__`.
    """
    general, known = getattr(Truths, f"__{name}__"), dict[Any, Any]()

    def method(self: Any, other: Any) -> Any:
        is_single = (
            not other.ndim if type(other) is Truth else type(other) is int and 0 <= other < 2
        )
        if self.ndim or not is_single:
            return general(self, other)
        if (key := (bool(self), type(other), bool(other))) not in known:
            known[key] = general(self, other)
        return known[key]

    return method


class Truth(Truths):
    """A single one. There are only two, so none is changed in place."""

    __iand__ = __ior__ = __ixor__ = Truths._gives_a_new_array
    __and__, __or__, __xor__ = map(_quickly, ("and", "or", "xor"))
    __eq__, __ne__, __mul__ = map(_quickly, ("eq", "ne", "mul"))
    __add__, __radd__, __sub__ = map(_quickly, ("add", "radd", "sub"))

    def __hash__(self) -> int:  # type: ignore[override]
        return int(self)


_get_item = np.ndarray.__getitem__
_FALSE, _TRUE = (np.broadcast_to(value, ()).view(Truth) for value in (False, True))


def _plain(value: Any) -> Any:
    if isinstance(value, Truths):
        return value.view(np.ndarray)
    return type(value)(map(_plain, value)) if type(value) in (list, tuple) else value


def _counted(value: Any) -> Any:
    if isinstance(value, Truths):
        return value.view(np.ndarray).astype(np.int64 if value.dtype == bool else value.dtype)
    return type(value)(map(_counted, value)) if type(value) in (list, tuple) else value


def _as_truths(result: Any) -> Any:
    if type(result) is np.ndarray:
        return result.view(Truths) if result.dtype == bool else result
    return _TRUE if result is np.True_ else _FALSE if result is np.False_ else result


def as_truths(truths: NDArray[np.bool_]) -> Any:
    return truths.view(Truths) if truths.ndim else _TRUE if truths else _FALSE


class ValueFunction:
    """`ones` are the cells as the check knows them. `kind` makes what it is given of booleans."""

    def __init__(
        self, ones: Batch, values: Assignment, kind: Callable[[NDArray[np.bool_]], Any]
    ) -> None:
        self._values = values
        self._kind = kind
        # By variable. The first stands for the constants, and the last is the false one.
        self._of_cells = np.zeros(len(ones) + 2, dtype=bool)
        self._of_cells[1:-1] = ones

    def __call__(self, given: Any) -> Any:
        if type(given) is Literal:
            return self._kind(np.array(self._holds(given.dimacs)))
        array = given_array(given)
        entries = array._codes
        if array._is_packed() and not (entries & codes.MINUS).any():
            return self._kind(np.asarray(self.truths(entries >> 2) != (entries & codes.NOT)))
        trees = array._meaning().ravel().tolist()
        if any(map(nodes.is_minus, trees)):
            raise InputError("value(-a) could be a negation or a number; write ~a, or -value(a)")
        found = np.array([evaluated(tree, self._holds) for tree in trees]).reshape(array.shape)
        if all(map(nodes.is_formula, trees)):
            return self._kind(found.astype(bool))
        return found.astype(np.int64) if found.dtype == bool else found

    def truths(self, variables: Any) -> Any:
        try:
            return self._of_cells[variables]
        except IndexError:
            circuit = self._values.circuit
        if np.max(variables) > circuit.variables:
            raise InputError(NO_LITERAL)
        if circuit.undetermined[variables].any():
            raise InputError("a check cannot read a free variable, or a gate of one")
        return self._of_all[variables]

    def _holds(self, literal: int) -> bool:
        return bool(self.truths(abs(literal))) != (literal < 0)

    @cached_property
    def _of_all(self) -> NDArray[np.bool_]:
        gates = self._values.truth[len(self._of_cells) : self._values.circuit.variables + 1]
        return np.append(self._of_cells, gates == YES)
