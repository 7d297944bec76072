"""Clauses for a sum of whole numbers, in the order encoding of Tamura, Taga, Kitagawa and Banbara.

A variable says that a number, or the sum of the first so many, is at least some value. Unit
propagation on these clauses then tightens bounds, which it cannot do on the literals of the values.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from satenum.model.constraints.base import EngineInput
from satenum.support.arrays import Ints, NDArray, ints


class WeightedLiterals(Protocol):
    """The left side of a `Sum`, which says what the three parts mean."""

    literals: Ints
    weights: NDArray[np.int64]
    runs: tuple[int, ...]


def runs_of(total: WeightedLiterals) -> Iterator[tuple[Ints, NDArray[Any]]]:
    """The literals and weights of each number, lightest first. A lone literal has two values."""
    ends = np.cumsum([0, *total.runs]).tolist()
    for start, end in pairwise(ends):
        order = start + np.argsort(total.weights[start:end], kind="stable")
        yield total.literals[order], total.weights[order]
    for place in range(ends[-1], len(total.literals)):
        yield total.literals[place] * ints([-1, 1]), total.weights[place] * np.arange(2)


def reaching(total: WeightedLiterals, bounds: list[int], target: EngineInput) -> Ints:
    """For each bound a literal, which is true exactly when the sum is at least that."""
    runs, false = list(runs_of(total)), target.false
    least, most = (np.cumsum([0, *(weights[end] for _, weights in runs)]) for end in (0, -1))
    asked = [np.unique(bounds)]  # the bounds that matter for each partial sum, from the last
    for count in range(len(runs), 0, -1):
        open_ = asked[-1][(asked[-1] > least[count]) & (asked[-1] <= most[count])]
        target.charge(6 * len(open_) * len(runs[count - 1][1]))
        asked.append(np.unique(open_[:, None] - runs[count - 1][1]))
    known = asked.pop()
    reached = ints(np.where(known <= 0, -false, false))
    for count, ((literals, weights), wanted) in enumerate(zip(runs, asked[::-1], strict=True), 1):
        open_ = (wanted > least[count]) & (wanted <= most[count])
        before = reached[np.searchsorted(known, wanted[open_, None] - weights)]
        known, reached = wanted, ints(np.where(wanted <= least[count], -false, false))
        reached[open_] = target.fresh(len(before))
        at_least, now = _ladder(literals, target), reached[open_, None]
        for clause in (-at_least[:-1], -before, now), (at_least[1:], before, -now):
            rows = np.stack(np.broadcast_arrays(*clause), axis=-1).reshape(-1, 3)
            target.counters.append(ints(rows[(rows != -false).all(axis=1)]))
    return reached[np.searchsorted(known, bounds)]


def _ladder(literals: Ints, target: EngineInput) -> Ints:
    """For each place in a run and one more, a literal for: the true one is there or later."""
    false = target.false
    if len(literals) == 2:
        return ints([-false, literals[1], false])
    if (backwards := target.ladders.get(literals[::-1].tobytes())) is not None:
        return -backwards[::-1]
    if (key := literals.tobytes()) not in target.ladders:
        later = target.all_of(-literals[:-1, None], running=True)
        target.ladders[key] = ladder = ints([-false, *later, false])
        target.counters.append(np.column_stack([-literals[1:], ladder[1:-1]]))
        target.counters.append(ints([[-later[-1], literals[-1]]]))
    return target.ladders[key]
