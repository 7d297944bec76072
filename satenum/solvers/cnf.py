"""Constraints as clauses alone."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from satenum.constraints.builder import Builder
from satenum.constraints.constraints import Constraints, Sum
from satenum.laws.flattening import with_laws_spelled_out
from satenum.solvers.shape import with_shape_spelled_out
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge


class Cnf(NamedTuple):
    variables: int
    blocks: list[Ints]  # each of equally long clauses


def to_cnf(constraints: Constraints, deadline: Deadline) -> Cnf:
    """All but the shape, the lazy constraints and the checks, which the caller must see to."""
    constraints = with_laws_spelled_out(constraints, deadline)
    builder, blocks = Builder.extending(constraints, deadline), []
    for total in constraints.sums:
        literals, weights, low, high = total
        if (weights != 1).any():
            builder.add(sum_holds(builder, total)[:, None])
            continue
        # A counter has this many states at most, and ten literals for each.
        builder.charge(10 * high * (len(literals) - low))
        states, templates = _counter(len(literals), low, high)
        names = np.concatenate([ints([0]), literals, builder.fresh(states)])
        blocks += [np.sign(template) * names[np.abs(template)] for template in templates]
    return Cnf(builder.variables, [*builder.freeze().all_clauses(), *blocks])


def whole_cnf(model: Constraints, deadline: Deadline) -> Cnf:
    """Clauses that need nothing lazy, for a tool that has only clauses."""
    return to_cnf(with_shape_spelled_out(written_out(model, deadline), deadline), deadline)


def written_out(model: Constraints, deadline: Deadline) -> Constraints:
    """The model with clauses in place of its lazy constraints, or else a refusal."""
    from satenum.model.graph_clauses import spell_out

    if model.layout.rigid or model.checks:
        raise TooLarge("rigidity and Python checks cannot be written as clauses")
    builder = Builder.extending(model, deadline)
    while builder.lazy:
        spell_out(builder, builder.lazy.pop())
    return builder.freeze()


def sum_holds(builder: Builder, total: Sum) -> Ints:
    """Two literals, which say that a sum reaches its lower bound and keeps to its upper one.

    They come from a literal for "the first i terms reach j", for each j that is asked about.
    """
    literals, weights, low, high = total
    asked, reach = [np.array([low, high + 1])], np.append(0, np.cumsum(weights))
    for weight, most in zip(weights[::-1], reach[:0:-1], strict=True):
        open_ = asked[-1][(asked[-1] > 0) & (asked[-1] <= most)]
        builder.charge(len(open_))
        asked.append(np.union1d(open_, open_ - weight))
    known = asked.pop()
    reached = ints(np.where(known <= 0, -builder.false, builder.false))
    for literal, weight, most, wanted in zip(
        literals, weights, reach[1:], asked[::-1], strict=True
    ):
        open_ = (wanted > 0) & (wanted <= most)
        without, with_it = (reached[np.searchsorted(known, wanted[open_] - w)] for w in (0, weight))
        known, reached = wanted, ints(np.where(wanted <= 0, -builder.false, builder.false))
        reached[open_] = builder.any_of(np.column_stack([without, builder.both(with_it, literal)]))
    return reached * ints([1, -1])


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
