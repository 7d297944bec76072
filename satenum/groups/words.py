"""The symmetries of words, as in coding theory."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from satenum.groups.generated import GeneratedGroup
from satenum.support.arrays import Ints, ints


class OnWords(GeneratedGroup):
    """Permutes the positions, and with `rename` also the letters at each position separately.

    After the cells comes a point for each position and letter.
    """

    def __init__(self, length: int, letters: int, rename: bool) -> None:
        super().__init__(letters**length)
        self._length, self._letters, self._rename = length, letters, rename

    @cached_property
    def _factors(self) -> Sequence[int]:
        renamings = [*range(2, self._letters + 1)] * self._length * self._rename
        return [*range(1, self._length + 1), *renamings]

    def _generators(self) -> Iterator[Ints]:
        length, letters = self._length, self._letters
        cells = np.arange(self._size).reshape((letters,) * length)
        points = self._size + np.arange(length * letters).reshape(length, letters)
        for position in range(length - 1):
            order = np.r_[:position, position + 1, position, position + 2 : length]
            yield ints(np.append(cells.transpose(order), points[order]))
        for position, letter in product(range(length * self._rename), range(letters - 1)):
            swap, moved = np.r_[:letter, letter + 1, letter, letter + 2 : letters], points.copy()
            moved[position] = points[position, swap]
            yield ints(np.append(cells.take(swap, position), moved))
