"""The functions on expressions that satenum itself offers."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from satenum.model.expressions import nodes
from satenum.model.expressions.expression import Expression, as_array
from satenum.model.expressions.indexing import is_mask
from satenum.model.expressions.trees import trees_in
from satenum.support.errors import InputError
from satenum.support.parameters import shown


def element(table: Any, index: Any) -> Any:
    """The entry of a list or an array that a whole number of the model selects.

    The entries may be plain numbers, literals or expressions. For a table with several axes, the
    index may be a tuple. An array of the model takes such an index directly, as in `p[p[i]]`.
    """
    if isinstance(table, Expression) or not isinstance(table, Iterable) or hasattr(table, "keys"):
        raise InputError(f"element takes a list or an array, not {shown(table)}")
    array = as_array(table if hasattr(table, "shape") else list(table))
    parts = index if isinstance(index, tuple) else (index,)
    # Here a formula counts as the index 0 or 1, since it cannot be meant as a mask.
    return array[tuple(np.add(part, 0) if is_mask(part) else part for part in parts)]


def all_different(numbers: Any) -> Any:
    """The formula which says that no two of the numbers are equal.

    The numbers are an array of any shape, or an iterable. They may be cells from `model.integers`,
    expressions such as `q[i] + i`, and constants.
    """
    if not isinstance(numbers, Iterable):
        raise InputError(f"all_different takes an array or iterable, not {shown(numbers)}")
    return Expression(nodes.Different(list(trees_in(numbers))))
