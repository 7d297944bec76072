"""Bounds that follow from adding up a model's own sums, as in a proof by double counting.

In a covering each pair lies in a block. Adding that over the pairs at one point, and rounding, says
in how many blocks the point lies. Adding those bounds over all points leaves only a little slack,
which bounds each of them from the other side too. None of this knows what a covering is: the points
of the group only say which sums to add, and every step holds for each labelled object.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from satenum.groups.base import OnPoints
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.builder import Builder
from satenum.model.constraints.circuit import Gates, Thresholds
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline

MOST_LITERALS = 400_000  # of a model whose sums are added up
MOST_RANGE = 8  # of a sum whose share of the slack is followed during the search

Product: TypeAlias = frozenset[int]
"""Cells that must all be true. The empty product is 1."""


class Total:
    """A weighted sum of products, with the best bounds that are known for it."""

    def __init__(self, terms: dict[Product, int]) -> None:
        self.terms = terms
        self.stated = self.low, self.high = terms.get(frozenset(), 0), sum(terms.values())

    def narrow(self, low: int, high: int) -> None:
        self.low, self.high = max(self.low, low), min(self.high, high)


class Identity(NamedTuple):
    """The `parts` add up to so many `times` the `whole`."""

    parts: list[Total]
    times: int
    whole: Total

    def narrow(self) -> None:
        low, high = sum(p.low for p in self.parts), sum(p.high for p in self.parts)
        self.whole.narrow(-(-low // self.times), high // self.times)
        surplus, deficit = self.times * self.whole.high - low, high - self.times * self.whole.low
        for part in self.parts:
            part.narrow(part.high - deficit, part.low + surplus)

    @property
    def is_tight(self) -> bool:
        """Whether the parts share so little slack that most of them must stay at one bound."""
        ranges = [each.high - each.low for each in self.parts]
        surplus = self.times * self.whole.high - sum(part.low for part in self.parts)
        deficit = sum(part.high for part in self.parts) - self.times * self.whole.low
        is_narrow = max(*ranges, self.whole.high - self.whole.low) <= MOST_RANGE
        return is_narrow and 0 < 4 * min(surplus, deficit) <= sum(ranges)


def with_implied_bounds(model: Constraints, deadline: Deadline) -> Constraints:
    """A model with the same objects. It is the given one if nothing follows."""
    points = model.layout.symmetry._on_points if model.size <= MOST_LITERALS else None
    if points is None or len(points.cells) != model.layout.size or model.unrolled_size:
        return model
    counting = _DoubleCounting(Translation(model, "to_native", deadline), points, deadline)
    for identity in [*counting.identities, *reversed(counting.identities)] * 2:
        identity.narrow()
    writer = _Writer(Builder(deadline, start=model), counting.products)
    for total in counting.totals.values():
        if (total.low, total.high) != total.stated:
            writer.builder.add_sum(*writer.terms(total), total.low, total.high)
    if all(total.low <= total.high for total in counting.totals.values()):
        for identity in counting.identities:
            if identity.is_tight:
                writer.share_slack(identity)
    is_same = len(writer.builder.conditions) == len(model.conditions)
    return model if is_same else writer.builder.freeze()


class _DoubleCounting:
    def __init__(self, given: Translation, points: OnPoints, deadline: Deadline) -> None:
        self._kinds = points.kinds.tolist()
        self._points = {
            cell + 1: frozenset(ends) - {-1}
            for cell, ends in zip(points.cells.tolist(), points.ends.tolist(), strict=True)
        }
        self.products = _products(given)
        self.totals: dict[frozenset[tuple[Product, int]], Total] = {}
        self.identities: list[Identity] = []
        self._read(given)
        self._exact: dict[int, list[tuple[Product, int]]] = defaultdict(list)  # sums, by cell
        for total in self.totals.values():
            if total.low == total.high and {(len(p), w) for p, w in total.terms.items()} == {
                (1, 1)
            }:
                for cell in (cells := frozenset().union(*total.terms)):
                    self._exact[cell].append((cells, total.low))
        level = {total: self._core(total) for total in self.totals.values()}
        while level:
            deadline.check()
            level = dict(self._added_up(level))

    def _read(self, given: Translation) -> None:
        rows = [(s.literals.tolist(), s.weights.tolist(), s.low, s.high) for s in given.sums]
        for block in given.clauses:
            width = block.shape[1]
            rows += (
                (row, [1] * width, 1, width) for row in block[(block > 0).all(axis=1)].tolist()
            )
        for literals, weights, low, high in rows:
            if literals and max(literals) < 0:
                literals = [-literal for literal in literals]
                low, high = sum(weights) - high, sum(weights) - low
            if literals and all(literal in self.products for literal in literals):
                terms: Counter[Product] = Counter()
                for literal, weight in zip(literals, weights, strict=True):
                    terms[self.products[literal]] += weight
                total, times = self._total(terms)
                total.narrow(-(-low // times), high // times)
                total.stated = total.low, total.high

    def _total(self, terms: dict[Product, int]) -> tuple[Total, int]:
        """The one total of which these terms are a multiple, and that factor."""
        times = math.gcd(*terms.values())
        least = {product: weight // times for product, weight in terms.items()}
        return self.totals.setdefault(frozenset(least.items()), Total(least)), times

    def _core(self, total: Total) -> frozenset[int]:
        """The points that all its terms have in common, such as the pair that is covered."""
        each = (frozenset().union(*map(self._points.__getitem__, p)) for p in total.terms)
        return frozenset.intersection(*each)

    def _added_up(
        self, level: dict[Total, frozenset[int]]
    ) -> Iterator[tuple[Total, frozenset[int]]]:
        """Alike totals whose cores differ in one point are added. Each sum has the common core."""
        alike: dict[tuple[object, frozenset[int]], list[tuple[Total, int]]] = defaultdict(list)
        for total, core in level.items():
            for point in core:
                kind = self._kinds[point], len(total.terms), total.low, total.high
                alike[kind, core - {point}].append((total, point))
        for (_, core), members in alike.items():
            terms = self._without_factors(members)
            if terms is None and all(len(p) == 1 for total, _ in members for p in total.terms):
                terms = Counter()
                for total, _ in members:
                    terms.update(total.terms)
            if len(members) > 1 and terms and len(set(terms.values())) == 1:
                whole, times = self._total(terms)
                self.identities.append(Identity([total for total, _ in members], times, whole))
                yield whole, core

    def _without_factors(self, members: Iterable[tuple[Total, int]]) -> Counter[Product] | None:
        """The sum of some totals, if in each product the cell at the given point can be summed out.

        That takes stated sums. If exactly k cells of a column are true, then the products of one of
        them with each of the others add up to k - 1 times that one.
        """
        factors: dict[Product, Counter[int]] = defaultdict(Counter)
        for total, point in members:
            for product, weight in total.terms.items():
                own = [cell for cell in product if point in self._points[cell]]
                if len(own) != 1:
                    return None
                factors[product.difference(own)][own[0]] += weight
        terms: Counter[Product] = Counter()
        for rest, weights in factors.items():
            while weights:
                cell, weight = next(iter(weights.items()))
                sums = self._exact[cell]
                fitting = (s for s in sums if all(weights[c] == weight for c in s[0] - rest))
                if not (exact := next(fitting, None)):
                    return None
                terms[rest] += weight * (exact[1] - len(exact[0] & rest))
                for summed in exact[0] - rest:
                    del weights[summed]
        return terms if min(terms.values()) > 0 else None


def _products(given: Translation) -> dict[int, Product]:
    """By literal: the cells, and the gates that only join true cells."""
    found = {cell: frozenset([cell]) for cell in range(1, given.false)}
    for results, inputs, running, thresholds in given.gates:
        for result, row in (
            () if running or thresholds else zip(results.tolist(), inputs.tolist(), strict=True)
        ):
            if row and all(literal in found for literal in row):
                found[result] = frozenset().union(*map(found.__getitem__, row))
    return found


class _Writer:
    def __init__(self, builder: Builder, products: dict[int, Product]) -> None:
        self.builder = builder
        self._literals = {product: literal for literal, product in reversed(products.items())}
        self._literals[frozenset()] = -builder.false
        self._steps: dict[Total, list[int]] = {}

    def terms(self, total: Total) -> tuple[Ints, list[int]]:
        for product in total.terms:
            if product not in self._literals:
                self._literals[product] = int(self.builder.all_of([sorted(product)])[0])
        return ints([self._literals[product] for product in total.terms]), [*total.terms.values()]

    def share_slack(self, identity: Identity) -> None:
        """The identity once more, on how far each sum is above its least value."""
        parts, times, whole = identity
        above, own = [step for part in parts for step in self._above(part)], self._above(whole)
        rest = times * whole.low - sum(part.low for part in parts)
        self.builder.add_sum(ints(above + own), [1] * len(above) + [-times] * len(own), rest, rest)

    def _above(self, total: Total) -> list[int]:
        """A gate for each value above the least, which says that the sum reaches it."""
        if total not in self._steps and total.low < total.high:
            values = np.arange(total.low + 1, total.high + 1)
            inputs, weights = (np.tile(each, (len(values), 1)) for each in self.terms(total))
            results = self.builder.fresh(len(values))
            self.builder.gates.append(
                Gates(results, inputs, thresholds=Thresholds(weights, values))
            )
            self._steps[total] = results.tolist()
        return self._steps.get(total, [])
