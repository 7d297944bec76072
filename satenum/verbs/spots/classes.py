"""A check from the labelled side, of the canonicity test that all engines share.

A random object is relabelled at random. However that is done, it must lead to one canonical form,
by an element of the group, and with one group order. The search must list that form exactly once.
"""

import random
from collections.abc import Iterator
from contextlib import closing, suppress

from satenum.engines.cubes import Cube
from satenum.invariance.images import random_elements
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.symmetry.base import Symmetry
from satenum.symmetry.generated import GeneratedGroup
from satenum.verbs.certificates.membership import Subgroup
from satenum.verbs.spots import Contradiction
from satenum.verbs.spots.draws import draws
from satenum.verbs.spots.short_cuts import FasterCount
from satenum.verbs.spots.sides import Side, in_order

MOST_CELLS = 1024  # for a second opinion on the group
SHARE = 1 / 8  # of the time that is left, for one second opinion or one class
MOST_REPEATS = 100


class _ByChain(GeneratedGroup):
    """The same group, under the general test, which shares no code with a special one."""

    def __init__(self, group: Symmetry, cells: int) -> None:
        super().__init__(cells)
        self._group = group

    def _generators(self) -> Iterator[Ints]:
        return self._group.generators()


class ClassCheck:
    def __init__(self, side: Side, faster: FasterCount | None) -> None:
        self.classes: set[bytes] = set()  # that have passed
        self._side = side
        self._faster = faster
        self._problem = side.problem
        self._group = side.problem.layout.symmetry
        self._members: Subgroup | None = None
        self._chain: _ByChain | None = None

    def check(self, seed: int, most: float, deadline: Deadline) -> None:
        """It goes on until the deadline or a `Contradiction`, or until so `most` have passed."""
        generators, cells = list(self._group.generators()), self._problem.layout.size
        if not generators:
            return
        if cells <= MOST_CELLS:
            self._chain = _ByChain(self._group, cells)
            # Where columns are unordered, the generators permute those too, which no order counts.
            self._chain = None if self._group.order % self._chain.order else self._chain
            with suppress(OutOfTime):
                moves = (generator.tolist() for generator in generators)
                self._members = Subgroup(cells, moves, deadline.sooner(deadline.left * SHARE))
        relabellings, repeats = random_elements(generators, seed), 0
        with closing(draws(self._problem, random.Random(seed), deadline)) as drawn:
            for draw in drawn:
                if (repeats := repeats + 1) > MOST_REPEATS or len(self.classes) >= most:
                    return
                if draw.cells is None:
                    continue
                images = [draw.cells, *(draw.cells[next(relabellings)] for _ in range(2))]
                known = len(self.classes)
                try:
                    self._check(images, deadline.sooner(deadline.left * SHARE))
                except OutOfTime:
                    self._chain = None  # which is the likeliest cause
                    deadline.check()
                repeats = 0 if len(self.classes) > known else repeats

    def _check(self, images: list[Batch], deadline: Deadline) -> None:
        group, engine = self._group, self._side.engine
        climbs = [group.climb(image, deadline) for image in images]
        forms = {
            image[climb].tobytes(): image[climb]
            for image, climb in zip(images, climbs, strict=True)
        }
        key, form = max(forms.items(), key=lambda item: item[0])
        if self._members and any(tuple(climb.tolist()) not in self._members for climb in climbs):
            fault = "the canonicity test rejects an object for an image that is not isomorphic"
            raise Contradiction(fault, images[0].tobytes(), {})
        if len(forms) > 1:
            fault = "the canonicity test accepts several labellings of one object"
            raise Contradiction(fault, key, {})
        if key in self.classes:
            return
        orders = {group.aut_orders(each[None], deadline)[0] for each in (form, images[-1])}
        if chain := self._chain:
            orders.add(chain.aut_orders(form[None], deadline)[0] * group.order // chain.order)
        if len(orders) > 1 or group.order % min(orders):
            fault = f"an object is given {' and '.join(map(str, sorted(orders)))} automorphisms"
            raise Contradiction(fault, key, {})
        wanted = int(orders == {1} or not self._problem.layout.rigid)
        (values,) = in_order(self._problem, form[None])
        listed = self._side.within(Cube(len(values), values), deadline)
        counted = self._faster.times(form, deadline) if self._faster else None
        for verb, times in ("lists", None if listed is None else len(listed)), ("counts", counted):
            if times is not None and times != wanted:
                fault = f"{engine} {verb} the class of a random labelled object {times} times"
                raise Contradiction(fault, key, {engine: times})
        self.classes.add(key)
