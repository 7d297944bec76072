"""The number of spanning trees, exactly, from determinants modulo primes."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice

import numpy as np

from satenum import _native
from satenum.support.arrays import Ints
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline

PRIME_BITS = _native.PRIME_BITS
ALONE_VERTICES = 200  # up to here, threads cost more than they save
WINDOW = 1 << 12


def spanning_trees(vertices: int, ends: Ints, deadline: Deadline) -> int:
    """A tree gives each vertex but the root an edge of its own, so the degrees bound the count."""
    ends = ends[ends[:, 0] != ends[:, 1]]
    degrees = np.sort(np.bincount(ends.ravel(), minlength=vertices))[:-1]
    bits = 2 + math.ceil(np.log2(np.maximum(degrees, 1)).sum())
    count, modulus, unused = 0, 1, _primes()
    while (missing := bits - modulus.bit_length()) >= 0:
        primes = list(islice(unused, min(missing // (PRIME_BITS - 1) + 1, 256)))
        for residue, prime in zip(_residues(vertices, ends, primes, deadline), primes, strict=True):
            if residue >= 0:
                count += (
                    (residue - count % prime) * pow(modulus % prime, -1, prime) % prime * modulus
                )
                modulus *= prime
    return count


def _residues(vertices: int, ends: Ints, primes: list[int], deadline: Deadline) -> list[int]:
    """The primes are shared out among threads, and so is the memory."""
    jobs = min(deadline.jobs, len(primes)) if vertices > ALONE_VERTICES else 1
    own = deadline.sooner()
    graph = named(vertices=vertices, ends=ends, memory=max(deadline.memory // jobs, 1))
    if jobs == 1:
        return list(compute("kirchhoff", graph | named(primes=primes), own).tolist())
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(jobs) as threads:
        try:
            shares = np.array_split(primes, jobs)
            found = threads.map(
                lambda share: compute("kirchhoff", graph | named(primes=share), own), shares
            )
            return [residue for share in found for residue in share.tolist()]
        finally:
            own.expire()


def _primes() -> Iterator[int]:
    return chain.from_iterable(map(_primes_from, range((1 << PRIME_BITS) - WINDOW, 0, -WINDOW)))


@cache
def _primes_from(start: int) -> list[int]:
    prime = np.ones(WINDOW, dtype=bool)
    for divisor in 2, *range(3, 1 << PRIME_BITS // 2, 2):
        prime[-start % divisor :: divisor] = False
    return list(map(int, start + np.flatnonzero(prime)))
