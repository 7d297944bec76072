"""satenum count examples/quandles.py --n 8"""

from dataclasses import dataclass

from satenum import Family, how_many


@dataclass(frozen=True)
class Quandles(Family):
    """Idempotent operations whose right translations are automorphisms.

    n: the number of elements
    """

    n: int

    def encode(self, model):
        elements = model.elements(self.n)
        op = model.operation(elements, elements, to=elements, name="*")
        x, y, z = elements.variables(3)
        model.require(op(x, x) == x)
        model.require(how_many(x, op(x, y) == z) == 1)
        model.require(op(op(x, y), z) == op(op(x, z), op(y, z)))
