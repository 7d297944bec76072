"""Triangulations in any dimension, counted and drawn by native/count/fronts.c."""

import random

import numpy as np

from satenum.methods import Counting, CountingRun
from satenum.objects.geometry.simplices import Simplices
from satenum.objects.layers import Layers, Steps
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline


class FrontSweep(Counting):
    """The triangulations by some simplices in which the `literals` of some cells hold.

    Space is filled in the lexicographic order of the points, which keeps the fronts alike.
    """

    def __init__(self, cells: Simplices, literals: Ints) -> None:
        table, points = cells.table, cells.table.configuration.points
        order = ints(sorted(range(len(points)), key=points.__getitem__))
        is_allowed = np.ones(len(cells.corners), dtype=bool)
        is_allowed[-literals[literals < 0] - 1] = False
        for required in literals[literals > 0] - 1:  # Nothing else is left to fill its place.
            is_allowed &= ~cells.overlapping(required)
        is_start = np.zeros_like(is_allowed)
        is_start[cells.around_a_point(order)] = True
        self._size = len(is_allowed)
        self._cells = np.append(
            *(np.flatnonzero(is_allowed & own) for own in (is_start, ~is_start))
        )

        # The inner facets get new numbers, in the order in which they are to be filled.
        sites = cells.sites[self._cells]
        inner = np.flatnonzero(np.bincount(sites.ravel() // 2, minlength=1)[1:])
        facets = inner[np.lexsort(~table.members(table.facet_keys[inner]).T[order[::-1]])]
        number = np.zeros(len(table.facet_keys) + 1, dtype=np.int32)
        number[facets + 1] = np.arange(1, len(facets) + 1)
        given = named(
            keys=cells.keys[self._cells].view(np.int32),
            size=sites.shape[1],
            sites=2 * number[sites // 2] + sites % 2,
            circuits=table.circuits.view(np.int32),
            facets=table.facet_keys[facets].view(np.int32),
            starts=np.count_nonzero(is_allowed & is_start),
            steps=table.most_in_a_triangulation,
        )
        self._layers = Layers("fronts", given)

    def steps(self, run: CountingRun) -> Steps:
        return self._layers.steps(run, "dp fronts")

    def log_estimate(self, beam: int, deadline: Deadline) -> float | None:
        return self._layers.log_estimate(beam, deadline)

    def sample(self, size: int, rng: random.Random, run: CountingRun) -> Batch:
        labels = self._layers.sample(size, rng, run).astype(np.intp)
        batch = np.zeros((len(labels), self._size), dtype=np.uint8)
        rows, steps = np.nonzero(labels)
        batch[rows, self._cells[labels[rows, steps] - 1]] = 1
        return batch
