"""What NumPy's functions do with arrays of expressions.

Those that only move entries work on the codes. Those that would ask for truth values are written
here as formulas. Any other runs NumPy's own code on an array of single expressions, which is safe,
since an expression refuses every question about its value.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from satenum.model.expressions import nodes
from satenum.model.expressions.expression import (
    FUNCTIONS,
    IN_A_CHECK,
    ExpressionArray,
    Operand,
    any_leads,
    applied,
    as_array,
    encoded,
    wrapped,
)
from satenum.model.expressions.nodes import Tree
from satenum.model.expressions.trees import holds_expressions, leaves, tree_of
from satenum.support.errors import InputError

# The functions that move the entries of their first argument.
MOVING = """
    array_split atleast_1d atleast_2d atleast_3d block broadcast_to column_stack concatenate copy
    delete diag diagflat diagonal dsplit dstack expand_dims flip fliplr flipud hsplit hstack
    matrix_transpose moveaxis ravel repeat reshape resize roll rollaxis rot90 split squeeze stack
    swapaxes take take_along_axis tile transpose tril triu unstack vsplit vstack
"""
# Those that also take new entries, with the place and the name of that argument.
INSERTING = {np.append: (1, "values"), np.insert: (2, "values")}
WRITING = {np.fill_diagonal: (1, "val"), np.copyto: (1, "src"), np.put: (2, "v")}
WRITING |= {np.place: (2, "vals"), np.putmask: (2, "values"), np.put_along_axis: (2, "values")}
MOVING_PADS = "constant", "edge", "wrap", "reflect", "symmetric"


def _moved(function: Any, new: tuple[int, str] | None, /, *args: Any, **kwargs: Any) -> Any:
    """`new` is the place and the name of an argument that has entries too."""
    given: dict[Any, Any] = dict(enumerate(args)) | kwargs
    with_entries = [key for key in (0, *(new or ())) if key in given]
    is_read = any(holds_expressions(given[key]) for key in given if key not in with_entries)
    is_written = function in WRITING and not isinstance(args[0], ExpressionArray)
    if not args or is_read or is_written or "dtype" in kwargs or "out" in kwargs:
        return _by_entries(function, *args, **kwargs)
    # The result may be a view of a single array, and must then share its trees.
    source = args[0] if isinstance(args[0], ExpressionArray) else ExpressionArray([])
    leads = any_leads(given[key] for key in with_entries)
    source = ExpressionArray([], source._others, source._declared, leads)
    given |= {key: encoded(given[key], source._others) for key in with_entries}
    given |= {key: np.int32(given[key]) for key in with_entries if type(given[key]) is int}
    positional = [given.pop(place) for place in range(len(args))]
    result = function(*positional, **given)
    if isinstance(result, list | tuple):
        return type(result)(map(source._with, result))
    return None if result is None else source._with(result)


def _by_entries(function: Any, /, *args: Any, **kwargs: Any) -> Any:
    def unwrapped(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(unwrapped, value))
        return np.asarray(value) if isinstance(value, Operand) else value

    def rewrapped(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(rewrapped, value))
        if isinstance(value, Operand) or (isinstance(value, np.ndarray) and value.dtype == object):
            return wrapped(tree_of(value), function in (np.trace, np.cumsum) or any_leads(args))
        return value

    if any(isinstance(leaf, Operand) for leaf in leaves(kwargs.get("out"))):
        raise InputError("NumPy's option `out` is not for literals and expressions")
    if kwargs.get("dtype") is not None and np.dtype(kwargs["dtype"]).kind in "iuf":
        del kwargs["dtype"]  # Expressions are exact whole numbers.
    try:
        return rewrapped(function(*unwrapped(args), **{k: unwrapped(v) for k, v in kwargs.items()}))
    except (InputError, TypeError, AttributeError) as error:
        name = function.__name__
        raise InputError(f"np.{name} cannot take literals or expressions. {IN_A_CHECK}") from error


def _pad(array: Any, pad_width: Any, mode: Any = "constant", **options: Any) -> Any:
    if mode in MOVING_PADS and "reflect_type" not in options:
        return _moved(np.pad, (3, "constant_values"), array, pad_width, mode, **options)
    return _by_entries(np.pad, array, pad_width, mode, **options)


def _where(condition: Any, *options: Any) -> Any:
    if len(options) != 2:
        return _by_entries(np.where, condition, *options)
    if holds_expressions(condition):
        holds = applied(nodes.is_not_zero, condition)
        return holds * options[0] + ~holds * options[1]
    others: list[Tree] = []
    return ExpressionArray(
        np.where(condition, *encoded(options, others)), others, leads=any_leads(options)
    )._or_entry()


def _full_like(array: Any, fill_value: Any, dtype: Any = None, shape: Any = None) -> Any:
    """Constants, to which expressions can be written. With a `dtype` they are plain numbers."""
    shape = as_array(array).shape if shape is None else shape
    if dtype is not None and np.dtype(dtype) != object and not holds_expressions(fill_value):
        return np.full(shape, fill_value, dtype)
    return np.broadcast_to(as_array(fill_value), shape).copy()


def _filled_with(value: int) -> Callable[..., Any]:
    return lambda array, *arguments, **options: _full_like(array, value, *arguments, **options)


def _array_equal(first: Any, second: Any) -> Any:
    a, b = as_array(first), as_array(second)
    return a.shape == b.shape and np.equal(a, b).all()


def _clip(array: Any, low: Any = None, high: Any = None, **options: Any) -> Any:
    low, high = (options.get(n, options.get(f"a_{n}", x)) for n, x in (("min", low), ("max", high)))
    array = array if low is None else np.maximum(array, low)
    return array if high is None else np.minimum(array, high)


def _count_nonzero(array: Any, axis: Any = None, **options: Any) -> Any:
    return np.not_equal(array, 0).sum(axis, **options)


def _isin(array: Any, values: Any, invert: bool = False) -> Any:
    if holds_expressions(values):
        return _by_entries(np.isin, array, values, invert=invert)
    formula = array.among(np.ravel(values).tolist())
    return ~formula if invert else formula


def _by_method(name: str) -> Callable[..., Any]:
    return lambda array, *arguments, **options: getattr(as_array(array), name)(
        *arguments, **options
    )


def _by_shape(function: Any) -> Callable[..., Any]:
    return lambda array, *arguments, **options: function(
        as_array(array)._codes, *arguments, **options
    )


FUNCTIONS.update(
    {
        None: _by_entries,
        **{getattr(np, name): partial(_moved, getattr(np, name), None) for name in MOVING.split()},
        **{f: partial(_moved, f, new) for f, new in (INSERTING | WRITING).items()},
        **{f: _by_method(f.__name__) for f in (np.sum, np.prod, np.max, np.min, np.any, np.all)},
        **{np.amax: _by_method("max"), np.amin: _by_method("min")},
        **{function: _by_shape(function) for function in (np.shape, np.ndim, np.size)},
        **{np.zeros_like: _filled_with(0), np.empty_like: _filled_with(0)},
        **{np.ones_like: _filled_with(1), np.full_like: _full_like},
        **{np.pad: _pad, np.where: _where, np.array_equal: _array_equal, np.clip: _clip},
        **{np.count_nonzero: _count_nonzero, np.isin: _isin},
    }
)
