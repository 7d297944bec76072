"""Triangulations counted and drawn by the sweep in native/count/sweep.c."""

import random

import numpy as np

from satenum.geometry.region import Region
from satenum.support.arrays import Batch, Ints
from satenum.support.computing import compute
from satenum.support.deadline import Deadline


def count(region: Region, deadline: Deadline) -> int:
    return _number(_sweep(region, 0, [], deadline))


def sample(region: Region, size: int, rng: random.Random, deadline: Deadline) -> Batch:
    """No rows if there is no triangulation."""
    total, plane = count(region, deadline), region.plane
    if not total:
        return np.zeros((0, len(region.edges)), dtype=np.uint8)
    ranks = [rng.randrange(total) for _ in range(size)]
    swept = _sweep(region, total.bit_length() // 64 + 1, ranks, deadline)
    corners = np.argsort(plane.rank)[swept].reshape(size, -1, 3)
    cell = np.full((plane.size, plane.size), len(region.edges))
    a, b = region.edges.T
    cell[a, b] = cell[b, a] = np.arange(len(a))
    batch = np.zeros((size, len(a) + 1), dtype=np.uint8)
    batch[np.arange(size)[:, None, None], cell[corners, np.roll(corners, 1, axis=2)]] = 1
    return batch[:, :-1].copy()


def _sweep(region: Region, limbs: int, ranks: list[int], deadline: Deadline) -> Ints:
    """The sweep covers the convex hull, so the part outside the region gets fixed edges."""
    plane = region.plane
    order = np.argsort(plane.rank)
    allowed = np.zeros((plane.size, plane.size), dtype=bool)
    a, b = np.concatenate([region.edges, region.filling()]).T
    allowed[a, b] = allowed[b, a] = True
    pieces = b"".join(rank.to_bytes(8 * limbs, "little") for rank in ranks)
    return compute(
        "sweep",
        [
            [plane.size, deadline.memory, limbs],
            plane.turns[np.ix_(order, order, order)],
            allowed[np.ix_(order, order)],
            np.frombuffer(pieces, dtype="<i4"),
        ],
        deadline,
    )


def _number(pieces: Ints) -> int:
    return int.from_bytes(pieces.astype("<i4").tobytes(), "little")
