"""Counting the paths through layers of merged states, as native/count/layers.h does."""

import random
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from itertools import pairwise
from typing import Any

import numpy as np

from satenum import _native
from satenum.methods import CountingRun
from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline

SMALL_LAYER = 20_000  # states, up to which one call goes on to the next layer
TASK_BYTES = 1 << 19  # A task takes shards until it has so much.
HEADER = _native.SHARD_HEADER  # the steps that are left, and the words of a key and of a count

Fragment = tuple[int, Ints]
"""The number of a shard, and the states that one task has found for it."""

Steps = Generator[None, None, int]
"""Work that pauses now and then, and in the end returns a count."""


def finished(steps: Steps) -> int:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return int(end.value)


class Layers:
    """One count. If its time runs out, it can go on later from the last whole layer.

    With `has_local_shards`, most states follow only states of their own shard, so the work can be
    cut into many small tasks. Otherwise each task may reach every state, and there is one a core.
    """

    def __init__(self, kernel: str, arguments: Arguments, has_local_shards: bool = False) -> None:
        self._kernel, self._arguments = kernel, arguments
        self._has_local_shards = has_local_shards
        self._layer: list[Fragment] | None = None
        self._waiting: list[list[Ints]] = []  # the tasks of an unfinished step

    def steps(self, run: CountingRun, stage: str = "", tag: Ints | None = None) -> Steps:
        """It pauses after each large layer, which a checkpoint keeps under the `stage`.

        If several counts share a stage, each has a `tag`, which tells whose layer it holds.
        """
        tags = [] if tag is None else [tag]
        if self._layer is None:
            saved = run.saved_tables(stage) if stage else None
            if saved and (tag is None or np.array_equal(saved.pop(), tag)):
                self._layer = list(zip(saved.pop(0).tolist(), saved, strict=True))
            else:
                self._layer = self._advance([], SMALL_LAYER, run.memory, run)
            del saved
        layer, stop = self._layer, run.sooner()
        with ExitStack() as stack:
            each: Callable[..., Iterator[Any]] = map
            if run.jobs > 1 and not self._is_done:
                from concurrent.futures import ThreadPoolExecutor  # A small count needs none.

                each = stack.enter_context(ThreadPoolExecutor(run.jobs, "satenum")).map
                stack.callback(stop.expire)

            def work(task: list[Ints], small: int, memory: int) -> None:
                layer.extend(self._advance(task, small, memory, stop))
                task.clear()

            while not self._is_done:
                yield
                tasks = [task for task in self._waiting if task]
                small = SMALL_LAYER if not tasks and _mib(layer) * (1 << 20) < TASK_BYTES else 0
                self._waiting = tasks = tasks or self._tasks(layer, run.jobs)
                list(each(work, tasks, [small] * len(tasks), _allowances(tasks, run)))
                tables = [ints([number for number, _ in layer]), *(own for _, own in layer), *tags]
                if stage:
                    run.offer_tables(stage, tables, self._is_done)
                del tables
        return sum(number for _, states in layer for number in _counts(states))

    def after(self, states: int, deadline: Deadline) -> tuple[int, int]:
        """The steps that are left at the first layer with so many states, and that layer's size."""
        layer = self._advance([], states, deadline.memory, deadline)
        return (int(layer[0][1][0]), sum(len(own) for _, own in layer)) if layer else (0, 0)

    def log_estimate(self, beam: int, deadline: Deadline) -> float | None:
        """The binary logarithm of an estimate from so many states a layer, unless they die out."""
        found = self._compute(_native.LAYERS_ESTIMATE, deadline.memory, deadline, beam=beam)
        return float(found[0]) / 1024 if len(found) else None

    def sample(self, size: int, rng: random.Random, deadline: Deadline) -> NDArray[np.uint64]:
        """For each of so many uniform paths, the labels of its steps. No rows if there is none."""
        seed = [rng.getrandbits(32) - (1 << 31) for _ in range(2)]
        found = self._compute(
            _native.LAYERS_SAMPLE, deadline.memory, deadline, paths=size, seed=seed
        )
        return found[1:].astype("<i4").view("<u8").reshape((size, -1) if len(found) else (0, 0))

    @property
    def _is_done(self) -> bool:
        return not any(self._waiting) and (not self._layer or not self._layer[0][1][0])

    def _compute(self, task: int, memory: int, deadline: Deadline, **more: Any) -> Ints:
        shards = {"shards": more.pop("shards")} if "shards" in more else {}
        given = self._arguments | named(task=task, memory=memory, **more) | shards
        return compute(self._kernel, given, deadline)

    def _advance(
        self, task: list[Ints], small: int, memory: int, deadline: Deadline
    ) -> list[Fragment]:
        """What follows the task's states. With none, the count starts."""
        merge = len(task) > _native.SHARDS // deadline.jobs and not self._has_local_shards
        merge &= deadline.jobs > 1
        found = self._compute(
            _native.LAYERS_ADVANCE, memory, deadline, small=small, merge=merge, shards=task
        )
        shards = enumerate(pairwise([*found[: _native.SHARDS].tolist(), len(found)]))
        return [(number, found[a:b].copy()) for number, (a, b) in shards if b - a > HEADER]

    def _tasks(self, layer: list[Fragment], jobs: int) -> list[list[Ints]]:
        """The largest first. They take the states over, and leave the layer empty."""
        share = 0 if self._has_local_shards else _mib(layer) * (1 << 20) / jobs
        tasks: list[list[Ints]] = []
        previous, size, enough = -1, 0, max(share, TASK_BYTES)
        for number, states in sorted(layer, key=lambda fragment: fragment[0]):
            if not tasks or (number != previous and size >= enough):
                tasks.append([])
                size = 0
            tasks[-1].append(states)
            previous, size = number, size + states.nbytes
        layer.clear()
        return sorted(tasks, key=lambda task: -sum(states.nbytes for states in task))


def _allowances(tasks: list[list[Ints]], run: Deadline) -> list[int]:
    """The MiB that each task may use. The next layer is assumed to be 1.5 times as large."""
    sizes = [sum(states.nbytes for states in task) / (1 << 20) for task in tasks]
    free = max(run.memory - 1.5 * sum(sizes), 0)
    return [int(free * max(size / sum(sizes[: run.jobs]), 1 / run.jobs)) for size in sizes]


def _mib(layer: list[Fragment]) -> float:
    return sum(states.nbytes for _, states in layer) / (1 << 20)


def _counts(shard: Ints) -> Iterator[int]:
    _, key, limbs = shard[:HEADER].tolist()
    for state in shard[HEADER:].reshape(-1, 2 * (key + limbs)):
        yield int.from_bytes(state[2 * key :].astype("<i4").tobytes(), "little")
