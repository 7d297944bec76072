"""Resolutions of block designs."""

import dataclasses
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import Annotated, Any, ClassVar

import numpy as np

from satenum import methods
from satenum.encodings.incidence_systems import Incidence
from satenum.encodings.shared.designs.design_type import DesignType
from satenum.encodings.shared.designs.requirements import PERMUTATIONS
from satenum.families import searches
from satenum.families.family import Family
from satenum.groups.folded import FoldedCells
from satenum.groups.incidences import ParallelClasses
from satenum.groups.listed import ListedGroup
from satenum.model.actions import permutation
from satenum.model.model import Model
from satenum.model.prescription import require_same_rows
from satenum.support.deadline import Deadline


class Resolution(Incidence):
    """The blocks of a design, divided into parallel classes."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("matrix", "blocks", "classes")

    @property
    def classes(self) -> tuple[tuple[tuple[int, ...], ...], ...]:
        """The blocks of each parallel class."""
        blocks, size = self.blocks, self._family.v // self._family.k
        return tuple(blocks[first : first + size] for first in range(0, len(blocks), size))

    def __str__(self) -> str:
        return " | ".join(" ".join(",".join(map(str, b)) for b in own) for own in self.classes)


@dataclass(frozen=True)
class Resolutions(Family[Resolution]):
    """Block designs with their blocks divided into parallel classes, each of which has every point.

    v: the number of points
    k: the number of points in a block
    lam: the number of blocks through any two points
    automorphisms: a permutation that must take classes to classes, as cycles like "(0 1 2)(3 4)"
    """

    v: int
    k: int
    lam: int
    automorphisms: Annotated[Iterable[Any], PERMUTATIONS] = field(default=(), kw_only=True)

    solution_type = Resolution
    invariant = True

    def validate(self) -> None:
        self._kind.validate()
        _ = self._group  # which has the limits
        moves = tuple(permutation(move, self.v) for move in self.automorphisms)
        object.__setattr__(self, "automorphisms", moves)

    def encode(self, model: Model) -> None:
        group: Any = self._group
        v, classes, size = group._table
        if self.automorphisms:  # All that admit them are listed, and then told apart.
            group = FoldedCells(
                group, ListedGroup.trivial(v * classes * size), False, canonical=False
            )
        incident = model.matrix(v, classes * size, symmetry=lambda *_: group)
        if not self._kind.b or self.v % self.k:
            model.clause([])
            return
        for block in incident.T:
            model.exactly(self.k, block)
        for places in incident.reshape(-1, size):
            model.exactly(1, places)
        together = {}
        for a, b in combinations(range(v), 2):
            together[a, b] = together[b, a] = model.any_of(
                model.both(incident[a], incident[b]).reshape(-1, size)
            )
            model.exactly(self.lam, together[a, b])
        for move in self.automorphisms:  # A class is known by the pairs that it has together.
            pairs, images = (
                [together[m[a], m[b]] for a, b in combinations(range(v), 2)]
                for m in (range(v), move)
            )
            require_same_rows(model, np.stack(pairs, axis=1), np.stack(images, axis=1))

    def further_methods(self) -> Iterator[methods.Method]:
        if self.k < self.v and not (self.labelled or self.automorphisms or self.reason):
            yield searches.resolutions(
                v=self.v, k=self.k, lam=self.lam, classes=self._group._table[1]
            )

    @property
    def reason(self) -> str | None:
        return self._kind.obstruction() or self._kind.obstruction_to_resolving()

    @property
    def _kind(self) -> DesignType:
        return DesignType(self.v, self.k, self.lam, 2)

    @property
    def _group(self) -> ParallelClasses:
        """If the numbers are not whole, one column stands for none."""
        b = self._kind.b
        size = self.v // self.k if b and not self.v % self.k else 0
        return ParallelClasses(self.v, b // size, size) if size else ParallelClasses(self.v, 1, 1)

    @property
    def _prescribes_by_itself(self) -> bool:
        return True

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> Family[Any]:
        if not order:
            return dataclasses.replace(self, automorphisms=(*self.automorphisms, *permutations))
        group = self._group

        def has_the_order(model: Model, x: Any) -> None:
            """By Cauchy's theorem it is enough that the prime divides the order of the group."""

            def test(value: Any) -> bool:
                batch = np.array(value(x), dtype=np.uint8).reshape(1, -1)
                return group.aut_orders(batch, Deadline.in_force())[0] % order == 0

            model.check(test)

        return self.where(has_the_order, invariant=True)
