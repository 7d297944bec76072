"""The value of an expression once its literals have theirs, as a Python check asks for it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from satenum.expressions.expression import tree_of
from satenum.expressions.nodes import (
    And,
    Choice,
    Different,
    Linear,
    Nonlinear,
    Not,
    Tree,
    Within,
    terms_of,
)
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError


def evaluated(expression: Any, truth: Callable[[Any], Any]) -> NDArray[Any]:
    """`truth` gives the truth value of a literal, or an array of them for a list."""

    def value(node: Tree) -> int:
        match node:
            case int():
                return bool(truth(node))
            case Choice():
                return node.values[int(truth(node.literals).argmax())]
            case Linear():
                weights, constant = terms_of(node)
                return constant + sum(w * value(part) for part, w in weights.items())
            case Nonlinear():
                return node.function(*map(value, node.parts))
            case Not():
                return not value(node.part)
            case And():
                return all(map(value, node.parts))
            case Within():
                number = value(node.part)
                return any(low <= number <= high for low, high in node.intervals)
            case Different():
                return len(set(map(value, node.parts))) == len(node.parts)
        raise InputError("a check can read literals, formulas and whole numbers, but no laws")

    trees = np.asarray(tree_of(expression), dtype=object)
    return np.array(list(map(value, trees.ravel().tolist()))).reshape(trees.shape)
