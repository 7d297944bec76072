"""A stabiliser chain, from which the elements of a permutation group can be listed."""

import math
import random
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from satenum.support.arrays import Ints, NDArray, ints
from satenum.support.deadline import Deadline

RANDOM_ELEMENTS = 300


def stabiliser_chain(moves: Ints, order: int, deadline: Deadline) -> tuple[list[int], list[Ints]]:
    """A base, and the coset representatives at each level with the identity first.

    Random elements are sifted until the known `order` is reached. If it is given as 0, or some
    elements move no point, it never is, and the chain is proved whole by Schreier's lemma. Base
    points are taken from the end, where a generator has the few points that the cells are made of.
    """
    identity, rng = ints(np.arange(moves.shape[1])), random.Random(0)
    base, levels, strong = list[int](), list[dict[int, Ints]](), list[list[Ints]]()

    def elements() -> Iterator[Ints]:
        walkers = [*moves, identity]
        yield from moves
        for _ in range(RANDOM_ELEMENTS if len(moves) else 0):
            a, b = rng.sample(range(len(walkers)), 2)
            walkers[a] = walkers[a][walkers[b]]
            yield walkers[a]
        size = 0
        while size < (size := math.prod(map(len, levels))):
            for level, generators in list(zip(levels, strong, strict=True)):
                yield from [move[known] for known in level.values() for move in generators]

    for element in elements():
        deadline.check()
        if math.prod(map(len, levels)) == order:
            break
        depth = 0
        while depth < len(base) and (known := levels[depth].get(element[base[depth]])) is not None:
            element, depth = ints(np.argsort(known))[element], depth + 1
        if np.array_equal(element, identity):
            continue
        if depth == len(base):
            base.append(int(np.flatnonzero(element != identity)[-1]))
            levels.append({base[-1]: identity})
            strong.append([])
        for level, generators in zip(levels[: depth + 1], strong, strict=False):
            generators.append(element)
            for point in (queue := list(level)):
                for move in generators:
                    if (image := int(move[point])) not in level:
                        level[image] = move[level[point]]
                        queue.append(image)
    return base, [ints(list(level.values())) for level in levels]


def products(transversals: Sequence[NDArray[Any]], identity: NDArray[Any]) -> NDArray[Any]:
    """Every element of the group, as a product of one representative from each level."""
    elements = identity[None]
    for transversal in reversed(transversals):
        elements = transversal[:, elements].reshape(-1, len(identity))
    return elements
