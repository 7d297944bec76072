"""How a permutation of the vertices, points or elements of a family acts on its cells."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from satenum.groups.axes import AxesGroup
from satenum.groups.generators import Enlarged, Negating, as_permutation, on_both_values
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.relabelling import Relabelling
from satenum.groups.structures import OnTables
from satenum.groups.subsets import OnSubsets
from satenum.model.layout import ChoiceLayout, EdgeLayout, Layout, MatrixLayout
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown


def permutation(given: Any, v: int) -> tuple[int, ...]:
    """From the images of 0 to v - 1, from a function that gives them, or from cycles as text."""
    if not isinstance(given, str):
        return tuple(as_permutation(map(given, range(v)) if callable(given) else given, v).tolist())
    cycles = [list(map(int, re.findall("[0-9]{1,9}", cycle))) for cycle in given.split(")")]
    moved = [point for cycle in cycles for point in cycle]
    are_disjoint = len({*moved} & {*range(v)}) == len(moved)
    if not re.fullmatch(r"\s*(\([0-9,\s]*\)\s*)+", given) or not are_disjoint:
        raise InputError(
            f"{shown(given)} is not disjoint cycles on 0 to {v - 1}, like (0 1 2)(3 4)"
        )
    images = {a: b for cycle in cycles for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True)}
    return tuple(images.get(point, point) for point in range(v))


class Action(NamedTuple):
    """How permutations of some points act on the cells of a family.

    The points may come in several `sets`, such as rows and columns, and are numbered through all of
    them. If `part_of` is given, the group has every permutation that keeps each point in its part.
    Those permutations are a normal subgroup with so many `cosets`, or some subgroup that need not
    be normal if `cosets` is 0.
    """

    sets: dict[Any, int]  # the size of each, by its name
    on_cells: Callable[[Ints], Ints | None]  # None if the cells are not taken to cells
    part_of: Ints | None = None
    cosets: int = 1

    def read(self, given: Any) -> Ints:
        """A permutation of the points, as a user gives it."""
        names = list(self.sets)
        if isinstance(given, str) and "=" in given:
            pairs = (part.partition("=") for part in given.split(";"))
            by_text = {str(name): name for name in names}
            given = {by_text.get(name.strip(), name): cycles for name, _, cycles in pairs}
        if len(names) == 1 and not (isinstance(given, Mapping) and set(given) == set(names)):
            given = {
                names[0]: (lambda i, to=given: to.get(i, i))
                if isinstance(given, Mapping)
                else given
            }
        if not isinstance(given, Mapping) or not set(given) <= set(names):
            raise InputError(
                f"here a permutation is a dictionary with keys among {names}, not {shown(given)}"
            )
        images: list[int] = []
        for name, size in self.sets.items():
            own = permutation(given[name], size) if name in given else range(size)
            images += [len(images) + image for image in own]
        return ints(images)


def action_of(layout: Layout) -> Action:
    group = layout.symmetry
    if isinstance(group, Negating) and isinstance(group.plain, AxesGroup):
        shape = group.plain._shape
        action = _action(MatrixLayout(math.prod(shape), group.plain, shape), group.plain)
        return action._replace(cosets=0, on_cells=partial(_on_pairs, action.on_cells))
    if isinstance(group, Enlarged) and group._structure:
        return _action(layout, group._structure[0])._replace(cosets=0)
    return _action(layout, group)


def _on_pairs(on_entries: Callable[[Ints], Any], move: Ints) -> Ints:
    return ints(on_both_values(on_entries(move)[None])[0])


def action_on_cells(layout: Layout) -> Action:
    return Action({"cells": layout.size}, lambda move: move)


def _action(layout: Layout, group: Any) -> Action:
    if isinstance(layout, EdgeLayout):
        return Action({"v": len(layout.labels)}, lambda move: _on_edges(layout, move))
    if isinstance(group, OnTables):
        sizes = dict(enumerate(group._signature.sizes))
        return Action(sizes, group.on_cells, _joined(group._part_of))
    if isinstance(layout, ChoiceLayout):
        points = layout.rows(()).shape[1]
        part_of = group._part_of if isinstance(group, OnSubsets) else None
        return Action({"p": points}, lambda move: _on_choices(layout, move), part_of)
    assert isinstance(layout, MatrixLayout)
    shape = layout.shape
    if isinstance(group, Relabelling | RowsAndColumns) and group._shape == shape:
        letters = "vv" if isinstance(group, Relabelling) else "r-"
        return _along_axes(shape, letters)._replace(part_of=ints(np.zeros(shape[0])))
    if isinstance(group, AxesGroup) and group._shape == shape:
        action = _along_axes(shape, group._letters)
        if group._renaming:
            return action
        part_of = _joined([group._part_of[letter] for letter in action.sets])
        return action._replace(part_of=part_of, cosets=len(group._axis_orders))
    # Under any other group the points are the entries of the array.
    values = shape[-1] if layout.one_hot else 1
    entries = math.prod(shape[:-1]) if layout.one_hot else layout.size
    return _along_axes((entries, values), "p-")


def _along_axes(shape: tuple[int, ...], letters: str) -> Action:
    sets = {letter: size for letter, size in zip(letters, shape, strict=True) if letter != "-"}
    starts = dict(zip(sets, np.cumsum([0, *sets.values()]).tolist(), strict=False))

    def on_cells(move: Ints) -> Ints:
        along = [
            np.arange(size) if c == "-" else move[starts[c] : starts[c] + size] - starts[c]
            for c, size in zip(letters, shape, strict=True)
        ]
        return ints(np.arange(math.prod(shape)).reshape(shape)[np.ix_(*along)].ravel())

    return Action(sets, on_cells)


def _joined(parts_of: list[Ints]) -> Ints:
    starts = np.cumsum([0, *map(len, parts_of)])
    return ints(
        [part + start for own, start in zip(parts_of, starts, strict=False) for part in own]
    )


def _on_edges(layout: EdgeLayout, move: Ints) -> Ints | None:
    """Parallel edges keep their order."""

    def numbered(ends: Ints) -> Iterator[tuple[int, int, int]]:
        earlier: Counter[tuple[int, int]] = Counter()
        for a, b in np.sort(ends).tolist():
            earlier[a, b] += 1
            yield a, b, earlier[a, b]

    places = {edge: place for place, edge in enumerate(numbered(layout.ends))}
    images = [places.get(edge) for edge in numbered(move[layout.ends])]
    return None if None in images else ints(images)  # type: ignore[arg-type]


def _on_choices(layout: ChoiceLayout, move: Ints) -> Ints | None:
    """The points of words are their positions."""
    if layout.kind == "words":
        return ints(np.arange(layout.size).reshape(layout.shape).transpose(move).ravel())
    images = move.tolist()
    places = ints(
        [layout._places.get(tuple(sorted(images[p] for p in s)), -1) for s in layout.choices]
    )
    return None if (places < 0).any() else places
