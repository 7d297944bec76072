"""A group on some points, acting on their subsets. A subset is a bit mask."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from satenum import _native
from satenum.groups.axes import parts_if_symmetric
from satenum.groups.base import OnPoints, Symmetry
from satenum.groups.generated import GeneratedGroup, Kernel
from satenum.groups.parts import order_factors
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.computing import named


class OnSubsets(GeneratedGroup):
    """The cells are the ascending `masks`, and after them come the points."""

    def __init__(self, on_points: Symmetry, masks: NDArray[np.uint64]) -> None:
        super().__init__(len(masks))
        self._of_points = on_points
        self._masks = masks
        self._part_of = parts_if_symmetric(on_points)

    @cached_property
    def _factors(self) -> Sequence[int]:
        return () if self._part_of is None else [1, *order_factors(self._part_of)]

    def _generators(self) -> Iterator[Ints]:
        for move in self._of_points.generators():
            yield ints(np.append(on_masks(move, self._masks), move + self._size))

    @property
    def _on_points(self) -> OnPoints | None:
        if self._part_of is None or not self._masks.any():
            return None
        points = np.arange(len(self._part_of))
        has = self._masks[:, None] >> points.astype(np.uint64) & np.uint64(1)
        ends = np.sort(np.where(has, points, -1))[:, ::-1][:, : has.sum(axis=1).max()]
        cells = ints(np.arange(self._size))
        return OnPoints(self._part_of, ints(points), ints(ends), 0 * cells, cells, ordered=False)

    @cached_property
    def _kernel(self) -> Kernel | None:
        if (
            self._part_of is None
            or len(self._part_of) > _native.MAX_SUBSET_POINTS
            or not self._size
        ):
            return None
        return Kernel("subsets", named(part_of=self._part_of, masks=self._masks))


def on_masks(move: Ints, masks: NDArray[np.uint64]) -> Ints:
    """The place of each subset's image under a permutation of the points."""
    images, one = np.zeros_like(masks), np.uint64(1)
    for point, image in enumerate(move.astype(np.uint64)):
        images |= (masks >> np.uint64(point) & one) << image
    return ints(np.searchsorted(masks, images))
