"""One count by merging states: the order of the variables, and the symmetries that may be used."""

import math
import random
import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from satenum import _native
from satenum.engines.merging import STAGE_PREFIX
from satenum.engines.merging.system import Numbers, System
from satenum.engines.merging.translation import Translated
from satenum.groups.conjugacy import Cycles, PointGroup
from satenum.groups.permutations import least_in_cycle
from satenum.methods import Counting, CountingRun
from satenum.objects.layers import Layers, Steps
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge

STAGE = STAGE_PREFIX + "states"
LARGEST_SUM = (1 << 29) - 1
PLAIN_STAGE, LONGEST_STAGE = 2, 12  # variables, without and with a group on points
SHORT_STATE = 22  # bits, with which all states fit into memory
FEW_BITS = 10  # With states so short, no better order and no symmetry is worth looking for.


class Candidate(NamedTuple):
    """An order of the variables."""

    cost: float  # about the binary logarithm of the number of states
    order: Numbers
    arguments: Arguments
    cycles: Cycles = ()  # if they are the points that it goes through


class Merging(Counting):
    """The solutions that a permutation of the cells fixes, or with None all of them.

    If a `group` is given, the `cycles` are those of the permutation on its points. Two cycles of
    one length and one of the `kinds` must be exchanged by a symmetry of the system.
    """

    def __init__(
        self,
        model: Translated,
        deadline: Deadline,
        move: Ints | None = None,
        group: PointGroup | None = None,
        cycles: Cycles = (),
        kinds: Numbers | None = None,
    ) -> None:
        self._model, self._group, self._cycles, self._kinds = model, group, cycles, kinds
        self._leaders = (
            2 * np.arange(len(model.system.most)) if move is None else _leaders(model, move)
        )
        folded = None if self._leaders is None else model.system.substituted(self._leaders)
        self._tight = folded and folded.tightened()
        self._best = self._best_order(self._tight[0], deadline) if self._tight else None

    @property
    def is_promising(self) -> bool:
        """A state that is as long as the values before it is unlikely to equal any other."""
        if not self._tight or not self._best:
            return True
        all_bits = np.log2(self._tight[0].most[: len(self._model.cells)] + 1).sum()
        return bool(self._best.cost <= max(SHORT_STATE, all_bits / 2))

    def steps(self, run: CountingRun) -> Steps:
        if not self._best:
            return 0
        given = np.concatenate([*self._best.arguments.values()], axis=None).astype("<i4")
        tag = ints([zlib.crc32(given.tobytes()) >> 1, len(self._best.order)])
        return self._free_choices * (yield from self._layers.steps(run, STAGE, tag))

    def log_estimate(self, beam: int, deadline: Deadline) -> float | None:
        found = self._layers.log_estimate(beam, deadline) if self._best else None
        return None if found is None else found + math.log2(self._free_choices)

    def sample(self, size: int, rng: random.Random, run: CountingRun) -> Batch:
        """It is for cells that are 0 or 1, and uses no symmetry."""
        cells = self._model.cells
        if not self._best or not self._tight:
            return np.zeros((0, len(cells)), dtype=np.uint8)
        (system, shifts), (_, order, arguments, _) = self._tight, self._best
        labels = Layers("sums", arguments | named(points=0, joined=[], swaps=[])).sample(
            size, rng, run
        )
        coins = np.random.default_rng(rng.getrandbits(128)).integers(
            2, size=(len(labels), len(shifts)), dtype=np.uint8
        )
        values = coins * system.most.astype(np.uint8)
        for step, (first, stop) in enumerate(
            pairwise([0, *arguments["stages"]]) if len(labels) else ()
        ):
            values[:, order[first:stop]] = (
                labels[:, step, None] >> np.arange(stop - first, dtype=np.uint64) & 1
            )
        return ((values + shifts)[:, cells >> 1] ^ (cells & 1)).astype(np.uint8)

    @cached_property
    def _free_choices(self) -> int:
        """For the variables that no sum reads."""
        assert self._tight
        assert self._best
        values, times = np.unique(
            np.delete(self._tight[0].most, self._best.order), return_counts=True
        )
        return math.prod(
            (value + 1) ** k for value, k in zip(values.tolist(), times.tolist(), strict=True)
        )

    @cached_property
    def _layers(self) -> Layers:
        assert self._best
        assert self._leaders is not None
        _, order, arguments, cycles = self._best
        place = np.zeros(len(self._leaders), dtype=np.int64)
        place[order] = np.arange(1, len(order) + 1)
        joined = [self._can_exchange(a, b) for a, b in pairwise(cycles)]
        swaps = np.tile(place[order], (len(joined), 1))
        for number in np.flatnonzero(joined).tolist():
            a, b = cycles[number : number + 2]
            move = self._group.on_cells([*a, *b], [*b, *a]) if self._group else None
            image = None if move is None else self._model.image(move)
            assert image is not None
            literals = self._leaders[image[order] >> 1] ^ (image[order] & 1)
            swaps[number] = place[literals >> 1] * (1 - 2 * (literals & 1))
        return Layers("sums", arguments | named(points=len(cycles), joined=joined, swaps=swaps))

    def _can_exchange(self, one: Sequence[int], other: Sequence[int]) -> bool:
        kinds = self._kinds
        return kinds is not None and len(one) == len(other) and kinds[one[0]] == kinds[other[0]]

    def _best_order(self, system: System, deadline: Deadline) -> Candidate:
        if abs(system.coefficients * system.most[system.variables]).sum() > LARGEST_SUM:
            system = _with_small_weights(system)
        used, cells = np.unique(system.variables), len(self._model.cells)
        best = self._by_keys(system, used, np.arange(cells), deadline)
        if (
            best.cost > FEW_BITS
            and self._group
            and len(self._cycles) <= _native.MAX_RELABELLED_POINTS
        ):
            best = min(
                *self._by_points(system, used, self._group, deadline),
                best,
                key=lambda own: own.cost,
            )
        if best.cost > FEW_BITS and not best.cycles:
            best = min(best, *_by_sweeping(system, used, deadline), key=lambda own: own.cost)
        return best

    def _by_keys(
        self, system: System, used: Numbers, keys: Numbers, deadline: Deadline
    ) -> Candidate:
        order = used[np.argsort(self._model.latest(keys)[used], kind="stable")]
        return _candidate(system, order, _plain_stops(len(order)), deadline, len(keys))

    def _by_points(
        self, system: System, used: Numbers, group: PointGroup, deadline: Deadline
    ) -> Iterator[Candidate]:
        """Through the cycles in turn, with a stage for each two. Any part may come first."""
        parts = [[own for own in self._cycles if own[0] in part] for part in map(set, group.parts)]
        for first in range(min(len(parts), 3)):
            cycles = [own for part in parts[first:] + parts[:first] for own in part]
            number = np.full(len(group.action.kinds) + 1, len(cycles))
            number[np.concatenate(cycles)] = np.arange(len(cycles)).repeat(list(map(len, cycles)))
            ends = np.sort(number[group.action.ends])
            by_tuple = np.lexsort(ends.T[::-1])
            rank, pairs = (
                np.argsort(by_tuple),
                ends[by_tuple, 0] * (len(cycles) + 1) + ends[by_tuple, :2][:, -1],
            )
            keys = self._model.latest(rank)[used]
            stage = pairs[np.sort(keys)]
            stops = np.flatnonzero(np.diff(stage, append=-1)) + 1
            cuts = (
                cut
                for a, b in pairwise([0, *stops])
                for cut in range(a + LONGEST_STAGE, b, LONGEST_STAGE)
            )
            found = _candidate(
                system,
                used[np.argsort(keys, kind="stable")],
                np.union1d(stops, ints([*cuts])),
                deadline,
                len(self._model.cells),
            )
            # The group divides the states by at most its order, and leaves a sorted list of each.
            run, saved = 1, 0.0
            for a, b in pairwise(cycles):
                run = run + 1 if self._can_exchange(a, b) else 1
                saved += math.log2(run)
            yield found._replace(
                cost=max(found.cost - saved, found.cost / 4), cycles=cycles if saved else ()
            )


