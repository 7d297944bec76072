"""Literals as a family sees them: signed integers that do not turn into others by accident.

On plain integers `~x`, `x | y`, `x + y` and `1 - x` each give the number of some unrelated literal,
and `True` is the first cell. Here `~x` is the negation, and the others are refused with the right
spelling. Arithmetic with plain numbers, such as `x - 1` for the index of a cell, works as usual.
"""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, Self

import numpy as np

from satenum.support.arrays import Ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

# What to write in place of each operation on two literals.
SPELLINGS = {
    "add": "to bound how many are true, pass a list to model.exactly, at_least or at_most",
    "multiply": "write model.both(a, b)",
    "bitwise_and": "write model.both(a, b)",
    "bitwise_or": "write model.clause([a, b]), or model.any_of([[a, b]]) for a new literal",
    "bitwise_xor": "write model.exactly(1, [a, b])",
}
ONE_MINUS = "1 - x is not the negation of a literal; write -x"
TRUTH_VALUE = (
    "True and False are no literals: leave out a constraint that always holds, and a literal that "
    "never does. To negate a literal write -x, since `not x` and `x == 0` give truth values"
)

# The NumPy functions that only rearrange literals, so that what they return is literals too.
REARRANGING = {
    *(np.concatenate, np.stack, np.hstack, np.vstack, np.dstack, np.column_stack, np.block),
    *(np.append, np.insert, np.delete, np.where, np.unique, np.copy, np.broadcast_to, np.pad),
    *(np.diag, np.tile, np.resize),
}
KEEPING = np.negative, np.positive, np.absolute, np.multiply, np.minimum, np.maximum


def _misuse(operation: str) -> InputError:
    name = operation.removeprefix("bitwise_")
    return InputError(f"`{name}` on literals works on their numbers; {SPELLINGS[operation]}")


def _guarded(operation: str, plain: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """An operator of a single literal. A change of sign keeps it a literal, as does adding 0."""

    def operator(self: Any, other: Any) -> Any:
        if _holds_literals(other):
            raise _misuse(operation)
        result = plain(self, other)
        if isinstance(result, int | np.integer):
            return type(self)(result) if abs(result) == abs(int(self)) else result
        changes_sign = operation == "multiply" and isinstance(result, np.ndarray)
        return as_literals(result) if changes_sign else result

    return operator


def _with_safe_operators(cls: Any) -> Any:
    base = cls.__base__
    for method, operation in zip(("add", "mul", "and", "or", "xor"), SPELLINGS, strict=True):
        for name in f"__{method}__", f"__r{method}__":
            setattr(cls, name, _guarded(operation, getattr(base, name)))

    def negated(self: Any) -> Any:
        return cls(-int(self))

    def subtracted_from(self: Any, other: Any) -> Any:
        if type(other) is int and other == 1:
            raise InputError(ONE_MINUS)
        return base.__rsub__(self, other)

    cls.__neg__ = cls.__invert__ = negated
    cls.__rsub__ = subtracted_from
    return cls


@_with_safe_operators
class Literal(np.int32):
    """An entry of a `LiteralArray`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(int(self))


@_with_safe_operators
class PlainLiteral(int):
    """An entry of `LiteralArray.tolist()`, which must be Python's own kind of integer."""

    __slots__ = ()


class LiteralArray(np.ndarray[Any, Any]):
    """An array of literals."""

    def __getitem__(self, index: Any) -> Any:
        item = _get_item(self, index)
        return Literal(item) if isinstance(item, np.signedinteger) else item

    def __setitem__(self, index: Any, value: Any) -> None:
        if self.dtype.kind == "i":
            _refuse_truth_values([value])
        np.ndarray.__setitem__(self, index, value)

    def __neg__(self) -> Self:
        return as_literals(-np.asarray(self))  # type: ignore[return-value]

    def tolist(self) -> Any:
        if self.dtype.kind != "i" or not self.ndim:
            return super().tolist()
        return np.frompyfunc(PlainLiteral, 1, 1)(np.asarray(self)).tolist()

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        operation, literals = ufunc.__name__, sum(map(_holds_literals, inputs))
        if operation in SPELLINGS and literals + (method == "reduce") > 1:
            raise _misuse(operation)
        if operation == "subtract" and literals and type(inputs[0]) is int and inputs[0] == 1:
            raise InputError(ONE_MINUS)
        if operation == "invert" and literals:
            ufunc = np.negative
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        result = getattr(ufunc, method)(*map(_plain, inputs), **options)
        keeps_literals = literals and ufunc in KEEPING and isinstance(result, np.ndarray)
        return as_literals(result) if keeps_literals else result

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        result = super().__array_function__(function, types, args, kwargs)
        if function not in REARRANGING or not isinstance(result, np.ndarray):
            return result
        parts = {np.where: args[1:], np.append: args[:2], np.insert: args[:3:2]}
        _refuse_truth_values(parts.get(function, args[:1]))
        return as_literals(result)


_get_item = np.ndarray.__getitem__


def _holds_literals(value: Any) -> bool:
    """An array with zeros is a step on the way to literals, as in `np.triu(x) + ...`."""
    if isinstance(value, LiteralArray):
        return value.dtype.kind == "i" and bool(np.asarray(value).all())
    return isinstance(value, Literal | PlainLiteral) and value != 0


def _plain(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, LiteralArray) else value


def as_literals(array: Any) -> Ints:
    """The same integers, marked as literals."""
    marked: Ints = np.asarray(array)
    return marked.view(LiteralArray) if marked.dtype.kind == "i" else marked


def _refuse_truth_values(items: Iterable[Any]) -> None:
    """NumPy turns them into 0 and 1 as soon as they stand beside an integer."""
    while items:
        kinds = set(map(type, items))
        if kinds <= {int, Literal, PlainLiteral, np.int32, np.int64}:
            return
        arrays = (item for item in items if isinstance(item, np.ndarray))
        if kinds & {bool, np.bool_} or any(a.dtype == bool and a.size for a in arrays):
            raise InputError(TRUTH_VALUE)
        items = list(chain.from_iterable(i for i in items if isinstance(i, list | tuple)))


def plain_literals(given: Any, highest: int, what: str = "one that the model gave out") -> Ints:
    """A new plain array of a user's literals, none of which may be past the variable `highest`."""
    listed = isinstance(given, Iterable) and not isinstance(given, np.ndarray)
    items = list(given) if listed else given
    if listed and set(map(type, items)) == {Literal}:  # the usual case, which is worth a short cut
        numbers = list(map(int, items))
        if 0 not in numbers and max(map(abs, numbers)) <= highest:
            return np.array(numbers, dtype=np.int32)
    try:
        array = np.asarray(items)
    except ValueError:
        raise InputError("literals must form a rectangular array") from None
    _refuse_truth_values(items if listed else [items])
    if array.size and (
        array.dtype.kind != "i" or not array.all() or max(array.max(), -int(array.min())) > highest
    ):
        raise InputError(f"a literal must be {what}, or its negative, unlike {shown(items)}")
    return array.astype(np.int32)
