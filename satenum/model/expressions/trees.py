"""NumPy's broadcasting and reductions, on plain arrays whose entries are trees."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from satenum.model.expressions import nodes
from satenum.model.expressions.nodes import ASSOCIATIVE, OPERATIONS, Tree
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.parameters import shown

EXACT_FLOATS = 1 << 53  # Below this, a float that is whole has not been rounded to be so.


class Meaningful:
    """The base of all that stands for a tree, or for an array of trees."""

    __slots__ = ()

    def _meaning(self) -> Any:
        """Its tree, or a plain array of trees."""
        raise NotImplementedError


def operation(name: str) -> Callable[..., Tree]:
    if name not in OPERATIONS:
        advice = "write // to round down" if name == "divide" else "use +, -, * and comparisons"
        raise InputError(f"`{name}` has no meaning for literals and expressions; {advice}")
    return OPERATIONS[name]


def tree_of(value: Any) -> Any:
    """The tree of an expression or a constant. For an array or a list, a plain array of trees."""
    if isinstance(value, Meaningful):
        return value._meaning()
    if isinstance(value, int | np.integer | np.bool_):
        return nodes.constant(int(value))
    if isinstance(value, np.ndarray):
        return each(tree_of, value)
    if isinstance(value, list | tuple | range):
        parts = _as_arrays(map(tree_of, value))
        try:
            return np.stack(parts) if parts else np.array([], dtype=object)
        except ValueError:
            raise InputError(
                "the operands of an expression must form a rectangular array"
            ) from None
    is_float = isinstance(value, float | np.floating)
    if is_float and abs(value) < EXACT_FLOATS and value == int(value):  # as `np.eye` has them
        return nodes.constant(int(value))
    hint = "; write // for a quotient" if is_float else ""
    raise InputError(f"expected a literal, a formula or a whole number, not {shown(value)}{hint}")


def trees_in(given: Any, single: Callable[[Any], Any] = tree_of) -> Iterator[Tree]:
    """The trees of an expression, or of all that an iterable holds at any depth."""
    is_whole = isinstance(given, Meaningful | np.ndarray | str | bytes | Mapping)
    if not is_whole and isinstance(given, Iterable):
        for item in given:
            yield from trees_in(item, single)
    elif isinstance(found := single(given), np.ndarray):
        yield from found.ravel().tolist()
    else:
        yield found


def leaves(value: Any) -> Iterator[Any]:
    """All that lists and tuples hold, at any depth."""
    if isinstance(value, list | tuple):
        for item in value:
            yield from leaves(item)
    else:
        yield value


def holds_expressions(value: Any) -> bool:
    """An array of objects is taken to hold some."""
    return any(
        isinstance(leaf, Meaningful) or (isinstance(leaf, np.ndarray) and leaf.dtype == object)
        for leaf in leaves(value)
    )


def _as_arrays(trees: Iterable[Any]) -> list[NDArray[Any]]:
    return [np.asarray(tree, dtype=object) for tree in trees]


def as_trees(trees: Iterable[Tree], shape: tuple[int, ...]) -> NDArray[Any]:
    return np.fromiter(trees, dtype=object).reshape(shape)


def paired_shape(*shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(f"cannot pair arrays of shapes {' and '.join(map(str, shapes))}") from None


def each(function: Callable[..., Any], *operands: Any) -> NDArray[Any]:
    """The function on each entry, with broadcasting."""
    arrays = _as_arrays(operands)
    if len(shapes := dict.fromkeys(array.shape for array in arrays)) > 1:
        paired_shape(*shapes)
    return np.asarray(np.frompyfunc(function, len(arrays), 1)(*arrays), dtype=object)


def are_weights(value: Any) -> bool:
    """Whether it is an array of plain whole numbers, which need no trees of their own."""
    return type(value) is np.ndarray and value.dtype.kind in "iu"


def entrywise(function: Callable[..., Tree], *operands: Any) -> Any:
    if function is nodes.product:
        for factors, other in operands, operands[::-1]:
            if are_weights(factors):
                return each(nodes.scaled, factors, tree_of(other))
    return on_trees(function, *map(tree_of, operands))


def on_trees(function: Callable[..., Tree], *trees: Any) -> Any:
    """Each argument is a tree, or a plain array of trees."""
    for tree in trees:
        if type(tree) is np.ndarray:
            return each(function, *trees)
    return function(*trees)


def ufunc_meaning(name: str, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """The trees of what one of NumPy's universal functions gives."""
    for option, value in options.items():
        is_harmless = option in ("axis", "keepdims") or (option == "where" and value is True)
        if not is_harmless and not (option == "dtype" and np.dtype(value).kind in "iufO"):
            raise InputError(f"NumPy's option `{option}` is not for literals and expressions")
    if name == "matmul":
        return matrix_product(*inputs)
    function, axis = operation(name), options.get("axis", 0)
    is_logical = name.startswith("logical")
    if method == "__call__" and not is_logical:
        return entrywise(function, *inputs)
    trees = _as_arrays(map(tree_of, inputs))
    if is_logical:
        trees = [each(nodes.is_not_zero, array) for array in trees]
    if method == "__call__":
        return each(function, *trees)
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
    return moved.reshape(math.prod(shape), math.prod(inner)).tolist(), shape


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


def weighted_sums(weights: Any, trees: NDArray[Any], axis: Any) -> NDArray[Any]:
    """The sums along an axis of a plain array times an array of trees."""
    spread = np.broadcast_arrays(weights, trees)
    (factors, shape), (parts, _) = (rows_along(array, axis) for array in spread)
    return as_trees(map(nodes.Linear, factors, parts), shape)


def matrix_product(*operands: Any) -> NDArray[Any]:
    a, b = (x if are_weights(x) else np.asarray(tree_of(x), dtype=object) for x in operands)
    if not a.ndim or not b.ndim or a.shape[-1] != b.shape[-min(2, b.ndim)]:
        raise InputError(f"cannot multiply matrices of shapes {a.shape} and {b.shape}")
    axis = -min(2, b.ndim)
    if b.ndim > 1:
        a, b = a[..., None], b[..., None, :, :] if a.ndim > 1 else b
    for weights, other in (a, b), (b, a):
        if are_weights(weights):
            return weighted_sums(weights, other, axis)
    return reduced("add", each(nodes.product, a, b), axis)
