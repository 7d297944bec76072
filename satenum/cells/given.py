"""Reading what a user passes where literals are needed."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from satenum.cells.literals import (
    Computed,
    ComputedArray,
    Literal,
    LiteralArray,
    Minus,
    refuse_truth_values,
)
from satenum.expressions.expression import Operand, tree_of
from satenum.expressions.nodes import Tree, as_formula, terms_of
from satenum.support.arrays import Ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

INTEGERS = {int, Literal, Minus, np.int32, np.int64}


def _no_formula(_: Tree) -> int:
    raise InputError(
        "only a literal can stand here, and no formula; name it by model.all_of([[f]])"
    )


def plain_literals(
    given: Any,
    highest: Callable[[], int],
    what: str = "one that the model gave out",
    define: Callable[[Tree], int] = _no_formula,
) -> Ints:
    """A new plain array of a user's literals, none of which may be past the `highest` variable.

    `define` gives a literal for each formula among them.
    """

    def literal(tree: Tree) -> int:
        formula = as_formula(tree)
        return formula if isinstance(formula, int) else define(formula)

    def shifted(tree: Tree) -> int:
        """`a + 1` is no formula, so it is the literal with the next number."""
        weights, offset = terms_of(tree)
        match list(weights.items()):
            case [(int(first), 1 | -1 as sign)] if offset:
                if (sign, offset) == (-1, 1):
                    raise InputError("-a + 1 could be a negation or another literal; write ~a")
                return sign * first + offset
        return literal(tree)

    def plain(item: Any) -> Any:
        if type(item) is list or type(item) is tuple:
            if set(map(type, item)) <= INTEGERS:  # the usual case, which is worth a short cut
                return [int.__int__(n) if isinstance(n, int) else n for n in item]
            return list(map(plain, item))
        if isinstance(item, LiteralArray):
            return item.view(np.ndarray)
        if isinstance(item, Literal):
            return int.__int__(item)
        if isinstance(item, Operand) or (isinstance(item, np.ndarray) and item.dtype == object):
            trees = np.asarray(tree_of(item), dtype=object)
            read = shifted if isinstance(item, Computed | ComputedArray) else literal
            return np.array(list(map(read, trees.ravel()))).reshape(trees.shape)
        refuse_truth_values([item])
        return item

    listed = isinstance(given, Iterable) and not isinstance(given, np.ndarray)
    items = list(given) if listed else given
    numbers = plain(items)
    try:
        array = np.asarray(numbers)
    except ValueError:
        raise InputError("literals must form a rectangular array") from None
    if array.size and (
        array.dtype.kind != "i"
        or not array.all()
        or max(array.max(), -int(array.min())) > highest()
    ):
        raise InputError(f"a literal must be {what}, or its negative, unlike {shown(items)}")
    return array.astype(np.int32)
