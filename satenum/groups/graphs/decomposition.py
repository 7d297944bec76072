"""The canonical order and the group of a large graph, by taking it apart before any search.

A search that singles out one vertex after another takes quadratic time on a tree, or on many equal
components. So the vertices are first coloured by an equitable partition. Where every vertex of one
colour is joined to every vertex of another, those arcs follow from the colours, and are deleted.
The graph then falls into components, to each of which the same is done. Only the components that
do not fall apart, the cores, are searched, and equal components are exchanged without a search.
This is the component recursion of Junttila and Kaski (2011), done before the search.
"""

import math
from collections.abc import Iterator
from itertools import chain, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from satenum.groups.graphs.automorphisms import group_of
from satenum.support.arrays import ArrayLike, Ints, NDArray, distinct, ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline
from satenum.support.digest import mix

LARGE_CORE = 200  # vertices, from which it pays to look for twins and at balls
BALL_ARCS = 64, 1024  # The larger balls are looked at only if the smaller ones are all alike.

Move = tuple[Ints, Ints]
"""A permutation, as the vertices that it moves and their images."""


class Arcs(NamedTuple):
    """In the order of their tails. None is a loop, and each comes with its reverse."""

    tails: Ints
    heads: Ints
    labels: Ints

    def arguments(self, colours: ArrayLike) -> Arguments:
        """The graph with these colours, as the native code takes it."""
        first = np.searchsorted(self.tails, np.arange(len(ints(colours)) + 1))
        return named(colours=colours, first=first, head=self.heads, label=self.labels)

    def selected(self, which: NDArray[Any] | slice) -> "Arcs":
        return Arcs(self.tails[which], self.heads[which], self.labels[which])

    def reordered(self, order: NDArray[Any]) -> "Arcs":
        """The vertices are numbered by their places in the order, and the arcs are sorted."""
        place = ints(np.argsort(order))
        moved = Arcs(place[self.tails], place[self.heads], self.labels)
        return moved.selected(np.argsort(moved.tails.astype(np.int64) * len(order) + moved.heads))

    def within(self, start: int, stop: int) -> "Arcs":
        """Those of some consecutive vertices that no arc leaves, which are numbered from 0."""
        own = self.selected(slice(*self.tails.searchsorted(ints([start, stop]))))
        return Arcs(own.tails - start, own.heads - start, own.labels)


def ranks(*columns: ArrayLike) -> Ints:
    """For each row of these numbers, how many different rows are less than it."""
    keys = np.zeros(1, dtype=np.int64)
    for column in map(np.asarray, columns):
        width = int(column.max(initial=0)) + 1
        if (int(keys.max(initial=0)) + 1) * width >> 62:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * width + column
    if keys.max(initial=0) < 4 * len(keys):  # Small keys need no sorting.
        return ints(np.cumsum(np.bincount(keys) > 0) - 1)[keys]
    return ints(np.unique(keys, return_inverse=True)[1])


