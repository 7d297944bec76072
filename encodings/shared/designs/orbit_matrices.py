"""Designs with a small group, by way of their orbit matrices (Janko and Tran, 1985).

The group acts on the blocks in some way. An orbit matrix then says, for each orbit of points and
each of blocks, in how many of those blocks one of those points lies. The matrices are few, and are
classified first. Each is then expanded, which is to choose those blocks for one orbit of points
after another. A class may come several times, and the run's isomorph filter keeps the first.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from satenum.encodings.shared.designs.design_type import DesignType
from satenum.encodings.shared.designs.orbits import MOST_ORDER, PointGroup, TooManyOrbits
from satenum.families.exact_cover import ExactCover
from satenum.families.family import Family
from satenum.families.nested import vectors_of
from satenum.groups.axes import Axes
from satenum.groups.permutations import closure, least_in_orbit
from satenum.groups.subgroups import actions_on
from satenum.model.model import Model
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline

MOST_ACTIONS = 100_000
MOST_LISTED = 50_000  # candidates for one row


Packed = NDArray[np.uint64]
"""Rows of incidences, 64 to a word."""


def _packed(rows: Batch) -> Packed:
    padded = np.pad(rows, ((0, 0), (0, -rows.shape[1] % 64)))
    return np.packbits(padded, axis=1).view(np.uint64)


def _meeting(candidates: Packed, rows: Packed, wanted: NDArray[Any]) -> Packed:
    """Those that share just so many blocks with each of the rows."""
    for row, count in zip(rows, wanted.tolist(), strict=True):
        shared = np.bitwise_count(candidates & row)
        candidates = candidates.compress(
            sum(shared.T[1:], shared[:, 0].astype(np.int16)) == count, axis=0
        )
    return candidates


class Orbit(NamedTuple):
    """Of points or of blocks. Two with the same `kind` can change places."""

    members: Ints
    stabiliser: NDArray[np.bool_]  # of its first member, by element
    kind: bytes


def _orbits(elements: Ints) -> list[Orbit]:
    """The longest come first."""
    least, found = least_in_orbit(elements), []
    for first in np.flatnonzero(least == np.arange(len(least))):
        members = ints(np.flatnonzero(least == first))
        fixes = elements[:, members] == members
        found.append(Orbit(members, fixes[:, 0], min(column.tobytes() for column in fixes.T)))
    return sorted(found, key=lambda orbit: -len(orbit.members))


class Action:
    """The group on the points and on the blocks."""

    def __init__(self, kind: DesignType, on_points: Ints, on_blocks: Ints) -> None:
        joined = ints(np.hstack([on_points, kind.v + on_blocks]))
        elements = ints(closure([ints(range(joined.shape[1])), *joined], MOST_ORDER) or [])
        self.kind, self.gram, self.b = kind, kind.gram(), kind.b
        self.on_points, self.on_blocks = elements[:, : kind.v], elements[:, kind.v :] - kind.v
        self.rows, self.columns = _orbits(self.on_points), _orbits(self.on_blocks)

    @property
    def is_possible(self) -> bool:
        """There are as many orbits of blocks as of points, or more (Block, 1967).

        In a symmetric design an element fixes as many of either, and no more than k + sqrt(k - lam)
        unless it is the identity (Lander, Symmetric designs, 1983, chapter 3).
        """
        v, k = self.kind[:2]
        if self.kind.groups or k >= v - 1:
            return True
        points, blocks = (
            (own == np.arange(own.shape[1])).sum(axis=1) for own in (self.on_points, self.on_blocks)
        )
        if self.b > v:
            return len(self.columns) >= len(self.rows)
        most = k + math.isqrt(k - self.gram[0, 1])
        return bool((points == blocks).all() and (points[points < v] <= most).all())

    def pieces(self, row: int, column: int) -> list[Ints]:
        """The orbits of a point's stabiliser on some blocks. It is in all of each, or in none."""
        least = self.on_blocks[self.rows[row].stabiliser].min(axis=0)
        members = self.columns[column].members
        return [members[least[members] == first] for first in sorted(set(least[members].tolist()))]


