"""Block designs (Ivanov and Faradzhev)."""

import dataclasses
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from satenum import methods
from satenum.encodings.incidence_systems import Incidence, IncidenceSystems
from satenum.encodings.resolutions import Resolutions
from satenum.encodings.shared.designs.design_type import DesignType, blocks_in, incidences
from satenum.encodings.shared.designs.requirements import (
    CONFIGURATION,
    CONFIGURATIONS,
    PERMUTATIONS,
    Configuration,
    Requirements,
    numbered,
)
from satenum.encodings.shared.designs.searches import methods_of
from satenum.families.derived import ONLY_CLASSES
from satenum.families.family import Family
from satenum.families.searches import MAX_COLUMNS
from satenum.model.actions import permutation
from satenum.model.constraints.builder import MAX_LITERALS
from satenum.model.model import Model, builder_of
from satenum.objects.bulk import bulk_form, in_bulk
from satenum.support import lines
from satenum.support.arrays import Batch, NDArray, ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError
from satenum.support.parameters import NUMBERS, shown

if TYPE_CHECKING:
    from satenum.encodings.shared.designs.prescribed_group import AdmittingOne

MAX_SUBSETS = 10_000_000  # of up to t points
MAX_SYMMETRIC_SUBSETS = 10**9  # the same under a prescribed group
MAX_INCIDENCES = 1 << 28  # the points times the blocks, under a prescribed group


