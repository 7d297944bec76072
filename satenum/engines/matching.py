"""A family's own search, kept to the objects of a cube. So it can be held against a solver."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from satenum.engines.cubes import Cube
from satenum.engines.pieces import Goal, Part, Quota, Walker
from satenum.engines.tree import DAMAGED, OwnSearch, Subtree
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

ANY_VALUE = 2  # of a cell, in a pattern


class Matches(NamedTuple):
    """The objects of a subtree that start with some values, in the order of decisions."""

    start: bytes
    subtree: Subtree

    @property
    def depth(self) -> int:
        return self.subtree.depth

    def split(self, most: int) -> Sequence["Matches"]:
        return [Matches(self.start, part) for part in self.subtree.split(most)]

    def to_json(self) -> list[Any]:
        return [self.start.hex(), *self.subtree.to_json()]


class MatchingWalker(Walker[Matches]):
    """Its work is the given cubes. It runs the search, and passes over nodes that cannot match."""

    def __init__(self, search: OwnSearch, cubes: Sequence[Cube], goal: Goal) -> None:
        self._goal = goal
        self._tree = search.walker("list")
        self._order = search.problem.selection.decision_order
        self._cubes = cubes
        (self._whole,) = self._tree.pieces(Part(), Deadline.in_force())

    def piece_of(self, cube: Cube) -> Matches:
        return Matches(cube.values, self._whole)

    def pieces(self, part: Part, deadline: Deadline) -> list[Matches]:
        return list(map(self.piece_of, self._cubes))

    def from_json(self, stored: list[Any]) -> Matches:
        if not stored or not isinstance(stored[0], str) or len(stored[0]) > 2 * len(self._order):
            raise InputError(DAMAGED)
        return Matches(bytes.fromhex(stored[0]), self._tree.from_json(stored[1:]))

    def run(self, piece: Matches, quota: Quota, deadline: Deadline) -> tuple[Any, list[Matches]]:
        pattern = np.full(len(self._order), ANY_VALUE, dtype=np.uint8)
        pattern[self._order[: len(piece.start)] - 1] = np.frombuffer(piece.start, dtype=np.uint8)
        self._tree.pattern = (pattern.tobytes(),)
        batch, rest = self._tree.run(piece.subtree, quota, deadline)
        result = batch if self._goal == "list" else len(batch)
        return result, [Matches(piece.start, subtree) for subtree in rest]

    def branches(self, piece: Matches, deadline: Deadline) -> tuple[int, list[Matches]]:
        """The objects directly below are passed over unseen, so an estimate leaves them out."""
        return 0, [Matches(piece.start, b) for b in self._tree.branches(piece.subtree, deadline)[1]]
