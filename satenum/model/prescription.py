"""Prescribed automorphisms: the constraints that they add, and the group that is left."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from satenum.groups.base import Symmetry
from satenum.groups.folded import FoldedCells
from satenum.groups.generated import GeneratedGroup
from satenum.groups.generators import Generators, Permutations, as_negating
from satenum.groups.listed import ListedGroup, leading_moved
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.normaliser import normaliser, normaliser_among
from satenum.groups.permutations import closure, cycle_types, orbit_type
from satenum.groups.relabelling import Relabelling
from satenum.groups.subgroups import (
    Admitted,
    actions_on,
    conjugate_powers,
    of_order,
)
from satenum.model.actions import Action, action_of, action_on_cells
from satenum.model.expressions.expression import Literal
from satenum.model.layout import Layout, MatrixLayout, NegatableLayout
from satenum.model.model import Model, builder_of
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown

MAX_LISTED = 20_000_000  # the order of a group whose elements are listed, times their length
MAX_TYPES = 1000
LEX_ELEMENTS = 300  # of a normaliser, that give constraints where no engine tests for it
LEX_CELLS = 200  # that each of those compares

Encode = Callable[[Model], None]


class Prescription:
    """The subgroups of which an object must admit one.

    Given permutations make a single subgroup. A given order makes one for each conjugacy class of
    elements with that order.
    """

    def __init__(self, layout: Layout, permutations: Sequence[Any], order: int | None) -> None:
        self._plain, self._action, self._order = layout, action_of(layout), order
        self._moves_columns = isinstance(layout.symmetry, RowsAndColumns)
        if self._moves_columns and type(layout.symmetry) is not RowsAndColumns:
            raise InputError("give the permutations of this family as its `automorphisms`")
        if layout.symmetry.sieve():
            raise InputError("this family has a prescribed group already; give all of it at once")
        if any(isinstance(given, Generators) for given in permutations):
            permutations, self._action = _on_cells(layout, permutations), action_on_cells(layout)
        self.on_points = [self._action.read(given) for given in permutations]
        if order:
            layout.symmetry._check_size()  # Its classes are given in canonical form.
            self.subgroups = self._classes(order)
        else:
            on_cells = list(map(self._within_group, permutations, self.on_points))
            self.subgroups = [Admitted(on_cells, self._normalising(self.on_points, on_cells))]

    def encode(self, plain: Encode, labelled: bool, model: Model) -> None:
        """The objects of the `plain` encoding that admit one of the subgroups.

        Where there are several, a free variable for each says that it is admitted.
        """
        if len(self.subgroups) == 1 and not self._moves_columns:
            self._encode_folded(plain, labelled, lambda: self.subgroups[0], model)
            return
        builder = builder_of(model)
        builder.final_layout = self._layout_under(None, is_folded=False)
        plain(model)
        if len(self.subgroups) == 1:
            admitted = ints([-builder.false])
        else:
            builder.add((admitted := builder.add_free(len(self.subgroups)))[None])
        state = self._state_columns_permuted if self._moves_columns else self._state_folded
        for subgroup, literal in zip(self.subgroups, admitted.tolist(), strict=True):
            state(model, subgroup, [] if len(admitted) == 1 else [-literal])

    def cases(self, plain: Encode) -> list[tuple[str, Encode]]:
        """A search for each subgroup, if there are several, each with a name.

        Under `RowsAndColumns` a subgroup is given on the rows alone. Its orbits on the cells depend
        on how it moves the columns, so each way in which it can is a case too.
        """
        named = self._with_columns if self._moves_columns else self._by_cycle_type()
        return [(name, partial(self._encode_folded, plain, False, own)) for name, own in named]

    def _by_cycle_type(self) -> Iterator[tuple[str, Callable[[], Admitted]]]:
        for number, subgroup in enumerate(self.subgroups if len(self.subgroups) > 1 else ()):
            move = self.on_points[number] if self.on_points else subgroup.generators[0]
            yield f"cycle type {orbit_type([move])}", partial(self.subgroups.__getitem__, number)

    @cached_property
    def _with_columns(self) -> list[tuple[str, Callable[[], Admitted]]]:
        """A case for each subgroup and each action on the columns, unless those are too many."""
        _, columns = self._plain.symmetry._shape or ()
        found: list[tuple[str, Callable[[], Admitted]]] = []
        for on_rows in [[move] for move in self.on_points] if self._order else [self.on_points]:
            if (actions := actions_on(columns, ints(on_rows), MAX_TYPES - len(found))) is None:
                return []
            for on_columns in actions:
                name = f"type {orbit_type(on_rows)} on rows, {orbit_type(on_columns)} on columns"
                found.append((name, partial(_on_rows_and_columns, ints(on_rows), on_columns)))
        return found

    def _layout_under(self, searched: Symmetry | None, is_folded: bool) -> Layout:
        searched = searched or ListedGroup.trivial(self._plain.size)
        group = FoldedCells(self._plain.symmetry, searched, is_folded, canonical=bool(self._order))
        return replace(self._plain, symmetry=group)

    def _encode_folded(
        self, plain: Encode, labelled: bool, chosen: Callable[[], Admitted], model: Model
    ) -> None:
        builder, size, subgroup = builder_of(model), self._plain.size, chosen()
        moves = subgroup.on_orbits(size)
        # The isomorph filter tells graphs apart for less than a stabiliser chain takes to test
        # them.
        group, is_graph = Permutations(size, moves), isinstance(self._plain.symmetry, Relabelling)
        is_tested = bool(group._listed) if is_graph else group.testable
        builder.final_layout = self._layout_under(group if is_tested else None, is_folded=True)
        plain(model)
        self._state_folded(model, subgroup, [])
        if not labelled and (builder.theory or not is_tested):
            for move in conjugate_powers(moves, LEX_ELEMENTS):
                builder.lex_greater(*leading_moved(move, LEX_CELLS))

    def _state_folded(self, model: Model, subgroup: Admitted, unless: list[int]) -> None:
        builder = builder_of(model)
        rows = subgroup.equalities(builder.cells)
        builder.add(ints(np.column_stack([rows, np.tile(ints(unless), (len(rows), 1))])))

    def _state_columns_permuted(self, model: Model, subgroup: Admitted, unless: list[int]) -> None:
        shape = self._plain.symmetry._shape or ()
        for move in subgroup.generators:
            columns, images = model.cells.reshape(shape).T, model.cells[move].reshape(shape).T
            require_same_rows(model, columns, images, list(map(Literal, unless)))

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
        return (
            [] if elements is None else normaliser_among(elements[:, : self._plain.size], on_cells)
        )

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
            Admitted([m[:size]], normaliser_among(on_cells, [m[:size]]))
            for m in of_order(elements, p)
        ]

    def _cyclic(self, action: Action, move: Ints) -> Admitted:
        on_cells = action.on_cells(move)
        assert on_cells is not None
        return Admitted([on_cells], self._normalising([move], [on_cells]))


def require_same_rows(model: Model, rows: Any, images: Any, unless: Sequence[Any] = ()) -> None:
    """Two arrays of literals have the same rows, each as often, or one of `unless` is true."""
    copies = (~(rows[:, None] ^ rows)).all(axis=2).sum(axis=1)
    alike: Any = (~(images[:, None] ^ rows)).all(axis=2)
    for formula in (alike.any(axis=1) & (alike.sum(axis=1) == copies)).tolist():
        model.clause([*unless, formula])


def _on_cells(layout: Layout, permutations: Sequence[Any]) -> list[Ints]:
    """The permutations of the cells that some `Generators` of the declared array stand for."""
    if not isinstance(layout, MatrixLayout) or isinstance(layout.symmetry, RowsAndColumns):
        raise InputError("Generators can be prescribed only for an array with ordered columns")
    if not all(isinstance(given, Generators) for given in permutations):
        raise InputError("give all the permutations as Generators, or none")
    if not isinstance(layout, NegatableLayout):
        groups = [given(*layout.shape) for given in permutations]
        if any(group._negates for group in groups):
            raise InputError("the group of this family negates no cell")
        return [move for group in groups for move in group.generators()]
    return [move for given in permutations for move in as_negating(given(*layout.shape[:-1]))]


def _on_rows_and_columns(on_rows: Ints, on_columns: Ints) -> Admitted:
    rows, columns = on_rows.shape[1], on_columns.shape[1]
    on_points = np.hstack([on_rows, rows + on_columns])

    def on_cells(move: Ints) -> Ints:
        return ints((columns * move[:rows, None] + move[rows:] - rows).ravel())

    normalising = normaliser(on_points, ints([0] * rows + [1] * columns))
    return Admitted(list(map(on_cells, on_points)), list(map(on_cells, normalising)))
