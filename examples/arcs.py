"""satenum count examples/arcs.py --d 2 --q 13 --size 8"""

from dataclasses import dataclass

from satenum import Family


@dataclass(frozen=True)
class Caps(Family):
    """Sets of points in PG(d, q) with no three on a line. In the plane they are called arcs."""

    d: int
    q: int
    size: int

    def encode(self, model):
        space = model.projective_space(self.d, self.q)
        model.require(space.points.sum() == self.size)
        model.require(space.subspaces(1).sum(axis=1) <= 2)
