"""Bounds on a weighted sum of literals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from satenum.model.constraints import order_encoding
from satenum.model.constraints.base import (
    Constraint,
    Constraints,
    Enforcement,
    EngineInput,
    Images,
    Record,
    Renaming,
    Stating,
    array_bytes,
    literals_text,
)
from satenum.model.constraints.circuit import NO, YES, Assignment, Gates
from satenum.model.constraints.clauses import Clauses
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline

MAX_WEIGHT = 1 << 31


class Sum(Constraint):
    """The positive weights of the true literals add up to between `low` and `high`.

    The first literals may form `runs` of the given lengths, in each of which the model makes
    exactly one true, as it does for the values of a whole number. That helps the engines.
    """

    enforcement = Enforcement.EAGER
    rank = 2

    def __init__(
        self,
        literals: Ints,
        weights: NDArray[np.int64],
        low: int,
        high: int,
        runs: tuple[int, ...] = (),
    ) -> None:
        self.literals = literals
        self.weights = weights
        self.low = low
        self.high = high
        self.runs = runs

    def literals_read(self) -> Ints:
        return self.literals

    def objection(self, values: Assignment, deadline: Deadline) -> Ints | None:
        truth = values.truth[self.literals]
        if self._falls_short(values):
            return ints(self.literals[truth == NO])
        return -self.literals[truth == YES] if self.weights @ (truth == YES) > self.high else None

    def _falls_short(self, values: Assignment) -> bool:
        return bool(self.weights @ (values.truth[self.literals] != NO) < self.low)

    def explanation(self, values: Assignment, names: list[str], line: str) -> str:
        bound = f"at least {self.low}" if self._falls_short(values) else f"at most {self.high}"
        return (
            f"the bound of {bound} on the sum of {literals_text(self.literals, names)}, from {line}"
        )

    def renamed(self, rename: Renaming) -> "Sum":
        return Sum(rename(self.literals), self.weights, self.low, self.high, self.runs)

    def is_preserved(self, images: Images) -> bool:
        return True

    def spell_out(self, builder: Stating) -> None:
        builder.add(self.bounds_hold(builder)[:, None])

    def to_native(self, target: EngineInput) -> None:
        target.sums.append(self)

    to_cpsat = to_native

    def to_sat(self, target: EngineInput) -> None:
        if self.runs:
            bounds = order_encoding.reaching(self, [self.low, self.high + 1], target)
            target.add(bounds[:, None] * ints([[1], [-1]]))
            return
        if (self.weights != 1).any():
            self.spell_out(target)
            return
        # A counter has this many states at most, and ten literals for each.
        target.charge(10 * self.high * (len(self.literals) - self.low))
        states, templates = _counter(len(self.literals), self.low, self.high)
        names = np.concatenate([ints([0]), self.literals, target.fresh(states)])
        target.counters += [np.sign(template) * names[np.abs(template)] for template in templates]

    def justifies(self, record: Record, model: Constraints) -> bool:
        return False  # Its clauses are part of the formula, so no line adds any.

    def digest(self, with_source: bool) -> bytes:
        return array_bytes([self.literals, self.weights, self.low, self.high])

    def short_clauses(self) -> Sequence[Ints]:
        literals, total = self.literals, int(self.weights.sum())
        if self.high == 0:
            return [-literals[:, None]]
        if self.low == total:
            return [literals[:, None]]
        found = []
        if len(literals) == 2 and self.low > 0:
            found.append(literals[None])
        if len(literals) == 2 and self.high < total:
            found.append(-literals[None])
        return found

    def bounds_hold(self, builder: Stating) -> Ints:
        """Two literals, which say that the sum reaches its lower bound and keeps to its upper one.

        They come from a literal for "the first i terms reach j", for each j that is asked about.
        """
        literals, weights, low, high = self.literals, self.weights, self.low, self.high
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
            without, with_it = (
                reached[np.searchsorted(known, wanted[open_] - w)] for w in (0, weight)
            )
            known, reached = wanted, ints(np.where(wanted <= 0, -builder.false, builder.false))
            reached[open_] = builder.any_of(
                np.column_stack([without, builder.both(with_it, literal)])
            )
        return reached * ints([1, -1])


def fixed_literals(condition: Constraint) -> Ints | None:
    """The literals that a condition makes true, if that is all that it says."""
    if isinstance(condition, Sum):
        is_fixing = condition.high == 0 or condition.low == condition.weights.sum()
    else:
        is_fixing = isinstance(condition, Clauses) and condition.block.shape[1] == 1
    return condition.short_clauses()[0].ravel() if is_fixing else None


def sums_of(gates: Gates) -> list[Sum]:
    """For each threshold gate, the condition under which it is true."""
    assert gates.thresholds
    weights, low, runs = gates.thresholds
    rows = zip(gates.inputs, weights, low.tolist(), strict=True)
    return [Sum(row, sizes, least, int(sizes.sum()), runs) for row, sizes, least in rows]


def spelled(gates: Gates, builder: Stating) -> Ints:
    """Literals for the same results, from new gates that are no thresholds."""
    if not gates.thresholds:
        return builder.all_of(gates.inputs, gates.running)
    return ints([total.bounds_hold(builder)[0] for total in sums_of(gates)])


def defining_sums(gates: Gates) -> Iterator[Sum]:
    """Two for each threshold gate. The gate joins them with a weight that makes up for the rest."""
    for gate, total in zip(gates.results.tolist(), sums_of(gates), strict=True):
        low, most = total.low, total.high
        for gap, bounds in (low, (low, most + low)), (most - low + 1, (0, most)):
            shares = [MAX_WEIGHT] * ((gap - 1) // MAX_WEIGHT) + [(gap - 1) % MAX_WEIGHT + 1]
            literals = np.append(total.literals, ints([-gate] * len(shares)))
            yield Sum(literals, np.append(total.weights, shares), *bounds, total.runs)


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
