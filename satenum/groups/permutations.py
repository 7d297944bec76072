"""Permutations as arrays of images, and the orbits and groups that they generate."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import product
from typing import Any, TypeVar

import numpy as np

from satenum.support.arrays import ArrayLike, Ints, ints

T = TypeVar("T")


def orbit(
    starts: Iterable[T],
    images: Callable[[T], Iterable[T]],
    most: float = math.inf,
    key: Callable[[Any], Hashable] = np.ndarray.tobytes,
) -> list[T]:
    """The starts and all that can be reached from them, breadth first, until `most` are found.

    `images` gives the images of one item under the generators. Items with one `key` are equal.
    Stored digests depend on the order of the result, so that must not change.
    """
    found = {key(start): start for start in starts}
    for known in (queue := list(found.values())):
        for image in images(known):
            if len(queue) >= most:
                return queue
            if (name := key(image)) not in found:
                found[name] = image
                queue.append(image)
    return queue


def closure(generators: Iterable[Ints], most: int) -> list[Ints] | None:
    """The elements of a group, or None if they are more than `most`. Empty without generators."""
    elements: list[Ints] = []
    needed: list[Ints] = []
    known: set[bytes] = set()
    for generator in generators:
        if generator.tobytes() not in known:
            needed.append(generator)
            elements = orbit([*elements, generator], lambda e: [g[e] for g in needed], most + 1)
            if len(elements) > most:
                return None
            known = set(map(np.ndarray.tobytes, elements))
    return elements


def swap_and_cycle(n: int) -> Iterator[Ints]:
    """Generators of all permutations of n things."""
    for length in sorted({2, n}) if n > 1 else ():
        yield ints([*range(1, length), 0, *range(length, n)])


def least_in_cycle(move: Ints) -> Ints:
    """For each point of a permutation, the least point of its cycle."""
    least, power = ints(np.arange(len(move))), move
    for _ in range(len(move).bit_length()):
        least, power = np.minimum(least, least[power]), power[power]
    return least


def least_in_orbit(moves: Ints) -> Ints:
    """For each point, the least one of its orbit under the rows of a table of permutations."""
    least = ints(np.arange(moves.shape[1]))
    while (
        (lower := np.minimum(least, least[moves].min(axis=0, initial=len(least)))) != least
    ).any():
        least = lower[lower]
    return least


def cycle_types(part_of: Ints, p: int) -> Iterator[Ints]:
    """A permutation of the order p for each number of its cycles in each part."""
    parts = [np.flatnonzero(part_of == part) for part in np.unique(part_of)]
    for counts in product(*(range(len(part) // p, -1, -1) for part in parts)):
        move = ints(np.arange(len(part_of)))
        for part, count in zip(parts, counts, strict=True):
            cycles = part[: count * p].reshape(count, p)
            move[cycles] = np.roll(cycles, -1, axis=1)
        if any(counts):
            yield move


def orbit_type(moves: ArrayLike) -> str:
    """The lengths of the orbits, as in 3^2 1^4 for two of length 3 and four fixed points."""
    lengths = Counter(np.unique(least_in_orbit(ints(moves)), return_counts=True)[1].tolist())
    return " ".join(f"{length}^{lengths[length]}" for length in sorted(lengths, reverse=True))
