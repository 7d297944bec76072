"""Finite fields as tables. The element with the digits a, b, ... in base p is a + b x + ..."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError

MAX_ORDER = 1024


class FiniteField(NamedTuple):
    characteristic: int
    degree: int
    plus: Ints
    times: Ints
    powers: Ints  # of an element that generates all but 0

    def raised(self, exponent: int) -> Ints:
        """Each element to this power, and 0 for 0."""
        table, count = np.zeros(len(self.plus), dtype=np.int32), len(self.powers)
        table[self.powers] = self.powers[np.arange(count) * exponent % count]
        return table


def prime_factors(n: int) -> list[int]:
    """In ascending order, each as often as it divides n."""
    least = next((p for p in range(2, math.isqrt(n) + 1) if n % p == 0), n)
    return [least, *prime_factors(n // least)] if n > 1 else []


def is_prime_power(n: int) -> bool:
    return len(set(prime_factors(n))) == 1


def gaussian_binomial(n: int, rank: int, q: int) -> int:
    """The number of subspaces of this rank in a vector space of dimension n over q elements."""
    if rank < 0:
        return 0
    above, below = (math.prod(q ** (top - i) - 1 for i in range(rank)) for top in (n, rank))
    return int(above // below)


@cache
def finite_field(q: int) -> FiniteField:
    """Multiplying by x shifts the digits, and needs a value for x to the power of the degree.

    That value is the least element for which the powers of x run through all elements but 0.
    """
    if not 2 <= q <= MAX_ORDER:
        raise InputError(f"the order of a field must be from 2 to {MAX_ORDER:,}, not {q}")
    if not is_prime_power(q):
        raise InputError(f"there is no field with {q} elements, since that is no power of a prime")
    p, degree = prime_factors(q)[0], len(prime_factors(q))
    places = p ** np.arange(degree)
    digits = np.arange(q)[:, None] // places % p
    for top in digits[1:]:
        shifted = np.pad(digits[:, :-1], ((0, 0), (1, 0)))
        times_x = ((shifted + digits[:, -1:] * top) % p @ places).tolist()
        powers = [1]
        while len(powers) < q and (following := times_x[powers[-1]]) > 1:
            powers.append(following)
        if len(set(powers)) == len(powers) == q - 1:
            break
    times, exponents = np.zeros((q, q), dtype=np.int32), np.arange(q - 1)
    times[np.ix_(powers, powers)] = ints(powers)[(exponents[:, None] + exponents) % (q - 1)]
    plus = ints((digits[:, None] + digits) % p @ places)
    return FiniteField(p, degree, plus, times, ints(powers))
