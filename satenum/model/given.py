"""Reading what a user passes where literals are needed."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from satenum.model.expressions import codes
from satenum.model.expressions.expression import (
    ExpressionArray,
    Literal,
    Minus,
    Operand,
    as_array,
    literal_array,
)
from satenum.model.expressions.nodes import Tree, as_formula
from satenum.model.expressions.trees import leaves
from satenum.model.subset_literals import SubsetLiterals
from satenum.support.arrays import Ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

NO_LITERAL = "a literal must be one that the model gave out, or its negation"
CONSTANT_OR_LITERAL = (
    "a plain number could be a constant here, or the signed number of a literal. For a constant "
    "write True or False, and for a literal take it from the model, as in model.cells[0]"
)


def given_array(given: Any) -> ExpressionArray:
    """Literals, formulas and truth values. Whole numbers alone are signed numbers, as in DIMACS."""
    if isinstance(given, Operand):
        return as_array(given)
    if isinstance(given, SubsetLiterals):
        given = given.values()
    items = given if isinstance(given, np.ndarray) or not isinstance(given, Iterable) else [*given]
    found = [leaf for leaf in leaves(items) if isinstance(leaf, Operand) or np.size(leaf)]
    plain = [np.asarray(leaf) for leaf in found if not isinstance(leaf, Operand)]
    for array in plain:
        if array.dtype.kind not in "biuO" or (array.dtype == object and not array.ndim):
            raise InputError(f"{NO_LITERAL}, unlike {shown(items)}")
        # NumPy's own minus leaves a 0 as it is, where it was meant to negate it.
        kinds = set(map(type, array.flat)) if array.dtype == object else set()
        if Minus in kinds and not all(issubclass(kind, Operand | bool) for kind in kinds):
            raise InputError(CONSTANT_OR_LITERAL)
    if not (numbers := [array for array in plain if array.dtype.kind in "iu"]):
        return as_array(items)
    if len(numbers) < len(found) or all(np.isin(array, (0, 1)).all() for array in numbers):
        raise InputError(CONSTANT_OR_LITERAL)
    try:
        signed = np.asarray(items)
    except ValueError:
        raise InputError("literals must form a rectangular array") from None
    if not signed.all() or max(signed.max(), -int(signed.min())) >= 1 << 29:
        raise InputError(f"{NO_LITERAL}, unlike {shown(items)}")
    return literal_array(signed)


def plain_literals(
    given: Any, false: int, highest: Callable[[], int], define: Callable[[Tree], int]
) -> Ints:
    """The signed numbers of a user's literals, none of which may be past the `highest` variable.

    `false` is the literal for the constant 0, and `define` gives one for each formula among them.
    """
    if (signed := _signed_numbers(given)) is not None:
        if abs(signed).max() > highest():
            raise InputError(NO_LITERAL)
        return signed
    array = given_array(given)
    entries = array._codes.ravel()
    if len(entries) and entries.min() < codes.FIRST_VARIABLE:
        entries = np.where(entries >> 2, entries, entries + codes.of_dimacs(false))
        for place in np.flatnonzero(entries < 0).tolist():
            formula = as_formula(codes.tree_of_code(int(entries[place]), array._others))
            entries[place] = codes.of_dimacs(formula if type(formula) is int else define(formula))
    if len(entries) and entries.max() >> 2 > highest():
        raise InputError(NO_LITERAL)
    return codes.to_dimacs(entries).reshape(array.shape)


def _signed_numbers(given: Any) -> Ints | None:
    """A short cut for the usual case, which is a list of literals or equally long lists of them."""
    items, shape = [given], []
    while (kinds := set(map(type, items))) <= {list, tuple} and len({*map(len, items)}) == 1:
        shape.append(len(items[0]))
        items = list(chain.from_iterable(items))
    if not items or not kinds <= {Literal, Minus}:
        return None
    return np.array([item._tree for item in items], dtype=np.int32).reshape(shape)
