"""Exact cover with multiplicities, by the search in native/search/cover/."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

import numpy as np

from satenum import _native
from satenum.methods import NativeSearch
from satenum.support.arrays import Ints, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline

SLICE = 10_000_000  # nanoseconds of work between two looks at the clock


@dataclass(frozen=True, eq=False)
class ExactCover:
    """Options are to be taken, each up to `most` times, so that each item gets just its `demand`.

    An option has `most` cells, of which the first are 1, one for each time that it is taken. But if
    the options are `blocks` on so many points, the cells are the incidence matrix of those taken.
    """

    demand: Ints
    entries: tuple[Any, Any, Any]  # ascending options, the item of each, and what it adds to that
    most: Ints
    most_taken: int
    given: Ints = field(default_factory=lambda: ints([]))  # options that are taken in any case
    elements: Ints | None = (
        None  # of a group on the options, under which one solution stands for all
    )
    blocks: tuple[int, Ints] | None = None

    def search(self) -> NativeSearch:
        (option, item, weight), (points, blocks) = self.entries, self.blocks or (0, [])
        given = named(
            demand=self.demand,
            most=self.most,
            first=np.searchsorted(option, np.arange(len(self.most) + 1)),
            item=item,
            weight=weight,
            given=self.given,
            elements=[] if self.elements is None else self.elements,
            points=points,
            blocks=blocks,
            most_taken=self.most_taken,
        )
        return NativeSearch("cover", given, knows_symmetry=True, is_dealt_by_intervals=True)

    def solutions(
        self, deadline: Deadline, at_once: int = 1024, seconds: float = math.inf
    ) -> Iterator[Any]:
        """Batches of them. After so many seconds of counted work, it ends with None."""
        search = _native.TreeSearch("cover", self.search().arguments, None)
        cells = self.blocks[0] * self.most_taken if self.blocks else int(self.most.sum())
        while not search.done:
            deadline.check()
            if seconds <= 0:
                yield None
                return
            out = np.empty((at_once, cells), dtype=np.uint8)
            yield out[: search.advance(out, deadline.expired, at_once, SLICE)]
            seconds -= SLICE / 1e9

    def shuffled(self, rng: Random) -> tuple["ExactCover", Ints]:
        """With the options in a random order and no group, and the old place of each new cell."""
        old = np.random.default_rng(rng.getrandbits(64)).permutation(len(self.most))
        new, (option, item, weight) = np.argsort(old), self.entries
        order = np.argsort(new[option], kind="stable")
        cells = np.argsort(new.repeat(self.most), kind="stable")
        other = replace(
            self,
            entries=(new[option][order], item[order], weight[order]),
            most=self.most[old],
            given=ints(new[self.given]),
            elements=None,
            blocks=self.blocks and (self.blocks[0], self.blocks[1][old]),
        )
        return other, ints(cells)
