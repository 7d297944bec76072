"""Block designs (Ivanov and Faradzhev)."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, cast

import numpy as np

from satenum import methods
from satenum.encodings.incidence_systems import Incidence
from satenum.encodings.shared.designs.existence import blocks_through, indivisible, obstruction
from satenum.encodings.shared.designs.orbits import MAX_SETS
from satenum.encodings.shared.designs.prescribed_group import AdmittingOne, BlockOrbits
from satenum.families import searches
from satenum.families.derived import ONLY_CLASSES
from satenum.families.family import Family
from satenum.families.searches import MAX_COLUMNS, MAX_ROWS
from satenum.groups.matrix import RowsAndColumns
from satenum.groups.permutations import cycle_types, orbit_type
from satenum.model.actions import permutation
from satenum.model.layout import MatrixLayout
from satenum.model.model import Model
from satenum.objects.bulk import bulk_form, in_bulk
from satenum.support import lines
from satenum.support.arrays import Batch, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.labels import leading
from satenum.support.parameters import ParameterType, shown, whole_number

if TYPE_CHECKING:
    from satenum.encodings.shared.designs.finder import DesignFinder

MAX_SUBSETS = 10_000_000  # of up to t points


def _listed(name: str, value: Any) -> list[Any]:
    moves = [value] if isinstance(value, str) else [] if value is None else leading(value, 1 << 16)
    if moves is None:
        raise InputError(f"{name} must be a list of permutations, not {shown(value)}")
    return moves


PERMUTATIONS = ParameterType(_listed, str, "CYCLES", repeated=True)


class Blocks(Incidence):
    """A block design, as its incidence matrix and its blocks."""

    __slots__ = ()

    def _matrices(self, batch: Batch) -> NDArray[Any]:
        if orbits := self._family._orbits:
            return np.asarray(self._family._as_listed(np.array(list(map(orbits.matrix, batch)))))
        return batch.reshape(len(batch), *cast(MatrixLayout, self._layout).shape)

    @property
    @in_bulk(_matrices)
    def matrix(self) -> NDArray[np.int64]:
        """A new array, with a row for each point and a column for each block."""
        return np.asarray(self._matrices(self._as_batch)[0], dtype=np.int64)

    def _line(self, batch: Batch) -> lines.Template | None:
        if (blocks := bulk_form(self, "blocks", batch)) is None:
            return None
        return [lines.chosen(blocks.mask, lines.encoded(map(str, range(self._family.v))), ",", " ")]

    @in_bulk(_line)
    def __str__(self) -> str:
        return " ".join(",".join(map(str, block)) for block in self.blocks)


@dataclass(frozen=True)
class BlockDesigns(Family[Blocks]):
    """Blocks of k out of v points, with every t points together in lam of them.

    v: the number of points
    k: the number of points in a block
    lam: the number of blocks through any t points
    t: the strength (default: 2)
    simple: allow no block twice
    automorphisms: a permutation that the design must admit, as cycles like "(0 1 2)(3 4)"
    """

    v: int
    k: int
    lam: int
    t: int = 2
    simple: bool = False
    automorphisms: Annotated[Iterable[Any], PERMUTATIONS] = ()

    solution_type = Blocks
    invariant = True

    def validate(self) -> None:
        for name, least in ("v", 2), ("k", 2), ("lam", 1), ("t", 2):
            whole_number(name, getattr(self, name), least)
        if self.k > self.v:
            raise InputError(
                f"k = {shown(self.k)} is greater than v = {shown(self.v)}: "
                "a block cannot have more points than there are"
            )
        if self.t > self.k:
            raise InputError(f"t = {shown(self.t)} is greater than k = {shown(self.k)}")
        if self.v > MAX_ROWS:
            raise InputError(f"v = {shown(self.v)} is past the limit of {MAX_ROWS} points")
        if blocks_through(self.v, self.k, self.lam, self.t)[0] > MAX_COLUMNS:
            raise InputError(f"these parameters need more than the limit of {MAX_COLUMNS} blocks")
        if sum(math.comb(self.v, size) for size in range(self.t + 1)) > MAX_SUBSETS:
            raise InputError(
                f"there are more sets of up to t points than the limit of {MAX_SUBSETS:,}"
            )
        group = tuple(permutation(move, self.v) for move in self.automorphisms)
        object.__setattr__(self, "automorphisms", group)
        if self._groups and math.comb(self.v, self.t) > MAX_SETS:
            raise InputError(f"a prescribed group may act on at most {MAX_SETS:,} sets of t points")

    def encode(self, model: Model) -> None:
        if self._orbits:
            self._orbits.encode(model)
            return
        through = self._blocks_through
        incident = model.matrix(self.v, through[0] if through else 0, symmetry=RowsAndColumns)
        if not through:
            model.clause([])
            return
        for block in incident.T:
            model.exactly(self.k, block)

        def balance(common: Any, points: int, last: int) -> None:
            """For a set of points with these blocks in common, and those with later points too."""
            model.exactly(through[points], common)
            for point in range(last + 1, self.v) if points < self.t else ():
                balance(model.both(common, incident[point]), points + 1, point)

        for point in range(self.v):
            balance(incident[point], 1, point)
        if self.simple:
            for block, following in pairwise(incident.T):
                model.lex_greater(block, following, strict=True)

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> Family[Any]:
        """Designs have a far better search than other matrices, on orbits of blocks."""
        if type(self) is not BlockDesigns or (order and (self.automorphisms or order > self.v)):
            return super()._admitting(permutations, order)
        if order:
            return DesignsWithOrder(self.v, self.k, self.lam, self.t, self.simple, order=order)
        return dataclasses.replace(self, automorphisms=(*self.automorphisms, *permutations))

    @property
    def _groups(self) -> list[list[Any]]:
        """The generators of each group, of which a design must admit one."""
        return [list(self.automorphisms)] if self.automorphisms else []

    def further_methods(self) -> Iterator[methods.Method]:
        if not self._groups:
            yield searches.designs(
                v=self.v,
                k=self.k,
                blocks_through=self._blocks_through,
                simple=self.simple,
                canonical=not self.labelled,
            )
            # Many triples on few points make millions of designs, from far fewer states.
            if (self.t, self.k) == (2, 3) and self.v in (8, 9) and self.lam > 3:
                yield methods.FasterByMerging()
            yield methods.Finder(lambda run: self._finder.by_construction(run))
            yield methods.Finder(lambda run: self._finder.by_a_group(run), retry=True)
        elif len(self._groups) > 1:
            names = (f"cycle type {orbit_type(group)}" for group in self._groups)
            yield methods.Cases([(name, partial(self._case, i)) for i, name in enumerate(names)])

    def _as_listed(self, matrices: NDArray[Any]) -> NDArray[Any]:
        """The labelling in which designs that were found on orbits are shown.

        It is the one in which they admit the given permutations.
        """
        return matrices

    def _case(self, number: int, model: Model) -> None:
        assert self._orbits
        self._orbits.encode(model, only=number)

    @cached_property
    def _finder(self) -> "DesignFinder":
        from satenum.encodings.shared.designs.finder import DesignFinder  # A count starts without.

        return DesignFinder(self.v, self.k, self.lam, self.t, self.simple)

    @cached_property
    def _orbits(self) -> AdmittingOne | None:
        given = self.v, self.k, self.lam, self.t, self.simple
        groups = [BlockOrbits(*given, generators) for generators in self._groups]
        return AdmittingOne(self.v, groups) if groups else None

    @cached_property
    def _blocks_through(self) -> list[int]:
        """Any 0, 1, ... t points. Empty if those numbers are not whole."""
        given = self.v, self.k, self.lam, self.t
        return [] if indivisible(*given) else [int(count) for count in blocks_through(*given)]

    @property
    def reason(self) -> str | None:
        subsets = math.comb(self.v, self.k)
        if self._blocks_through and self.simple and (b := self._blocks_through[0]) > subsets:
            return f"b = {b} blocks cannot all differ, with only {subsets} to choose from"
        return obstruction(self.v, self.k, self.lam, self.t)


@dataclass(frozen=True)
class DesignsWithOrder(BlockDesigns):
    """What `with_automorphism_of_order` gives for block designs."""

    order: int = dataclasses.field(default=2, kw_only=True)

    def validate(self) -> None:
        if self.labelled:
            raise InputError(ONLY_CLASSES)
        super().validate()

    @property
    def _groups(self) -> list[list[Any]]:
        return [[move] for move in cycle_types(ints(np.zeros(self.v)), self.order)]

    def _as_listed(self, matrices: NDArray[Any]) -> NDArray[Any]:
        """No permutation was given, so each class is shown in its canonical form."""
        if not matrices.size:
            return matrices
        group = RowsAndColumns(*matrices.shape[1:])
        cells = matrices.reshape(len(matrices), -1).astype(np.uint8)
        return group._canonical_forms(cells, Deadline.in_force()).reshape(matrices.shape)
