"""The cells of a finite geometry, as a family sees them."""

from collections.abc import Callable
from typing import Any

from satenum.groups.spaces import Geometry
from satenum.support.arrays import Ints


class Space:
    """What `projective_space` and `affine_space` give.

    `points` has a literal for each point, or a number if points have multiplicities. `coordinates`
    has a row for each point, of field elements from 0 to q - 1.
    """

    def __init__(self, geometry: Geometry, points: Any, expect: Callable[[int], None]) -> None:
        self._geometry = geometry
        self._expect = expect
        self.points = points
        self.coordinates: Ints = geometry.coordinates.astype(int)

    def subspaces(self, dimension: int) -> Any:
        """A row of `points` for each subspace: the lines have dimension 1, the planes 2."""
        return self.points[self._geometry.subspaces(dimension, self._expect)]
