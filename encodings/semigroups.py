"""Semigroups."""

from dataclasses import dataclass

import numpy as np

from satenum.errors import InputError
from satenum.family import Family
from satenum.model import Model
from satenum.parameters import shown, whole_number
from satenum.solution import Table
from satenum.symmetry.axes import Axes

MAX_ORDER = 11  # the next has too many clauses for a model


@dataclass(frozen=True)
class Semigroups(Family[Table]):
    """Associative operations, as Cayley tables.

    n: the number of elements
    reversal: count a table and its transpose as the same
    """

    n: int
    reversal: bool = False

    invariant = True

    def validate(self) -> None:
        if whole_number("n", self.n, least=0) > MAX_ORDER:
            raise InputError(f"n = {shown(self.n)} is past the limit of {MAX_ORDER} elements")

    def encode(self, model: Model) -> None:
        n, group = self.n, Axes("eee", transposes=[(1, 0, 2)] * self.reversal)
        product = model.array(n, n, n, symmetry=group, one_hot=True)
        a, b, c, ab, bc, abc = np.indices((n,) * 6).reshape(6, -1)
        premises = product[a, b, ab], product[b, c, bc], product[ab, c, abc]
        model.clauses(np.column_stack([*(-premise for premise in premises), product[a, bc, abc]]))
