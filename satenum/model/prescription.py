"""Prescribed automorphisms: the constraints that they add, and the group that is left."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from satenum.cells.layout import Layout
from satenum.graphs.graph import Forest
from satenum.model.actions import Action, action_of, cycle_types
from satenum.model.model import Model, builder_of
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown
from satenum.symmetry.folded import Folded
from satenum.symmetry.generated import GeneratedGroup, closure
from satenum.symmetry.generators import Permutations
from satenum.symmetry.listed import ListedGroup, leading_moved
from satenum.symmetry.matrix import RowsAndColumns
from satenum.symmetry.normaliser import normaliser

MAX_LISTED = 20_000_000  # the order of a group whose elements are listed, times their length
MAX_TYPES = 1000
LEX_ELEMENTS = 100  # of a normaliser, that give constraints where there are several cycle types


class Admitted(NamedTuple):
    """A subgroup, as permutations of the cells that generate it, and others that normalise it."""

    generators: list[Ints]
    normalising: list[Ints]

    def orbits(self, cells: int) -> Ints:
        """For each cell, the number of its orbit."""
        forest = Forest(cells)
        for move in self.generators:
            for cell, image in enumerate(move.tolist()):
                forest.join(cell, image)
        return ints(forest.components())

    def on_orbits(self, cells: int) -> Ints:
        """The normaliser, with each orbit moved as a whole, so that the subgroup itself is idle."""
        orbit = self.orbits(cells)
        members = np.argsort(orbit, kind="stable")
        first = np.searchsorted(orbit[members], orbit)
        place = np.argsort(members) - first
        moves = {
            (move := ints(members[first[own] + place])).tobytes(): move for own in self.normalising
        }
        moves.pop(ints(np.arange(cells)).tobytes(), None)
        return ints(list(moves.values())).reshape(len(moves), cells)


class Prescription:
    """An object must admit one of the `subgroups`. An order gives one for each conjugacy class."""

    def __init__(self, layout: Layout, permutations: Sequence[Any], order: int | None) -> None:
        self._plain, self._action = layout, action_of(layout)
        self._moves_columns = isinstance(layout.symmetry, RowsAndColumns)
        if layout.symmetry.sieve():
            raise InputError("this family has a prescribed group already; give all of it at once")
        self.on_points = [self._action.read(given) for given in permutations]
        if order:
            layout.symmetry._check_size()  # Its classes are given in canonical form.
            self.subgroups = self._classes(order)
        else:
            on_cells = list(map(self._within_group, permutations, self.on_points))
            self.subgroups = [Admitted(on_cells, self._normalising(self.on_points, on_cells))]
        searched: Any = ListedGroup.trivial(layout.size)
        if len(self.subgroups) == 1:
            group = Permutations(layout.size, self.subgroups[0].on_orbits(layout.size))
            searched = group if group.testable else searched
        self.layout = replace(layout, symmetry=Folded(layout.symmetry, searched, bool(order)))

    def state(self, model: Model, labelled: bool) -> None:
        """Where there are several subgroups, a free variable for each says that it is admitted."""
        builder, size = builder_of(model), self._plain.size
        if len(self.subgroups) == 1:
            admitted = ints([-builder.false])
        else:
            builder.add((admitted := builder.add_free(len(self.subgroups)))[None])
        for subgroup, literal in zip(self.subgroups, admitted.tolist(), strict=True):
            self._state_admitted(model, subgroup, literal)
            # The engines test for the normaliser only of a single subgroup, and not all on laws.
            if labelled or (len(self.subgroups) == 1 and not builder.theory):
                continue
            moves = subgroup.on_orbits(size)
            for move in closure(moves, LEX_ELEMENTS) or moves:
                larger, smaller = leading_moved(move)
                builder.lex_greater(ints([-literal, *larger]), ints([builder.false, *smaller]))

    def _state_admitted(self, model: Model, subgroup: Admitted, condition: int) -> None:
        builder = builder_of(model)
        unless = [] if condition == -builder.false else [-condition]
        if self._moves_columns:  # The image of each column occurs as often as the column does.
            columns = model.cells.reshape(self._plain.symmetry._shape or ()).T
            copies = (~(columns[:, None] ^ columns)).all(axis=2).sum(axis=1)
            for move in subgroup.generators:
                images = model.cells[move].reshape(columns.T.shape).T
                alike: Any = (~(images[:, None] ^ columns)).all(axis=2)
                for formula in (alike.any(axis=1) & (alike.sum(axis=1) == copies)).tolist():
                    model.clause([*unless, formula])
            return
        orbit, cells = subgroup.orbits(self._plain.size), builder.cells
        leaders = cells[np.unique(orbit, return_index=True)[1]][orbit]
        pairs = np.column_stack([cells, -leaders])[cells != leaders]
        rows = np.concatenate([pairs, -pairs])
        builder.add(ints(np.column_stack([rows, np.tile(ints(unless), (len(rows), 1))])))

    def _within_group(self, given: Any, on_points: Ints) -> Ints:
        action, size = self._action, self._plain.size
        move = action.on_cells(on_points)
        if move is not None:
            if action.part_of is not None and (action.part_of[on_points] == action.part_of).all():
                return move
            known = list(self._plain.symmetry.generators())
            before, after = (
                Permutations(size, ints(moves).reshape(len(moves), size)).order
                for moves in (known, [*known, move])
            )
            if before == after:
                return move
        raise InputError(f"the permutation {shown(given)} is not in the group of this family")

    def _normalising(self, on_points: list[Ints], on_cells: list[Ints]) -> list[Ints]:
        action = self._action
        if self._moves_columns:
            return []
        if action.part_of is not None:
            moves = normaliser(ints(on_points), action.part_of)
            return [move for move in map(action.on_cells, moves) if move is not None]
        elements = self._elements()
        return [] if elements is None else _normalising(elements[:, : self._plain.size], on_cells)

    def _elements(self) -> Ints | None:
        """Those of the whole group, if it is small. After the cells they may move other points."""
        group = self._plain.symmetry
        moves = list(
            group._generators() if isinstance(group, GeneratedGroup) else group.generators()
        )
        if not moves:
            return ints([np.arange(self._plain.size)])
        if group.order * len(moves[0]) > MAX_LISTED:
            return None
        return ints(closure(map(ints, moves), group.order) or [])

    def _classes(self, p: int) -> list[Admitted]:
        """A subgroup of the order p from each conjugacy class. A class may come more than once."""
        action, size = self._action, self._plain.size
        if self._plain.symmetry.order % p:
            return []
        if action.part_of is not None and action.cosets % p:
            _, sizes = np.unique(action.part_of, return_counts=True)
            if math.prod((sizes // p + 1).tolist()) > MAX_TYPES:
                raise InputError(f"the cycle types are past the limit of {MAX_TYPES:,}")
            self.on_points = list(cycle_types(action.part_of, p))
            return [self._cyclic(action, move) for move in self.on_points]
        if (elements := self._elements()) is None:
            raise InputError(
                "the conjugacy classes of this group are not known, and it is too large to list; "
                "give the permutations to with_automorphisms"
            )
        on_cells = elements[:, :size]
        return [
            Admitted([m[:size]], _normalising(on_cells, [m[:size]])) for m in _of_order(elements, p)
        ]

    def _cyclic(self, action: Action, move: Ints) -> Admitted:
        on_cells = action.on_cells(move)
        assert on_cells is not None
        return Admitted([on_cells], self._normalising([move], [on_cells]))


def _normalising(elements: Ints, generators: list[Ints]) -> list[Ints]:
    """A few generators of the elements that take the orbits of a subgroup to its orbits."""
    orbit = Admitted(generators, []).orbits(elements.shape[1])
    for move in generators:
        elements = elements[(orbit[elements[:, move]] == orbit[elements]).all(axis=1)]
    found: list[Ints] = []
    reached = {ints(np.arange(elements.shape[1])).tobytes()}
    for element in map(ints, elements):
        if element.tobytes() not in reached:
            found.append(element)
            reached = {each.tobytes() for each in closure(found, len(elements)) or ()}
    return found


def _of_order(elements: Ints, p: int) -> list[Ints]:
    """A generator of one subgroup of the order p in each conjugacy class."""
    identity, power = np.arange(elements.shape[1]), elements
    for _ in range(p - 1):
        power = np.take_along_axis(elements, power, axis=1)
    found, seen, inverses = [], set[bytes](), np.argsort(elements, axis=1)
    for move in elements[(power == identity).all(axis=1) & (elements != identity).any(axis=1)]:
        if move.tobytes() not in seen:
            found.append(move)
            for each in closure([move], p) or ():
                conjugates = np.take_along_axis(elements, each[inverses], axis=1)
                seen.update(map(np.ndarray.tobytes, conjugates))
    return found