@dataclass(frozen=True)
class OrbitMatrices(Family[Any]):
    """Up to exchanges of orbits of one kind."""

    action: Any

    invariant = True

    def encode(self, model: Model) -> None:
        action: Action = self.action
        rows, columns, gram = action.rows, action.columns, action.gram
        heights, widths = (np.array([len(o.members) for o in own]) for own in (rows, columns))
        kinds = range(len(rows)) if action.kind.groups else [row.kind for row in rows]
        group = Axes("rc", parts={"r": _parts(kinds), "c": _parts([c.kind for c in columns])})
        values = np.arange(min(widths.max(), gram.max()) + 1)
        entry = model.integers(len(rows), len(columns), values=len(values), symmetry=group)
        is_value = model.cells.reshape(*entry.shape, len(values))
        for i, j in np.ndindex(entry.shape):
            sums = {0}
            for piece in action.pieces(i, j):
                sums |= {total + len(piece) for total in sums}
            model.clause(is_value[i, j, np.isin(values, list(sums))])

        def total(literals: Any, weights: Any, wanted: Any) -> None:
            model.weighted_sum(literals, weights, at_least=int(wanted), at_most=int(wanted))

        for j, width in enumerate(widths):
            total(is_value[:, j], np.outer(heights, values), action.kind.k * width)
        # A block of orbit j has heights[i] * entry[i, j] / widths[j] points of orbit i.
        scale = math.lcm(*widths.tolist())
        for i, other in combinations_with_replacement(range(len(rows)), 2):
            point = rows[i].members[0]
            wanted = scale * gram[point, rows[other].members].sum()
            factors = heights[other] * scale // widths
            if i == other:
                total(is_value[i], values, gram[point, point])
                total(is_value[i], np.outer(factors, values**2), wanted)
            else:
                both = model.both(is_value[i, :, 1:, None], is_value[other, :, None, 1:])
                total(both, factors[:, None, None] * np.outer(values[1:], values[1:]), wanted)


def _parts(kinds: Sequence[Any]) -> list[list[int]]:
    parts = defaultdict(list)
    for index, kind in enumerate(kinds):
        parts[kind].append(index)
    return list(parts.values())


class Partial(NamedTuple):
    """A design of which some orbits of points have their blocks."""

    expansion: "Expansion"
    matrix: Batch  # The rows of the other points are empty.
    waiting: tuple[int, ...]  # the other orbits
    shifts: tuple[Ints, ...]  # by orbit of blocks: the renamings of those that change nothing yet
    candidates: dict[int, Packed] | None = None  # for the first point of each waiting orbit