def _leaders(model: Translated, move: Ints) -> Numbers | None:
    """For each variable, the least literal that must equal it. None if one is its own opposite."""
    own = 2 * np.arange(len(model.system.most))
    if (image := model.image(move)) is None:  # The cells determine the other variables anyway.
        image = own.copy()
        image[: len(move)] = model.cells[move]
    image = np.where(model.system.most > 0, image, own)
    least = least_in_cycle(ints(np.column_stack([image, image ^ 1]).ravel())).astype(np.int64)
    return None if (least[::2] == least[1::2]).any() else least[::2]


def _with_small_weights(system: System) -> System:
    """Each sum is divided by the greatest common divisor of its coefficients."""
    divisors, totals = np.zeros_like(system.low), np.zeros_like(system.low)
    np.gcd.at(divisors, system.rows, system.coefficients)
    coefficients = system.coefficients // divisors[system.rows]
    np.add.at(totals, system.rows, abs(coefficients) * system.most[system.variables])
    if totals.max() > LARGEST_SUM:
        raise TooLarge(f"dp takes sums whose weights add up to at most {LARGEST_SUM:,}")
    return system._replace(
        coefficients=coefficients, low=-(-system.low // divisors), high=system.high // divisors
    )


def _plain_stops(variables: int) -> Numbers:
    return np.arange(variables, 0, -PLAIN_STAGE)[::-1]


def _by_sweeping(system: System, used: Numbers, deadline: Deadline) -> Iterator[Candidate]:
    """A greedy sweep ends far from where it began, which is a good place to begin another."""
    variables = used.searchsorted(system.variables)
    by_variable = np.argsort(variables, kind="stable")
    given = named(
        first_term=system.rows.searchsorted(np.arange(len(system.low) + 1)),
        variables=variables,
        first_use=variables[by_variable].searchsorted(np.arange(len(used) + 1)),
        sums=system.rows[by_variable],
    )
    order = ints([0])
    for _ in range(2):
        order = compute("narrow_order", given | named(start=order[-1]), deadline)
        yield _candidate(system, used[order], _plain_stops(len(order)), deadline)


def _candidate(
    system: System, order: Numbers, stops: Numbers, deadline: Deadline, cells: int | None = None
) -> Candidate:
    """The number of `cells` is given if every other variable follows those that determine it."""
    place = np.zeros(len(system.most), dtype=np.int64)
    place[order] = np.arange(len(order))
    variables, first = place[system.variables], np.full(len(system.low), len(order))
    np.minimum.at(first, system.rows, variables)
    by_first = np.argsort(first, kind="stable")
    rows = np.argsort(by_first)[system.rows]
    terms = np.argsort(rows * len(order) + variables)
    arguments = named(
        most=system.most[order],
        stages=stops,
        first_term=rows[terms].searchsorted(np.arange(len(first) + 1)),
        variables=variables[terms],
        coefficients=system.coefficients[terms],
        low=system.low[by_first],
        high=system.high[by_first],
    )
    # A layer has no more states than there are values of the variables before it.
    is_a_choice = True if cells is None else order < cells
    decided = np.cumsum(np.log2(system.most[order] + 1) * is_a_choice)[stops - 1]
    bits = np.minimum(compute("state_bits", arguments, deadline), decided)
    return Candidate(float(np.logaddexp2.reduce(bits, initial=0)), order, arguments)
