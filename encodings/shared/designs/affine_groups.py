"""Random groups to prescribe: the translations of an abelian group, and some multipliers.

The points are several copies of the abelian group, and a few more that its translations fix.
"""

import math
from random import Random

import numpy as np

from satenum.families.searches import MAX_LISTED_ORDER
from satenum.groups.fields import prime_factors
from satenum.groups.permutations import closure
from satenum.support.arrays import Ints, ints

FIXED_POINT_WEIGHTS = 1, 1, 0.2, 0.2, 0.1  # for none, one, and so on


def random_group(v: int, rng: Random, odd: bool) -> Ints:
    """All its elements, with the identity first. If `odd`, its generators have odd orders."""
    shapes = {
        (order, (v - fixed) // order): weight * order ** (0.5 if odd else 1.5)
        for fixed, weight in enumerate(FIXED_POINT_WEIGHTS)
        for order in range(fixed + 1, v - fixed + 1)
        if (v - fixed) % order == 0 and (order % 2 or not odd)
    }
    ((order, copies),) = rng.choices(list(shapes), list(shapes.values()))
    moduli = _cyclic_factors(order, rng)
    vectors = np.indices(moduli).reshape(len(moduli), order).T
    places = np.cumprod([1, *moduli[:0:-1]])[::-1]

    def on_points(images: Ints, cycle: int) -> Ints:
        """It also takes the copies, and the fixed points, round in cycles of this length."""
        moved = order * _cycles(copies, cycle, rng)[..., None] + images
        return ints(np.append(moved, order * copies + _cycles(v - order * copies, cycle, rng)))

    multipliers = []
    for _ in range(rng.choice([0, 1, 1, 1, 1, 2])):
        # Each generator goes to a random element whose order divides its own.
        steps = np.array([[own // math.gcd(own, m) for own in moduli] for m in moduli])
        for _ in range(50):
            matrix = steps * [[rng.randrange(own) for own in moduli] for _ in moduli]
            if len(set(images := vectors @ matrix % moduli @ places)) == order:
                multipliers.append(
                    _random_power(
                        on_points(images, rng.choice([1, 3, 3, 5] if odd else [1, 1, 1, 2, 3, 5])),
                        rng,
                        odd,
                    )
                )
                break
    while (stabiliser := closure(multipliers, MAX_LISTED_ORDER // order)) is None:
        multipliers.pop()
    sums = (vectors[:, None] + vectors) % moduli @ places
    translations = np.array([on_points(row, 1) for row in sums])
    elements = translations[:, ints(stabiliser or [ints(range(v))])].reshape(-1, v)
    return ints(elements[np.argsort((elements != np.arange(v)).any(axis=1), kind="stable")])


def _cyclic_factors(order: int, rng: Random) -> list[int]:
    """Of a random abelian group, which is cyclic or elementary more often than not."""
    factors, joining = [1], rng.choice([0, 0.5, 1])
    for prime in prime_factors(order):
        if factors[-1] == 1 or (factors[-1] % prime == 0 and rng.random() < joining):
            factors[-1] *= prime
        else:
            factors.append(prime)
    return factors


def _cycles(count: int, length: int, rng: Random) -> Ints:
    images, moved = (
        np.arange(count),
        rng.randint(count >= length > 1, count // length) * length if length > 1 else 0,
    )
    images[:moved] = np.roll(images[:moved].reshape(-1, length), 1, axis=1).ravel()
    return ints(images)


def _random_power(move: Ints, rng: Random, odd: bool) -> Ints:
    powers = closure([move], 10**6) or []
    orders = [d for d in range(2 + odd, len(powers) + 1, 1 + odd) if len(powers) % d == 0]
    return powers[len(powers) // rng.choice(orders or [1]) - 1]
