"""A 64-bit hash for each constraint, which depends on its meaning and not on how it was spelled.

Each literal has a hash. That of a gate is the sum of its inputs' hashes, so neither their order nor
the nesting of gates matters. Equal hashes mean equal constraints, but for a chance of about 2^-64
for each pair. The hashes are computed for several renamings of the cells at once, one to a row.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from satenum.model.constraints.circuit import Circuit
from satenum.model.constraints.clauses import merged_by_width
from satenum.model.constraints.sums import Sum
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, NDArray
from satenum.support.deadline import Deadline
from satenum.support.digest import Hashes, mix, unmix


def negated(hashes: Hashes) -> Hashes:
    """The hash of the negation. Applied twice, it gives the hash back."""
    return unmix(~mix(hashes))


TRUE = np.uint64(0)
FALSE = negated(np.zeros(1, dtype=np.uint64))[0]


def _signs(hashes: Hashes) -> Hashes:
    """Odd numbers that change their sign with a literal's, and are 1 and -1 for true and false."""
    signs = mix(hashes) - mix(negated(hashes))
    signs[hashes == TRUE], signs[hashes == FALSE] = 1, ~TRUE
    return signs


def _conjunction(hashes: Hashes) -> Hashes:
    """The hash of the AND along the last axis, in which a repeated input counts once."""
    ordered = np.sort(hashes, axis=-1)
    ordered[..., 1:] *= ordered[..., 1:] != ordered[..., :-1]
    return np.asarray(np.where((ordered == FALSE).any(axis=-1), FALSE, ordered.sum(axis=-1)))


class LowerBounds(NamedTuple):
    """Sums of equal length, one to a row, each of which must reach its entry of `low`."""

    literals: Ints
    weights: NDArray[np.int64]
    low: NDArray[np.int64]

    def sums(self, rows: NDArray[np.bool_]) -> list[Sum]:
        chosen = zip(self.literals[rows], self.weights[rows], self.low[rows], strict=True)
        return [Sum(terms, sizes, int(low), int(sizes.sum())) for terms, sizes, low in chosen]


class Hasher:
    """The clauses and sums of a model, regrouped into a few large arrays to be hashed quickly."""

    def __init__(self, model: Translation, deadline: Deadline) -> None:
        self.model = model
        self.deadline = deadline
        self.clauses = merged_by_width(model.clauses)
        self.bounds = _lower_bounds(model.sums)
        self.gates = Circuit(model.gates, model.free, model.variables).layers
        # By literal, the inputs of a gate that has two. All other rows are 0.
        self._pairs = np.zeros((2 * model.variables + 1, 2), dtype=np.int32)
        for results, rows, running, thresholds in self.gates:
            if rows.shape[1] == 2 and not running and not thresholds:
                self._pairs[results] = rows

    def of_literals(self, inputs: Hashes) -> Hashes:
        """From hashes by variable, of which those of gates are ignored, to hashes by literal.

        A negative literal indexes the result from its end.
        """
        hashes = np.concatenate([inputs, negated(inputs[:, :0:-1])], axis=1)
        for results, rows, running, thresholds in self.gates:
            self.deadline.check()
            if thresholds:
                # This odd number changes its sign when the gate is written as its negation.
                excess = _excess(
                    _signs(hashes[:, rows]), thresholds.weights, 2 * thresholds.low - 1
                )
                defined = unmix((_scrambled(excess).view(np.int64) >> 1).view(np.uint64))
            elif running:
                defined = negated(_conjunction(hashes[:, -rows])).cumsum(axis=1)
            else:
                defined = _conjunction(hashes[:, rows])
                if rows.shape[1] == 2:
                    self._note_exclusive_or(defined, self._pairs[-rows], hashes)
            hashes[:, results], hashes[:, -results] = defined, negated(defined)
        return hashes

    def _note_exclusive_or(self, defined: Hashes, inner: Ints, hashes: Hashes) -> None:
        """A gate that says "a or b but not both" gets a hash that is negated when a or b is."""
        gates = np.flatnonzero(inner.all(axis=(1, 2)))
        both, neither = np.sort(hashes[:, inner[gates, 0]]), np.sort(hashes[:, -inner[gates, 1]])
        product = _signs(both).prod(axis=-1).view(np.int64)
        exclusive = unmix((-product >> 1).view(np.uint64))
        defined[:, gates] = np.where((both == neither).all(axis=-1), exclusive, defined[:, gates])

    def _term_values(self, literals: Hashes) -> Hashes:
        """What each literal counts as in a sum.

        The AND of two plain literals counts as their product. A sum of such gates is then a
        polynomial at a random point, which knows that (a and b) plus (a and not b) is a.
        """
        signs = _signs(literals)
        gates = np.flatnonzero(self._pairs[:, 0])
        gates = gates[abs(self._pairs[gates]).max(axis=1) <= self.model.false]
        a, b = signs[:, self._pairs[gates, 0]], signs[:, self._pairs[gates, 1]]
        products = np.where(a == b, a, 2 * ((a >> 1) + 1) * ((b >> 1) + 1) - 1)
        signs[:, gates], signs[:, -gates] = products, -products
        return signs

    def of_conditions(self, literals: Hashes) -> list[Hashes]:
        """An array for each block of `clauses`, and then for each of `bounds`.

        A clause that can never fail has the hash `FALSE`.
        """
        found = []
        for block in self.clauses:
            self.deadline.check()
            found.append(_conjunction(literals[:, -block]))
        signs = self._term_values(literals) if self.bounds else literals
        for terms, weights, low in self.bounds:
            self.deadline.check()
            found.append(mix(_excess(signs[:, terms], weights, 2 * low)))
        return found


def _excess(signs: Hashes, weights: NDArray[np.int64], twice_bound: NDArray[np.int64]) -> Hashes:
    """Twice the amount by which each sum passes its bound, with signs in place of 1 and -1."""
    total = (signs * weights.astype(np.uint64)).sum(axis=-1)
    return np.asarray(total - (twice_bound - weights.sum(axis=1)).astype(np.uint64))


def _scrambled(numbers: Hashes) -> Hashes:
    """Odd numbers that look random, and change their signs with the given ones."""
    magnitudes = mix(np.minimum(numbers, -numbers)) | np.uint64(1)
    return np.where(numbers < -numbers, magnitudes, -magnitudes)


def _lower_bounds(sums: Iterable[Sum]) -> list[LowerBounds]:
    """An upper bound on a sum is a lower bound on the sum of the negations."""
    alike = defaultdict(list)
    for total in sums:
        literals, weights = total.literals, total.weights
        for terms, least in (literals, total.low), (-literals, int(weights.sum()) - total.high):
            if least > 0:
                alike[len(terms)].append((terms, weights, least))
    return [LowerBounds(*map(np.array, zip(*same, strict=True))) for same in alike.values()]
