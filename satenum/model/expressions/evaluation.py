"""The value of an expression once its literals have theirs, as a Python check asks for it."""

from collections.abc import Callable

from satenum.model.expressions.nodes import (
    And,
    Choice,
    Different,
    Linear,
    Nonlinear,
    Not,
    Selected,
    Tree,
    Within,
    terms_of,
)
from satenum.support.errors import InputError


def evaluated(tree: Tree, holds: Callable[[int], bool]) -> int:
    """`holds` gives the truth value of a literal."""

    def value(node: Tree) -> int:
        match node:
            case int():
                return holds(node)
            case Choice():
                cases = zip(node.values, node.literals, strict=True)
                return next((number for number, literal in cases if holds(literal)), node.values[0])
            case Linear():
                weights, constant = terms_of(node)
                return constant + sum(w * value(part) for part, w in weights.items() if w)
            case Nonlinear():
                return node.function(*map(value, node.parts))
            case Selected():
                return value(node.options[value(node.index)])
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

    return value(tree)
