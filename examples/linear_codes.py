"""satenum list examples/linear_codes.py --n 7 --k 4 --distance 3 --q 2"""

from dataclasses import dataclass

from satenum import Family


@dataclass(frozen=True)
class LinearCodes(Family):
    """Linear [n, k] codes with no zero column, by the columns of their generator matrices."""

    n: int
    k: int
    distance: int
    q: int = 2

    def encode(self, model):
        # The copies of one column lie in a hyperplane with any k - 2 others, which limits them.
        most = max(self.n - self.distance - (self.k - 2), 1)
        space = model.projective_space(self.k - 1, self.q, multiplicity=most)
        model.require(space.points.sum() == self.n)
        # A word is 0 at the columns in one hyperplane.
        model.require(space.subspaces(self.k - 2).sum(axis=1) <= self.n - self.distance)
