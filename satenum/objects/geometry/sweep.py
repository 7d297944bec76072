"""Triangulations counted and drawn by the sweep in native/count/sweep.c."""

import random
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from satenum import _native
from satenum.methods import CountingRun
from satenum.objects.geometry.region import Region
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline

SMALL_LAYER = 20_000  # states, up to which one call goes on to the next layer
TASK_BYTES = 1 << 19  # A task takes shards until it has so much.
SPLIT_POINTS = 7  # They cut a layer into two to this power of shards.
HEADER = (
    _native.SHARD_HEADER
)  # of a shard: the layers that follow, and the words of a key and of a count

Fragment = tuple[int, Ints]
"""The number of a shard, and the states that one task has found for it."""


def count(region: Region, run: CountingRun) -> int:
    """Each large layer is shared out among the cores, and a checkpoint can resume from it."""
    advance = partial(_advance, _geometry(region), stop := run.sooner())
    if saved := run.saved_tables("sweep"):
        layer = list(zip(saved.pop(0).tolist(), saved, strict=True))
    else:
        layer = advance([], SMALL_LAYER, run.memory)
    del saved
    with ExitStack() as stack:
        each: Callable[..., Iterator[Any]] = map
        if run.jobs > 1 and not _is_last(layer):
            from concurrent.futures import ThreadPoolExecutor  # A small count starts without it.

            each = stack.enter_context(ThreadPoolExecutor(run.jobs, "satenum")).map
            stack.callback(stop.expire)
        while not _is_last(layer):
            tasks = _tasks(layer)
            small = [SMALL_LAYER if len(tasks) == 1 else 0] * len(tasks)
            for fragments in each(advance, tasks, small, _allowances(tasks, run)):
                layer += fragments
            numbers = ints([number for number, _ in layer])
            run.offer_tables("sweep", [numbers, *(states for _, states in layer)], _is_last(layer))
    return sum(number for _, states in layer for number in _counts(states))


def _advance(
    geometry: Arguments, deadline: Deadline, task: list[Ints], small: int, memory: int
) -> list[Fragment]:
    """What follows the task's states, which are freed. With none, the sweep starts."""
    size = len(geometry["turns"])
    points = np.linspace(0, size - 1, SPLIT_POINTS + 2)[1:-1].astype(int)
    given = geometry | named(memory=memory, small=small, split_points=points) | {"shards": task}
    result = compute("sweep_layers", given, deadline)
    task.clear()
    shards = enumerate(pairwise([*result[: 1 << SPLIT_POINTS].tolist(), len(result)]))
    return [(number, result[a:b].copy()) for number, (a, b) in shards if b - a > HEADER]


def _tasks(layer: list[Fragment]) -> list[list[Ints]]:
    """The largest first. They take the states over, and leave the layer empty."""
    tasks: list[list[Ints]] = []
    previous, size = -1, TASK_BYTES
    for number, states in sorted(layer, key=lambda fragment: fragment[0]):
        if number != previous and size >= TASK_BYTES:
            tasks.append([])
            size = 0
        tasks[-1].append(states)
        previous, size = number, size + states.nbytes
    layer.clear()
    return sorted(tasks, key=_mib, reverse=True)


def _allowances(tasks: list[list[Ints]], run: Deadline) -> list[int]:
    """The MiB that each task may use. The next layer is assumed to be 1.5 times as large."""
    sizes = list(map(_mib, tasks))
    free = max(run.memory - 1.5 * sum(sizes), 0)
    return [int(free * max(size / sum(sizes[: run.jobs]), 1 / run.jobs)) for size in sizes]


def _mib(task: list[Ints]) -> float:
    return sum(states.nbytes for states in task) / (1 << 20)


def _is_last(layer: list[Fragment]) -> bool:
    return not layer or not layer[0][1][0]


def _counts(shard: Ints) -> Iterator[int]:
    _, key, limbs = shard[:HEADER].tolist()
    for state in shard[HEADER:].reshape(-1, 2 * (key + limbs)):
        yield int.from_bytes(state[2 * key :].astype("<i4").tobytes(), "little")


def sample(region: Region, size: int, rng: random.Random, run: CountingRun) -> Batch:
    """No rows if there is no triangulation."""
    total, plane = count(region, run), region.plane
    if not total:
        return np.zeros((0, len(region.edges)), dtype=np.uint8)
    limbs = total.bit_length() // 64 + 1
    ranks = b"".join(rng.randrange(total).to_bytes(8 * limbs, "little") for _ in range(size))
    given = named(memory=run.memory, limbs=limbs, ranks=np.frombuffer(ranks, dtype="<i4"))
    swept = compute("sweep_unrank", _geometry(region) | given, run)
    corners = np.argsort(plane.rank)[swept].reshape(size, -1, 3)
    cell = np.full((plane.size, plane.size), len(region.edges))
    a, b = region.edges.T
    cell[a, b] = cell[b, a] = np.arange(len(a))
    batch = np.zeros((size, len(a) + 1), dtype=np.uint8)
    batch[np.arange(size)[:, None, None], cell[corners, np.roll(corners, 1, axis=2)]] = 1
    return batch[:, :-1].copy()


def _geometry(region: Region) -> Arguments:
    """The sweep covers the convex hull, so the part outside the region gets fixed edges."""
    plane = region.plane
    order = np.argsort(plane.rank)
    allowed = np.zeros((plane.size, plane.size), dtype=bool)
    a, b = np.concatenate([region.edges, region.filling()]).T
    allowed[a, b] = allowed[b, a] = True
    turns = plane.turns[np.ix_(order, order, order)]
    return named(points=plane.size, turns=turns, allowed=allowed[np.ix_(order, order)])
