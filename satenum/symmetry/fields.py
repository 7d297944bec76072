"""Finite fields as tables. The element with the digits a, b, ... in base p is a + b x + ..."""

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


@cache
def finite_field(q: int) -> FiniteField:
    """x^degree is the least element for which the powers of x are all the elements but 0."""
    if not 2 <= q <= MAX_ORDER:
        raise InputError(f"the order of a field must be from 2 to {MAX_ORDER:,}, not {q}")
    p = next(divisor for divisor in range(2, q + 1) if q % divisor == 0)
    degree = next(exponent for exponent in range(1, q + 1) if p**exponent >= q)
    if p**degree != q:
        raise InputError(f"there is no field with {q} elements, since that is no power of a prime")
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
