"""What an expression means, as a tree of a few kinds of node.

A plain integer in a tree is a literal. A formula counts as 1 where it holds, and as 0 elsewhere.
Trees may be a million levels deep, as `sum` builds them, so nothing here recurses.
"""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from satenum.support.errors import InputError, TooLarge

MAX_TERMS = 10_000_000

Intervals: TypeAlias = tuple[tuple[float, float], ...]
"""Whole numbers, as runs from one to another with gaps between. The outer ends may be infinite."""

NO_FORMULA = (
    "a number stands where a literal or a formula is needed. Compare it, as in "
    "model.require(2 * a + b <= 2), and mind that & and | bind more tightly than comparisons"
)
AMBIGUOUS_MINUS = (
    "-b could be a negation here, or a number; write ~b for the negation, and for the number "
    "bring all to one side, as in a + b == 0"
)


class Linear:
    """A constant, plus each part times its weight."""

    __slots__ = ("constant", "parts", "weights")

    def __init__(self, weights: Sequence[int], parts: Sequence["Tree"], constant: int = 0) -> None:
        self.weights = weights
        self.parts = parts
        self.constant = constant


class Choice:
    """A number with a literal for each of its values. Exactly one of these is true."""

    __slots__ = ("literals", "values")

    def __init__(self, values: Sequence[int], literals: Sequence[int]) -> None:
        self.values = values
        self.literals = literals


class Nonlinear:
    """A function of numbers, such as `abs` or a remainder."""

    __slots__ = ("function", "parts")

    def __init__(self, function: Callable[..., int], *parts: "Tree") -> None:
        self.function = function
        self.parts = parts


class Selected:
    """The part that the index selects. A negative index counts from the end, as in Python."""

    __slots__ = ("index", "options")

    def __init__(self, index: "Tree", options: Sequence["Tree"]) -> None:
        self.index = index
        self.options = options

    @property
    def parts(self) -> Sequence["Tree"]:
        return self.index, *self.options


class Not:
    __slots__ = ("part",)

    def __init__(self, part: "Tree") -> None:
        self.part = part


class And:
    __slots__ = ("parts",)

    def __init__(self, parts: Sequence["Tree"]) -> None:
        self.parts = parts


class Within:
    """The number has one of these values. Every comparison is of this kind."""

    __slots__ = ("intervals", "part")

    def __init__(self, part: "Tree", intervals: Intervals) -> None:
        self.part = part
        self.intervals = intervals


class Different:
    """No two of the numbers are equal."""

    __slots__ = ("parts",)

    def __init__(self, parts: Sequence["Tree"]) -> None:
        self.parts = parts


class Schema:
    """A law within an expression. It becomes a tree once its free variables have values."""

    __slots__ = ("instance", "is_formula", "sizes")

    def __init__(
        self,
        sizes: Mapping[Hashable, int],
        instance: Callable[[Mapping[Any, int]], "Tree"],
        is_formula: bool,
    ) -> None:
        self.sizes = sizes
        self.instance = instance
        self.is_formula = is_formula


Tree: TypeAlias = (
    int | Linear | Choice | Nonlinear | Selected | Not | And | Within | Different | Schema
)

_FORMULAS = {int, Not, And, Within, Different}
TRUE = And(())
FALSE = Not(TRUE)
NOT_ZERO: Intervals = (-math.inf, -1), (1, math.inf)


def constant(value: int) -> Linear:
    return Linear((), (), value)


def total(parts: Sequence[Tree]) -> Linear:
    return Linear((1,) * len(parts), parts)


def scaled(factor: int, part: Tree) -> Linear:
    return Linear((factor,), (part,))


