"""A group from the user's own permutations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from satenum.groups.axes import Axes
from satenum.groups.base import OnPoints, Symmetry
from satenum.groups.generated import GeneratedGroup, Kernel
from satenum.groups.listed import ListedGroup
from satenum.groups.recognition import enlarged_kernel, recognised
from satenum.groups.relabelling import Relabelling
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.labels import leading
from satenum.support.parameters import shown, takes

MAX_GENERATORS = 1 << 16


class Generators:
    """The group that these permutations of the cells generate.

    Each is a function from a cell's indices to its image's, or a list of the images of the cells
    0, 1, ... counted row by row: `Generators([lambda r, c: (c, r)])` is transposition.

    A generator may also negate cells. A function then returns one value more, which is true where
    it does, and a list has `~i` for the negation of cell i. So `lambda r, c: (r, c, r == 0)`
    complements the first row.
    """

    def __init__(self, permutations: Iterable[Any]) -> None:
        listed = leading(permutations, MAX_GENERATORS + 1)
        if listed is None or len(listed) > MAX_GENERATORS:
            raise InputError(
                f"Generators takes a list of up to {MAX_GENERATORS:,} permutations, "
                f"not {shown(permutations)}"
            )
        self._permutations = listed

    def __call__(self, *shape: int) -> GeneratedGroup:
        size = math.prod(shape)
        moves = [_images(move, shape) if callable(move) else move for move in self._permutations]
        table = ints([_signed_permutation(move, size) for move in moves]).reshape(len(moves), size)
        if (table < 0).any():
            return Negating(on_both_values(table), shape)
        return Permutations(size, table, shape)


class Permutations(GeneratedGroup):
    def __init__(self, cells: int, table: Ints, shape: tuple[int, ...] | None = None) -> None:
        super().__init__(cells)
        self._shape = shape
        self._given = ints(table)

    def _generators(self) -> Iterator[Ints]:
        return iter(self._given if self._given.size else ())

    @cached_property
    def _structure(self) -> tuple[GeneratedGroup, Sequence[Ints]] | None:
        """A subgroup with a structure, and the generators that are not in it."""
        if not self._shape or not self._given.size:
            return None
        return recognised(self._shape, self._given, lambda t: Permutations(t.shape[1], t).order)

    @property
    def _on_points(self) -> OnPoints | None:
        is_plain = self._structure and not self._structure[1]
        return self._structure[0]._on_points if self._structure and is_plain else None

    @cached_property
    def _kernel(self) -> Kernel | None:
        return enlarged_kernel(*self._structure) if self._structure else None

    @cached_property
    def order(self) -> int:
        if self._listed or not (self._structure and self._kernel):
            return super().order
        subgroup = self._structure[0]
        assert subgroup._kernel
        return subgroup.order * (len(self._kernel.cosets) + 1) // (len(subgroup._kernel.cosets) + 1)

    def _search_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        if not self._listed and self._structure:
            yield from self._structure[0]._search_pairs(labelled)
        yield from super()._search_pairs(labelled)


class Negating(Permutations):
    """A group that negates some entries of an array.

    The engines only permute cells, so each entry has two: one for its 1, and then one for its 0.
    """

    _one_hot = _negates = True

    def __init__(self, table: Ints, shape: tuple[int, ...], plain: Symmetry | None = None) -> None:
        super().__init__(table.shape[1], table, (*shape, 2))
        self.plain = plain  # the group on the entries that `also` has enlarged, if any


def on_both_values(table: Ints) -> Ints:
    """How permutations of entries, with ~i for a negation, act on the cells of `Negating`."""
    ones = np.where(table < 0, 2 * ~table + 1, 2 * table)
    return ints(np.stack([ones, ones ^ 1], axis=-1).reshape(len(table), 2 * table.shape[1]))


class Enlarged(Permutations):
    """A group with further generators."""

    def __init__(self, group: GeneratedGroup, further: Ints) -> None:
        moves = [*group.generators(), *further]
        super().__init__(group._size, ints(moves).reshape(len(moves), group._size), group._shape)
        self._one_hot = group._one_hot
        self._axes_are_alike = group._axes_are_alike
        vars(self)["_structure"] = group, list(further)


def enlarged(group: Symmetry, shape: tuple[int, ...], further: Any) -> Symmetry:
    """The group with further generators, which are given as they are to `Generators`."""
    added = Generators(further)(*shape)
    moves = ints(list(added.generators()))
    if not len(moves):
        return group
    if type(group) is Relabelling:
        group = Axes("vv")(*shape)
    elif isinstance(group, ListedGroup):
        group = Permutations(math.prod(shape), group.elements, shape)
    if not isinstance(group, GeneratedGroup):
        raise InputError(
            f'{type(group).__name__} takes no further generators; use Axes("rc") or Relabelling'
        )
    if group._negates or added._negates:
        return Negating(np.vstack([as_negating(each) for each in (group, added)]), shape, group)
    return Enlarged(group, moves)


def as_negating(group: GeneratedGroup) -> Ints:
    """Its generators, as they act on two cells for each entry."""
    moves = list(group.generators())
    table = ints(moves).reshape(len(moves), group._size)
    return table if group._negates else on_both_values(table)


class VertexPermutations(GeneratedGroup):
    """Acting on edges. `cell` has the number of each, and their count for a pair that is none."""

    def __init__(self, cell: Ints, ends: Ints, moves: Any) -> None:
        super().__init__(len(ends))
        self._cell = cell
        self._ends = ends
        if callable(moves) and takes(moves, 0):
            self._moves = moves
        else:
            self._moves = _listed(moves)
            list(self._generators())  # which checks them

    def _generators(self) -> Iterator[Ints]:
        for given in _listed(self._moves()) if callable(self._moves) else self._moves:
            move = as_permutation(given, len(self._cell))
            images = self._cell[move[self._ends[:, 0]], move[self._ends[:, 1]]]
            if (images == self._size).any():
                raise InputError("the symmetry takes an edge to a pair that is none")
            yield ints(np.append(images, move + self._size))


def _listed(moves: Any) -> Any:
    if not isinstance(moves, Iterable):
        raise InputError(
            f"the symmetry of edges is a list of permutations of the vertices, not {shown(moves)}"
        )
    return list(moves)


def _images(move: Any, shape: tuple[int, ...]) -> list[int]:
    if not takes(move, len(shape)):
        raise InputError(f"a generator must take the {len(shape)} indices of a cell as arguments")
    images = []
    for index in np.ndindex(shape):
        image = move(*index)
        try:
            place = list(image) if isinstance(image, Iterable) else [image]
            is_negated = len(place) == len(shape) + 1 and (False, True).index(place.pop())
            cell = int(np.ravel_multi_index(tuple(place), shape))
            images.append(~cell if is_negated else cell)
        except (ValueError, TypeError):
            raise InputError(
                f"a generator takes {index} to {shown(image)}, which is no cell"
            ) from None
    return images


def _signed_permutation(images: Any, size: int) -> Ints:
    listed = leading(np.ravel(images) if isinstance(images, np.ndarray) else images, size + 1) or []
    negated = [isinstance(image, int | np.integer) and image < 0 for image in listed]
    if not any(negated):
        return as_permutation(listed if isinstance(images, Iterator) else images, size)
    plain = [~image if sign else image for image, sign in zip(listed, negated, strict=True)]
    return ints(np.where(np.array(negated), ~(move := as_permutation(plain, size)), move))


def as_permutation(images: Any, size: int) -> Ints:
    listed = leading(
        images.ravel().tolist() if isinstance(images, np.ndarray) else images, size + 1
    )
    whole = listed is not None and all(isinstance(image, int | np.integer) for image in listed)
    if not whole or sorted(listed or ()) != list(range(size)):
        raise InputError(f"{shown(images)} is no permutation of 0 to {size - 1}")
    return ints(listed or [])
