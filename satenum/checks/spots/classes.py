"""A check from the labelled side, of the canonicity test that all engines share.

A random object is relabelled at random. However that is done, it must lead to one canonical form,
by an element of the group, and with one group order. The search must list that form exactly once.
In a labelled family each object is a class by itself, and only the last of these is checked.
"""

import random
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice

from satenum.checks.certificates.membership import Subgroup
from satenum.checks.spots import Contradiction
from satenum.checks.spots.draws import draws
from satenum.checks.spots.short_cuts import times_augmented
from satenum.checks.spots.sides import Side, in_order
from satenum.engines.augmentation.strategy import CanonicalAugmentation
from satenum.engines.cubes import Cube
from satenum.engines.invariance.moves import random_elements
from satenum.groups.base import Symmetry
from satenum.groups.generated import GeneratedGroup
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline, OutOfTime

MOST_CELLS = 1024  # for a second opinion on the group
SHARE = 1 / 8  # of the time that is left, for one second opinion or one class
MOST_REPEATS = 100
STEPS = 16  # of the solver for each draw from the search, which has its own objects anyway


class _ByChain(GeneratedGroup):
    """The same group, under the general test, which shares no code with a special one."""

    def __init__(self, group: Symmetry, cells: int) -> None:
        super().__init__(cells)
        self._group = group

    def _generators(self) -> Iterator[Ints]:
        return self._group.generators()


class ClassCheck:
    def __init__(self, side: Side, augmentation: CanonicalAugmentation | None) -> None:
        self.classes: set[bytes] = set()  # that have passed
        self._side = side
        self.augmentation = augmentation
        self._problem = side.problem
        self._group = side.problem.layout.symmetry
        self._members: Subgroup | None = None
        self._chain: _ByChain | None = None

    def check(self, seed: int, most: float, deadline: Deadline) -> None:
        """It goes on until the deadline or a `Contradiction`, or until so `most` have passed."""
        generators = [] if self._problem.labelled else list(self._group.generators())
        cells = self._problem.layout.size
        if generators and cells <= MOST_CELLS:
            self._chain = _ByChain(self._group, cells)
            # Where columns are unordered, the generators permute those too, which no order counts.
            self._chain = None if self._group.order % self._chain.order else self._chain
            with suppress(OutOfTime):
                moves = (generator.tolist() for generator in generators)
                self._members = Subgroup(cells, moves, deadline.sooner(deadline.left * SHARE))
        relabellings, repeats = random_elements(generators, seed), 0
        with closing(draws(self._problem, random.Random(seed), deadline, STEPS, 1)) as drawn:
            for draw in drawn:
                if (repeats := repeats + 1) > MOST_REPEATS or len(self.classes) >= most:
                    return
                if draw.cells is None:
                    continue
                images = [draw.cells, *(draw.cells[move] for move in islice(relabellings, 2))]
                known = len(self.classes)
                try:
                    self._check(images, deadline.sooner(deadline.left * SHARE))
                except OutOfTime:
                    self._chain = None  # which is the likeliest cause
                    deadline.check()
                repeats = 0 if len(self.classes) > known else repeats

    def _check(self, images: list[Batch], deadline: Deadline) -> None:
        engine, selection = self._side.engine, self._problem.selection
        if self._problem.labelled:
            (form,) = selection.canonical(images[0][None], deadline)
        else:
            form = self._one_form(images, deadline)
        if (key := form.tobytes()) in self.classes:
            return
        if not self._problem.labelled:
            self._check_order(form, images[-1], deadline)
        wanted = len(selection.keep_rigid(form[None], deadline))
        (values,) = in_order(self._problem, form[None])
        listed = self._side.within(Cube(len(values), values), deadline)
        if listed is not None and not listed.is_whole:
            raise OutOfTime
        counted = times_augmented(self.augmentation, form, deadline) if self.augmentation else None
        for verb, times in (
            ("lists", None if listed is None else len(listed.objects)),
            ("counts", counted),
        ):
            if times is not None and times != wanted:
                fault = f"{engine} {verb} the class of a random labelled object {times} times"
                raise Contradiction(fault, key, {engine: times})
        if listed is not None or not self._problem.labelled:
            self.classes.add(key)

    def _one_form(self, images: list[Batch], deadline: Deadline) -> Batch:
        labellings = [self._group.climb(image, deadline) for image in images]
        if self._members and any(
            tuple(labelling.tolist()) not in self._members for labelling in labellings
        ):
            fault = "the canonicity test rejects an object for an image that is not isomorphic"
            raise Contradiction(fault, images[0].tobytes(), {})
        form, *others = (
            image[labelling] for image, labelling in zip(images, labellings, strict=True)
        )
        if any((other != form).any() for other in others):
            fault = "the canonicity test accepts several labellings of one object"
            raise Contradiction(fault, form.tobytes(), {})
        return form

    def _check_order(self, form: Batch, image: Batch, deadline: Deadline) -> None:
        group = self._group
        orders = {group.aut_orders(each[None], deadline)[0] for each in (form, image)}
        if chain := self._chain:
            orders.add(chain.aut_orders(form[None], deadline)[0] * group.order // chain.order)
        if len(orders) > 1 or group.order % min(orders):
            fault = f"an object is given {' and '.join(map(str, sorted(orders)))} automorphisms"
            raise Contradiction(fault, form.tobytes(), {})
