"""Exact covers: completing a partial design, and resolving a whole one."""

import math
from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import Any

import numpy as np

from satenum.encodings.shared.designs.design_type import DesignType
from satenum.families.exact_cover import ExactCover
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline

MOST_BITS = 1 << 31  # the possible blocks of a completion, times its sets of t points
MOST_BLOCKS = 2_000_000


def set_numbers(sets: NDArray[Any], v: int) -> NDArray[np.int64]:
    """The place of each set of ascending points, in the order by their last points."""
    size = sets.shape[-1]
    binomials = np.array([[math.comb(p, i + 1) for p in range(v)] for i in range(size)])
    return np.asarray(binomials[np.arange(size), sets].sum(axis=-1))


def subsets_within(blocks: NDArray[Any], t: int, v: int) -> NDArray[np.int64]:
    """For each block, the numbers of its sets of t points."""
    return set_numbers(blocks[:, list(combinations(range(blocks.shape[1]), t))], v)


def every_set(points: int, size: int) -> Ints:
    """In lexicographic order."""
    sets = ints([[]])
    for _ in range(size):
        sets = _longer(sets, points, size)
    return sets


def _longer(sets: Ints, points: int, size: int) -> Ints:
    """The sets with one later point each, that can still grow to this size."""
    last = sets[:, -1:] if sets.size else np.full((len(sets), 1), -1)
    row, point = np.nonzero(np.arange(points - size + sets.shape[1] + 1) > last)
    return ints(np.column_stack([sets[row], point]))


def room_left(kind: DesignType, blocks: Ints) -> NDArray[np.int64]:
    """For each set of t points by its number, how many more blocks than these must have it."""
    subsets = every_set(kind.v, kind.t)
    room = np.zeros(len(subsets), dtype=np.int64)
    room[set_numbers(subsets, kind.v)] = kind.lam * kind.are_transversal(subsets)
    return room - np.bincount(subsets_within(blocks, kind.t, kind.v).ravel(), minlength=len(room))


def completions(kind: DesignType, given: Ints) -> ExactCover | None:
    """The designs with the given blocks. It is None if too many other blocks could join them.

    The options are the possible blocks in lexicographic order, so the columns come sorted.
    """
    v, k, t = kind.v, kind.k, kind.t
    room, blocks = room_left(kind, given), ints([[]])
    for size in range(1, k + 1):
        if len(blocks) * (v - k + 1) > 4 * MOST_BLOCKS * size:
            return None
        blocks = _longer(blocks, v, k)
        for others in combinations(range(size - 1), t - 1):
            blocks = blocks[room[set_numbers(blocks[:, [*others, -1]], v)] > 0]
    if len(blocks) > MOST_BLOCKS or len(blocks) * len(room) > MOST_BITS:
        return None
    blocks, place = np.unique(np.vstack([given, blocks]), axis=0, return_inverse=True)
    items = subsets_within(blocks, t, v)
    return ExactCover(
        demand=ints(room_left(kind, given[:0])),
        entries=(np.arange(len(blocks)).repeat(items.shape[1]), items.ravel(), np.ones(items.size)),
        most=ints(np.full(len(blocks), 1 if kind.simple else kind.lam)),
        most_taken=kind.b,
        given=ints(place[: len(given)]),
        blocks=(v, blocks),
    )


def is_resolvable(v: int, blocks: Ints, deadline: Deadline) -> bool:
    """An option puts a block into a parallel class. Those through point 0 have one class each."""
    (b, k), through_first = blocks.shape, np.flatnonzero(blocks[:, 0] == 0)
    r = len(through_first)
    if r * v != b * k or v % k:
        return False
    block, own_class = np.indices((b, r)).reshape(2, -1)
    items = np.column_stack([block, b + v * own_class[:, None] + blocks[block]])
    cover = ExactCover(
        demand=ints(np.ones(b + r * v)),
        entries=(np.arange(b * r).repeat(k + 1), items.ravel(), np.ones(items.size)),
        most=ints(np.ones(b * r)),
        most_taken=b,
        given=ints(through_first * r + np.arange(r)),
    )
    return any(map(len, cover.solutions(deadline, at_once=1)))


def climbed_triples(kind: DesignType, given: Ints, rng: Random, steps: int) -> Ints | None:
    """A triple system with the given blocks by Stinson's hill climbing, if the steps suffice.

    A step takes a point with two partners that it still lacks, and makes the three a block. If
    those two are together often enough already, one of their blocks has to go.
    """
    v, room = kind.v, room_left(kind, given)
    pairs = every_set(v, 2)
    lacking: list[list[int]] = [[] for _ in range(v)]
    for a, b in pairs.repeat(room[set_numbers(pairs, v)], axis=0).tolist():
        lacking[a].append(b)
        lacking[b].append(a)
    thirds: list[list[list[int]]] = [[[] for _ in range(v)] for _ in range(v)]

    def sides(a: int, b: int, c: int) -> Iterator[tuple[int, int, int]]:
        yield from ((a, b, c), (b, a, c), (a, c, b), (c, a, b), (b, c, a), (c, b, a))

    for _ in range(steps):
        if not (waiting := [point for point in range(v) if lacking[point]]):
            found = [(a, b, c) for a, b in pairs.tolist() for c in thirds[a][b] if c > b]
            return ints([*given.tolist(), *found])
        b, c = rng.sample(lacking[a := rng.choice(waiting)], 2)
        if c not in lacking[b]:
            if not thirds[b][c]:
                continue
            for p, q, third in sides(rng.choice(thirds[b][c]), b, c):
                thirds[p][q].remove(third)
                lacking[p].append(q)
        for p, q, third in sides(a, b, c):
            thirds[p][q].append(third)
            lacking[p].remove(q)
    return None
