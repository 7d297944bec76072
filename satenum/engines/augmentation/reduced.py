"""A model over the variables that a search sets itself, such as the pairs of vertices."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from satenum.model.constraints.circuit import Gates
from satenum.model.constraints.clauses import merged_by_width
from satenum.model.constraints.lazy import Lazy
from satenum.model.constraints.store import joined
from satenum.model.constraints.sums import Sum
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline

MOST_WEIGHT = (1 << 15) - 2  # of a sum in native/search/augmentation/circuit.c

Numbers = NDArray[np.int64]


class Bounds(NamedTuple):
    """Each row of `signs` picks inputs (1) and their negations (-1), of which so many are true."""

    signs: Numbers
    low: Numbers
    high: Numbers

    def among(self, rows: Any) -> "Bounds":
        return Bounds(self.signs[rows], self.low[rows], self.high[rows])

    def on_true_inputs(self) -> "Bounds":
        """The same, with each row that has only negations turned into one that has none."""
        turned, sizes = (self.signs <= 0).all(axis=1), abs(self.signs).sum(axis=1)
        low, high = np.where(turned, [sizes - self.high, sizes - self.low], [self.low, self.high])
        return Bounds(np.where(np.reshape(turned, (-1, 1)), -self.signs, self.signs), low, high)

    def total(self) -> tuple[int, int]:
        """Bounds on the number of all true inputs, from adding up bounds that cover them evenly."""
        signs, low, high = self.on_true_inputs()
        least, most = 0, signs.shape[1]
        keys = np.column_stack([signs.sum(axis=1), low, high]) @ [1 << 32, 1 << 16, 1]
        keys[(signs < 0).any(axis=1)] = -1
        for key in set(keys.tolist()) - {-1}:
            times = signs[rows := keys == key].sum(axis=0)
            if times[0] and (times == times[0]).all():
                least = max(least, -(-int(low[rows].sum()) // int(times[0])))
                most = min(most, int(high[rows].sum()) // int(times[0]))
        return least, most


class Reduced:
    """The `inputs` are literals of cells, which become the variables from 1 on.

    The next variable is always false, and the gates follow. Every cell must equal an input, its
    negation or a constant, as `equal` says: see `fits`.
    """

    def __init__(self, given: Translation, equal: Ints, inputs: Ints) -> None:
        self.inputs, self.never = inputs, len(inputs) + 1
        own = np.zeros(given.false + 1, dtype=np.int32)
        stated = equal[abs(inputs) - 1] * np.sign(inputs)
        own[abs(stated)] = np.sign(stated) * np.arange(1, self.never)
        own[given.false] = self.never
        self.cells = ints(own[abs(equal)] * np.sign(equal))
        self.variables = given.variables - given.false + self.never
        self._names = ints(np.r_[0, self.cells, self.never : self.variables + 1])
        self.fits = bool(self.cells.all()) and np.count_nonzero(own) == self.never
        self.fits &= not given.free and not given.laws
        self._gates = given.gates
        self.clauses = [self.renamed(block) for block in merged_by_width(given.clauses)]
        self.sums = [total.renamed(self.renamed) for total in given.sums]
        self.lazy = list(given.lazy)

    def renamed(self, literals: Ints) -> Ints:
        return ints(np.sign(literals) * self._names[abs(literals)])

    def take_bounds(self, most: int) -> Bounds:
        """Remove up to about so `most` clauses and sums that only count inputs, and return them.

        Those that cannot fail are dropped.
        """
        found = [
            Bounds(np.zeros((0, self.never - 1), dtype=np.int64), *np.zeros((2, 0), dtype=np.int64))
        ]
        for number, block in enumerate(self.clauses):
            if block.shape[1] == 2:  # Those that made two cells equal say nothing any more.
                block = block[block[:, 0] != -block[:, 1]]
            plain = np.flatnonzero(abs(block).max(axis=1, initial=0) <= self.never)
            plain = plain[: most * (block.shape[1] > 0)]
            bounds, is_bound = self._as_bounds(block[plain], 1, 1, block.shape[1], is_clause=True)
            self.clauses[number] = np.delete(block, plain[is_bound], axis=0)
            found.append(bounds)
        sums, self.sums = self.sums, []
        for (_, low, high), run in groupby(sums, lambda s: (len(s.literals), s.low, s.high)):
            alike = list(run)
            literals = ints([total.literals for total in alike])
            plain = np.flatnonzero(abs(literals).max(axis=1, initial=0) <= self.never)
            weights = np.array([total.weights for total in alike], dtype=np.int64)[plain]
            bounds, is_bound = self._as_bounds(literals[plain], weights, low, high)
            taken = set(plain[is_bound].tolist())
            self.sums += (total for place, total in enumerate(alike) if place not in taken)
            found.append(bounds)
        return Bounds(*map(np.concatenate, zip(*found, strict=True)))

    def _as_bounds(
        self, literals: Ints, weights: Any, low: int, high: int, is_clause: bool = False
    ) -> tuple[Bounds, NDArray[np.bool_]]:
        """The bounds that can fail, and for each row whether they or nothing can take its place."""
        terms = np.zeros((2, len(literals), self.never + 1), dtype=np.int64)
        np.add.at(
            terms, (1 * (literals < 0), np.arange(len(literals))[:, None], abs(literals)), weights
        )
        # An input that counts both as true and as false always gives the lesser weight.
        certain = terms[1, :, -1] + terms[:, :, :-1].min(axis=0).sum(axis=1)
        net = (terms[0] - terms[1])[:, 1:-1]
        net = np.sign(net) if is_clause else net
        unit = np.maximum(np.gcd.reduce(net, axis=1), 1)
        signs = net // unit[:, None]
        sizes = abs(signs).sum(axis=1)
        lows, highs = (
            np.maximum(-((certain - low) // unit), 0),
            np.minimum((high - certain) // unit, sizes),
        )
        is_bound = (lows <= highs) & (abs(signs) <= 1).all(axis=1)
        can_fail = (lows > 0) | (highs < sizes)
        return Bounds(signs, lows, highs).among(is_bound & can_fail), is_bound | ~can_fail

    def put_back(self, bounds: Bounds) -> None:
        for signs, low, high in zip(*bounds, strict=True):
            literals = ints((signs * np.arange(1, self.never))[signs != 0])
            if low == 1 and high == len(literals):
                self.clauses.append(literals[None])
            else:
                self.sums.append(Sum(literals, np.ones(len(literals), dtype=np.int64), low, high))

    def is_on_the_graph(self, rule: Lazy, adjacency: Ints) -> bool:
        """Whether its literals are this matrix, where a diagonal may be ignored."""
        return np.array_equal(self.renamed(rule.literals).ravel(), adjacency.ravel())

    def lazy_arguments(self, rules: Iterable[Lazy], deadline: Deadline) -> list[Arguments]:
        tests = (rule.native_arguments(deadline) for rule in rules)
        return [test | {"literals": self.renamed(test["literals"])} for test in tests]

    @property
    def has_light_weights(self) -> bool:
        totals = [total.weights.sum() for total in self.sums]
        totals += (g.thresholds.weights.sum(axis=1).max() for g in self._gates if g.thresholds)
        return max(totals, default=0) <= MOST_WEIGHT

    def circuit(self, deadline: Deadline) -> Arguments:
        """All that has not been taken away, as native/search/augmentation/circuit.h takes it."""
        never, variables = self.never, self.variables
        blocks: list[Any] = []
        for gates in self._gates:
            results, inputs = self.renamed(gates.results), self.renamed(gates.inputs)
            if gates.running:
                blocks += _running(Gates(results, inputs), first=variables + 1, true=-never)
                variables += len(results)
            elif gates.thresholds:
                weights, low, _ = gates.thresholds
                blocks += _block(results, inputs, weights, low.clip(0, MOST_WEIGHT + 1))
            else:
                blocks += _block(results, inputs)
        for block in filter(len, merged_by_width(self.clauses)):
            blocks += _block(np.full(len(block), never), -block)
        for total in self.sums:
            whole = int(total.weights.sum())
            for sign, too_much in (1, total.high + 1), (-1, whole - total.low + 1):
                if too_much <= whole:
                    blocks += _block(
                        [never], sign * total.literals[None], total.weights[None], [too_much]
                    )
        lazy = self.lazy_arguments(self.lazy, deadline)
        return named(variables=variables, gates=joined(blocks)) | {"lazy": lazy}


def _block(results: Any, inputs: Ints, *weighing: Any) -> Iterator[Any]:
    yield (*inputs.shape, bool(weighing))
    yield ints(np.column_stack([results, inputs, *weighing])).ravel()


def _running(gates: Gates, first: int, true: int) -> Iterator[Any]:
    """Each result is the one before it, and the negation of a new gate for "none of this row"."""
    none = np.arange(first, first + len(gates.results))
    yield from _block(none, -gates.inputs)
    yield from _block(gates.results, np.column_stack([np.r_[true, gates.results][:-1], -none]))
