"""Designs that admit a given group, as unions of orbits of blocks (Kramer and Mesner, 1976)."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from satenum.encodings.shared.designs.design_type import DesignType, blocks_in, incidences
from satenum.encodings.shared.designs.isomorphism import Symmetric, depth_for
from satenum.encodings.shared.designs.orbits import (
    MAX_SETS,
    MOST_ORDER,
    PointGroup,
    TooManyOrbits,
    orbits_of_blocks,
    orbits_of_sets,
)
from satenum.encodings.shared.designs.requirements import Configuration
from satenum.families.exact_cover import ExactCover
from satenum.families.searches import MAX_COLUMNS
from satenum.groups.folded import Folded
from satenum.groups.generators import Permutations
from satenum.groups.isomorphs import IsomorphFilter
from satenum.groups.listed import ListedGroup
from satenum.groups.normaliser import normaliser_of_listed
from satenum.groups.permutations import closure
from satenum.model.model import Model
from satenum.model.prescription import require_same_rows
from satenum.support.arrays import Batch, Ints, NDArray, ints, rows_of
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

MOST_NORMALISER_ENTRIES = 1 << 23  # its order times the orbits, for an exact cover
MOST_NORMALISER_ORDER = 2000
MANY_ORBITS = 4096


class BlockOrbits:
    """The orbits of one group on the possible blocks.

    Each orbit has as many cells as the times that it may occur in a design.
    """

    def __init__(self, kind: DesignType, group: PointGroup, holding: Configuration) -> None:
        self._kind, self.group = kind, group
        if not (subsets := orbits_of_sets(group, kind.t)):
            raise InputError(
                f"the sets of t points have too many orbits; the limit is {MAX_SETS:,}"
            )
        self._blocks = blocks = orbits_of_blocks(kind, group)
        self._demand = kind.lam * kind.are_transversal(subsets.leaders)

        # An equation is an orbit of sets of t points, and says how often each block orbit covers
        # it.
        within = blocks.leaders[:, list(combinations(range(kind.k), kind.t))]
        met = subsets.orbit_of(within) + len(subsets.sizes) * np.arange(len(within))[:, None]
        pairs, times = np.unique(met, return_counts=True)
        self._orbit, self._equation = divmod(pairs, len(subsets.sizes))
        self._covers = times * blocks.sizes[self._orbit] // subsets.sizes[self._equation]
        self._copies = np.full(len(within), 1 if kind.simple else kind.lam)
        np.minimum.at(self._copies, self._orbit, self._demand[self._equation] // self._covers)
        self._first = np.cumsum(self._copies) - self._copies
        self._cells = np.arange(len(within)).repeat(self._copies)
        self.size = len(self._cells)
        self._members: dict[int, NDArray[np.uint8]] = {}

        # How often each orbit must be taken for the given blocks. The last entry is for no orbit.
        self._required = np.zeros(len(within) + 1, dtype=np.int64)
        if held := Counter(holding):
            np.maximum.at(self._required, blocks.orbit_of(ints(list(held))), list(held.values()))
        self._is_impossible = bool((self._required > np.hstack([self._copies, 0])).any())

    def state(self, model: Model, taken: Any, chosen: int | None) -> None:
        """The `taken` orbits form a design. If the literal `chosen` is false, none is taken."""
        again = np.flatnonzero(self._cells[1:] == self._cells[:-1])
        model.clauses(np.column_stack([taken[again], -taken[again + 1]]))
        for equation, demand in enumerate(self._demand.tolist()):
            covers, own = np.zeros(len(self._copies), dtype=np.int64), self._equation == equation
            covers[self._orbit[own]] = self._covers[own]
            if chosen is None:
                model.weighted_sum(taken, covers[self._cells], at_least=demand, at_most=demand)
            else:
                model.require(covers[self._cells] @ taken == demand * chosen)
        if self._is_impossible:
            model.clause([])
        elif len(required := np.flatnonzero(self._required)):
            model.clauses(taken[self._first[required] + self._required[required] - 1, None])

    def exact_cover(self, labelled: bool) -> ExactCover | None:
        """With the same cells. It is None if the normaliser is too large to be listed."""
        kept = np.flatnonzero(self._copies)
        option = np.cumsum(self._copies > 0) - 1
        most = min(MOST_NORMALISER_ENTRIES // max(len(kept), 1), MOST_NORMALISER_ORDER)
        moves = (
            [] if labelled else [option[self._cells[m[self._first[kept]]]] for m in self.normaliser]
        )
        elements = closure(map(ints, [np.arange(len(kept)), *moves]), most)
        if elements is None or self._is_impossible:
            return None
        fits = self._copies[self._orbit] > 0
        return ExactCover(
            demand=ints(self._demand),
            entries=(option[self._orbit[fits]], self._equation[fits], self._covers[fits]),
            most=ints(self._copies[kept]),
            most_taken=min(self._kind.b, self.size),
            given=ints(option.repeat(self._required[:-1])),
            elements=ints(elements),
        )

    def blocks(self, cells: Batch) -> NDArray[np.uint8]:
        orbits = self._cells[cells > 0].tolist()
        for orbit in set(orbits).difference(self._members):
            self._members[orbit] = self._blocks.members(orbit)
        nothing = np.zeros((0, self._kind.k), dtype=np.uint8)
        return np.concatenate([nothing, *map(self._members.__getitem__, orbits)])

    def cells_of(self, blocks: Ints) -> Batch:
        """Of a design that admits the group."""
        orbits, sizes = self._blocks.orbit_of(blocks), self._blocks.sizes
        times = np.bincount(orbits, minlength=len(sizes)) // sizes
        copy = np.arange(self.size) - self._first[self._cells]
        return np.asarray(copy < times[self._cells], dtype=np.uint8)

    @cached_property
    def normaliser(self) -> list[Ints]:
        """How some permutations that normalise the group act on the cells."""
        if not self.size or self.group.elements is None:
            return []
        copy = np.arange(self.size) - self._first[self._cells]
        leaders, found = self._blocks.leaders[self._cells], []
        for move in normaliser_of_listed(self.group.generators, self.group.elements):
            Deadline.in_force().check()
            if self._kind.keeps_groups(move):
                found.append(ints(self._first[self._blocks.orbit_of(move[leaders])] + copy))
        return found


class AdmittingOne(Folded):
    """The designs that admit one of some groups. Their isomorphisms are any of the points."""

    is_on_orbits: bool  # whether its cells are orbits of blocks

    def __init__(self, kind: DesignType, groups: Sequence[PointGroup]) -> None:
        self._kind, self.groups = kind, groups
        depth = depth_for(kind.t, list(groups))
        self._designs = [Symmetric(group, depth) for group in groups]

    @abstractmethod
    def encode(self, model: Model) -> None: ...

    @abstractmethod
    def design(self, cells: Batch) -> tuple[int, NDArray[np.uint8]]:
        """The number of a group that it admits, and its blocks in any order."""

    @abstractmethod
    def cells_of(self, blocks: Ints) -> Batch:
        """The inverse of `design`."""

    def _admitted_by(self, blocks: Ints) -> int:
        """The number of the first group that these blocks admit."""

        def listed(rows: Ints) -> list[bytes]:
            return sorted(rows_of(np.sort(rows).astype(np.uint8)))

        for number, group in enumerate(self.groups[:-1]):
            if all(listed(move[blocks]) == listed(blocks) for move in group.generators):
                return number
        return len(self.groups) - 1

    @property
    def order(self) -> int:
        alike = Counter(self._kind.sizes).items()
        return math.prod(math.factorial(size) ** n * math.factorial(n) for size, n in alike)

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        return [
            self._designs[n].aut_order(blocks, deadline) for n, blocks in map(self.design, batch)
        ]

    def sieve(self) -> IsomorphFilter:
        def invariants(batch: Batch, deadline: Deadline) -> list[bytes]:
            found = []
            for number, blocks in map(self.design, batch):
                deadline.check()
                found.append(self._designs[number].invariant(blocks))
            return found

        def certificate(cells: Batch, deadline: Deadline) -> bytes:
            number, blocks = self.design(cells)
            return self._designs[number].certificate(blocks, deadline)

        return IsomorphFilter(invariants, certificate)


class OnOrbits(AdmittingOne):
    """The cells are orbits of blocks. With several groups, the first cells say which holds."""

    is_on_orbits = True

    def __init__(
        self, kind: DesignType, groups: Sequence[PointGroup], holding: Configuration
    ) -> None:
        super().__init__(kind, groups)
        self.orbits = [BlockOrbits(kind, group, holding) for group in groups]
        sizes = [len(groups) * (len(groups) > 1), *(own.size for own in self.orbits)]
        self._ends = np.cumsum(sizes).tolist()

    def encode(self, model: Model, only: int | None = None) -> None:
        """The designs that admit any of the groups, or `only` the one with this number."""
        cells = model.array(self._ends[-1], symmetry=lambda _: self)
        if choices := cells[: self._ends[0]].tolist():
            model.exactly(1, choices)
        for number, (start, end) in enumerate(pairwise(self._ends)):
            if only in (None, number):
                chosen = choices[number] if choices and only is None else None
                self.orbits[number].state(model, cells[start:end], chosen)
            else:
                model.exactly(0, [choices[number], *cells[start:end]])

    @property
    def suits_orbit_matrices(self) -> bool:
        """Whether those are likely to be faster than a search on so many orbits."""
        is_small = all(group.order <= MOST_ORDER for group in self.groups)
        return is_small and self._kind.t == 2 and self._ends[-1] > MANY_ORBITS

    def design(self, cells: Batch) -> tuple[int, NDArray[np.uint8]]:
        number = int(cells[: self._ends[0]].argmax()) if self._ends[0] else 0
        return number, self.orbits[number].blocks(
            cells[self._ends[number] : self._ends[number + 1]]
        )

    def cells_of(self, blocks: Ints) -> Batch:
        cells, number = np.zeros(self._ends[-1], dtype=np.uint8), self._admitted_by(blocks)
        cells[number : self._ends[0]][:1] = 1
        cells[self._ends[number] : self._ends[number + 1]] = self.orbits[number].cells_of(blocks)
        return cells

    @cached_property
    def _searched(self) -> Permutations:  # type: ignore[override]
        """The normalisers of all the groups, each acting on its own cells."""
        size = self._ends[-1]
        moves = [
            (start, move)
            for orbits, start in zip(self.orbits, self._ends, strict=False)
            for move in orbits.normaliser
        ]
        table = np.empty((len(moves), size), dtype=np.int32)  # which can take gigabytes
        for row, (start, move) in zip(table, moves, strict=True):
            Deadline.in_force().check()
            row[:] = np.arange(size)
            row[start : start + len(move)] = start + move
        group = Permutations(size, table)
        return group if group.testable else Permutations(size, ints([]))


class OnIncidences(AdmittingOne):
    """The cells are the incidence matrix, since the orbits of blocks are too many."""

    is_on_orbits = False

    def __init__(self, kind: DesignType, groups: Sequence[PointGroup]) -> None:
        super().__init__(kind, groups)
        self._plain, self._searched = kind.symmetry(), ListedGroup.trivial(kind.v * kind.b)

    def encode(self, model: Model) -> None:
        """For a model that has the matrix already. A free variable says which group is admitted."""
        incident, admits = model.cells.reshape(self._kind.v, -1), model.variables(len(self.groups))
        model.clause(admits)
        for group, admitted in zip(self.groups, admits.tolist(), strict=True):
            for move in group.generators:
                require_same_rows(model, incident.T, incident[move].T, [~admitted])

    def design(self, cells: Batch) -> tuple[int, NDArray[np.uint8]]:
        blocks = blocks_in(cells.reshape(self._kind.v, -1), self._kind.k)
        return self._admitted_by(blocks), blocks.astype(np.uint8)

    def cells_of(self, blocks: Ints) -> Batch:
        return incidences(self._kind.v, blocks).ravel()

    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        return self._plain.lex_pairs(labelled=True)

    def _labelled_form(self, batch: Batch) -> Batch:
        return self._plain._labelled_form(batch)


def admitting_one(
    kind: DesignType, generators: list[Any], holding: Configuration, labelled: bool
) -> AdmittingOne:
    """Orbit matrices give only some labellings of each class, so they list no labelled designs."""
    groups = list(map(PointGroup, generators))
    try:
        return OnOrbits(kind, groups, holding)
    except TooManyOrbits:
        if labelled or kind.b > MAX_COLUMNS:
            raise
        return OnIncidences(kind, groups)