def terms_of(number: Tree) -> tuple[dict[Any, int], int]:
    """The weight of each part that is no sum itself, and the constant. The order is repeatable."""
    if type(number) is not Linear:
        return {number: 1}, 0
    weights: dict[Any, int] = {}
    offset = seen = 0
    waiting, so_far = [(1, number)], weights.get
    while waiting:
        factor, node = waiting.pop()
        # A chain of additions of literals, as `sum` makes it, is followed without the stack.
        while len(node.parts) == 2:
            rest, last = node.parts
            if type(last) is not int or type(rest) is not Linear:
                break
            weights[last] = so_far(last, 0) + factor * node.weights[1]
            offset, seen = offset + factor * node.constant, seen + 2
            factor, node = factor * node.weights[0], rest
        offset += factor * node.constant
        if (seen := seen + len(node.parts)) > 3 * MAX_TERMS:
            raise TooLarge(f"a sum is past the limit of {MAX_TERMS:,} terms")
        for weight, part in zip(node.weights[::-1], node.parts[::-1]):  # noqa: B905
            while type(part) is Linear and len(part.parts) == 1 and not part.constant:
                weight, part = weight * part.weights[0], part.parts[0]
            if type(part) is Linear:
                waiting.append((factor * weight, part))
            else:
                weights[part] = so_far(part, 0) + factor * weight
    return dict(reversed(weights.items())), offset


def is_formula(node: Tree) -> bool:
    return type(node) in _FORMULAS or (type(node) is Schema and node.is_formula)


def formula_or_none(node: Tree) -> Tree | None:
    """Where only a formula can stand, `1 - a` and `-a` are both the negation of a."""
    if is_formula(node):
        return node
    if is_minus(node):
        return negation(node.parts[0])  # type: ignore[union-attr]
    weights, offset = terms_of(node)
    weights.pop(FALSE, None)  # as in np.triu(x) + np.triu(x, 1).T
    match [(part, weight) for part, weight in weights.items() if weight], offset:
        case [], (0 | 1) if not weights:
            return TRUE if offset else FALSE
        case [(part, 1)], 0 if is_formula(part):
            return part  # type: ignore[no-any-return]
        case [(part, -1)], (0 | 1) if is_formula(part):
            return negation(part)
        case [(Nonlinear(function=function, parts=parts), 1)], 0 if all(map(is_formula, parts)):
            if function in (max, min):
                return disjunction(*parts) if function is max else conjunction(*parts)
    return None


def as_formula(node: Tree) -> Tree:
    if (formula := formula_or_none(node)) is None:
        raise InputError(NO_FORMULA)
    return formula


def is_minus(node: Tree) -> bool:
    """Whether it is `-a` for a formula a. That is a negation in a clause, and a number in a sum."""
    if type(node) is not Linear or len(node.parts) != 1 or node.constant:
        return False
    return node.weights[0] == -1 and is_formula(node.parts[0])


def is_not_zero(node: Tree) -> Tree:
    """A number as a truth value, as NumPy takes it in `any`, `where` and their like."""
    if is_minus(node):
        raise InputError(AMBIGUOUS_MINUS)
    if is_formula(node):
        return node
    weights, offset = terms_of(node)
    if sum(weights.values()) + offset >= 0 and (formula := formula_or_none(node)) is not None:
        return formula
    return Within(node, NOT_ZERO)


def negation(node: Tree) -> Tree:
    formula = node if type(node) is int else as_formula(node)
    if isinstance(formula, int):
        return -formula
    return formula.part if isinstance(formula, Not) else Not(formula)


def conjunction(*parts: Tree) -> Tree:
    return And([part if type(part) is int else as_formula(part) for part in parts])


def disjunction(*parts: Tree) -> Tree:
    return Not(And(list(map(negation, parts))))


def exclusive_or(first: Tree, second: Tree) -> Tree:
    return Within(total((as_formula(first), as_formula(second))), ((1, 1),))


def product(first: Tree, second: Tree) -> Tree:
    for factor, other in (first, second), (second, first):
        if type(factor) is Linear and not factor.parts:
            return scaled(factor.constant, other)
    if is_formula(first) and is_formula(second):
        return And((first, second))
    return Nonlinear(operator.mul, first, second)


