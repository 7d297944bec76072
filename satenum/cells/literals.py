"""Literals as a family sees them: signed integers that also know what they mean.

As a number, `2 * a` is twice the number of the literal a, and `a - 1` is the index of its cell. In
a constraint they mean twice its truth value, and one less than it. So the result of arithmetic on
literals has both a value and a meaning. What has no use as a number, such as `a + b` or `a & b`, is
an `Expression`, which has only a meaning.
"""

import operator
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from satenum.expressions import habits, nodes
from satenum.expressions.expression import (
    METHODS,
    Expression,
    ExpressionArray,
    Operand,
    as_trees,
    function_on_expressions,
    operation,
    tree_of,
    ufunc_meaning,
    weighted_sums,
    with_operators,
    wrapped,
)
from satenum.expressions.nodes import Linear, Meaningless, Tree
from satenum.support.arrays import Ints, NDArray
from satenum.support.errors import InputError

TRUTH_VALUE = (
    "True and False are no literals: leave out a constraint that always holds, and a literal that "
    "never does. To negate a literal write ~x, since `not x` gives a truth value"
)
LOST = Meaningless(
    "an array that was computed from literals has lost its meaning, since it was written to or "
    "rearranged in an unusual way; rearrange the literals first, and compute afterwards"
)

# On two literals, these give an expression.
JOINING = {"add", "multiply", "bitwise_and", "bitwise_or", "bitwise_xor"}
# The NumPy functions that only move entries, with the places of the arguments that hold them.
REARRANGING: dict[Any, tuple[int, ...]] = {
    **dict.fromkeys((np.concatenate, np.stack, np.hstack, np.vstack, np.dstack, np.block), (0,)),
    **dict.fromkeys((np.column_stack, np.delete, np.copy, np.broadcast_to, np.pad, np.diag), (0,)),
    **dict.fromkeys((np.tile, np.resize, np.roll, np.triu, np.tril, np.unique), (0,)),
    **{np.where: (1, 2), np.append: (0, 1), np.insert: (0, 2)},
}
# Those that compute, but not by way of NumPy's basic operations.
COMPUTING = {np.dot, np.vdot, np.inner, np.outer, np.tensordot, np.einsum, np.convolve}
COMPUTING |= {np.count_nonzero, np.where}

_plain_int = int.__int__
_get_item = np.ndarray.__getitem__


def _meaning_or_reason(function: Callable[..., Any], *arguments: Any) -> Any:
    """What has no meaning may still be of use as a number, so the refusal waits."""
    try:
        return function(*arguments)
    except InputError as error:
        return Meaningless(str(error))


def _scalar_operator(name: str, reflected: bool) -> Callable[..., Any]:
    on_numbers = getattr(operator, f"__{METHODS[name].split()[0]}__")
    is_test = name.startswith(("equal", "not_equal", "less", "greater"))

    def meaning(*operands: Any) -> Tree:
        return operation(name)(*map(tree_of, operands))

    def method(*operands: Any) -> Any:
        other = operands[-1]
        operands = operands[::-1] if reflected else operands
        if isinstance(other, np.ndarray):
            return getattr(np, name)(*operands)
        if not isinstance(other, int | np.integer | np.bool_ | Compared | float):
            return NotImplemented
        if _is_expression(name, operands):
            return Expression(meaning(*operands))
        value = on_numbers(*(x if isinstance(x, float) else int(_plain(x)) for x in operands))
        tree = _meaning_or_reason(meaning, *operands)
        if is_test:
            return Compared(bool(value), tree, operands)
        if name.startswith(("bitwise", "invert")) and all(map(_is_truth_value, operands)):
            return Compared(bool(value & 1), tree, ())
        return _computed(value, tree) if isinstance(value, int | np.integer) else value

    return method


def _is_truth_value(value: Any) -> bool:
    return isinstance(value, Compared | bool | np.bool_)


def _is_expression(name: str, operands: tuple[Any, ...]) -> bool:
    if name == "subtract":
        return type(operands[0]) is int and operands[0] == 1 and _holds_literals(operands[1])
    return name in JOINING and all(map(_holds_literals, operands))


