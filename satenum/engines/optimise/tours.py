"""A short tour, by local search. For lengths in the plane, it has no crossing."""

from random import Random

import numpy as np

from satenum.engines.optimise.tree_bound import ABSENT, Numbers
from satenum.support.deadline import Deadline

KICKS = 200


def short_tour(costs: Numbers, deadline: Deadline) -> Numbers:
    """The vertices in order. It may use pairs that are no edges, if it finds no way round them."""
    dear = 4 * len(costs) * int(abs(costs[costs < ABSENT]).max(initial=0)) + 1
    costs, rng = np.minimum(costs, min(dear, ABSENT // 8)), Random(0)
    best = _untangled(np.arange(len(costs)), costs, deadline)
    for _ in range(KICKS if len(best) > 7 else 0):
        if deadline.expired():
            break
        # Two neighbouring stretches change places, which no reversal undoes.
        a, b = sorted(rng.sample(range(1, min(len(best) - 1, 30)), 2))
        kicked = np.roll(best, rng.randrange(len(best)))
        kicked[:b] = np.roll(kicked[:b], a)
        tour = _untangled(kicked, costs, deadline)
        best = min(tour, best, key=lambda each: sum(costs[each, np.roll(each, 1)].tolist()))
    return best


def _untangled(tour: Numbers, costs: Numbers, deadline: Deadline) -> Numbers:
    """Reverses the stretch that gains most, until none gains (2-opt)."""
    while not deadline.expired():
        closed = costs[np.append(tour, tour[0])][:, np.append(tour, tour[0])]
        own = closed.diagonal(1)
        gains = own[:, None] + own - closed[:-1, :-1] - closed[1:, 1:]
        np.fill_diagonal(gains, 0)
        first, last = sorted(divmod(int(gains.argmax()), len(tour)))
        if gains[first, last] <= 0:
            break
        tour[first + 1 : last + 1] = tour[last:first:-1]
    return tour
