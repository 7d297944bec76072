"""Normalisers: the permutations that take a prescribed group of permutations to itself.

A search under a prescribed group may skip the images of an object under any subgroup of the
normaliser, since it removes the remaining isomorphs afterwards. So a result that generates only a
subgroup costs time, and never a class.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from satenum.groups.graphs.coloured import Coloured
from satenum.groups.permutations import closure, least_in_cycle, least_in_orbit, orbit
from satenum.support.arrays import Ints, ints, rows_of
from satenum.support.deadline import Deadline

MOST_ELEMENTS = 2000
MOST_IMAGES = 2000
MOST_TABLE_ENTRIES = 10_000  # the group's order times the number of points
MOST_CANDIDATES = 50_000
SAMPLED_ELEMENTS = 200


def normaliser(generators: Ints, colours: Ints) -> list[Ints]:
    """Generators of the normaliser among the permutations that keep the colours of the points.

    Such a permutation takes the group's generators to other elements. It is enough to have all that
    leave the generators alone, and one for each other list of images. In a large group
    only some of those lists are tried.
    """
    if not generators.size:
        return []
    found, elements = _centraliser(generators, colours), closure(generators, MOST_ELEMENTS) or []
    kinds = [_cycle_type(element) for element in elements]
    options = [
        [element for element, kind in zip(elements, kinds, strict=True) if kind == own]
        for own in map(_cycle_type, generators)
    ]
    reached, moves = {generators.tobytes(): generators}, list[Ints]()

    def conjugates(known: Ints) -> Iterator[Ints]:
        return (ints(move[known[:, np.argsort(move)]]) for move in moves)

    for images in map(ints, islice(product(*options), MOST_IMAGES)):
        if images.tobytes() in reached:
            continue
        if (move := _conjugating(generators.tolist(), images.tolist(), colours.tolist())) is None:
            continue
        moves.append(move)
        reached = {
            each.tobytes(): each for each in orbit(reached.values(), conjugates, MOST_IMAGES)
        }
    return found + moves


def normaliser_of_listed(generators: Ints, elements: Ints) -> list[Ints]:
    """Generators of the whole normaliser of a small group, or of a good part of a large one's."""
    if elements.size > MOST_TABLE_ENTRIES:
        return _through_one_element(generators, elements)

    # They are the automorphisms of a graph that has a vertex for each point, for each element, and
    # for each entry of the table of where each element takes each point.
    order, v = elements.shape
    element, point = np.indices((order, v)).reshape(2, -1)
    entry = v + order + np.arange(len(point))
    arcs = (v + element, entry), (point, entry), (entry, np.ravel(elements))
    colours = [0] * v + [1] * order + [2] * len(point)
    group = Coloured(colours, ints(np.hstack(arcs).T)).group(Deadline.in_force())
    return [move[:v] for move in group.generators()]


def _through_one_element(generators: Ints, elements: Ints) -> list[Ints]:
    """Those that also normalise the powers of an element which commutes with few permutations.

    If those powers are a Sylow subgroup, no coset of the group is missed, by Frattini's argument.
    """

    def commuting(move: Ints) -> int:
        cycles = Counter(np.bincount(least_in_cycle(move)).tolist())
        return math.prod(length**n * math.factorial(n) for length, n in cycles.items() if length)

    sample = elements[np.random.default_rng(0).integers(len(elements), size=SAMPLED_ELEMENTS)]
    chosen = min([*generators, *sample], key=commuting)
    if commuting(chosen) > MOST_CANDIDATES:
        return []
    moves = normaliser(chosen[None], np.zeros_like(chosen))
    candidates = ints(closure(moves, MOST_CANDIDATES) or [chosen])
    known = set(rows_of(elements.astype(np.uint8)))
    for move in generators:
        conjugates = np.take_along_axis(candidates, move[np.argsort(candidates)], axis=1)
        candidates = candidates[[row in known for row in rows_of(conjugates.astype(np.uint8))]]
    return _generating(candidates)


def normaliser_among(elements: Ints, generators: list[Ints]) -> list[Ints]:
    """Generators of those listed elements that take the orbits of a subgroup to its orbits."""
    leader = least_in_orbit(ints(generators).reshape(len(generators), elements.shape[1]))
    for move in generators:
        elements = elements[(leader[elements[:, move]] == leader[elements]).all(axis=1)]
    return _generating(elements)


def _generating(elements: Ints) -> list[Ints]:
    """A few of a group's elements that generate it."""
    found: list[Ints] = []
    reached = {ints(np.arange(elements.shape[1])).tobytes()}
    for element in map(ints, elements):
        if element.tobytes() not in reached:
            found.append(element)
            reached = {each.tobytes() for each in closure(found, len(elements)) or ()}
    return found


def _cycle_type(move: Ints) -> bytes:
    return np.sort(np.bincount(least_in_cycle(move), minlength=len(move))).tobytes()


def _centraliser(generators: Ints, colours: Ints) -> list[Ints]:
    """The automorphisms of a graph with a coloured step from each point to each of its images."""
    row, point = np.indices(generators.shape).reshape(2, -1)
    step = len(colours) + np.arange(len(point))
    arcs = np.hstack([(point, step), (step, generators.ravel())]).T
    graph = Coloured([*colours.tolist(), *(-1 - row).tolist()], ints(arcs))
    return [ints(move[: len(colours)]) for move in graph.group(Deadline.in_force()).generators()]


def _conjugating(old: list[list[int]], new: list[list[int]], colours: list[int]) -> Ints | None:
    """A renaming of the points that turns each old permutation into the new one, orbit by orbit."""

    def matched(start: int, image: int) -> dict[int, int] | None:
        names, queue = {start: image}, [start]
        for point in queue:
            for before, after in zip(old, new, strict=True):
                if before[point] not in names:
                    queue.append(before[point])
                if names.setdefault(before[point], after[names[point]]) != after[names[point]]:
                    return None
        keeps_colours = all(colours[a] == colours[b] for a, b in names.items())
        return names if keeps_colours and len(set(names.values())) == len(names) else None

    names: dict[int, int] = {}
    for start in range(len(colours)):
        if start not in names:
            spare = sorted(set(range(len(colours))).difference(names.values()))
            if not (own := next(filter(None, (matched(start, image) for image in spare)), None)):
                return None
            names |= own
    return ints([names[point] for point in range(len(colours))])