class _Scalar(Operand):
    __slots__ = ()

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        if ufunc is np.multiply and type(inputs[0]) is np.int64 and not options:
            return self * inputs[0]  # as in w[i] * x[i]
        return _ufunc(ufunc, method, inputs, options)

    def __getattr__(self, name: str) -> Any:
        """It has the methods of a NumPy scalar, such as `item`."""
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(_as_array(self), name)


@with_operators(_scalar_operator)
class _Integer(_Scalar, int):
    __slots__ = ()
    __class__ = np.int32  # type: ignore[assignment]  # An entry of an array passes for NumPy's too.
    __hash__ = int.__hash__

    def __bool__(self) -> bool:
        habits.note_truth_test(_plain_int(self), None, is_comparison=False)
        return int.__bool__(self)

    def __int__(self) -> int:
        habits.note_conversion(None if isinstance(self, Literal) else _plain_int(self))
        return _plain_int(self)

    def __radd__(self, other: Any) -> Any:
        return self if type(other) is int and not other else _plus(self, other)


_plus, _times = _scalar_operator("add", False), _scalar_operator("multiply", False)


class Literal(_Integer):
    """An entry of a `LiteralArray`. The entry 0, as `np.triu` leaves it, means the number 0."""

    __slots__ = ()

    def _meaning(self) -> Tree:
        return _plain_int(self) or nodes.constant(0)

    def __neg__(self) -> "Literal":
        return (Literal if type(self) is Minus else Minus)(-_plain_int(self))

    def __invert__(self) -> "Literal":
        return Literal(-_plain_int(self))

    def __abs__(self) -> "Literal":
        return Literal(abs(_plain_int(self)))

    def __mul__(self, other: Any) -> Any:
        if type(other) is not int and type(other) is not np.int64:
            return _times(self, other)
        if other == 1 or other == -1:
            return self if other == 1 else -self
        # This runs for each term of a weighted sum, so it calls no helper that it can do without.
        weight, number = int(other), _plain_int(self)
        product = Computed(weight * number)
        is_plain = number and type(self) is Literal
        product._tree = Linear((weight,), (number if is_plain else self._meaning(),))
        return product

    __rmul__ = __mul__

    def __reduce_ex__(self, _: Any) -> Any:
        return type(self), (_plain_int(self),)


class Minus(Literal):
    """`-a`. In a clause it is the negation of a, and in a sum it is a with the weight -1."""

    __slots__ = ()

    def _meaning(self) -> Tree:
        return Linear((-1,), (-_plain_int(self) or nodes.constant(0),))


class Computed(_Integer):
    """A number that was computed from literals."""

    _tree: Tree

    def _meaning(self) -> Tree:
        return self._tree

    def __add__(self, other: Any) -> Any:
        if type(other) is not Computed and not isinstance(other, _Integer):
            return _plus(self, other)
        total = Computed(int.__add__(self, other))
        term = other._meaning()
        if type(term) is Linear and len(term.parts) == 1:  # A long sum then leaves fewer objects.
            total._tree = Linear((1, term.weights[0]), (self._tree, term.parts[0]), term.constant)
        else:
            total._tree = Linear((1, 1), (self._tree, term))
        return total

    def __reduce_ex__(self, _: Any) -> Any:
        return _computed, (_plain_int(self), LOST)


def _computed(value: Any, tree: Tree) -> Computed:
    number = Computed(value)
    number._tree = tree
    return number


@with_operators(_scalar_operator)
class Compared(_Scalar):
    """A comparison of literals. As a truth value it compares their numbers."""

    __slots__ = ("_sides", "_tree", "_value")

    def __init__(self, value: bool, tree: Tree, sides: tuple[Any, ...]) -> None:
        self._value = value
        self._tree = tree
        self._sides = sides

    def _meaning(self) -> Tree:
        return self._tree

    def __bool__(self) -> bool:
        sides = self._sides
        on_literals = sides and isinstance(sides[0], _Integer) and isinstance(sides[1], _Integer)
        habits.note_truth_test(self._value, sides if on_literals else None, is_comparison=True)
        return self._value

    def __index__(self) -> int:
        return int(self._value)

    def __hash__(self) -> int:
        return hash(self._value)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        habits.note_conversion(None)
        return np.array(self._value, dtype=dtype)

    def __repr__(self) -> str:
        return repr(self._value)


