"""Subgroups that can be prescribed: their orbits, their conjugacy classes and their actions."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from satenum.groups.permutations import closure, least_in_orbit, orbit
from satenum.support.arrays import Ints, ints

MOST_ELEMENTS = 200  # of a group whose subgroups are all listed
MOST_SUBGROUPS = 500


class Admitted(NamedTuple):
    """A subgroup that objects must admit, as permutations of the cells.

    `generators` generate it, and `normalising` are further permutations that take it to itself.
    """

    generators: list[Ints]
    normalising: list[Ints]

    def leaders(self, cells: int) -> Ints:
        """For each cell, the first one of its orbit."""
        return least_in_orbit(ints(self.generators).reshape(len(self.generators), cells))

    def equalities(self, cells: Ints) -> Ints:
        """The clauses, a row for each, that make the literals of each orbit equal."""
        leaders = cells[self.leaders(len(cells))]
        pairs = np.column_stack([cells, -leaders])[cells != leaders]
        return np.concatenate([pairs, -pairs])

    def on_orbits(self, cells: int) -> Ints:
        """The normaliser, as it acts on vectors that are constant on the subgroup's orbits.

        Each orbit goes to its image as a whole, with its cells kept in order. The elements of the
        subgroup itself then move nothing, which makes the group to be tested much smaller.
        """
        leader = self.leaders(cells)
        members = np.argsort(leader, kind="stable")
        first = np.searchsorted(leader[members], leader)
        place = np.argsort(members) - first
        moves = {
            (move := ints(members[first[own] + place])).tobytes(): move for own in self.normalising
        }
        moves.pop(ints(np.arange(cells)).tobytes(), None)
        return ints(list(moves.values())).reshape(len(moves), cells)


def conjugate_powers(generators: Ints, most: int) -> list[Ints]:
    """The generators, and up to about so many of their powers and the conjugates of those.

    These move few points if the generators do, so they make the strongest lex-leader constraints.
    """
    powers = (power for move in generators for power in closure([move], most) or ())
    inverses = np.argsort(generators, axis=1)

    def conjugates(known: Ints) -> Ints:
        return np.take_along_axis(generators, known[inverses], axis=1)

    return orbit([*generators, *powers], conjugates, most)


def of_order(elements: Ints, p: int) -> list[Ints]:
    """A generator of one subgroup of the order p in each conjugacy class."""
    identity, power = np.arange(elements.shape[1]), elements
    for _ in range(p - 1):
        power = np.take_along_axis(elements, power, axis=1)
    found, seen, inverses = [], set[bytes](), np.argsort(elements, axis=1)
    for move in elements[(power == identity).all(axis=1) & (elements != identity).any(axis=1)]:
        if move.tobytes() not in seen:
            found.append(move)
            for each in closure([move], p) or ():
                conjugates = np.take_along_axis(elements, each[inverses], axis=1)
                seen.update(map(np.ndarray.tobytes, conjugates))
    return found


def actions_on(points: int, generators: Ints, most: int) -> list[Ints] | None:
    """Every way in which a group can act on so many points, as the images of its generators.

    Actions that differ only in the names of the points come once. None if they are more than
    `most`, or if the group is too large to tell.
    """
    if (transitive := _transitive_actions(generators)) is None:
        return None

    def sums(start: int, orbits: list[Ints]) -> Iterator[list[Ints]]:
        """The last of the orbits has one point, so that every choice can be completed."""
        size = orbits[0].shape[1]
        for end in range(points - (points - start) % size, start - 1, -size):
            own = [orbits[0] + first for first in range(start, end, size)]
            if len(orbits) == 1:
                yield own
                return
            yield from (own + rest for rest in sums(end, orbits[1:]))

    nothing = ints(np.zeros((len(generators), 0)))
    found = [np.hstack([nothing, *orbits]) for orbits in islice(sums(0, transitive), most + 1)]
    return found if len(found) <= most else None


def _transitive_actions(generators: Ints) -> list[Ints] | None:
    """The actions on the cosets of one subgroup from each conjugacy class, the longest first."""
    if not (listed := closure(generators, MOST_ELEMENTS)):
        return None
    elements = ints(listed)
    number = {element.tobytes(): i for i, element in enumerate(elements)}
    times = ints([[number[product.tobytes()] for product in a[elements]] for a in elements])
    inverse = ints([number[ints(np.argsort(element)).tobytes()] for element in elements])
    classes = [ints([times[0, inverse[0]]])]  # which starts with the trivial subgroup
    seen = {classes[0].tobytes()}
    for subgroup in classes:
        for element in np.unique(times[:, subgroup].min(axis=1)):
            larger = ints(np.union1d(subgroup, [element]))
            while len(products := np.unique(times[np.ix_(larger, larger)])) > len(larger):
                larger = products
            if larger.tobytes() not in seen:
                classes.append(larger)
                conjugates = np.sort(times[times[:, larger], inverse[:, None]])
                seen.update(map(np.ndarray.tobytes, conjugates))
        if len(classes) > MOST_SUBGROUPS:
            return None
    actions, given = [], [number[generator.tobytes()] for generator in generators]
    for subgroup in sorted(classes, key=len):
        firsts, coset = np.unique(times[:, subgroup].min(axis=1), return_inverse=True)
        actions.append(ints(coset[times[np.ix_(ints(given), firsts)]]))
    return actions
