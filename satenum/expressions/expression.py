"""Expressions and arrays of them, with Python's operators and NumPy's broadcasting."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from satenum.expressions import nodes
from satenum.expressions.nodes import ASSOCIATIVE, OPERATIONS, Tree
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

# Python's methods for each of NumPy's operations. The second takes its operands in reverse.
METHODS = {
    **{"add": "add radd", "subtract": "sub rsub", "multiply": "mul rmul", "power": "pow rpow"},
    **{"remainder": "mod rmod", "floor_divide": "floordiv rfloordiv"},
    **{"divide": "truediv rtruediv", "left_shift": "lshift rlshift"},
    **{"right_shift": "rshift rrshift"},
    **{"bitwise_and": "and rand", "bitwise_or": "or ror", "bitwise_xor": "xor rxor"},
    **{"equal": "eq", "not_equal": "ne", "less": "lt", "less_equal": "le", "greater": "gt"},
    **{"greater_equal": "ge", "negative": "neg", "positive": "pos", "absolute": "abs"},
    **{"invert": "invert"},
}
NO_TRUTH_VALUE = (
    "a formula or a sum is no Python truth value: write & for `and`, | for `or`, ~ for `not`, "
    "a.implies(b) for `if`, (a <= b) & (b <= c) for a <= b <= c, and np.maximum for `max`"
)
NO_PLAIN_NUMBER = (
    "an expression has no value while the model is written, so it cannot be an index or a plain "
    "number. For table[k], write sum(table[v] * (k == v) for v in values)"
)


class Operand:
    """What literals, expressions and their arrays have in common."""

    __slots__ = ()

    def _meaning(self) -> Any:
        """Its tree, or a plain array of trees."""
        raise NotImplementedError

    def implies(self, conclusion: Any) -> Any:
        """The formula which says that if this one holds, so does the conclusion."""
        return applied(_implication, self, conclusion)

    def iff(self, other: Any) -> Any:
        """The formula which says that this one holds exactly when the other does."""
        return applied(lambda a, b: nodes.Not(nodes.exclusive_or(a, b)), self, other)

    def among(self, values: Iterable[int]) -> Any:
        """The formula which says that this number is one of the given whole numbers."""
        allowed = plain_values(values)
        return applied(lambda number: nodes.among(number, allowed), self)

    if TYPE_CHECKING:

        def __add__(self, other: Any) -> Any: ...
        def __mul__(self, other: Any) -> Any: ...


def _implication(premise: Tree, conclusion: Tree) -> Tree:
    return nodes.disjunction(nodes.negation(premise), conclusion)


def plain_values(values: Any) -> list[int]:
    if not isinstance(values, Iterable):
        raise InputError(f"`among` takes a list of whole numbers, not {shown(values)}")
    given = list(values)
    if any(isinstance(value, Operand) for value in given):
        raise InputError("`among` takes plain numbers; write (n == a) | (n == b) for expressions")
    return [whole_number("each value of `among`", value) for value in given]


def with_operators(make: Callable[[str, bool], Callable[..., Any]]) -> Callable[[Any], Any]:
    """Give a class each method of `METHODS` that it lacks, from the name and the direction."""

    def decorate(cls: Any) -> Any:
        for name, methods in METHODS.items():
            for place, method in enumerate(methods.split()):
                if f"__{method}__" not in vars(cls):
                    setattr(cls, f"__{method}__", make(name, place == 1))
        return cls

    return decorate


def _operator(name: str, reflected: bool) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        return applied(operation(name), *(operands[::-1] if reflected else operands))

    return method


def refused(message: str) -> Callable[..., NoReturn]:
    def refuse(*_: object) -> NoReturn:
        raise InputError(message)

    return refuse


class _Symbolic(Operand):
    """An operand that has no value as a number."""

    __slots__ = ()
    __bool__ = refused(NO_TRUTH_VALUE)
    __int__ = __index__ = __float__ = refused(NO_PLAIN_NUMBER)

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        return wrapped(ufunc_meaning(ufunc.__name__, method, inputs, options))


@with_operators(_operator)
class Expression(_Symbolic):
    """A formula or a whole number that depends on literals."""

    __slots__ = ("_tree",)

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def _meaning(self) -> Tree:
        return self._tree

    def __add__(self, other: Any) -> Any:
        """`sum` comes here for each term, so there is a short cut."""
        if isinstance(other, Operand) and not isinstance(other, np.ndarray):
            return Expression(nodes.Linear((1, 1), (self._meaning(), other._meaning())))
        return applied(OPERATIONS["add"], self, other)

    def __repr__(self) -> str:
        return "<formula>" if nodes.is_formula(self._meaning()) else "<number>"


class ExpressionArray(_Symbolic, np.ndarray[Any, Any]):
    """An array of expressions. It is indexed and rearranged like any other."""

    def _meaning(self) -> NDArray[Any]:
        return _each(tree_of, np.asarray(self))

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return function_on_expressions(function, args, kwargs)

    def dot(self, other: Any) -> Any:  # type: ignore[override]
        return np.dot(self, other)


def operation(name: str) -> Callable[..., Tree]:
    if name not in OPERATIONS:
        advice = "write // to round down" if name == "divide" else "use +, -, * and comparisons"
        raise InputError(f"`{name}` has no meaning for literals and expressions; {advice}")
    return OPERATIONS[name]


def tree_of(value: Any) -> Any:
    """The tree of an operand or of a constant. For an array or a list, a plain array of trees."""
    if isinstance(value, Operand):
        return value._meaning()
    if isinstance(value, int | np.integer | np.bool_):
        return nodes.constant(int(value))
    if isinstance(value, np.ndarray):
        return _each(tree_of, value)
    if isinstance(value, list | tuple | range):
        parts = [tree_of(item) for item in value]
        try:
            return np.array(parts, dtype=object) if not parts else np.stack(_as_arrays(parts))
        except ValueError:
            raise InputError(
                "the operands of an expression must form a rectangular array"
            ) from None
    hint = "; write // for a quotient" if isinstance(value, float | np.floating) else ""
    raise InputError(f"expected a literal, a formula or a whole number, not {shown(value)}{hint}")


def trees_in(given: Any, single: Callable[[Any], Any] = tree_of) -> Iterator[Tree]:
    """The trees of an operand, or of all that an iterable holds at any depth."""
    if isinstance(given, Iterable) and not isinstance(given, np.ndarray | str | bytes | Mapping):
        for item in given:
            yield from trees_in(item, single)
    elif isinstance(found := single(given), np.ndarray):
        yield from found.ravel().tolist()
    else:
        yield found


def _as_arrays(trees: Iterable[Any]) -> list[NDArray[Any]]:
    return [np.asarray(tree, dtype=object) for tree in trees]


def _each(function: Callable[..., Any], *arrays: Any) -> NDArray[Any]:
    """The function on each entry, with broadcasting."""
    try:
        np.broadcast_shapes(*(shapes := list(map(np.shape, arrays))))
    except ValueError:
        raise InputError(f"cannot pair arrays of shapes {' and '.join(map(str, shapes))}") from None
    return np.asarray(np.frompyfunc(function, len(arrays), 1)(*_as_arrays(arrays)), dtype=object)


def wrapped(trees: Any) -> Any:
    """A tree or an array of trees, with operators."""
    if not isinstance(trees, np.ndarray) or not trees.ndim:
        return Expression(trees.item() if isinstance(trees, np.ndarray) else trees)
    return _each(Expression, trees).view(ExpressionArray)


def _is_constant_array(value: Any) -> bool:
    return type(value) is np.ndarray and value.dtype.kind in "iu"


def entrywise(function: Callable[..., Tree], *operands: Any) -> Any:
    if function is nodes.product:
        for factors, other in operands, operands[::-1]:
            if _is_constant_array(factors):  # whose entries need no trees of their own
                return _each(nodes.scaled, factors, tree_of(other))
    trees = list(map(tree_of, operands))
    for tree in trees:
        if type(tree) is np.ndarray:
            return _each(function, *trees)
    return function(*trees)


def applied(function: Callable[..., Tree], *operands: Any) -> Any:
    return wrapped(entrywise(function, *operands))


def ufunc_meaning(name: str, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """The trees of what a NumPy operation gives."""
    if options.get("where", True) is not True or options.get("initial", 0) != 0:
        raise InputError("`where` and `initial` are not for expressions; index the array first")
    if name == "matmul":
        return _matrix_product(*inputs)
    function, axis = operation(name), options.get("axis", 0)
    if method == "__call__":
        return entrywise(function, *inputs)
    trees = _as_arrays(map(tree_of, inputs))
    if method == "reduce":
        return reduced(name, trees[0], axis, options.get("keepdims", False))
    if method == "accumulate":
        return np.frompyfunc(function, 2, 1).accumulate(trees[0], axis=axis)
    if method == "outer":
        return np.frompyfunc(function, 2, 1).outer(*trees)
    raise InputError(f"`{name}.{method}` has no meaning for literals and expressions")


def rows_along(array: NDArray[Any], axis: Any) -> tuple[list[list[Any]], tuple[int, ...]]:
    """A list for each result of a reduction along the axes, and the shape of these results."""
    given = range(array.ndim) if axis is None else axis
    axes = np.lib.array_utils.normalize_axis_tuple(given, array.ndim) if array.ndim else ()
    moved = np.moveaxis(array, axes, range(array.ndim - len(axes), array.ndim))
    shape, inner = moved.shape[: array.ndim - len(axes)], moved.shape[array.ndim - len(axes) :]
    return moved.reshape(np.prod(shape, dtype=int), np.prod(inner, dtype=int)).tolist(), shape


def as_trees(trees: Iterable[Tree], shape: tuple[int, ...]) -> NDArray[Any]:
    return np.fromiter(trees, dtype=object).reshape(shape)


def reduced(name: str, trees: NDArray[Any], axis: Any, keep_axes: bool = False) -> NDArray[Any]:
    rows, shape = rows_along(trees, axis)
    function = operation(name)
    if rows and not rows[0] and name in ("maximum", "minimum"):
        raise InputError(f"there is no {name} of no numbers")
    if name in ASSOCIATIVE:
        found = as_trees((function(*row) for row in rows), shape)
    else:
        empty = nodes.constant(int(name == "multiply"))
        found = as_trees((functools.reduce(function, row or [empty]) for row in rows), shape)
    if keep_axes:
        return np.expand_dims(found, tuple(range(trees.ndim)) if axis is None else axis)
    return found


def weighted_sums(weights: Any, operand: Any, axis: Any) -> NDArray[Any]:
    """The sums along an axis of a plain array times an operand."""
    spread = np.broadcast_arrays(weights, np.asarray(tree_of(operand), dtype=object))
    (factors, shape), (parts, _) = (rows_along(array, axis) for array in spread)
    return as_trees(map(nodes.Linear, factors, parts), shape)


def _matrix_product(first: Any, second: Any) -> NDArray[Any]:
    a, b = (x if isinstance(x, np.ndarray) else wrapped(tree_of(x)) for x in (first, second))
    if not np.ndim(a) or not np.ndim(b) or a.shape[-1] != b.shape[-min(2, b.ndim)]:
        raise InputError(f"cannot multiply matrices of shapes {np.shape(a)} and {np.shape(b)}")
    axis = -min(2, b.ndim)
    if b.ndim > 1:
        a, b = a[..., None], b[..., None, :, :] if a.ndim > 1 else b
    for weights, other in (a, b), (b, a):
        if _is_constant_array(weights):
            return weighted_sums(weights, other, axis)
    return reduced("add", entrywise(nodes.product, a, b), axis)


def function_on_expressions(function: Any, args: Any, kwargs: Any) -> Any:
    """NumPy's own code serves, once every operand is an array of expressions."""
    if function is np.count_nonzero:
        return np.sum(applied(OPERATIONS["not_equal"], args[0], 0), *args[1:], **kwargs)
    if function is np.where and isinstance(args[0], _Symbolic):
        condition = applied(nodes.as_formula, args[0])
        return condition * args[1] + ~condition * args[2]

    def symbolic(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(symbolic, value))
        if isinstance(value, np.ndarray) and value.dtype == object:
            return value.view(ExpressionArray)
        return wrapped(value._meaning()) if isinstance(value, Operand) else value

    given = (args[0], *symbolic(args[1:])) if function is np.where else symbolic(args)
    result = function._implementation(*given, **kwargs)
    if isinstance(result, np.ndarray) and result.dtype == object:
        return result.view(ExpressionArray) if result.ndim else result.item()
    return result


def all_different(numbers: Any) -> Any:
    """The formula which says that no two of the numbers are equal.

    The numbers are an array of any shape, or an iterable. They may be cells from `model.integers`,
    expressions such as `q[i] + i`, and constants.
    """
    if not isinstance(numbers, Iterable):
        raise InputError(f"all_different takes an array or iterable, not {shown(numbers)}")
    return Expression(nodes.Different(list(trees_in(numbers))))
