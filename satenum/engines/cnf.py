"""A model's sums as clauses."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from satenum.arrays import Ints, ints
from satenum.model import Model


def to_clauses(model: Model) -> list[Ints]:
    """Blocks of clauses for all of the model but its connectivity, which is left to be lazy."""
    blocks = list(model._clauses)
    for literals, low, high in model._sums:
        # A counter has this many states at most, and ten literals for each.
        model._charge(10 * high * (len(literals) - low))
        states, templates = _counter(len(literals), low, high)
        names = np.concatenate([ints([0]), literals, model._fresh(states)])
        blocks += [np.sign(template) * names[np.abs(template)] for template in templates]
    return blocks


@lru_cache(maxsize=16)
def _counter(size: int, low: int, high: int) -> tuple[int, list[Ints]]:
    """A sequential counter over variables 1 to `size`: its number of states, and its clauses.

    State (i, j) is true exactly when at least j of the first i variables are. PySAT's encodings
    imply their states in one direction only, which leaves the solver to branch on them after the
    cells are set, and every such branch is paid for in callbacks.
    """
    true, false = size * size + 2 * size + 1, -(size * size + 2 * size + 1)
    states: dict[tuple[int, int], int] = {}

    def state(i: int, j: int) -> int:
        if j <= max(0, low - (size - i)):
            return true
        if j > min(i, high):
            return false
        return states.setdefault((i, j), size + len(states) + 1)

    by_length: dict[int, list[list[int]]] = defaultdict(list)
    for i in range(1, size + 1):
        for j in range(max(1, low - (size - i)), min(i, high + 1) + 1):
            now, before, one_short = state(i, j), state(i - 1, j), state(i - 1, j - 1)
            for clause in (
                [-before, now],
                [-one_short, -i, now],
                [-now, one_short],
                [-now, before, i],
            ):
                if true not in clause:
                    kept = [literal for literal in clause if literal != false]
                    by_length[len(kept)].append(kept)
    return len(states), [ints(clauses) for clauses in by_length.values()]
