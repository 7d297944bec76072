"""Permutations along the axes of an array."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from satenum import _native
from satenum.groups.base import OnPoints
from satenum.groups.generated import GeneratedGroup, Kernel
from satenum.groups.parts import order_factors, part_numbers, parts_by_letter, swaps
from satenum.groups.permutations import orbit
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments, named
from satenum.support.errors import InputError
from satenum.support.parameters import NUMBER_LISTS, shown

LARGEST_TABLE = _native.MAX_TABLE_ROWS, _native.MAX_TABLE_COLUMNS, _native.MAX_TABLE_VALUES


class Axes:
    """A letter for each axis. Axes with the same letter are permuted alike, and "-" not at all.

    So "rc" permutes rows and columns independently, and "vv" relabels a relation. Each of
    `transposes` is a further symmetry: an order of the axes, as `numpy.transpose` takes it.

    The `fixed` indices stay in place, and those in each of `parts` stay among themselves. Either
    may be a dictionary by letters: `Axes("rc", fixed={"r": [0]})` keeps the first row first.

    `values_per` is for a table, whose last axis is one-hot. With `Axes("rcs", values_per="c")` each
    column may rename its values in its own way, and with "rc" two values may change places in any
    row and in any column.
    """

    def __init__(
        self,
        letters: str,
        transposes: Iterable[Iterable[int]] = (),
        *,
        fixed: Iterable[int] | Mapping[str, Iterable[int]] = (),
        parts: Iterable[Iterable[int]] | Mapping[str, Iterable[Iterable[int]]] = (),
        values_per: str = "",
    ) -> None:
        if not isinstance(letters, str):
            raise InputError(f'Axes takes a letter for each axis, as in "rc", not {shown(letters)}')
        self.letters = letters
        self.transposes: Sequence[tuple[int, ...]] = NUMBER_LISTS.check("transposes", transposes)
        self._parts = parts_by_letter(letters, fixed, parts)
        self._values_per = values_per
        if not isinstance(values_per, str) or (values_per and not self._names_single_axes()):
            raise InputError(
                f"values_per must name earlier axes than the last, not {shown(values_per)}. They "
                "and the last must each have a letter of their own, and the values have no parts"
            )

    def _names_single_axes(self) -> bool:
        letters = [*self._values_per, self.letters[-1:]]
        single = all(
            c in self._parts and self.letters.count(c) == letters.count(c) == 1 for c in letters
        )
        return single and not self._parts[letters[-1]]

    def __call__(self, *shape: int) -> GeneratedGroup:
        if len(shape) != len(self.letters):
            raise InputError(f"Axes({self.letters!r}) needs a letter for each of {len(shape)} axes")
        sizes = dict(zip(self.letters, shape, strict=True))
        if any(size != sizes[c] for c, size in zip(self.letters, shape, strict=True) if c != "-"):
            raise InputError(f"axes that are permuted alike must be equally long, unlike {shape}")
        if len(self._values_per) > 1 and shape[-1] != 2:
            raise InputError(f"values_per may name several axes for 2 values, not for {shape[-1]}")
        part_of = {c: part_numbers(parts, sizes[c]) for c, parts in self._parts.items()}
        for order in self.transposes:
            if sorted(order) != list(range(len(shape))):
                raise InputError(f"the transpose {order} is no order of {len(shape)} axes")
            pairs = {(self.letters[axis], self.letters[image]) for axis, image in enumerate(order)}
            if (
                tuple(shape[axis] for axis in order) != shape
                or len(pairs) != len(sizes)
                or not all(np.array_equal(part_of.get(a, 0), part_of.get(b, 0)) for a, b in pairs)
                or any((a in self._values_per) != (b in self._values_per) for a, b in pairs)
                or (self._values_per and order[-1] != len(shape) - 1)
            ):
                raise InputError(f"the transpose {order} does not keep the shape and the letters")
        return AxesGroup(self.letters, shape, part_of, self.transposes, self._values_per)


class AxesGroup(GeneratedGroup):
    """After the cells come a point for each axis, and the indices along each axis.

    Along an axis that has values of its own, there is a point for each index and value.
    """

    _shape: tuple[int, ...]

    def __init__(
        self,
        letters: str,
        shape: tuple[int, ...],
        part_of: dict[str, Ints],
        transposes: Sequence[tuple[int, ...]] = (),
        values_per: str = "",
    ) -> None:
        super().__init__(math.prod(shape))
        self._letters = letters
        self._shape = shape
        self._transposes = transposes
        self._axes_are_alike = len(letters) == 2 and letters[0] == letters[1] != "-"
        self._renaming = sorted(map(letters.index, values_per))  # the axes with their own values
        self._one_hot, self._idle = bool(values_per), 2 ** len(values_per[1:])
        self._part_of = {c: part_of[c] for c in part_of if not (values_per and c == letters[-1])}

    @cached_property
    def _axis_orders(self) -> list[tuple[int, ...]]:
        """All orders of the axes that the transposes generate, with the identity first."""

        def products(order: tuple[int, ...]) -> list[tuple[int, ...]]:
            return sorted(tuple(order[axis] for axis in other) for other in self._transposes)

        return orbit([tuple(range(len(self._shape)))], products, key=tuple)

    @cached_property
    def _factors(self) -> Sequence[int]:
        lines = sum(self._shape[axis] for axis in self._renaming)
        renamings = [*range(2, self._shape[-1] + 1)] * lines if lines else []
        moves = (k for part_of in self._part_of.values() for k in order_factors(part_of))
        return [len(self._axis_orders), *moves, *renamings]

    def _generators(self) -> Iterator[Ints]:
        same = [np.arange(size) for size in self._shape]
        for letter, part_of in self._part_of.items():
            for swap in swaps(part_of):
                along = [
                    swap if c == letter else s for c, s in zip(self._letters, same, strict=True)
                ]
                yield self._move(along, range(len(same)))
        for axis in self._renaming:
            for index, value in product(range(self._shape[axis]), range(self._shape[-1] - 1)):
                cells, points = self._points()
                for line in np.moveaxis(cells, axis, 0)[index], points[axis][index]:
                    line[..., [value, value + 1]] = line[..., [value + 1, value]]
                yield self._joined(cells, range(len(same)), points)
        for order in self._transposes:
            yield self._move(same, order)

    def _points(self) -> tuple[Any, list[Any]]:
        """New arrays of the numbers of the cells, and of the points of each axis."""
        first, points = self._size + len(self._shape), []
        for axis, size in enumerate(self._shape):
            width = self._shape[-1] if axis in self._renaming else 1
            points.append(np.arange(first, first := first + size * width).reshape(size, width))
        return np.arange(self._size).reshape(self._shape), points

    def _move(self, along: Sequence[Any], order: Sequence[int]) -> Ints:
        cells, points = self._points()
        moved = [points[axis][along[axis]] for axis in order]
        return self._joined(cells[np.ix_(*along)].transpose(order), order, moved)

    def _joined(self, cells: Any, order: Sequence[int], points: list[Any]) -> Ints:
        return ints(np.concatenate([cells, self._size + np.array(order), *points], axis=None))

    @cached_property
    def _kernel(self) -> Kernel | None:
        if not self._size or not (test := self._table_test() or self._product_test()):
            return None
        cells = np.arange(self._size).reshape(self._shape)
        return Kernel(*test, [ints(cells.transpose(o).ravel()) for o in self._axis_orders[1:]])

    @property
    def _on_points(self) -> OnPoints | None:
        if self._transposes or self._idle > 2 or not self._part_of or not self._size:
            return None
        shape, values, first = self._shape, self._shape[-1], {}
        kinds: list[int] = []
        for letter, part_of in self._part_of.items():
            first[letter] = len(kinds)
            kinds += (part_of + len(kinds)).tolist()
        lines, index = list(range(len(kinds))), np.indices(shape).reshape(len(shape), -1)
        # With values in both rows and columns, an entry is the sum of the two. So a cell is two
        # tuples, one for each value of its row.
        flip = np.arange(self._idle)[:, None]
        value_of = [flip, index[-1] ^ flip] if self._idle > 1 else [index[-1]]
        ends, labels = [], np.zeros(self._size, dtype=int)
        for axis, letter in enumerate(self._letters[: -1 if self._renaming else None]):
            if axis in self._renaming:
                ends.append(
                    len(kinds) + values * index[axis] + value_of[self._renaming.index(axis)]
                )
                own = range(first[letter], first[letter] + shape[axis])
                kinds += [len(kinds)] * values * shape[axis]
                lines += np.repeat(own, values).tolist()
            elif letter == "-":
                labels = labels * shape[axis] + index[axis]
            else:
                ends.append(first[letter] + index[axis])
        *ends, labels, cells = (
            ints(np.broadcast_to(each, (self._idle, self._size)).ravel())
            for each in (*ends, labels, np.arange(self._size))
        )
        return OnPoints(ints(kinds), ints(lines), np.column_stack(ends), ints(labels), cells)

    @property
    def _whole(self) -> bool:
        """Whether every axis is permuted in all ways."""
        return "-" not in self._letters and not any(map(np.any, self._part_of.values()))

    def _table_test(self) -> tuple[str, Arguments] | None:
        shape = self._shape
        if len(shape) == 3 and self._whole and self._renaming in ([1], [0, 1]):
            fits = all(size <= most for size, most in zip(shape, LARGEST_TABLE, strict=True))
            given = named(
                rows=shape[0], columns=shape[1], values=shape[2], flips=0 in self._renaming
            )
            return ("column_values", given) if fits else None
        return None

    def _product_test(self) -> tuple[str, Arguments] | None:
        letters, shape = self._letters, self._shape
        if self._renaming or len(shape) > 3:
            return None
        if len(shape) == 2 and self._whole:
            if letters[0] == letters[1] and shape[0] <= _native.MAX_VERTICES:
                return "relabelling", named(n=shape[0])
            fits = shape[0] <= _native.MAX_ROWS and shape[1] <= _native.MAX_COLUMNS
            if letters[0] != letters[1] and fits:
                return "rows_and_columns", named(
                    rows=shape[0], columns=shape[1], ordered_columns=True
                )
        # The kernel takes three axes, so fixed ones of length 1 are put before the last.
        axes = list(zip(letters, shape, strict=True))
        axes[-1:-1] = [("-", 1)] * (3 - len(axes))
        first: list[int] = []
        part_of: list[int] = []
        for axis, (letter, size) in enumerate(axes):
            if letter != "-" and (earlier := axes.index((letter, size))) < axis:
                first.append(first[earlier])
            else:
                first.append(len(part_of))
                part_of += (self._part_of.get(letter, np.arange(size)) + first[-1]).tolist()
        arguments = named(lengths=[size for _, size in axes], first=first, part_of=part_of)
        return ("axes", arguments) if len(part_of) <= _native.MAX_AXIS_POINTS else None


def parts_if_symmetric(group: object) -> Ints | None:
    """The part of each point, if the group is all permutations of one axis within its parts."""
    if not isinstance(group, AxesGroup) or len(group._shape) > 1:
        return None
    return group._part_of.get(group._letters, ints(np.arange(group._size)))
