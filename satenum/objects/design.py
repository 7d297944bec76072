"""One design or 0/1 matrix of the user's."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from satenum.groups.graphs.automorphisms import GraphGroup
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.incidence import incidence_graph
from satenum.groups.matrix import RowsAndColumns
from satenum.objects.isomorphism import Isomorphism, differing, if_quick, matched
from satenum.objects.trial_plan import Plan, randomised
from satenum.objects.zero_one import zero_one_matrix
from satenum.support.arrays import NDArray
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.labels import given_labels, in_order, label_text, leading, plain
from satenum.support.parameters import shown

MAX_LINES = 4096  # points, and blocks


class Parameters(NamedTuple):
    """Of a 2-design."""

    v: int
    b: int
    r: int
    k: int
    lam: int


class Canonical(NamedTuple):
    """`matrix` is the design's, with its rows and its columns taken in these orders."""

    matrix: NDArray[np.int64]
    rows: tuple[int, ...]
    columns: tuple[int, ...]


class Design:
    """An immutable 0/1 matrix, with a row for each point and a column for each block.

    It need not be balanced. The points have the given `labels`, or 0 to v - 1.
    """

    def __init__(self, matrix: Any, labels: Iterable[Hashable] | None = None) -> None:
        self._ones = zero_one_matrix(matrix)
        _check_size(*self._ones.shape)
        self._labels = given_labels(labels, len(self._ones))

    @classmethod
    def from_blocks(
        cls, blocks: Iterable[Iterable[Hashable]], points: Iterable[Hashable] = ()
    ) -> "Design":
        """The design with these blocks, each a collection of labels. `points` may name some that
        are in no block.
        """
        rows = [
            leading(row, MAX_LINES + 1) for row in (points, *(leading(blocks, MAX_LINES + 1) or ()))
        ]
        listed = [list(map(plain, row)) for row in rows if row is not None]
        if len(listed) < max(len(rows), 2):
            raise InputError(f"blocks must be a list of lists of points, not {shown(blocks)}")
        try:
            labels = in_order(point for row in listed for point in row)
        except TypeError:
            raise InputError("the points of a design must be hashable") from None
        _check_size(max(map(len, [labels, *listed])), len(listed) - 1)
        number = {label: i for i, label in enumerate(labels)}
        ones = np.zeros((len(labels), len(listed) - 1), dtype=bool)
        for column, block in enumerate(listed[1:]):
            ones[[number[point] for point in block], column] = True
            if len(set(block)) < len(block):
                raise InputError(f"block {column} repeats a point: {shown(block)}")
        return cls(ones, labels)

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The names of the points, in the order of the rows."""
        return self._labels

    @property
    def matrix(self) -> NDArray[np.int64]:
        """A new array, with a row for each point and a column for each block."""
        return self._ones.astype(np.int64)

    @property
    def blocks(self) -> tuple[tuple[Hashable, ...], ...]:
        """The labels of the points in each block, in the order of the columns."""
        return tuple(tuple(self._labels[i] for i in np.flatnonzero(c)) for c in self._ones.T)

    @cached_property
    def imbalance(self) -> str | None:
        """The block or pair that keeps this from being a 2-design, if any does."""
        if len(self._ones) < 2 or not self._ones.size:
            return "a design needs two points and a block"
        sizes = self._ones.sum(axis=0)
        k = np.bincount(sizes).argmax()
        for block in np.flatnonzero(sizes != k):
            points = " ".join(map(label_text, self.blocks[block]))
            return f"block {block} ({points}) has {sizes[block]} points, where others have {k}"
        pairs = np.triu_indices(len(self._ones), 1)
        together = (self._ones @ self._ones.T.astype(np.float32))[pairs].astype(np.int64)
        lam = np.bincount(together).argmax()
        for pair in np.flatnonzero((together != lam) | (together == 0)):
            a, b = (label_text(self._labels[end[pair]]) for end in pairs)
            others = f", where other pairs are in {lam}" if together[pair] != lam else ""
            return f"points {a} and {b} are together in {together[pair]} blocks{others}"
        return None

    @property
    def parameters(self) -> Parameters | None:
        """(v, b, r, k, lam), or None if `imbalance` says why not."""
        if self.imbalance:
            return None
        ones = self._ones
        lines = ones[0], ones[:, 0], ones[0] & ones[1]
        return Parameters(*ones.shape, *(int(line.sum()) for line in lines))

    @cached_property
    def strength(self) -> int | None:
        """The largest t for which it is a t-design, or None if it is no 2-design."""
        if not (found := self.parameters):
            return None
        v, b, _, k, _ = found
        rows = [int.from_bytes(np.packbits(row).tobytes()) for row in self._ones]

        def balanced(common: int, more: int, stop: int, lam: int) -> bool:
            if not more:
                return common.bit_count() == lam
            return all(balanced(common & rows[i], more - 1, i, lam) for i in range(more - 1, stop))

        for t in range(3, min(k, v - k) + 1):
            lam, rest = divmod(b * math.comb(k, t), math.comb(v, t))
            if rest or not balanced(-1, t, v, lam):
                return t - 1
        return k  # past v - k, only a multiple of all k-sets is balanced

    def canonical(self) -> Canonical:
        """The largest matrix, read row by row, under permutations of the rows and columns."""
        return self._canonical(Deadline())

    @property
    def is_canonical(self) -> bool:
        """Whether no permutation of the rows and columns gives a larger matrix, read row by row."""
        group = RowsAndColumns(*self._ones.shape)
        return (
            len(group.keep_canonical(self._ones.astype(np.uint8).reshape(1, -1), Deadline())) == 1
        )

    @property
    def aut_order(self) -> int:
        """The number of permutations of the points that keep the blocks."""
        return math.prod(self._group.factors)

    @property
    def generators(self) -> list[dict[Hashable, Hashable]]:
        """Automorphisms that generate the group, each a map from label to label."""
        labels = self._labels
        moves = (move[: len(labels)] for move in self._group.generators())
        return [dict(zip(labels, (labels[i] for i in move), strict=True)) for move in moves]

    def plan(self, treatments: Iterable[Hashable] | None = None, seed: int | None = None) -> Plan:
        """The blocks as a randomised table of plots. The treatments are by default the labels."""
        return randomised(self._ones, self._labels if treatments is None else treatments, seed)

    def dual(self) -> "Design":
        """The design with points and blocks exchanged. Its points are the blocks' numbers."""
        return Design(self._ones.T)

    def complement(self) -> "Design":
        """The design in which each block has the points that it lacks in this one."""
        return Design(~self._ones, self._labels)

    def isomorphism(self, other: "Design") -> Isomorphism:
        """An `Isomorphism`, which is true if some bijection of the points takes these blocks to
        those of `other`.
        """
        if not isinstance(other, Design):
            raise InputError(f"a design is compared with a Design, not {shown(other)}")
        one, two = self._ones, other._ones
        verdict = differing(
            ("their numbers of points", len(one), len(two)),
            ("their numbers of blocks", one.shape[1], two.shape[1]),
            ("the sizes of their blocks", sorted(one.sum(axis=0)), sorted(two.sum(axis=0))),
        )
        if verdict is not None:
            return verdict
        images = self._coloured.bijection(other._coloured, Deadline())
        return matched(self._labels, other._labels, images)

    def inspect(self) -> dict[str, Any]:
        """A dictionary of the facts that `satenum inspect` prints."""
        found, canonical = self.parameters, if_quick(self._canonical)
        return {
            **dict(
                zip(Parameters._fields, found or (*self._ones.shape, None, None, None), strict=True)
            ),
            "strength": self.strength,
            "imbalance": self.imbalance,
            "simple": len(set(self.blocks)) == len(self.blocks),
            "aut_order": self.aut_order,
            "generators": self.generators,
            "is_canonical": canonical and bool((canonical.matrix == self._ones).all()),
            "canonical_labels": canonical and [self._labels[row] for row in canonical.rows],
            "canonical_columns": canonical and canonical.columns,
            "canonical_matrix": canonical and canonical.matrix.tolist(),
        }

    def __eq__(self, other: object) -> bool:
        """The same points and the same blocks, in whatever order."""
        return self._key == other._key if isinstance(other, Design) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return "<design with {} points and {} blocks>".format(*self._ones.shape)

    @cached_property
    def _key(self) -> Hashable:
        return frozenset(self._labels), frozenset(Counter(map(frozenset, self.blocks)).items())

    def _canonical(self, deadline: Deadline) -> Canonical:
        v, b = self._ones.shape
        cells = RowsAndColumns(v, b).climb(self._ones.astype(np.uint8).ravel(), deadline)
        rows, columns = (
            (cells[::b] // b, cells[:b] % b) if len(cells) else (np.arange(v), np.arange(b))
        )
        return Canonical(
            self.matrix[rows][:, columns], tuple(rows.tolist()), tuple(columns.tolist())
        )

    @cached_property
    def _coloured(self) -> Coloured:
        return incidence_graph(self._ones)

    @cached_property
    def _group(self) -> GraphGroup:
        return self._coloured.group(Deadline())


def _check_size(points: int, blocks: int) -> None:
    if max(points, blocks) > MAX_LINES:
        raise InputError(f"a design may have up to {MAX_LINES:,} points and as many blocks")
