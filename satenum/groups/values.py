"""Groups on an array of whole numbers, whose cells have a last axis for the values."""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from satenum.groups.axes import Axes
from satenum.groups.base import Symmetry, check_fit, not_negating
from satenum.groups.generators import Generators
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.relabelling import Relabelling
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown, takes


def with_value_axis(symmetry: Any, sizes: tuple[int, ...], values: Sequence[int]) -> Any:
    """The symmetry for the cells. One that names only the axes of `sizes` keeps each value."""
    if len(sizes) == 2 and symmetry in (Relabelling, RowsAndColumns):
        symmetry = Axes("vv" if symmetry is Relabelling else "rc")
    if isinstance(symmetry, Axes):
        if len(symmetry.letters) != len(sizes) or symmetry._values_per:
            return symmetry
        longer = copy.copy(symmetry)
        longer.letters += "-"
        longer.transposes = [(*order, len(sizes)) for order in symmetry.transposes]
        return longer
    if isinstance(symmetry, Generators):
        return Generators(moves_of_cells(symmetry._permutations, sizes, values))
    if callable(symmetry) and takes(symmetry, len(sizes)) and not takes(symmetry, len(sizes) + 1):
        symmetry = symmetry(*sizes)
    if isinstance(symmetry, Symmetry) and symmetry._shape in (sizes, (math.prod(sizes),)):
        check_fit(symmetry, sizes)
        return Generators([_keeping_values(ints(move), values) for move in symmetry.generators()])
    return symmetry


def moves_of_cells(moves: Any, sizes: tuple[int, ...], values: Sequence[int]) -> Any:
    """Generators, each of which may move the numbers alone or their values too."""
    if not isinstance(moves, Iterable):
        return moves
    return [_on_cells(move, sizes, values) for move in Generators(moves)._permutations]


def _on_cells(move: Any, sizes: tuple[int, ...], values: Sequence[int]) -> Any:
    if not callable(move):
        move = list(move) if isinstance(move, Iterable) else move
        is_short = isinstance(move, list) and np.size(move) == math.prod(sizes)
        return _keeping_values(_table(np.ravel(move), sizes), values) if is_short else move
    if takes(move, len(sizes)) and not takes(move, len(sizes) + 1):
        return _keeping_values(_table(move, sizes), values)

    def by_places(*index: int) -> tuple[Any, ...]:
        """The generator gets a value and gives one. The cells know a value by its place."""
        given = *index[:-1], values[index[-1]]
        *place, value = np.atleast_1d(image := move(*given)).tolist()
        if len(place) != len(sizes) or value not in values:
            raise InputError(
                f"a generator takes {given} to {shown(image)}, which is no entry with a value. Its "
                f"last argument is one of the values {shown(values)}, and not a place among them"
            )
        return *place, values.index(value)

    shape = *sizes, len(values)
    return _table(by_places if takes(move, len(shape)) else move, shape)


def _table(move: Any, shape: tuple[int, ...]) -> Ints:
    return next(not_negating(Generators([move])(*shape)).generators(), ints([]))


def _keeping_values(move: Ints, values: Sequence[int]) -> Ints:
    return ints((move[:, None] * len(values) + np.arange(len(values))).ravel())
