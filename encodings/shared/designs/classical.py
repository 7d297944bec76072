"""The classical designs: those of finite geometries, of the squares in a field, and all k-sets.

Each is an incidence matrix, with a row for each point.
"""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from satenum.support.arrays import NDArray

Incidences = NDArray[np.bool_]


def prime_factors(n: int) -> list[int]:
    least = next((p for p in range(2, n + 1) if n % p == 0), None)
    return [least, *prime_factors(n // least)] if least else []


def is_prime_power(n: int) -> bool:
    return len(set(prime_factors(n))) == 1


class FiniteField:
    """Of order q. An element is a polynomial, whose coefficients are the digits of its number."""

    def __init__(self, q: int) -> None:
        p, degree = prime_factors(q)[0], len(prime_factors(q))
        places = p ** np.arange(degree)
        digits = np.arange(q)[:, None] // places % p
        self.plus = (digits[:, None] + digits) % p @ places
        # Multiplying by x is a shift, and x to the degree is whichever element makes x primitive.
        for wrapped in digits[1:]:
            times_x = (
                (np.pad(digits[:, :-1], [(0, 0), (1, 0)]) + digits[:, -1:] * wrapped) % p @ places
            )
            powers = [1]
            while len(powers) < q and (following := int(times_x[powers[-1]])) != 1:
                powers.append(following)
            if len(powers) == q - 1:
                break
        self.powers = np.array(powers)
        logs = np.argsort(self.powers)
        self.times = np.pad(self.powers[(logs[:, None] + logs) % (q - 1)], [(1, 0), (1, 0)])


def projective(q: int, dimension: int, flat: int) -> Incidences:
    """The points and the flats of one dimension. The points at infinity come last."""
    field, n = FiniteField(q), dimension + 1
    points = np.concatenate([basis[:, 0] for basis in _echelon_bases(q, n, 1)])
    number = np.full(q**n, len(points))
    number[points @ q ** np.arange(n)] = np.arange(len(points))
    bases = np.concatenate(list(_echelon_bases(q, n, flat + 1)))
    spanned = np.zeros((len(bases), 1, n), dtype=int)
    for vectors in bases.swapaxes(0, 1):
        multiples = field.times[np.arange(q)[:, None], vectors[:, None]]
        spanned = field.plus[spanned[:, :, None], multiples[:, None]].reshape(len(bases), -1, n)
    matrix = np.zeros((len(points) + 1, len(bases)), dtype=bool)
    matrix[number[spanned @ q ** np.arange(n)], np.arange(len(bases))[:, None]] = True
    return matrix[:-1]


def _echelon_bases(q: int, n: int, rank: int) -> Iterator[NDArray[np.int64]]:
    """Each subspace has one reduced basis. An array holds those with the same pivots."""
    for pivots in combinations(range(n), rank):
        free = [(i, j) for i, p in enumerate(pivots) for j in range(p, n) if j not in pivots]
        bases = np.zeros((q ** len(free), rank, n), dtype=np.int64)
        bases[:, range(rank), pivots] = 1
        for power, (i, j) in enumerate(free):
            bases[:, i, j] = np.arange(len(bases)) // q**power % q
        yield bases


def paley(q: int) -> Incidences:
    """The translates of the squares, and of the non-squares too if -1 is a square."""
    field = FiniteField(q)
    cosets = [field.powers[::2], field.powers[1::2]][: 1 if q % 4 == 3 else 2]
    return np.hstack([np.isin(field.plus, coset) for coset in cosets])


def _subspaces(q: int, n: int, rank: int) -> int:
    if rank < 0:
        return 0
    above, below = (math.prod(q ** (top - i) - 1 for i in range(rank)) for top in (n, rank))
    return int(above // below)


def classical(v: int, k: int, lam: int, t: int) -> Incidences | None:
    """A simple design with these parameters, if one of the classical ones has them."""
    if lam == math.comb(v - t, k - t):
        return np.array([np.isin(range(v), block) for block in combinations(range(v), k)]).T
    if t == 2 and v == 2 * k + 1 and is_prime_power(v) and lam * (1 + v % 4 // 2) == k - 1:
        return paley(v)
    hadamard = v == 2 * k > 4 and t <= 3 and lam == (k - 1 if t == 2 else k / 2 - 1) and k % 2 == 0
    if hadamard and (derived := classical(v - 1, k - 1, k // 2 - 1, 2)) is not None:
        return np.vstack([np.hstack([derived, ~derived]), np.arange(2 * v - 2) < v - 1])
    for q, (flat, n) in product(filter(is_prime_power, range(2, 12)), combinations(range(1, 8), 2)):
        if not q**n <= v < 2 * q**n:
            continue
        if (v, k, lam, t) == (
            *(_subspaces(q, d + 1, 1) for d in (n, flat)),
            _subspaces(q, n - 1, flat - 1),
            2,
        ):
            return projective(q, n, flat)
        strong_enough = t == 2 or (t, q) == (3, 2)
        if strong_enough and (v, k, lam) == (q**n, q**flat, _subspaces(q, n - t + 1, flat - t + 1)):
            affine = projective(q, n, flat)[:v]
            return affine[:, affine.any(axis=0)]
    return None
