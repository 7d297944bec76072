"""A group from the user's own permutations."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from satenum.arrays import Ints, ints
from satenum.errors import InputError
from satenum.parameters import shown
from satenum.structures.labels import leading
from satenum.symmetry.generated import GeneratedGroup


class Generators:
    """The group that these permutations of the cells generate.

    Each is a function from a cell's indices to its image's, or a list of the images of the cells
    0, 1, ... counted row by row.
    """

    def __init__(self, permutations: Iterable[Any]) -> None:
        if (listed := leading(permutations, 1 << 16)) is None:
            raise InputError(f"Generators takes a list of permutations, not {shown(permutations)}")
        self._permutations = listed

    def __call__(self, *shape: int) -> GeneratedGroup:
        size = math.prod(shape)
        moves = [_images(move, shape) if callable(move) else move for move in self._permutations]
        table = ints([as_permutation(move, size) for move in moves])
        return Permutations(size, table.reshape(len(moves), size))


class Permutations(GeneratedGroup):
    def __init__(self, cells: int, table: Ints) -> None:
        super().__init__(cells)
        self._given = ints(table)

    def _generators(self) -> Iterator[Ints]:
        return iter(self._given if self._given.size else ())


class VertexPermutations(GeneratedGroup):
    """Acting on edges. `cell` has the number of each, and their count for a pair that is none."""

    def __init__(self, cell: Ints, ends: Ints, moves: Any) -> None:
        super().__init__(len(ends))
        self._cell = cell
        self._ends = ends
        self._moves = moves if callable(moves) else list(moves)
        if not callable(moves):
            list(self._generators())  # which checks them

    def _generators(self) -> Iterator[Ints]:
        for given in self._moves() if callable(self._moves) else self._moves:
            move = as_permutation(given, len(self._cell))
            images = self._cell[move[self._ends[:, 0]], move[self._ends[:, 1]]]
            if (images == self._size).any():
                raise InputError("the symmetry takes an edge to a pair that is none")
            yield ints(np.append(images, move + self._size))


def _images(move: Any, shape: tuple[int, ...]) -> list[int]:
    images = []
    for index in np.ndindex(shape):
        image = move(*index)
        try:
            images.append(int(np.ravel_multi_index(tuple(np.atleast_1d(image)), shape)))
        except (ValueError, TypeError):
            raise InputError(
                f"a generator takes {index} to {shown(image)}, which is no cell"
            ) from None
    return images


def as_permutation(images: Any, size: int) -> Ints:
    listed = leading(
        images.ravel().tolist() if isinstance(images, np.ndarray) else images, size + 1
    )
    whole = listed is not None and all(isinstance(image, int | np.integer) for image in listed)
    if not whole or sorted(listed or ()) != list(range(size)):
        raise InputError(f"{shown(images)} is no permutation of 0 to {size - 1}")
    return ints(listed or [])
