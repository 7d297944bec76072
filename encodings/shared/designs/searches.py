"""Which searches and finders a family of designs has besides its encoding."""

import dataclasses
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from satenum import methods
from satenum.encodings.shared.designs import covers
from satenum.encodings.shared.designs.design_type import DesignType, blocks_in, incidences
from satenum.encodings.shared.designs.requirements import Requirements
from satenum.encodings.shared.designs.seeds import Seeds, have_seeds
from satenum.families import searches
from satenum.families.exact_cover import ExactCover
from satenum.families.nested import vectors_of
from satenum.groups.incidences import ParallelClasses
from satenum.groups.permutations import orbit_type
from satenum.methods import Limits, NativeSearch
from satenum.model.model import Model
from satenum.support.arrays import Batch, Ints, NDArray, ints
from satenum.support.deadline import Deadline

CLIMBING_STEPS = 100_000  # in a second
FEW_ORBITS = 8  # in a design. With more and lam above 1, a cover meets dead ends too late.


def methods_of(family: Any) -> Iterator[methods.Method]:
    """The family is one of `BlockDesigns`."""
    own = _Searches(family)
    yield methods.DirectTest(own.holds)
    yield from own.under_a_group() if family._prescribed else own.without_a_group()


class _Searches:
    def __init__(self, family: Any) -> None:
        self._family = family
        self._kind: DesignType = family._kind
        self._requirements: Requirements = family._requirements

    def holds(self, cells: Batch) -> bool:
        return self._suits(self._family._matrices(cells[None])[0])

    def _suits(self, matrix: NDArray[Any]) -> bool:
        """Under a group with very many blocks, the equations of the orbits are test enough."""
        if matrix.shape[1] <= searches.MAX_COLUMNS and not self._kind.has(matrix):
            return False
        blocks = blocks_in(matrix[None], self._kind.k)
        return bool(self._requirements.met_by(blocks, Deadline.in_force())[0])

    def _accepts(self, batch: Batch, deadline: Deadline) -> NDArray[np.bool_]:
        if not len(batch):
            return np.zeros(0, dtype=bool)
        return self._requirements.met_by(
            blocks_in(self._family._matrices(batch), self._kind.k), deadline
        )

    def _filtered(self, search: NativeSearch | None) -> NativeSearch | None:
        """The searches take the given blocks by themselves, and know of nothing else."""
        needs_filter = search and self._requirements._replace(holding=()).are_any
        return (
            dataclasses.replace(search, accepts=self._accepts)
            if search and needs_filter
            else search
        )

    def without_a_group(self) -> Iterator[methods.Method]:
        kind, family, requirements = self._kind, self._family, self._requirements
        if requirements.holding:
            if (
                kind.b
                and self._completions
                and (search := self._filtered(self._completions.search()))
            ):
                yield search
        elif not kind.groups:
            through = list(kind.blocks_through().values())
            by_rows = searches.designs(
                v=kind.v,
                k=kind.k,
                blocks_through=through,
                simple=kind.simple,
                canonical=not family.labelled,
            )
            yield self._filtered(by_rows) or by_rows
            # Many triples on few points make millions of designs, from far fewer states.
            if (
                (kind.t, kind.k) == (2, 3)
                and kind.v in (8, 9)
                and kind.lam > 3
                and not requirements.are_any
            ):
                yield methods.FasterByMerging()
        if not family.labelled and not family.reason:
            yield from self._unordered()
        if not kind.groups:
            yield methods.Finder(lambda run: self._finder.by_construction(run))
            yield methods.Finder(lambda run: self._finder.by_a_group(run), retry=True)
        if family.containing or kind.groups:
            yield methods.Finder(self._completed, retry=True)

    def _unordered(self) -> Iterator[methods.Method]:
        kind = self._kind
        has_resolutions = self._requirements.resolvable and kind.t == 2 < kind.k and not kind.groups
        if has_resolutions and ParallelClasses.can_take(
            kind.b * kind.k // kind.v, kind.v // kind.k
        ):
            search = methods.Search(None, self._resolved, lambda node: node)
            yield methods.UnorderedSearch(
                "resolutions", "they are far fewer than all designs", lambda: search
            )
        elif have_seeds(kind):
            seeds = Seeds(kind, self._derived)
            words = "each of a few seeds is completed by exact cover, with no canonical form"
            yield methods.UnorderedSearch(
                "seeds", words, lambda: self._filtered(seeds.search()), seeds.towards
            )

    def _derived(self) -> Iterator[Batch]:
        points = self._kind.v - 1
        return (cells.reshape(points, -1) for cells in vectors_of(self._family._derived()))

    def _resolved(self, root: None) -> Iterator[Batch]:
        """The canonical form of the design of each resolution, when it first comes."""
        group, seen = self._kind.symmetry(), set[bytes]()
        for cells in vectors_of(self._family._resolutions()):
            (form,) = group._canonical_forms(cells[None], Deadline.in_force())
            if form.tobytes() not in seen and self.holds(form):
                yield form
            seen.add(form.tobytes())

    @cached_property
    def _finder(self) -> Any:
        from satenum.encodings.shared.designs.finder import DesignFinder  # A count starts without.

        return DesignFinder(*self._kind[:5], suits=self._suits)

    @cached_property
    def _given(self) -> Ints:
        """The blocks to start from. A copy is taken as it was given, if its points allow that."""
        blocks, points = self._family.containing or (), set(range(self._kind.v))
        if all(type(point) is int and point in points for block in blocks for point in block):
            return ints(blocks).reshape(-1, self._kind.k)
        return self._requirements.containing[0]

    @cached_property
    def _completions(self) -> ExactCover | None:
        return covers.completions(self._kind, self._given)

    def _completed(self, run: Limits) -> Any:
        """By exact cover in a random order, which may also show that there is none."""
        kind, given = self._kind, self._given
        is_every_copy = not kind.groups or bool(self._requirements.holding) or not len(given)
        if (covers.room_left(kind, given) < 0).any():
            return None
        if (kind.t, kind.k) == (2, 3):
            blocks = covers.climbed_triples(
                kind, given, run.random, int(CLIMBING_STEPS * run.effort)
            )
            if blocks is not None and self._suits(matrix := incidences(kind.v, blocks)):
                return matrix
        if not self._completions:
            return None
        for batch in self._completions.shuffled(run.random)[0].solutions(run, 16, run.effort / 2):
            if batch is None:
                return None
            for cells in batch[self._accepts(batch, run)]:
                return cells
        return methods.THERE_IS_NONE if is_every_copy else None

    def under_a_group(self) -> Iterator[methods.Method]:
        def is_on_orbits() -> bool:
            return bool(self._family._admitted.is_on_orbits)

        yield dataclasses.replace(self._by_orbit_matrices(), _applies=lambda: not is_on_orbits())
        if len(prescribed := self._family._prescribed) > 1:
            names = (f"cycle type {orbit_type(group)}" for group in prescribed)
            cases = [(name, partial(self._case, i)) for i, name in enumerate(names)]
            yield methods.Cases(cases, _applies=is_on_orbits)
        words = "the orbits of blocks, or their orbit matrices, need no model"
        yield methods.UnorderedSearch(
            "orbits of blocks", words, self._on_orbits, _applies=is_on_orbits
        )
        yield methods.Finder(self._covered, retry=True)

    def _case(self, number: int, model: Model) -> None:
        self._family._admitted.encode(model, only=number)
        self._family._encode_requirements(model)

    def _on_orbits(self) -> NativeSearch | methods.Search | None:
        """None if the search of the model is likely to be the fastest."""
        admitted, kind, labelled = self._family._admitted, self._kind, self._family.labelled
        has_few_orbits = kind.b <= FEW_ORBITS * admitted.groups[0].order
        by_matrices = admitted.suits_orbit_matrices and not labelled
        by_cover = kind.lam == 1 or (has_few_orbits and not by_matrices)
        if (
            by_cover
            and len(admitted.groups) == 1
            and (cover := admitted.orbits[0].exact_cover(labelled))
        ):
            return self._filtered(cover.search())
        return self._by_orbit_matrices() if by_matrices else None

    def _by_orbit_matrices(self) -> methods.Search:
        def result(node: Any) -> Batch | None:
            if (matrix := self._tree.matrix(node)) is None or not self._suits(matrix):
                return None
            return np.asarray(self._family._admitted.cells_of(blocks_in(matrix, self._kind.k)))

        return methods.Search(None, lambda node: self._tree.children(node), result)

    @cached_property
    def _tree(self) -> Any:
        from satenum.encodings.shared.designs.orbit_matrices import ByOrbitMatrices

        return ByOrbitMatrices(self._kind, self._family._admitted.groups)

    def _covered(self, run: Limits) -> Batch | None:
        """By exact cover in a random order, under one of the groups."""
        admitted = self._family._admitted
        if not admitted.is_on_orbits:
            return None
        orbits = run.random.choice(admitted.orbits)
        if not (cover := orbits.exact_cover(labelled=True)):
            return None
        shuffled, places = cover.shuffled(run.random)
        for batch in shuffled.solutions(run, 1, run.effort / 2):
            for cells in () if batch is None else batch[:, np.argsort(places)]:
                if self._suits(incidences(self._kind.v, blocks := orbits.blocks(cells))):
                    return np.asarray(admitted.cells_of(blocks))
        return None
