"""Calling an `encode` or the function of a `where`, and requiring the formulas that it returns."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from satenum.model.expressions import nodes
from satenum.model.expressions.expression import ExpressionArray, Operand, as_array
from satenum.model.expressions.trees import holds_expressions, trees_in
from satenum.model.model import Model, builder_of, named_cells, theory_of
from satenum.support.errors import InputError
from satenum.support.parameters import takes

RETURNED_LITERALS = (
    "an array of literals was returned, which could mean that all of them must be true. For that, "
    "write model.require(x), and otherwise return nothing"
)


def narrow(model: Model, constraint: Callable[..., Any]) -> None:
    """Call the function that `where` was given."""
    builder, cells = builder_of(model), named_cells(model)
    if not takes(constraint, 2):
        model.require(constraint(cells))
        return
    before = builder.size, len(builder.conditions)
    result = constraint(model, cells)
    if before == (builder.size, len(builder.conditions)) and holds_expressions(result):
        model.require(result)  # It has stated nothing, so this is all that it has to say.
    else:
        require_returned(model, result)


def require_returned(model: Model, result: Any) -> bool:
    """Require the formulas among what a function returned, and say whether it had any.

    What the model itself gave out is no formula, as in `lambda model: model.graph(5)`.
    """
    if isinstance(result, list | tuple | Iterator):
        return sum(require_returned(model, item) for item in result) > 0
    if isinstance(result, np.ndarray) and result.dtype == object and _holds_operands(result):
        result = as_array(result)
    if isinstance(result, bool | np.bool_):  # A formula about no cells, such as sum([]) > 0.
        model.clause([result])
        return True
    if not isinstance(result, Operand) or _was_given_out(model, result):
        return False
    if not _is_law(model, result):
        trees = list(trees_in(result))
        if any(nodes.formula_or_none(tree) is None for tree in trees):
            return False
        are_cells = all(type(tree) is int and tree > 0 for tree in trees)
        if trees and are_cells and isinstance(result, ExpressionArray):
            raise InputError(RETURNED_LITERALS)
    model.require(result)
    return True


def _holds_operands(array: Any) -> bool:
    return any(isinstance(entry, Operand) for entry in array.flat)


def _is_law(model: Model, result: Operand) -> bool:
    theory = theory_of(model)
    return bool(theory and theory.takes(result))


def _was_given_out(model: Model, result: Operand) -> bool:
    if isinstance(result, ExpressionArray):
        return result._codes is result._declared
    theory = theory_of(model)
    return bool(theory and any(result is table for table in theory.tables))
