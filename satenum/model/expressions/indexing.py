"""Indexing an array of trees by whole numbers of the model, with NumPy's rules for the shape."""

from typing import Any

import numpy as np

from satenum.model.expressions import nodes
from satenum.model.expressions.trees import (
    Meaningful,
    as_trees,
    holds_expressions,
    rows_along,
    tree_of,
    trees_in,
)
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError

NO_MASK = (
    "which entries a formula selects is not known while the model is written. Write "
    "np.where(mask, x, 0) for x[mask], and element([x0, x1], a) to choose by a literal"
)


def is_mask(index: Any) -> bool:
    return holds_expressions(index) and any(map(nodes.is_formula, trees_in(index)))


def selected(trees: NDArray[Any], index: tuple[Any, ...]) -> NDArray[Any]:
    """`trees[index]`, where some parts of the index are whole numbers of the model."""
    if any(map(is_mask, index)):
        raise InputError(NO_MASK)
    axes = [axis for axis, part in enumerate(index) if not isinstance(part, slice)]
    if any(part is None or part is ... for part in index) or axes[-1] - axes[0] >= len(axes):
        raise InputError(
            "beside a whole number of the model, an index may have slices only at its two ends, "
            "and no ... or None; index in two steps"
        )
    numbers = np.broadcast_arrays(*(np.asarray(index[axis]) for axis in axes))
    if any(array.dtype == bool for array in numbers):
        raise InputError("a mask cannot stand beside a whole number of the model in one index")
    # The slices are taken first, and the indexed axes then come to the front.
    sliced = trees[tuple(part if isinstance(part, slice) else slice(None) for part in index)]
    table, shape = np.moveaxis(sliced, axes, range(len(axes))), numbers[0].shape
    found = np.empty(shape + table.shape[len(axes) :], dtype=object)
    for place in np.ndindex(shape):
        found[place] = _looked_up(table, [array[place] for array in numbers])
    return np.moveaxis(found, range(len(shape)), range(axes[0], axes[0] + len(shape)))


def _looked_up(table: NDArray[Any], index: list[Any]) -> Any:
    """The trees that one index, with a number for each of the leading axes, selects."""
    for number in index:
        if isinstance(number, Meaningful):
            rows, shape = rows_along(table, 0)
            table = as_trees((nodes.selected(tree_of(number), row) for row in rows), shape)
        else:
            table = table[number, ...]
    return table if table.ndim else table.item()
