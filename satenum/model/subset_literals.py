"""Cells that stand for the subsets of some points."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from satenum.model.expressions.expression import Literal
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

MAX_POINTS = 64
MAX_SUBSETS = 1 << 20


def subset_masks(points: int, sizes: Any) -> NDArray[np.uint64]:
    """The subsets of one size, of several or of all, as ascending bit masks."""
    if whole_number("the number of points", points, least=0) > MAX_POINTS:
        raise InputError(f"{shown(points)} points are past the limit of {MAX_POINTS}")
    if not isinstance(sizes, Iterable):
        sizes = range(points + 1) if sizes is None else [sizes]
    wanted = {whole_number("the size of a subset", size, least=0) for size in sizes}
    if (count := sum(math.comb(points, size) for size in wanted)) > MAX_SUBSETS:
        raise InputError(f"{count:,} subsets are past the limit of {MAX_SUBSETS:,}")
    bits = [1 << point for point in range(points)]
    masks = [
        sum(subset) for size in wanted if size <= points for subset in combinations(bits, size)
    ]
    return np.sort(np.array(masks, dtype=np.uint64))


def members(mask: int) -> tuple[int, ...]:
    return tuple(point for point in range(mask.bit_length()) if mask >> point & 1)


class SubsetLiterals(Mapping[frozenset[int], Literal]):
    """The literal of each subset, which may be given as any collection of points: `x[{0, 2}]`.

    Iterating gives the subsets as frozen sets, in the order of the cells.
    """

    def __init__(self, subsets: Iterable[tuple[int, ...]]) -> None:
        self._literals = {frozenset(s): Literal(i) for i, s in enumerate(subsets, 1)}

    def __getitem__(self, subset: Iterable[int]) -> Literal:
        try:
            return self._literals[frozenset(subset)]
        except (KeyError, TypeError):
            raise InputError(f"{shown(subset)} is not one of the model's subsets") from None

    def __contains__(self, subset: object) -> bool:
        return isinstance(subset, Iterable) and frozenset(subset) in self._literals

    def get(self, subset: Any, default: Any = None) -> Any:
        """The literal of a subset, or the default if that subset has no cell."""
        return self._literals.get(frozenset(subset), default)

    def __iter__(self) -> Iterator[frozenset[int]]:
        return iter(self._literals)

    def __len__(self) -> int:
        return len(self._literals)