def _rearranging(name: str) -> Callable[..., Any]:
    def method(self: "_Marked", *arguments: Any, **options: Any) -> Any:
        return self._moved(lambda array: getattr(array, name)(*arguments, **options))

    return method


class _Marked(Operand, np.ndarray[Any, Any]):
    """An array of numbers with meanings. `_marks` has its shape, and tells what each entry means.

    The marks move with the entries. After a move that they could not follow, they are `LOST`.
    """

    _marks: Any = None

    def __array_finalize__(self, source: Any) -> None:
        if getattr(source, "_marks", None) is not None:
            self._marks = LOST

    def _with(self, values: NDArray[Any], marks: Any) -> Any:
        """Entries of this array, with their marks."""
        raise NotImplementedError

    def _moved(self, move: Callable[[Any], Any]) -> Any:
        marks = self._marks
        return self._with(move(self.view(np.ndarray)), marks if _is_whole(marks) else move(marks))

    def __getitem__(self, index: Any) -> Any:
        marks = self._marks
        values = self.view(np.ndarray)[index]
        return self._with(values, marks if _is_whole(marks) else marks[index])

    def __iter__(self) -> Iterator[Any]:
        return iter(self.tolist()) if self.ndim == 1 else map(self.__getitem__, range(len(self)))

    def tolist(self) -> Any:
        return (
            [row.tolist() if self.ndim > 1 else row for row in self._rows()]
            if self.ndim
            else self[()]
        )

    def _rows(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    reshape, ravel, flatten = map(_rearranging, ("reshape", "ravel", "flatten"))
    transpose, swapaxes, squeeze = map(_rearranging, ("transpose", "swapaxes", "squeeze"))
    diagonal, take, repeat, copy = map(_rearranging, ("diagonal", "take", "repeat", "copy"))

    @property
    def T(self) -> Any:
        return self.transpose()

    @property
    def flat(self) -> Any:
        return _Flat(self)

    @flat.setter
    def flat(self, values: Any) -> None:
        _Flat(self)[:] = values

    def dot(self, other: Any) -> Any:  # type: ignore[override]
        return np.dot(self, other)

    def __repr__(self) -> str:
        return repr(_plain(self))

    def __str__(self) -> str:
        return str(_plain(self))

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        return _ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if any(issubclass(kind, ExpressionArray) for kind in types):
            return function_on_expressions(function, args, kwargs)
        places = REARRANGING.get(function, ())
        entries = list(_leaves([args[place] for place in places if place < len(args)]))
        if any(isinstance(entry, Expression) for entry in entries):
            return function_on_expressions(function, args, kwargs)
        if any(isinstance(entry, _Marked | _Scalar) for entry in entries):
            return _rearranged(function, args, kwargs, entries)
        if function not in COMPUTING or (function is np.where and not places[-1] < len(args)):
            return super().__array_function__(function, types, args, kwargs)
        given = _mapped(_frozen, args)
        if function is np.where:
            meaning = lambda: tree_of(np.where(wrapped(tree_of(given[0])), *given[1:]))  # noqa: E731
        else:
            meaning = lambda: tree_of(function_on_expressions(function, given, kwargs))  # noqa: E731
        return _with_meaning(function(*_mapped(_plain, args), **kwargs), meaning)


def _is_whole(marks: Any) -> bool:
    return marks is None or marks is LOST


class _Flat:
    """`x.flat`, whose entries keep their meanings."""

    def __init__(self, array: _Marked) -> None:
        self._array = array

    def __iter__(self) -> Iterator[Any]:
        yield from self._array.ravel()

    def __len__(self) -> int:
        return self._array.size

    def __getitem__(self, index: Any) -> Any:
        return self._array._moved(lambda array: array.flat[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        places = np.arange(self._array.size)[index]
        given = np.resize(value, places.shape) if np.ndim(value) else value
        self._array[np.unravel_index(places, self._array.shape)] = given

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        return np.array(self._array.view(np.ndarray), dtype=dtype).ravel()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._array.ravel(), name)


class LiteralArray(_Marked):
    """An array of literals. A mark says that the entry is a `Minus`."""

    def __getitem__(self, index: Any) -> Any:
        if self._marks is not None:
            return super().__getitem__(index)
        item = _get_item(self, index)
        return Literal(item) if isinstance(item, np.signedinteger) else item

    def _with(self, values: Any, marks: Any) -> Any:
        if isinstance(values, np.ndarray):
            moved = values.view(LiteralArray)
            moved._marks = marks
            return moved
        if values.dtype.kind != "i":
            return values
        if marks is LOST:
            return _computed(values, LOST) if values < 0 else Literal(values)
        return Minus(values) if marks else Literal(values)

    def _rows(self) -> Iterator[Any]:
        if self.ndim == 1 and self._marks is None and self.dtype.kind == "i":
            return map(Literal, _plain(self).tolist())
        return super()._rows()

    def _meaning(self) -> NDArray[Any]:
        if self._marks is LOST or self.dtype.kind != "i":
            return np.full(self.shape, LOST)
        if self._marks is None and _plain(self).all():
            return _plain(self).astype(object)  # type: ignore[no-any-return]
        return as_trees(map(tree_of, self.ravel()), self.shape)

    def __setitem__(self, index: Any, value: Any) -> None:
        entries = list(_leaves([value]))
        if self.dtype.kind == "i":
            refuse_truth_values(entries)
        for entry in entries:
            if isinstance(entry, Expression | ExpressionArray | Compared):
                raise InputError("an array of literals cannot hold an expression; use np.where")
            if isinstance(entry, Computed | ComputedArray):
                for number in np.ravel(_plain(entry))[:1].tolist():
                    habits.note_conversion(number)
        _plain(self)[index] = _mapped(_plain, value)
        if not _is_whole(self._marks):
            self._marks[index] = _mapped(_minus_marks, value)


class ComputedArray(_Marked):
    """Numbers that were computed from literals. A mark is a place in the list of their meanings.

    That list is made only when it is needed, and its last entry is `LOST`.
    """

    _meanings: Callable[[], NDArray[Any]]
    # The two factors, if it was made as weights * literals.
    _product: tuple[NDArray[Any], LiteralArray] | None = None

    def __array_finalize__(self, source: Any) -> None:
        self._marks = LOST

    def _with(self, values: Any, marks: Any) -> Any:
        if isinstance(values, np.ndarray):
            moved = values.view(ComputedArray)
            if marks is not LOST:
                moved._marks, moved._meanings = marks, self._meanings
            return moved
        return _scalar(values, LOST if marks is LOST else self._meanings()[marks])

    def _meaning(self) -> NDArray[Any]:
        if self._marks is LOST:
            return np.full(self.shape, LOST)
        return np.reshape(self._meanings()[self._marks.ravel()], self.shape)

    def _rows(self) -> Iterator[Any]:
        if self.ndim == 1 and self.dtype.kind == "i":
            return map(_computed, _plain(self).tolist(), self._meaning().tolist())
        return super()._rows()

    def __setitem__(self, index: Any, value: Any) -> None:
        _plain(self)[index] = _mapped(_plain, value)
        if self._marks is not LOST:
            self._marks[index] = -1


def _scalar(value: Any, tree: Tree) -> Any:
    if isinstance(value, np.bool_):
        return Compared(bool(value), tree, ())
    return _computed(value, tree) if isinstance(value, int | np.integer) else value


def _with_meaning(values: Any, meaning: Callable[[], Any]) -> Any:
    """Plain numbers, with a function that gives their trees."""
    if not isinstance(values, np.ndarray):
        tree = _meaning_or_reason(meaning)
        return _scalar(values, tree.item() if isinstance(tree, np.ndarray) else tree)
    if values.dtype.kind not in "iub":
        return values
    shape = values.shape

    @cache
    def meanings() -> NDArray[Any]:
        trees = np.asarray(_meaning_or_reason(meaning), dtype=object)
        return np.append(np.broadcast_to(trees, shape), np.asarray(LOST))

    array = values.view(ComputedArray)
    array._marks, array._meanings = np.empty_like(values, dtype=np.intp), meanings
    array._marks[...] = np.arange(values.size).reshape(shape)
    return array


def _ufunc(ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name, (target, *_) = ufunc.__name__, options.pop("out", [None])
    leaves = list(_leaves(inputs))
    is_symbolic = any(isinstance(leaf, Expression | ExpressionArray) for leaf in leaves)
    joined = inputs[:1] * 2 if method in ("reduce", "accumulate") else inputs
    if is_symbolic or (method != "at" and _is_expression(name, joined)):
        return wrapped(ufunc_meaning(name, method, inputs, options))
    try:
        values = getattr(ufunc, method)(*_mapped(_plain, inputs), **_mapped(_plain, options))
    except OverflowError:
        values = None
    # A weight that is too wide for the numbers of the literals still has a meaning.
    if (values is None and method != "at") or any(
        getattr(leaf, "dtype", None) == np.uint64
        for leaf in leaves
        if not isinstance(leaf, Operand)
    ):
        return wrapped(ufunc_meaning(name, method, inputs, options))
    if method == "at" or name == "sign" or isinstance(values, tuple):
        return values
    product = getattr(inputs[0], "_product", None)
    if (
        product
        and target is None
        and (name, method) == ("add", "reduce")
        and _is_plain_sum(inputs[0], options)
    ):
        axis = options.get("axis", 0)
        return _with_meaning(values, lambda: weighted_sums(product[0], product[1], axis))
    given: Any = ()
    if not (result := _signs_changed(name, inputs) if method == "__call__" else None):
        given = _mapped(_frozen, inputs)
        result = partial(_with_meaning, meaning=lambda: ufunc_meaning(name, method, given, options))
    if target is None:
        marked = result(values)
        if (name, method) == ("multiply", "__call__") and isinstance(marked, ComputedArray):
            for weights, literals in given, given[::-1]:
                if type(weights) is np.ndarray and weights.dtype.kind in "iu":
                    marked._product = weights, literals
        return marked
    np.copyto(_plain(target), values, casting="same_kind", where=_plain(options.get("where", True)))
    marked = result(_plain(target))
    if isinstance(target, _Marked) and not _is_whole(target._marks):
        same = isinstance(marked, LiteralArray) and isinstance(target, LiteralArray)
        target._marks[...] = _minus_marks(marked) if same else -1
    return marked


def _is_plain_sum(array: ComputedArray, options: dict[str, Any]) -> bool:
    """Whether nothing was written to the array, and `sum` was given no more than an axis."""
    others = (
        options.get("keepdims") or "initial" in options or options.get("where", True) is not True
    )
    return not others and bool((array._marks >= 0).all())


def _signs_changed(name: str, inputs: tuple[Any, ...]) -> Callable[[Any], Any] | None:
    """If an operation at most changes the signs of literals, what marks its values as literals."""
    marked = [value for value in inputs if isinstance(value, Operand)]
    if len(marked) != 1 or not isinstance(literals := marked[0], Literal | LiteralArray):
        return None
    if name in ("absolute", "invert"):
        # On numbers, ~x is one less than -x.
        return lambda values: _with_minus(values + (name == "invert"), None)
    if name == "multiply":
        factor = np.asarray(inputs[inputs[0] is literals])
        if factor.dtype.kind != "i" or (abs(factor) != 1).any():
            return None
    elif name not in ("negative", "positive"):
        return None
    flips = factor < 0 if name == "multiply" else name == "negative"
    if getattr(literals, "_marks", None) is LOST:
        return partial(_with_minus, marks=LOST)
    return partial(_with_minus, marks=_minus_marks(literals) ^ flips)


def _with_minus(values: Any, marks: Any) -> Any:
    if isinstance(values, np.ndarray) and not _is_whole(marks):
        given, marks = marks, np.empty_like(values, dtype=bool)
        marks[...] = given
    return LiteralArray._with(None, values, marks)  # type: ignore[arg-type]


def _minus_marks(value: Any) -> Any:
    if isinstance(value, LiteralArray) and not _is_whole(value._marks):
        return value._marks
    return np.full(np.shape(_plain(value)), type(value) is Minus)


def _rearranged(function: Any, args: Any, kwargs: Any, entries: list[Any]) -> Any:
    def moved(change: Callable[[Any], Any]) -> Any:
        places = REARRANGING[function]
        given = [_mapped(change if i in places else _plain, a) for i, a in enumerate(args)]
        return function(*given, **_mapped(_plain, kwargs))

    values = moved(_plain)
    if not isinstance(values, np.ndarray):
        return values
    if any(isinstance(entry, Computed | ComputedArray | Compared) for entry in entries):
        args = _mapped(_frozen, args)
        if function is np.unique:
            return _with_meaning(values, lambda: LOST)
        return _with_meaning(values, lambda: tree_of(wrapped(_trees(moved(_as_tree_array)))))
    refuse_truth_values(entries)
    marks = [e._marks if isinstance(e, LiteralArray) else type(e) is Minus or None for e in entries]
    if all(mark is None for mark in marks):
        return as_literals(values)
    if function in (np.unique, np.pad) or any(mark is LOST for mark in marks):
        return _with_minus(values, LOST)
    return _with_minus(values, moved(_minus_marks))


def _as_tree_array(value: Any) -> NDArray[Any]:
    return np.asarray(tree_of(value), dtype=object)


def _trees(moved: NDArray[Any]) -> NDArray[Any]:
    """NumPy fills the gaps that it makes with 0, which is no literal."""
    return as_trees((tree or nodes.constant(0) for tree in moved.ravel().tolist()), moved.shape)


def _leaves(values: Any) -> Iterator[Any]:
    for value in values:
        if type(value) is list or type(value) is tuple:
            yield from _leaves(value)
        else:
            yield value


def _mapped(function: Callable[[Any], Any], value: Any) -> Any:
    """The same lists, tuples and dictionaries, with the function applied to what they hold."""
    if type(value) is list or type(value) is tuple:
        return type(value)([_mapped(function, item) for item in value])
    if type(value) is dict:
        return {key: _mapped(function, item) for key, item in value.items()}
    return function(value)


def _plain(value: Any) -> Any:
    if isinstance(value, _Marked):
        return value.view(np.ndarray)
    if isinstance(value, _Integer):
        return _plain_int(value)
    return value._value if isinstance(value, Compared) else value


def _frozen(value: Any) -> Any:
    """An operand as it is now, for a meaning that is worked out later."""
    return value.copy() if isinstance(value, np.ndarray) else value


def _as_array(value: _Scalar) -> Any:
    if isinstance(value, Literal):
        return _with_minus(np.array(_plain(value), dtype=np.int32), type(value) is Minus or None)
    return _with_meaning(np.array(_plain(value)), value._meaning)


def _holds_literals(value: Any) -> bool:
    """An array with zeros is a step on the way to literals, as in `np.triu(x) + ...`."""
    if isinstance(value, LiteralArray):
        return value.dtype.kind == "i" and bool(_plain(value).all())
    return isinstance(value, Literal) and int.__bool__(value)


def as_literals(array: Any) -> Ints:
    """The same integers, marked as literals."""
    marked: Ints = np.asarray(array)
    return marked.view(LiteralArray) if marked.dtype.kind == "i" else marked


def refuse_truth_values(entries: list[Any]) -> None:
    """NumPy turns them into 0 and 1 as soon as they stand beside an integer."""
    for entry in entries:
        is_array = type(entry) is np.ndarray and entry.dtype == bool and entry.size
        if is_array or type(entry) is bool or type(entry) is np.bool_:
            raise InputError(TRUTH_VALUE)
