"""Semigroups."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from satenum import methods
from satenum.families.family import Family
from satenum.groups.axes import Axes
from satenum.groups.signature import MAX_ELEMENTS
from satenum.model.model import Model, in_order_of_rows
from satenum.objects.solution import NumberArray
from satenum.support.errors import InputError, TooLarge
from satenum.support.parameters import shown, whole_number

MOST_FOR_SOLVERS = 11  # the next has too many clauses for a model


@dataclass(frozen=True)
class Semigroups(Family[NumberArray]):
    """Associative operations, as Cayley tables.

    n: the number of elements
    reversal: count a table and its transpose as the same
    """

    n: int
    reversal: bool = False

    invariant = True

    def validate(self) -> None:
        if whole_number("n", self.n, least=0) > MAX_ELEMENTS:
            raise InputError(f"n = {shown(self.n)} is past the limit of {MAX_ELEMENTS} elements")

    def encode(self, model: Model) -> None:
        n, group = self.n, Axes("eee", transposes=[(1, 0, 2)] if self.reversal else [])
        product = model.array(n, n, n, symmetry=group, one_hot=True)
        if n > MOST_FOR_SOLVERS:
            raise TooLarge(f"the solvers take up to {MOST_FOR_SOLVERS} elements; use engine 'dfs'")
        a, b, c, ab, bc, abc = np.indices((n,) * 6).reshape(6, -1)
        premises = product[a, b, ab], product[b, c, bc], product[ab, c, abc]
        model.clauses(np.column_stack([*(-premise for premise in premises), product[a, bc, abc]]))

    def further_methods(self) -> Iterator[methods.Method]:
        yield methods.DirectModel(self._by_its_law)

    def _by_its_law(self, model: Model) -> None:
        elements = model.elements(self.n)
        times = model.operation(elements, elements, to=elements)
        x, y, z = elements.variables(3)
        model.require(times(times(x, y), z) == times(x, times(y, z)))
        in_order_of_rows(model)
