"""The entries of an array of expressions, as 32-bit codes that NumPy can move about quickly.

The code of a literal is four times its variable, plus `NOT` if it is `~a`, plus `MINUS` if it is
`-a`. Variable 0 stands for false, so the zeros with which NumPy fills gaps are the constant 0, and
the code 1 is the constant 1. Any other entry is a tree in a list, and has the code `~place`.
"""

from typing import Any

import numpy as np

from satenum.model.expressions import nodes
from satenum.model.expressions.nodes import Tree
from satenum.support.arrays import Ints, NDArray

NOT, MINUS = 1, 2
FIRST_VARIABLE = 4  # The codes below this are those of constants.


def of_dimacs(literals: Any) -> Any:
    """From signed numbers, singly or in an array."""
    return 4 * abs(literals) + (literals < 0)


def to_dimacs(codes: Ints) -> Ints:
    """The signed numbers of literals where only a formula can stand, so that `-a` negates."""
    return np.asarray((codes >> 2) * (1 - ((codes ^ codes << 1) & 2)))


def inverted(codes: Ints) -> Ints:
    """The codes of `~x`."""
    return np.asarray((codes ^ (codes >> 1 & 1) ^ NOT) & ~MINUS)


def are_plain_literals(codes: Ints) -> bool:
    """Whether there is no constant among them, no `-a` and no tree."""
    return not codes.size or (codes.min() >= FIRST_VARIABLE and not (codes & MINUS).any())


def tree_of_code(code: int, others: list[Tree]) -> Tree:
    if code < 0:
        return others[~code]
    formula: Tree = code >> 2 or nodes.FALSE
    formula = nodes.negation(formula) if code & NOT else formula
    return nodes.scaled(-1, formula) if code & MINUS else formula


def trees_of_codes(codes: Ints, others: list[Tree]) -> NDArray[Any]:
    if are_plain_literals(codes):
        return to_dimacs(codes).astype(object)
    flat = codes.ravel().tolist()
    trees = [others[~code] if code < 0 else tree_of_code(code, others) for code in flat]
    return np.fromiter(trees, dtype=object, count=len(trees)).reshape(codes.shape)


def appended(trees: NDArray[Any], others: list[Tree]) -> Ints:
    """Add an array of trees to the list, and return their codes."""
    first = len(others)
    others += trees.ravel().tolist()
    return np.arange(~first, ~len(others), -1, dtype=np.int32).reshape(trees.shape)
