"""The permutations that take a small group of permutations to itself."""

from itertools import islice, product

import numpy as np

from satenum.graphs.coloured import Coloured
from satenum.support.arrays import Ints, ints
from satenum.support.deadline import Deadline
from satenum.symmetry.base import least_in_cycle
from satenum.symmetry.generated import closure

MOST_ELEMENTS = 2000
MOST_IMAGES = 2000


def normaliser(generators: Ints, colours: Ints) -> list[Ints]:
    """Generators of those that keep the colours. For a large group they give only a subgroup.

    Such a permutation takes the group's generators to other elements. It is enough to have all that
    leave the generators alone, and one for each other list of images.
    """
    if not generators.size:
        return []
    found, elements = _centraliser(generators, colours), closure(generators, MOST_ELEMENTS) or []
    kinds = [_cycle_type(element) for element in elements]
    options = [
        [element for element, kind in zip(elements, kinds, strict=True) if kind == own]
        for own in map(_cycle_type, generators)
    ]
    reached, moves = {generators.tobytes(): generators}, []
    for images in map(ints, islice(product(*options), MOST_IMAGES)):
        if images.tobytes() in reached:
            continue
        if (move := _conjugating(generators.tolist(), images.tolist(), colours.tolist())) is None:
            continue
        moves.append(move)
        for known in (queue := list(reached.values())):
            for conjugate in (ints(each[known[:, np.argsort(each)]]) for each in moves):
                if len(reached) < MOST_IMAGES and conjugate.tobytes() not in reached:
                    reached[conjugate.tobytes()] = conjugate
                    queue.append(conjugate)
    return found + moves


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
            if not (orbit := next(filter(None, (matched(start, image) for image in spare)), None)):
                return None
            names |= orbit
    return ints([names[point] for point in range(len(colours))])