class Blocks(Incidence):
    """A block design, as its incidence matrix and its blocks."""

    __slots__ = ()

    @property
    @in_bulk(lambda self, batch: self._family._as_listed(self._family._matrices(batch)))
    def matrix(self) -> NDArray[np.int64]:
        """A new array, with a row for each point and a column for each block."""
        family = self._family
        return np.array(family._as_listed(family._matrices(self._as_batch))[0], dtype=np.int64)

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
    containing: blocks of which it must hold a copy, or if it is labelled, these very blocks
    avoiding: blocks of which it must hold no copy, or the name pasch or mitre
    groups: the sizes of groups of consecutive points, of which no block has two
    resolvable: the blocks must fall into parallel classes
    """

    v: int
    k: int
    lam: int
    t: int = 2
    simple: bool = False
    automorphisms: Annotated[Iterable[Any], PERMUTATIONS] = ()
    containing: Annotated[Any, CONFIGURATION] | None = field(default=None, kw_only=True)
    avoiding: Annotated[Iterable[Any], CONFIGURATIONS] = field(default=(), kw_only=True)
    groups: Annotated[Iterable[int], NUMBERS] | None = field(default=None, kw_only=True)
    resolvable: bool = field(default=False, kw_only=True)

    solution_type = Blocks
    invariant = True

    def validate(self) -> None:
        self._kind.validate()
        if self.groups == ():
            raise InputError("groups must have the size of each group, or be None")
        moves = tuple(permutation(move, self.v) for move in self.automorphisms)
        object.__setattr__(self, "automorphisms", moves)
        for move in moves:
            if not self._kind.keeps_groups(ints(move)):
                raise InputError(f"the automorphism {shown(list(move))} does not keep the groups")
        self._check_size()
        self._check_configurations()

    def _check_size(self) -> None:
        most_blocks, most_subsets = MAX_COLUMNS, MAX_SUBSETS
        if self._prescribed:
            most_blocks, most_subsets = MAX_INCIDENCES // self.v, MAX_SYMMETRIC_SUBSETS
        if self._kind.exact_b > most_blocks:
            advice = "" if self._prescribed else "; given `automorphisms`, there may be far more"
            raise InputError(
                f"these parameters need more than the limit of {most_blocks} blocks{advice}"
            )
        if sum(math.comb(self.v, size) for size in range(self.t + 1)) > most_subsets:
            raise InputError(
                f"there are more sets of up to t points than the limit of {most_subsets:,}"
            )

    def _check_configurations(self) -> None:
        for blocks in self.containing or (), *self.avoiding:
            for block in blocks:
                if len(block) != self.k:
                    raise InputError(
                        f"the block {shown(list(block))} has {len(block)} points, and k = {self.k}"
                    )
        if not all(self.avoiding):
            raise InputError("a configuration that is to be avoided needs a block")
        for point in (point for block in self._requirements.holding for point in block):
            if type(point) is not int or not 0 <= point < self.v:
                raise InputError(
                    f"a labelled design has the points 0 to {self.v - 1}, so it cannot hold a "
                    f"block with {shown(point)}"
                )

    def encode(self, model: Model) -> None:
        if self._admitted and self._admitted.is_on_orbits:
            self._admitted.encode(model)
        else:
            self._encode_incidences(model)
        self._encode_requirements(model)

    def _encode_incidences(self, model: Model) -> None:
        through, sizes, group_of = (
            self._kind.blocks_through(),
            self._kind.sizes,
            self._kind.group_of,
        )
        incident = model.matrix(
            self.v, self._kind.b, symmetry=lambda *_: self._admitted or self._kind.symmetry()
        )
        if not through or len(sizes) < self.k:
            model.clause([])
            return
        builder_of(model).expect(self._kind.b * math.comb(self.v, self.t))
        for block in incident.T:
            model.exactly(self.k, block)

        def balance(common: Any, points: list[int]) -> None:
            """For a set of points with these blocks in common, and those with later points too."""
            groups = group_of[points].tolist()
            if len(set(groups)) < len(groups):
                model.exactly(0, common)
                return
            model.exactly(through[tuple(sorted(sizes[group] for group in groups))], common)
            for point in range(points[-1] + 1, self.v) if len(points) < self.t else ():
                balance(model.both(common, incident[point]), [*points, point])

        for point in range(self.v):
            balance(incident[point], [point])
        if self.simple:
            for block, following in pairwise(incident.T):
                model.lex_greater(block, following, strict=True)
        for held, times in Counter(self._requirements.holding).items():
            model.at_least(times, model.all_of(incident[list(held)].T))
        if self._admitted:
            self._admitted.encode(model)

    def _encode_requirements(self, model: Model) -> None:
        """These are tested on each whole design. A forbidden copy is then ruled out for good."""
        requirements, cells = self._requirements._replace(holding=()), model.cells
        has_incidences = not (self._admitted and self._admitted.is_on_orbits)

        def meets_the_requirements(value: Any) -> Any:
            (blocks,) = blocks_in(self._matrices(np.array([value(cells)], dtype=np.uint8)), self.k)
            deadline = Deadline.in_force()
            if has_incidences and len(
                copy := ints(requirements.forbidden_blocks(blocks, deadline))
            ):
                return ~cells.reshape(self.v, -1)[blocks[copy], copy[:, None]]
            return bool(requirements.met_by(blocks[None], deadline)[0])

        if requirements.are_any:
            model.check(meets_the_requirements)

    def further_methods(self) -> Iterator[methods.Method]:
        return methods_of(self)

    def _derived(self) -> Family[Any]:
        """The designs that are left at a point."""
        return BlockDesigns(self.v - 1, self.k - 1, self.lam, self.t - 1)

    def _resolutions(self) -> Family[Any]:
        return Resolutions(self.v, self.k, self.lam)

    @property
    def reason(self) -> str | None:
        if fault := self._kind.obstruction():
            return fault
        if self.resolvable and (fault := self._kind.obstruction_to_resolving()):
            return fault
        return self._requirements.obstruction(self._kind)

    def where(
        self, constraint: Callable[..., object], *, invariant: bool = False
    ) -> Family[Blocks]:
        """Under a prescribed group too, `x` is the incidence matrix with its columns in order."""
        if not self._prescribed:
            return super().where(constraint, invariant=invariant)
        from satenum.families.nested import ObjectTest

        kind = self._kind
        if kind.b > MAX_COLUMNS:
            raise InputError(f"where takes designs with up to {MAX_COLUMNS} blocks")
        if 10 * kind.b * math.comb(self.v, self.t) < MAX_LITERALS or self.groups:
            plain: Family[Any] = BlockDesigns(*kind[:5], groups=self.groups, labelled=self.labelled)
        else:  # The design's own model is too large, so a bare matrix takes the constraint.
            plain = IncidenceSystems(self.v, kind.b, labelled=self.labelled)
        test = ObjectTest(plain.where(constraint, invariant=invariant))
        return super().where(partial(_require_of_the_matrix, self, test), invariant=True)

    @property
    def _prescribes_by_itself(self) -> bool:
        return bool(self._prescribed or self.groups or self._requirements.are_any)

    def _admitting(self, permutations: tuple[Any, ...], order: int | None) -> Family[Any]:
        """Designs have a far better search than other matrices, on orbits of blocks."""
        if type(self) not in (BlockDesigns, DesignsWithOrder):
            return super()._admitting(permutations, order)
        if type(self) is DesignsWithOrder or (order and self.automorphisms):
            raise InputError("give either permutations or one order of an automorphism")
        if order:
            given = {own.name: getattr(self, own.name) for own in dataclasses.fields(self)}
            is_possible = order <= self.v and any(True for _ in self._kind.moves_of_order(order))
            return DesignsWithOrder(**given, order=order) if is_possible else self._with_none()
        return dataclasses.replace(self, automorphisms=(*self.automorphisms, *permutations))

    def _with_none(self) -> Family[Any]:
        return super().where(lambda model, x: model.clause([]), invariant=True)

    def _with(self, labelled: bool) -> Any:
        if self.containing and labelled != self.labelled:
            raise InputError(
                "labelled designs with `containing` hold these very blocks, and classes any copy "
                "of them, so the one family says nothing about the other"
            )
        return super()._with(labelled)

    @property
    def _prescribed(self) -> list[list[Any]]:
        """The generators of each group, of which a design must admit one."""
        return [list(self.automorphisms)] if self.automorphisms else []

    @cached_property
    def _admitted(self) -> "AdmittingOne | None":
        if not self._prescribed:
            return None
        from satenum.encodings.shared.designs.prescribed_group import admitting_one

        return admitting_one(
            self._kind, self._prescribed, self._requirements.holding, self.labelled
        )

    @cached_property
    def _kind(self) -> DesignType:
        return DesignType(self.v, self.k, self.lam, self.t, self.simple, tuple(self.groups or ()))

    @cached_property
    def _requirements(self) -> Requirements:
        given: Configuration = self.containing or ()
        copies = (numbered(given, self.k),) if given and not self.labelled else ()
        avoided = tuple(numbered(blocks, self.k) for blocks in self.avoiding)
        return Requirements(
            self.v, given if self.labelled else (), copies, avoided, self.resolvable
        )

    def _matrices(self, batch: Batch) -> NDArray[Any]:
        """The incidence matrices that these vectors stand for."""
        if admitted := self._admitted:
            return np.array([incidences(self.v, admitted.design(cells)[1]) for cells in batch])
        return batch.reshape(len(batch), self.v, batch.shape[1] // self.v)

    def _as_listed(self, matrices: NDArray[Any]) -> NDArray[Any]:
        """Under given permutations, designs are shown in a labelling in which they admit those."""
        return matrices


def _require_of_the_matrix(
    family: BlockDesigns, test: Callable[[Batch], bool], model: Model, x: Any
) -> None:
    cells = model.cells
    model.check(
        lambda value: test(family._matrices(np.array([value(cells)], dtype=np.uint8)).ravel())
    )


@dataclass(frozen=True)
class DesignsWithOrder(BlockDesigns):
    """What `with_automorphism_of_order` gives for block designs."""

    order: int = field(default=2, kw_only=True)

    def validate(self) -> None:
        if self.labelled:
            raise InputError(ONLY_CLASSES)
        super().validate()

    @property
    def _prescribed(self) -> list[list[Any]]:
        return [[move] for move in self._kind.moves_of_order(self.order)]

    def _as_listed(self, matrices: NDArray[Any]) -> NDArray[Any]:
        """No permutation was given, so each class is shown in its canonical form, if it has one."""
        if not matrices.size or matrices.shape[2] > MAX_COLUMNS:
            return matrices
        group = self._kind.symmetry()
        cells = matrices.reshape(len(matrices), -1).astype(np.uint8)
        return group._canonical_forms(cells, Deadline.in_force()).reshape(matrices.shape)
