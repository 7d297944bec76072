"""Crossing-free graphs and triangulations, counted and drawn by the sweeps in native/count/."""

import random
import zlib
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from satenum import _native
from satenum.methods import Counting, CountingRun
from satenum.objects.geometry.point_set import PointSet
from satenum.objects.geometry.region import Region
from satenum.objects.layers import Layers, Steps, finished
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline

MAX_SWEPT_POINTS = _native.MAX_SWEPT_POINTS
DIRECTIONS = (1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (1, 2), (2, -1), (1, -2)
"""In which a sweep may go, once both axes are scaled to the same length."""
TRIAL_STATES = 2000  # A sweep that never has more is short in any direction.
FEW_INNER_POINTS = 0.3  # Up to this share of all points, splitting a polygon beats a sweep.


class _Sweep(Counting, ABC):
    """The objects on these `edges` in which the `literals` of some cells hold."""

    def __init__(self, plane: PointSet, edges: Ints, literals: Ints) -> None:
        self._plane, self._edges = plane, edges
        self._required = edges[np.unique(literals[literals > 0]) - 1]
        self._is_allowed = np.ones(len(edges), dtype=bool)
        self._is_allowed[-literals[literals < 0] - 1] = False
        for crossed in plane.crossings(self._required, edges):
            self._is_allowed[crossed] = False
        self._is_impossible = not self._is_allowed[literals[literals > 0] - 1].all()
        self._chosen: tuple[Layers, Ints] | None = None

    @abstractmethod
    def _layers(self, order: Ints) -> Layers:
        """The sweep over the points in this order."""

    @abstractmethod
    def _edges_of(self, labels: NDArray[np.uint64]) -> tuple[Any, Any]:
        """The ends of the edges that the steps add, in the sweep's numbers. A loop is none."""

    def steps(self, run: CountingRun) -> Steps:
        if self._is_impossible:
            return 0
        layers, order = self._best(run)
        tag = ints([zlib.crc32(order.astype("<i4").tobytes()) >> 1])
        return (yield from layers.steps(run, "dp sweep", tag))

    def sample(self, size: int, rng: random.Random, run: CountingRun) -> Batch:
        if self._is_impossible:
            return np.zeros((0, len(self._edges)), dtype=np.uint8)
        layers, order = self._best(run)
        labels = layers.sample(size, rng, run)
        a, b = (order[ends.astype(np.intp)] for ends in self._edges_of(labels))
        cell = self._matrix(self._edges, np.arange(1, len(self._edges) + 1))
        batch = np.zeros((len(labels), len(self._edges) + 1), dtype=np.uint8)
        batch[np.arange(len(labels))[:, None], cell[a, b]] = 1
        return batch[:, 1:].copy()

    def _best(self, deadline: Deadline) -> tuple[Layers, Ints]:
        """The direction in which the sweep gets furthest before its layers grow."""
        if self._chosen is None:
            trials = []
            for order in self._orders():
                trials.append(
                    ((layers := self._layers(order)).after(TRIAL_STATES, deadline), layers, order)
                )
                if not trials[-1][0][0]:
                    break
            self._chosen = min(trials, key=lambda trial: trial[0])[1:]
        return self._chosen

    def _orders(self) -> list[Ints]:
        points = self._plane.points
        width, height = (max(axis) - min(axis) or 1 for axis in zip(*points, strict=True))
        orders = []
        for u, v in DIRECTIONS:
            along = [(u * x * height + v * y * width, u * y - v * x) for x, y in points]
            orders.append(ints(sorted(range(len(points)), key=along.__getitem__)))
        return [*orders, *(order[::-1] for order in orders)]

    def _matrix(self, edges: Ints, values: Any) -> Ints:
        matrix = ints(np.zeros((self._plane.size,) * 2))
        matrix[edges[:, 0], edges[:, 1]] = matrix[edges[:, 1], edges[:, 0]] = values
        return matrix

    def _geometry(self, order: Ints, **matrices: Ints) -> dict[str, Any]:
        turns = self._plane.turns[np.ix_(order, order, order)]
        moved = {name: matrix[np.ix_(order, order)] for name, matrix in matrices.items()}
        return named(points=self._plane.size, turns=turns, **moved)


class GraphKind(NamedTuple):
    connected: bool = False
    acyclic: bool = False
    least_degree: int = 0
    most_degree: int = 0  # or 0 for no bound


class GraphSweep(_Sweep):
    def __init__(self, plane: PointSet, kind: GraphKind, literals: Ints) -> None:
        super().__init__(plane, plane.edges, literals)
        self._kind = kind

    def _layers(self, order: Ints) -> Layers:
        edges = self._matrix(self._edges, self._is_allowed) + self._matrix(self._required, 1)
        return Layers(
            "plane_sweep", self._geometry(order, edges=edges) | named(**self._kind._asdict())
        )

    def _edges_of(self, labels: NDArray[np.uint64]) -> tuple[Any, Any]:
        return divmod(np.maximum(labels, 1) - 1, self._plane.size)


class TriangulationSweep(_Sweep):
    """It covers the convex hull, so the part outside the region gets fixed edges."""

    def __init__(self, region: Region, literals: Ints) -> None:
        super().__init__(region.plane, region.edges, literals)
        self._region = region
        self._is_impossible |= region.plane.collinear

    def steps(self, run: CountingRun) -> Steps:
        if self._is_impossible:
            return 0
        from_the_left = ints(np.argsort(self._plane.rank))
        if run.saved_tables("sweep"):  # Earlier releases always swept from the left.
            return (yield from self._layers(from_the_left).steps(run, "sweep"))
        corners, n = self._region.corners(), self._plane.size
        if n - len(corners) > FEW_INNER_POINTS * n:
            return (yield from super().steps(run))
        given = self._geometry(from_the_left, allowed=self._allowed)
        limbs = compute(
            "polygons", given | named(boundary=self._plane.rank[corners], memory=run.memory), run
        )
        return int.from_bytes(limbs.astype("<i4").tobytes(), "little")

    @cached_property
    def _allowed(self) -> Ints:
        return self._matrix(
            np.concatenate([self._edges[self._is_allowed], self._region.filling()]), 1
        )

    def _layers(self, order: Ints) -> Layers:
        return Layers("sweep", self._geometry(order, allowed=self._allowed), has_local_shards=True)

    def _edges_of(self, labels: NDArray[np.uint64]) -> tuple[Any, Any]:
        a, b, c = labels >> 16, labels >> 8 & 255, labels & 255
        return np.hstack([a, b, c]), np.hstack([b, c, a])


def count(region: Region, run: CountingRun) -> int:
    return finished(TriangulationSweep(region, ints([])).steps(run))
