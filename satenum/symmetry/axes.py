"""Permutations along the axes of an array."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from satenum.errors import InputError
from satenum.parameters import NUMBER_LISTS, shown
from satenum.support.arrays import Ints, ints
from satenum.symmetry.generated import GeneratedGroup


class Axes:
    """A letter for each axis. Axes with the same letter are permuted alike, and "-" not at all.

    So "rc" permutes rows and columns independently, and "vv" relabels a relation. Each of
    `transposes` is a further symmetry: an order of the axes, as `numpy.transpose` takes it.
    """

    def __init__(self, letters: str, transposes: Iterable[Iterable[int]] = ()) -> None:
        if not isinstance(letters, str):
            raise InputError(f'Axes takes a letter for each axis, as in "rc", not {shown(letters)}')
        self.letters = letters
        self.transposes: Sequence[tuple[int, ...]] = NUMBER_LISTS.check("transposes", transposes)

    def __call__(self, *shape: int) -> GeneratedGroup:
        if len(shape) != len(self.letters):
            raise InputError(f"Axes({self.letters!r}) needs a letter for each of {len(shape)} axes")
        sizes = dict(zip(self.letters, shape, strict=True))
        if any(size != sizes[c] for c, size in zip(self.letters, shape, strict=True) if c != "-"):
            raise InputError(f"axes that are permuted alike must be equally long, unlike {shape}")
        for order in self.transposes:
            if sorted(order) != list(range(len(shape))):
                raise InputError(f"the transpose {order} is no order of {len(shape)} axes")
            pairs = {(self.letters[axis], self.letters[image]) for axis, image in enumerate(order)}
            if (
                tuple(shape[axis] for axis in order) != shape
                or len(pairs) != len(sizes)
                or any((a == "-") != (b == "-") for a, b in pairs)
            ):
                raise InputError(f"the transpose {order} does not keep the shape and the letters")
        return _AxesGroup(self, shape)


class _AxesGroup(GeneratedGroup):
    """After the cells come a point for each axis, and the indices along each axis."""

    _shape: tuple[int, ...]

    def __init__(self, axes: Axes, shape: tuple[int, ...]) -> None:
        super().__init__(math.prod(shape))
        self._axes = axes
        self._shape = shape
        self._sizes = {c: n for c, n in zip(axes.letters, shape, strict=True) if c != "-"}

    @cached_property
    def _factors(self) -> Sequence[int]:
        orders = [tuple(range(len(self._shape)))]
        for order in orders:
            products = {tuple(order[axis] for axis in other) for other in self._axes.transposes}
            orders += products.difference(orders)
        return [len(orders), *(k for size in self._sizes.values() for k in range(2, size + 1))]

    def _generators(self) -> Iterator[Ints]:
        same = [np.arange(size) for size in self._shape]
        for letter, size in self._sizes.items():
            for i in range(size - 1):
                swap = np.r_[:i, i + 1, i, i + 2 : size]
                along = [
                    swap if c == letter else s
                    for c, s in zip(self._axes.letters, same, strict=True)
                ]
                yield self._move(along, range(len(same)))
        for order in self._axes.transposes:
            yield self._move(same, order)

    def _move(self, along: Sequence[Any], order: Sequence[int]) -> Ints:
        cells = np.arange(self._size).reshape(self._shape)[np.ix_(*along)].transpose(order)
        starts = self._size + len(order) + np.cumsum([0, *self._shape])
        indices = [starts[axis] + np.asarray(along[axis]) for axis in order]
        return ints(np.concatenate([cells.ravel(), self._size + np.array(order), *indices]))