def difference(first: Tree, second: Tree) -> Tree:
    return Linear((1, -1), (first, second))


def among(number: Tree, values: Iterable[int]) -> Tree:
    runs: list[tuple[float, float]] = []
    for value in sorted(set(values)):
        first = runs.pop()[0] if runs and runs[-1][1] == value - 1 else value
        runs.append((first, value))
    return Within(number, tuple(runs))


def complement(intervals: Intervals) -> Intervals:
    starts = [-math.inf, *(high + 1 for _, high in intervals)]
    ends = [*(low - 1 for low, _ in intervals), math.inf]
    return tuple(
        (a, b) for a, b in zip(starts, ends, strict=True) if a != math.inf and b != -math.inf
    )


def _comparison(*intervals: tuple[float, float]) -> Callable[[Tree, Tree], Tree]:
    def compare(first: Tree, second: Tree) -> Tree:
        for plain, other in (first, second), (second, first):
            if type(plain) is int and is_minus(other):
                raise InputError(AMBIGUOUS_MINUS)
        return Within(difference(first, second), intervals)

    return compare


def selected(index: Tree, options: Sequence[Tree]) -> Tree:
    """What an index selects among formulas is a formula."""
    number = Selected(index, options)
    return Within(number, ((1, 1),)) if options and all(map(is_formula, options)) else number


def _is_zero(node: Tree) -> bool:
    return node is FALSE or (type(node) is Linear and not node.parts and not node.constant)


def _power_of_two(exponent: Tree) -> Tree:
    return Nonlinear(pow, constant(2), exponent)


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)


def _extreme(function: Callable[..., int]) -> Callable[..., Tree]:
    def extreme(*given: Tree) -> Tree:
        parts = list(dict.fromkeys(given))
        if function is max and any(is_formula(p) and not _is_zero(p) for p in parts):
            parts = [part for part in parts if not _is_zero(part)]  # as `np.triu` leaves them
        return parts[0] if len(parts) == 1 else Nonlinear(function, *parts)

    return extreme


# By the names that NumPy has for them. Those in `ASSOCIATIVE` take any number of operands. The
# logical ones differ from the bitwise ones in that their operands first go through `is_not_zero`.
OPERATIONS: dict[str, Callable[..., Tree]] = {
    "add": lambda *parts: total(parts),
    "subtract": difference,
    "multiply": product,
    "negative": lambda part: scaled(-1, part),
    "positive": lambda part: part,
    "absolute": lambda part: part if type(part) is int else Nonlinear(abs, part),
    "sign": lambda part: part if is_formula(part) else Nonlinear(_sign, part),
    "square": lambda part: Nonlinear(pow, part, constant(2)),
    "power": lambda a, b: Nonlinear(pow, a, b),
    "remainder": lambda a, b: Nonlinear(operator.mod, a, b),
    "floor_divide": lambda a, b: Nonlinear(operator.floordiv, a, b),
    "left_shift": lambda a, b: product(a, _power_of_two(b)),
    "right_shift": lambda a, b: Nonlinear(operator.floordiv, a, _power_of_two(b)),
    "maximum": _extreme(max),
    "minimum": _extreme(min),
    "invert": negation,
    "bitwise_and": conjunction,
    "bitwise_or": disjunction,
    "bitwise_xor": exclusive_or,
    "logical_not": negation,
    "logical_and": conjunction,
    "logical_or": disjunction,
    "logical_xor": exclusive_or,
    "equal": _comparison((0, 0)),
    "not_equal": _comparison(*NOT_ZERO),
    "less": _comparison((-math.inf, -1)),
    "less_equal": _comparison((-math.inf, 0)),
    "greater": _comparison((1, math.inf)),
    "greater_equal": _comparison((0, math.inf)),
}
ASSOCIATIVE = {
    "add",
    "maximum",
    "minimum",
    "bitwise_and",
    "bitwise_or",
    "logical_and",
    "logical_or",
}