class Decomposition:
    """`order` is an order of the vertices in which isomorphic graphs are equal."""

    def __init__(self, colours: Ints, arcs: Arcs, deadline: Deadline) -> None:
        self._deadline = deadline
        self._colours, self._arcs = colours, arcs  # The arcs dwindle to those of the cores.
        # Each level is a partition, given by the least vertex in each vertex's part. It refines the
        # level before it. The first has one part, and the parts of the last are the cores.
        self._levels = [ints(np.zeros(len(colours)))]
        self._twins: list[Ints] = []  # Each is a column of vertices with the same neighbours.
        self._refine()
        while not self._is_discrete and (
            self._delete_complete_joins() or self._split_twins() or self._split_by_balls()
        ):
            pass
        if self._is_discrete:  # Each vertex is a core, and its colour is its place.
            self.order = ints(np.argsort(self._colours))
            self._levels[1:] = [ints(np.arange(len(colours)))]
            self._kinds = [self._levels[0], self._colours]
            return
        self._add_level()
        places, core_kinds = self._search_cores()
        self._kinds = self._kinds_by_level(core_kinds)
        keys = [key for pair in zip(self._kinds, self._levels, strict=True) for key in pair]
        self.order = ints(np.lexsort([places, *reversed(keys)]))

    def group(self) -> tuple[int, list[Move]]:
        """Its order, and generators."""
        factors, moves = list[int](), list[Move]()
        equal_parts = (
            own for level in range(1, len(self._levels)) for own in self._equal_parts(level)
        )
        for equal in chain(self._twins, equal_parts):  # Their rows can be permuted in every way.
            factors.append(math.factorial(len(equal)))
            moves.append((equal[:2].ravel(), equal[1::-1].ravel()))
            if len(equal) > 2:
                moves.append((equal.ravel(), np.roll(equal, -1, axis=0).ravel()))
        arcs, groups = self._arcs.reordered(self.order), {}
        for start, stop in _runs(self._levels[-1][self.order], shortest=2):
            core = self.order[start:stop]
            if (kind := self._kinds[-1][core[0]]) not in groups:
                graph = arcs.within(start, stop).arguments(self._colours[core])
                groups[kind] = group_of(graph, self._deadline)
            factors += groups[kind].factors
            for image in groups[kind].generators():
                moved = np.flatnonzero(image != np.arange(len(core)))
                moves.append((core[moved], core[image[moved]]))
        return math.prod(factors), moves

    @property
    def _is_discrete(self) -> bool:
        return bool(np.bincount(self._colours).max() == 1)

    def _computed(self, name: str, **more: int) -> Ints:
        return compute(name, self._arcs.arguments(self._colours) | named(**more), self._deadline)

    def _refine(self, *distinctions: ArrayLike) -> None:
        self._colours = ranks(self._colours, *distinctions)
        self._colours = self._computed("equitable_cells")

    def _add_level(self) -> None:
        if not np.array_equal(components := self._computed("components"), self._levels[-1]):
            self._levels.append(components)

    def _delete_complete_joins(self) -> bool:
        """Within each part of the last level. Returns whether there were any."""
        self._add_level()
        tails, heads, labels = self._arcs
        cell = ranks(self._levels[-1], self._colours)
        size = np.bincount(cell)
        join = ranks(cell[tails], cell[heads], labels)
        possible = size[cell[tails]] * (size[cell[heads]] - (cell[tails] == cell[heads]))
        is_complete = np.bincount(join)[join] == possible
        self._arcs = self._arcs.selected(~is_complete)
        return bool(is_complete.any())

    def _is_in_large_core(self) -> NDArray[np.bool_]:
        return np.asarray(np.bincount(self._levels[-1])[self._levels[-1]] >= LARGE_CORE)

    def _split_twins(self) -> bool:
        """Give different colours to vertices with the same neighbours, apart from each other.

        Such twins can be exchanged, so it does not matter which gets which colour. Returns whether
        there were any.
        """
        if not (is_large := self._is_in_large_core()).any():
            return False
        tails, heads, labels = (column.astype(np.uint64) for column in self._arcs)
        towards_head, towards_tail = (mix(mix(~ends) + labels) for ends in (heads, tails))
        hashes = mix(self._colours.astype(np.uint64))
        np.add.at(hashes, tails, towards_head)
        # Two neighbours are twins if their hashes are equal once each is its own neighbour too.
        closed = hashes[tails] + towards_tail
        joins_twins = closed == hashes[heads] + towards_head
        hashes[tails[joins_twins]] = closed[joins_twins]
        if len(distinct(hashes[is_large])) == is_large.sum():
            return False
        order = np.flatnonzero(is_large)[np.argsort(hashes[is_large], kind="stable")]
        runs = _runs(np.unique(hashes[order], return_inverse=True)[1], shortest=2)
        numbers = np.zeros(len(hashes), dtype=np.int64)
        for start, stop in runs:
            self._twins.append(ints(order[start:stop, None]))
            numbers[order[start:stop]] = range(1, stop - start + 1)
        self._refine(numbers)
        return True

    def _split_by_balls(self) -> bool:
        """Returns whether vertices of one colour and one large core have been told apart."""
        cores, is_large = self._levels[-1], self._is_in_large_core()
        cells = ranks(cores, self._colours).max()
        for most_arcs in BALL_ARCS if is_large.any() else ():
            hashes = self._computed("ball_hashes", most_arcs=most_arcs) * is_large
            if ranks(cores, self._colours, hashes).max() > cells:
                self._refine(hashes)
                return True
        return False

    def _search_cores(self) -> tuple[Ints, Ints]:
        """Each vertex's place in the canonical order of its core, and the kind of that core.

        Two cores are of one kind exactly if they are isomorphic. The cores of one size are
        searched in one call.
        """
        cores, n = self._levels[-1], len(self._colours)
        sizes: NDArray[Any] = np.bincount(cores)[cores]
        order = np.lexsort([cores, sizes])
        arcs, places = self._arcs.reordered(order), ints(np.zeros(n))
        for start, stop in _runs(sizes[order]):
            if (size := int(sizes[order[start]])) > 1:
                own = arcs.within(start, stop)
                given = own.arguments(self._colours[order[start:stop]])
                given |= named(head=own.heads % size, vertices=size)
                found = compute("canonical_orders", given, self._deadline).reshape(-1, size)
                places[order[start:stop]] = np.argsort(found, axis=1).ravel()
        order = np.lexsort([places, cores])
        arcs, forms = self._arcs.reordered(order), {}
        for start, stop in _runs(cores[order], shortest=2):
            arrays = self._colours[order[start:stop]], *arcs.within(start, stop)
            forms[cores[order[start]]] = stop - start, np.concatenate(arrays).tobytes()
        # A single vertex has its colour as its kind, and the colours are below n.
        return places, _numbered(forms, self._colours, first=n)[cores]

    def _kinds_by_level(self, core_kinds: Ints) -> list[Ints]:
        """For each level, the kind of each vertex's part. It follows from the kinds within it."""
        kinds = [core_kinds]
        for inner, outer in pairwise(reversed(self._levels)):
            leaders = np.flatnonzero(inner == np.arange(len(inner)))
            leaders = leaders[np.lexsort([kinds[-1][leaders], outer[leaders]])]
            within = kinds[-1][leaders].tolist()
            forms = {
                outer[leaders[start]]: tuple(within[start:stop])
                for start, stop in _runs(outer[leaders], shortest=2)
            }
            kinds.append(_numbered(forms, kinds[-1], first=int(kinds[-1].max()) + 1)[outer])
        return kinds[::-1]

    def _equal_parts(self, level: int) -> Iterator[Ints]:
        """Each set of isomorphic parts within one part of the level above, with a row for each."""
        parts = self._levels[level][self.order]
        sizes = np.bincount(parts)
        alike = ranks(self._levels[level - 1], self._kinds[level])[self.order]
        for start, stop in _runs(alike, shortest=2):
            if parts[start] != parts[stop - 1]:
                yield self.order[start:stop].reshape(-1, sizes[parts[start]])


def _runs(values: NDArray[Any], shortest: int = 1) -> list[list[int]]:
    """Where each run of equal values starts and stops."""
    bounds = np.flatnonzero(np.diff(values, prepend=-1, append=-1))
    runs: list[list[int]] = np.column_stack([bounds[:-1], bounds[1:]])[
        np.diff(bounds) >= shortest
    ].tolist()
    return runs


def _numbered(forms: dict[Any, Any], others: Ints, first: int) -> Ints:
    """A copy of `others` in which the keys of `forms` have numbers, in the order of their forms."""
    numbers = others.copy()
    by_form = groupby(sorted(forms, key=forms.__getitem__), key=forms.__getitem__)
    for number, (_, keys) in enumerate(by_form, first):
        numbers[list(keys)] = number
    return numbers
