"""The number of spanning trees, exactly, from determinants modulo primes."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice

import numpy as np

from satenum import _native
from satenum.objects.reductions import Link, blocks, without_chains
from satenum.support.arrays import ArrayLike, Ints
from satenum.support.computing import Arguments, compute, named
from satenum.support.deadline import Deadline
from satenum.support.process import without_garbage_collection

PRIME_BITS = _native.PRIME_BITS
WHOLE_VERTICES = 400  # up to here, taking a graph apart costs more than it saves
ALONE_EDGES = 1000  # up to here, threads cost more than they save
WINDOW = 1 << 12


@without_garbage_collection()
def spanning_trees(vertices: int, ends: Ints, deadline: Deadline) -> int:
    """For a large graph, the product over its blocks, where each that recurs is counted once."""
    ends = ends[ends[:, 0] != ends[:, 1]]
    if vertices <= WHOLE_VERTICES:
        return _determinant(vertices, ends, [Link()], np.zeros(len(ends), dtype=int), deadline)
    if (parts := blocks(vertices, ends, deadline)) is None:
        return 0
    factors = [1]
    for block, times in Counter(map(_numbered_anew, parts)).items():
        factors.append(_trees_of_block(block, deadline) ** times)
    while len(factors) > 1:  # Large numbers are multiplied faster if they are alike in size.
        factors = [math.prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return int(factors[0])


def _numbered_anew(ends: list[int]) -> tuple[int, ...]:
    number: dict[int, int] = {}
    return tuple([number.setdefault(vertex, len(number)) for vertex in ends])


def _trees_of_block(block: tuple[int, ...], deadline: Deadline) -> int:
    if len(block) == 2 * (max(block) + 1):  # With as many edges as vertices, it is a cycle.
        return len(block) // 2
    ends, links = without_chains(block, deadline)
    if len(links) == 1:
        return links[0].joined
    number: dict[Link, int] = {}
    kind = [number.setdefault(link, len(number)) for link in links]
    return _determinant(int(ends.max()) + 1, ends, list(number), kind, deadline)


def _determinant(
    vertices: int, ends: Ints, kinds: list[Link], kind: ArrayLike, deadline: Deadline
) -> int:
    """With the weights joined / apart on the edges, and times the product of all `apart`.

    A tree gives each vertex but the root an edge of its own, so the degrees bound the count.
    """
    graph = named(vertices=vertices, ends=ends, kind=kind)
    times = dict(zip(kinds, np.bincount(graph["kind"], minlength=1).tolist(), strict=True))
    weights = np.array([link.joined / link.apart for link in kinds])[graph["kind"]]
    degrees = np.sort(np.bincount(ends.ravel(), weights.repeat(2), vertices))[:-1]
    scale = math.fsum(power * math.log2(link.apart) for link, power in times.items())
    bits, count, modulus = 2 + math.ceil(np.log2(degrees[degrees > 0]).sum() + scale), 0, 1
    usable = (prime for prime in _primes() if all(link.apart % prime for link in kinds))
    while (missing := bits - modulus.bit_length()) >= 0:
        primes = list(islice(usable, min(missing // (PRIME_BITS - 1) + 1, 256)))
        found = _residues(graph, kinds, primes, deadline)
        for residue, prime in zip(found, primes, strict=True):
            if residue < 0:
                continue
            for link, power in times.items():
                residue = residue * pow(link.apart, power, prime) % prime
            count += (residue - count % prime) * pow(modulus % prime, -1, prime) % prime * modulus
            modulus *= prime
    return count


def _residues(
    graph: Arguments, kinds: list[Link], primes: list[int], deadline: Deadline
) -> list[int]:
    """The primes are shared out among threads, and so is the memory."""
    jobs = min(deadline.jobs, len(primes)) if len(graph["kind"]) > ALONE_EDGES else 1
    own, graph = deadline.sooner(), graph | named(memory=max(deadline.memory // jobs, 1))

    def modulo(share: list[int]) -> list[int]:
        weights = [[link.joined * pow(link.apart, -1, p) % p for link in kinds] for p in share]
        return list(
            compute("kirchhoff", graph | named(primes=share, weights=weights), own).tolist()
        )

    if jobs == 1:
        return modulo(primes)
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(jobs) as threads:
        try:
            shares = (share.tolist() for share in np.array_split(primes, jobs))
            return list(chain.from_iterable(threads.map(modulo, shares)))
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
