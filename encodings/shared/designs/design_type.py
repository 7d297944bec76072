"""The numbers that define a design, and the test of a design against them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from typing import Any, NamedTuple

import numpy as np

from satenum.encodings.shared.designs.existence import obstruction
from satenum.families.searches import MAX_ROWS
from satenum.groups.incidences import GroupedRows
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.permutations import cycle_types
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number


class DesignType(NamedTuple):
    """Any t points from different groups lie in lam blocks, and no block has two of one group.

    The `groups` are their sizes, and have consecutive points. Without any, each point is a group.
    """

    v: int
    k: int
    lam: int
    t: int
    simple: bool = False
    groups: tuple[int, ...] = ()

    def validate(self) -> None:
        for name, least in ("v", 2), ("k", 2), ("lam", 1), ("t", 2):
            whole_number(name, getattr(self, name), least)
        if self.k > self.v:
            raise InputError(
                f"k = {shown(self.k)} is greater than v = {shown(self.v)}: "
                "a block cannot have more points than there are"
            )
        if self.t > self.k:
            raise InputError(f"t = {shown(self.t)} is greater than k = {shown(self.k)}")
        if self.v > MAX_ROWS:
            raise InputError(f"v = {shown(self.v)} is past the limit of {MAX_ROWS} points")
        sizes = self.groups
        if sizes and (sum(sizes) != self.v or min(sizes) < 1 or len(sizes) < self.t):
            raise InputError(
                f"groups must be t or more sizes from 1 on that add up to v = {self.v}, not "
                f"{shown(list(sizes))}"
            )

    @property
    def sizes(self) -> tuple[int, ...]:
        return self.groups or (1,) * self.v

    @property
    def group_of(self) -> Ints:
        return ints(np.arange(len(self.sizes)).repeat(self.sizes))

    def _through(self, sizes: Sequence[int]) -> Fraction:
        """The blocks through some points, which are from different groups of these sizes."""
        more = self.t - len(sizes)
        ways = [1] + [0] * more  # to add so many points from further groups
        for size, count in (Counter(self.sizes) - Counter(sizes)).items():
            ways = [
                sum(ways[i - j] * math.comb(count, j) * size**j for j in range(i + 1))
                for i in range(more + 1)
            ]
        return Fraction(self.lam * ways[more], math.comb(self.k - len(sizes), more))

    def _kinds_of_sets(self) -> Iterator[tuple[int, ...]]:
        """The sizes of the groups of up to t points."""
        available = Counter(self.sizes)
        for count in range(self.t + 1):
            kinds = combinations_with_replacement(sorted(available), count)
            yield from (sizes for sizes in kinds if Counter(sizes) <= available)

    def blocks_through(self) -> dict[tuple[int, ...], int]:
        """By the ascending sizes of the points' groups. It is empty if some number is not whole."""
        counts = {sizes: self._through(sizes) for sizes in self._kinds_of_sets()}
        are_whole = all(count.denominator == 1 for count in counts.values())
        return {sizes: int(count) for sizes, count in counts.items()} if are_whole else {}

    @property
    def b(self) -> int:
        """The number of blocks, or 0 if the numbers are not whole."""
        return self.blocks_through().get((), 0)

    @property
    def exact_b(self) -> Fraction:
        return self._through(())

    def symmetry(self) -> RowsAndColumns:
        """The group of its incidence matrix."""
        return GroupedRows(self.groups, self.b) if self.groups else RowsAndColumns(self.v, self.b)

    def gram(self) -> NDArray[np.int64]:
        """The blocks through each two points, with those through one point on the diagonal."""
        through, sizes = self.blocks_through(), self.sizes
        return np.array(
            [
                [
                    through[sizes[a],]
                    if p == q
                    else 0
                    if a == b
                    else through[tuple(sorted((sizes[a], sizes[b])))]
                    for q, b in enumerate(self.group_of)
                ]
                for p, a in enumerate(self.group_of)
            ]
        )

    def are_transversal(self, sets: NDArray[Any]) -> NDArray[np.bool_]:
        """For each row of ascending points, whether they are from different groups."""
        return np.asarray(np.diff(self.group_of[sets]).all(axis=-1))

    def obstruction(self) -> str | None:
        """Why there is no such design, if that follows from the numbers."""
        if self.simple and self.b > (subsets := math.comb(self.v, self.k)):
            return f"b = {self.b} blocks cannot all differ, with only {subsets} to choose from"
        if not self.groups:
            return obstruction(*self[:4])
        if len(self.groups) < self.k:
            return f"a block needs {self.k} groups, and there are {len(self.groups)}"
        for sizes in self._kinds_of_sets():
            if (count := self._through(sizes)).denominator > 1:
                name = ("b", "r")[len(sizes)] if len(sizes) < 2 else f"lam_{len(sizes)}"
                return f"{name} = {count} is not an integer"
        return None

    def obstruction_to_resolving(self) -> str | None:
        if self.v % self.k:
            return f"k = {self.k} does not divide v = {self.v}, so there is no parallel class"
        r = self.b * self.k // self.v
        if self.k < self.v and not self.groups and self.b < self.v + r - 1:
            return (
                f"b = {self.b} is less than v + r - 1 = {self.v + r - 1}, against Bose's inequality"
            )
        return None

    def has(self, matrix: NDArray[Any]) -> bool:
        """Whether this incidence matrix is of such a design."""
        ones, group_of = matrix.astype(np.float32), self.group_of  # which is exact for these sums
        if matrix.shape != (self.v, self.b) or (matrix.sum(axis=0) != self.k).any():
            return False
        if self.simple and len({column.tobytes() for column in matrix.T}) < self.b:
            return False
        if (ones @ ones.T != self.gram()).any():
            return False
        for first in combinations(range(self.v), self.t - 2) if self.t > 2 else ():
            later = np.flatnonzero(group_of > group_of[first[-1]])
            if self.are_transversal(ints(first)):
                rest = ones[later][:, matrix[list(first)].all(axis=0)]
                if ((rest @ rest.T)[group_of[later, None] != group_of[later]] != self.lam).any():
                    return False
        return True

    def keeps_groups(self, move: Ints) -> bool:
        group_of = self.group_of
        return len(set(zip(group_of, group_of[move], strict=True))) == len(self.sizes)

    def moves_of_order(self, p: int) -> Iterator[Ints]:
        """One permutation from each conjugacy class of those that keep the groups.

        Of the groups of one size, some go round in cycles. Each other has some cycles of its own.
        """
        if not self.groups:
            yield from cycle_types(ints(np.zeros(self.v)), p)
            return
        members = np.split(np.arange(self.v), np.cumsum(self.groups)[:-1])
        options = []
        for size in sorted(set(self.groups)):
            alike, own = np.array([group for group in members if len(group) == size]), []
            for moved in range(len(alike) // p * p, -1, -p):
                rounds = list(alike[:moved].T.reshape(-1, p))
                for counts in combinations_with_replacement(
                    range(size // p, -1, -1), len(alike) - moved
                ):
                    within = zip(alike[moved:], counts, strict=True)
                    own.append(
                        [*rounds, *(c for g, n in within for c in g[: n * p].reshape(-1, p))]
                    )
            options.append(own)
        for chosen in product(*options):
            move = ints(np.arange(self.v))
            for cycle in (cycle for own in chosen for cycle in own):
                move[cycle] = np.roll(cycle, -1)
            if any(chosen):
                yield move


def incidences(v: int, blocks: NDArray[Any]) -> NDArray[np.uint8]:
    """The matrix with these blocks as its columns, in descending order."""
    matrix = np.zeros((v, len(blocks)), dtype=np.uint8)
    matrix[blocks[np.lexsort(blocks.T[::-1])], np.arange(len(blocks))[:, None]] = 1
    return matrix


def blocks_in(matrices: NDArray[Any], k: int) -> Ints:
    """The points of each column, of one incidence matrix or of several."""
    *others, v, b = matrices.shape
    return ints(np.flatnonzero(matrices.swapaxes(-1, -2)) % v).reshape(*others, b, k)
