"""Cells that a model makes equal, opposite or constant, such as x[i, j] and x[j, i] in a graph.

With one name for each class of them, a constraint on the upper triangle matches its image in the
lower one.
"""

import numpy as np

from satenum.model.constraints.base import Stated
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline


def representatives(model: Stated, moves: list[Ints], deadline: Deadline) -> Ints:
    """For each cell, the least literal that equals it, or else the false literal or its negation.

    Only equalities that the moves preserve are used, so they hold in every image of an object too.
    """
    pairs = _stated_equalities(model)
    while True:
        deadline.check()
        least = _least_equal(model.false, pairs)
        kept = np.ones(len(pairs), dtype=bool)
        for move in moves if len(pairs) else ():
            images = least[np.r_[0, move + 1, model.false][abs(pairs)]] * np.sign(pairs)
            kept &= images[:, 0] == images[:, 1]
        if kept.all():
            return least[1:-1]
        pairs = pairs[kept]


def is_symmetric(model: Stated, deadline: Deadline) -> bool:
    """Whether the cells are a square matrix that equals its transpose."""
    shape: tuple[int, ...] = getattr(model.layout, "shape", ())
    if len(shape) != 2 or not 1 < shape[0] == shape[1]:
        return False
    least = representatives(model, [], deadline).reshape(shape)
    return np.array_equal(least, least.T)


def _stated_equalities(model: Stated) -> Ints:
    """Pairs of literals of cells. A cell that is always false is paired with the false literal."""
    false, none = model.false, ints(np.zeros((0, 2)))
    short = [block for condition in model.conditions for block in condition.short_clauses()]
    never = [-block[:, 0] for block in short if block.shape[1] == 1]
    binary = [block for block in short if block.shape[1] == 2]
    clauses = np.concatenate([none, *binary])
    clauses = clauses[abs(clauses).max(axis=1) <= false]
    # The clauses "a or b" and "not a or not b" together say that a is the opposite of b.
    own, negated = (np.sort(side) @ np.array([2 * false + 1, 1]) for side in (clauses, -clauses))
    negated.sort()
    opposite = clauses[negated.searchsorted(own) < negated.searchsorted(own, "right")]
    constant = np.concatenate([ints([]), *never])
    constant = constant[abs(constant) <= false]
    falses = np.column_stack([constant, np.full(len(constant), false)])
    return ints(np.concatenate([opposite * [1, -1], falses]))


def _least_equal(false: int, pairs: Ints) -> Ints:
    """By variable. Here a literal's code is twice its variable, plus 1 if it is negated.

    The false variable takes the place of the unused variable 0, so that it is the least of all.
    """
    codes = 2 * (abs(pairs) % false) + (pairs < 0)
    codes, least = np.concatenate([codes, codes ^ 1]), np.arange(2 * false)
    while ((ends := least[codes])[:, 0] != ends[:, 1]).any():
        np.minimum.at(least, codes, ends[:, ::-1])
        least = least[least]
    variables, negative = divmod(np.append(least[::2], least[0]), 2)
    return ints(np.where(variables, variables, false) * (1 - 2 * negative))


def without_repeats(larger: Ints, smaller: Ints) -> tuple[Ints, Ints]:
    """A lexicographic comparison, without the places that cannot decide it.

    A place matters only if all earlier places tie. So it ties too if an earlier one compared the
    same two literals.
    """
    pairs = np.stack([larger, smaller]).astype(np.int64)
    low, high = np.sort(abs(pairs), axis=0)
    _, first = np.unique((low << 32 | high) * np.sign(pairs).prod(axis=0), return_index=True)
    first = np.sort(first[larger[first] != smaller[first]])
    return larger[first], smaller[first]
