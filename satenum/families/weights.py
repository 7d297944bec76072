"""Weights as a user gives them, and the whole numbers that a solver needs."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from satenum.engines.problem import Problem
from satenum.methods import Weights
from satenum.model.layout import EdgeLayout, Layout
from satenum.objects.geometry.coordinates import exact_number
from satenum.support.arrays import Batch
from satenum.support.errors import InputError
from satenum.support.parameters import shown

DIGITS = 9  # of the largest weight, where they must be rounded


class Objective:
    """`costs` are to be minimised. With `sign` -1 they stand for the negated weights."""

    def __init__(self, problem: Problem, given: Any, sign: int, constant: int = 0) -> None:
        self._constant = constant
        named = isinstance(given, str)
        self._weights = _weights(_named_weights(problem, given) if named else given, problem.layout)
        self._whole = not named and all(isinstance(weight, int) for weight in self._weights)
        self._exact = self._whole and sum(abs(int(w)) for w in self._weights) < 1 << 53
        largest = Fraction(max([0, *self._weights, *(-w for w in self._weights)]) or 1)
        exponent = math.floor(math.log10(largest.numerator) - math.log10(largest.denominator))
        self._scale = sign * Fraction(10) ** (0 if self._exact else DIGITS - 1 - exponent)
        self.costs = np.array([round(w * self._scale) for w in self._weights], dtype=np.int64)
        moves = () if problem.labelled else problem.layout.symmetry.generators()
        if any((self.costs[move] != self.costs).any() for move in moves):
            raise InputError("the group does not preserve these weights; use the labelled family")

    def value(self, cells: Batch) -> int | float:
        return self._number(sum(self._weights[cell] for cell in np.flatnonzero(cells)))

    def bound(self, cost: int) -> int | float:
        """The bound on the weights for one on the costs, which rounding may each have moved."""
        return self._number((cost - (0 if self._exact else -(-len(self.costs) // 2))) / self._scale)

    def _number(self, exact: int | Fraction) -> int | float:
        exact += self._constant
        return int(exact) if self._whole else float(Decimal(exact.numerator) / exact.denominator)


def _named_weights(problem: Problem, name: str) -> Any:
    for method in problem.methods:
        if isinstance(method, Weights) and method.name == name and not method.obstacle:
            return method.values()
    raise InputError(f"this family has no weights called {name!r}")


def _weights(given: Any, layout: Layout) -> list[int | Fraction]:
    """One for each cell, from a function or mapping of their indices, a matrix, or a flat list."""
    indices = list(layout.indices())
    if callable(given):
        given = [given(*index) for index in indices]
    elif isinstance(given, Mapping):
        listed: list[Any] = [0] * layout.size
        places = {index: place for place, index in enumerate(indices)}
        for index, weight in given.items():
            if not isinstance(layout, EdgeLayout) and index not in places:
                raise InputError(f"the weights name {shown(index)}, which is no cell")
            listed[layout.place(index) if isinstance(layout, EdgeLayout) else places[index]] = (
                weight
            )
        given = listed
    array = np.asarray(given, dtype=object)
    if isinstance(layout, EdgeLayout) and array.shape == (len(layout.labels),) * 2:
        array = array[layout.ends[:, 0], layout.ends[:, 1]]
    if array.shape not in ((layout.size,), getattr(layout, "shape", None)):
        raise InputError(f"expected a weight for each of {layout.size} cells, not {shown(given)}")
    return [exact_number(int(w) if isinstance(w, bool | np.bool_) else w) for w in array.flat]