class Expansion:
    """The incidence matrices that have one orbit matrix.

    The blocks of an orbit can be renamed by whatever commutes with the group, and so can the points
    of one. Only rows that are the largest under those renamings are tried.
    """

    def __init__(self, action: Action, entries: NDArray[Any]) -> None:
        self._action, self._entries = action, entries

    def root(self) -> Partial:
        action, shifts = self._action, []
        for members, stabiliser, _ in action.columns:
            images = np.searchsorted(members, action.on_blocks[:, members])
            alike = np.flatnonzero(
                (stabiliser == (images == np.arange(len(members))).T).all(axis=1)
            )
            own = np.empty((len(alike), len(members)), dtype=np.int32)
            own[:, images[:, 0]] = images[:, alike].T
            shifts.append(own)
        matrix = np.zeros((action.kind.v, action.b), dtype=np.uint8)
        return Partial(self, matrix, tuple(range(len(action.rows))), tuple(shifts))

    def children(self, node: Partial) -> Iterator[Partial]:
        action, lists = self._action, node.candidates
        if lists is None:
            rows = self._rows(node, orbit := node.waiting[0], normalised=True)
            assert rows is not None
            if 2 < len(rows) <= MOST_LISTED // math.prod(map(len, node.shifts)):
                lists = self._lists(node)
        else:
            orbit = min(node.waiting, key=lambda other: len(lists[other]))
            rows = np.unpackbits(lists[orbit].view(np.uint8), axis=1, count=action.b)
        if lists and not all(map(len, lists.values())):
            return
        point, waiting = action.rows[orbit].members[0], tuple(i for i in node.waiting if i != orbit)
        for row in self._largest(node, orbit, rows):
            Deadline.in_force().check()
            matrix = node.matrix.copy()
            matrix[action.on_points[:, point, None], action.on_blocks] = row
            placed, narrowed = action.rows[orbit].members, None
            if lists is not None:
                new, narrowed = _packed(matrix[placed]), {}
                for other in waiting:
                    wanted = action.gram[action.rows[other].members[0], placed]
                    narrowed[other] = _meeting(lists[other], new, wanted)
                    if not len(narrowed[other]):
                        break
                if not all(map(len, narrowed.values())):
                    continue
            shifts = tuple(
                own[(row[column.members][own] == row[column.members]).all(axis=1)]
                for own, column in zip(node.shifts, action.columns, strict=True)
            )
            yield Partial(self, matrix, waiting, shifts, narrowed)

    def _lists(self, node: Partial) -> dict[int, Packed] | None:
        """All that could be the row of each later orbit, up to the first for which nothing can.

        It is None if some orbit has too many.
        """
        lists = {}
        for orbit in node.waiting[1:]:
            if (rows := self._rows(node, orbit, normalised=False)) is None:
                return None
            lists[orbit] = _packed(rows)
            if not len(rows):
                break
        return lists

    @cached_property
    def _options(self) -> list[list[Batch]]:
        """For each entry, its possible ones, each as a whole row."""
        action, found = self._action, [[] for _ in self._entries]  # type: ignore[var-annotated]
        for (i, j), wanted in np.ndenumerate(self._entries):
            pieces = action.pieces(i, j)
            unions = (
                np.concatenate([ints([]), *chosen])
                for count in range(wanted + 1)
                for chosen in combinations(pieces, count)
                if sum(map(len, chosen)) == wanted
            )
            found[i].append(
                np.array([np.bincount(u, minlength=action.b) for u in unions], np.uint8)
            )
        return found

    def _rows(self, node: Partial, orbit: int, normalised: bool) -> Batch | None:
        """Those that meet the rows so far, and their own images, as often as they must.

        They are the exact covers that take one option for each entry. If they are not to be
        `normalised` and are too many, the result is None.
        """
        action, entries = self._action, self._options[orbit]
        column = np.arange(len(entries)).repeat(list(map(len, entries)))
        options = np.concatenate(entries)
        if normalised:
            is_kept = (self._normalised(node, options) == self._words(options)).all(axis=1)
            options, column = options[is_kept], column[is_kept]
        point, placed = action.rows[orbit].members[0], np.flatnonzero(node.matrix.any(axis=1))
        images, elements = np.unique(action.on_points[:, point], return_index=True)
        own = (options[:, None] & options[:, action.on_blocks[elements]]).sum(axis=2)
        others = options.astype(np.float32) @ node.matrix[placed].T
        weights = ints(np.hstack([column[:, None] == np.arange(len(entries)), own, others]))
        option, item = np.nonzero(weights)
        cover = ExactCover(
            demand=ints(
                [*[1] * len(entries), *action.gram[point, images], *action.gram[point, placed]]
            ),
            entries=(option, item, weights[option, item]),
            most=ints(np.ones(len(options))),
            most_taken=len(entries),
        )
        found, count = [options[:0]], 0
        for batch in cover.solutions(Deadline.in_force()):
            found.append((batch @ options.astype(np.float32)).astype(np.uint8))
            if (count := count + len(batch)) > MOST_LISTED and not normalised:
                return None
        return np.concatenate(found)

    def _words(self, rows: Batch) -> NDArray[Any]:
        """Each entry of each row as a binary number."""
        columns = self._action.columns
        return np.column_stack(
            [rows[:, c.members] @ (1 << np.arange(len(c.members))) for c in columns]
        )

    def _normalised(self, node: Partial, rows: Batch) -> NDArray[Any]:
        """The same, with each entry as large as a renaming of its blocks can make it."""
        pairs = zip(node.shifts, self._action.columns, strict=True)
        return np.column_stack(
            [(rows[:, c.members] @ (1 << own.T)).max(axis=1) for own, c in pairs]
        )

    def _largest(self, node: Partial, orbit: int, rows: Batch) -> Batch:
        """Those that no renaming of the blocks, and of this orbit's points, makes larger."""
        action = self._action
        rows = rows[(self._normalised(node, rows) == self._words(rows)).all(axis=1)]
        members, stabiliser, _ = action.rows[orbit]
        for point, element in zip(
            *np.unique(action.on_points[:, members[0]], return_index=True), strict=True
        ):
            if ((action.on_points[:, point] == point) == stabiliser).all():
                lead = self._normalised(node, rows[:, action.on_blocks[element]]) - self._words(
                    rows
                )
                rows = rows[lead[np.arange(len(rows)), (lead != 0).argmax(axis=1)] <= 0]
        return np.asarray(rows)


class ByOrbitMatrices:
    """A tree whose levels are a group, its action on blocks, an orbit matrix, and the rows."""

    def __init__(self, kind: DesignType, groups: Sequence[PointGroup]) -> None:
        if any(group.order > MOST_ORDER for group in groups):
            raise TooManyOrbits(
                "too many orbits of blocks fit this group, and orbit matrices take groups only up "
                f"to the order {MOST_ORDER}; prescribe a larger group, or a subgroup"
            )
        self._kind, self._groups = kind, groups

    def children(self, node: Any) -> Iterator[Any]:
        if node is None:
            yield from self._groups if self._kind.b else ()
        elif isinstance(node, PointGroup):
            if (moves := actions_on(self._kind.b, node.generators, MOST_ACTIONS)) is None:
                raise TooManyOrbits(f"this group acts on the blocks in over {MOST_ACTIONS:,} ways")
            actions = (Action(self._kind, node.generators, on_blocks) for on_blocks in moves)
            yield from (action for action in actions if action.is_possible)
        elif isinstance(node, Action):
            shape = len(node.rows), len(node.columns), -1
            for cells in vectors_of(OrbitMatrices(node)):
                yield Expansion(node, cells.reshape(shape).argmax(axis=2)).root()
        elif node.waiting:
            yield from node.expansion.children(node)

    def matrix(self, node: Any) -> Batch | None:
        """That of a leaf. Only its pairs of points are known to be balanced."""
        return node.matrix if isinstance(node, Partial) and not node.waiting else None
