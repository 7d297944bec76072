"""A linear form over literals and choices, and the weighted sum of literals that it is."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from satenum.model.constraints.sums import MAX_WEIGHT, Sum
from satenum.model.expressions.nodes import Choice, Intervals
from satenum.support.arrays import ints
from satenum.support.errors import InputError

Cases: TypeAlias = list[tuple[int, int]]
"""The values of a number in ascending order, each with the literal that says it has this value."""


class Weighted(NamedTuple):
    """Literals with positive weights. The form is `unit` times their sum, plus `offset`."""

    literals: list[int]
    weights: list[int]
    runs: tuple[int, ...]  # as in `Sum`
    unit: int
    offset: int

    def reaching(self, value: int) -> int:
        """The least sum at which the form is at least this value."""
        return -((self.offset - value) // self.unit)

    def as_sum(self, low: int, high: int) -> Sum:
        if max(self.weights, default=0) > MAX_WEIGHT:
            raise InputError(
                "a sum is past the limit of 2^31 on its weights, which also holds for the span of "
                "a whole number times its factor, and for the span of a sum under a condition"
            )
        weights = np.array(self.weights, dtype=np.int64)
        return Sum(ints(self.literals), weights, low, high, self.runs)


class Form:
    """A constant, plus variables and choices, each times a factor that is not 0."""

    def __init__(
        self, constant: int, variables: dict[int, int], choices: dict[Choice, int]
    ) -> None:
        self.constant = constant
        self.variables = variables
        self.choices = choices
        self.size = len(variables) + len(choices)
        self.least = constant + sum(weight for weight in variables.values() if weight < 0)
        self.most = self.least + sum(map(abs, variables.values()))
        for choice, factor in choices.items():
            ends = factor * choice.values[0], factor * choice.values[-1]
            self.least, self.most = self.least + min(ends), self.most + max(ends)

    @cached_property
    def terms(self) -> list[Cases]:
        """The cases of each term, with the constant added to the first."""
        found = [sorted([(0, -v), (weight, v)]) for v, weight in self.variables.items()]
        for choice, factor in self.choices.items():
            cases = [(factor * v, x) for v, x in zip(choice.values, choice.literals, strict=True)]
            found.append(cases if factor > 0 else cases[::-1])
        if found:
            found[0] = [(value + self.constant, literal) for value, literal in found[0]]
        return found

    @cached_property
    def weighted(self) -> Weighted:
        """The least value of a choice gets the weight 1, so that the sum has all its literals."""
        steps = [
            factor * (value - choice.values[0])
            for choice, factor in self.choices.items()
            for value in choice.values
        ]
        unit = math.gcd(*self.variables.values(), *steps) or 1
        literals, weights = list[int](), list[int]()
        for choice, factor in self.choices.items():
            lowest = choice.values[0 if factor > 0 else -1]
            literals += choice.literals
            weights += [factor * (value - lowest) // unit + 1 for value in choice.values]
        literals += [v if weight > 0 else -v for v, weight in self.variables.items()]
        weights += [abs(weight) // unit for weight in self.variables.values()]
        runs = tuple(len(choice.values) for choice in self.choices)
        return Weighted(literals, weights, runs, unit, self.least - unit * len(runs))

    def clipped(self, intervals: Intervals) -> list[tuple[int, int]]:
        """The parts of the intervals that lie between its least and its greatest value."""
        cut = ((max(low, self.least), min(high, self.most)) for low, high in intervals)
        return [(int(low), int(high)) for low, high in cut if low <= high]

    def combinations(self, intervals: Intervals) -> list[list[int]] | None:
        """For one term or two, the literals of each way to a value in the intervals.

        The answer is None for a longer form, and if the ways outnumber the cases of the terms.
        """
        if not 1 <= self.size <= 2:
            return None
        found, most = [], sum(map(len, self.terms))
        for way in self._ways(self.clipped(intervals)):
            found.append(way)
            if len(found) > most:
                return None
        return found

    def _ways(self, intervals: list[tuple[int, int]]) -> Iterator[list[int]]:
        *others, last = self.terms
        values = [value for value, _ in last]
        for start, *chosen in others[0] if others else [(0,)]:
            for low, high in intervals:
                for place in range(
                    bisect_left(values, low - start), bisect_right(values, high - start)
                ):
                    yield [*chosen, last[place][1]]
