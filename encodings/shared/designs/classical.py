"""The classical designs: those of finite geometries, of the squares in a field, and all k-sets.

Each is an incidence matrix, with a row for each point.
"""

import math
from itertools import combinations, product

import numpy as np

from satenum.groups.fields import finite_field, gaussian_binomial, is_prime_power
from satenum.groups.spaces import Geometry
from satenum.support.arrays import NDArray

Incidences = NDArray[np.bool_]


def _geometric(q: int, dimension: int, flat: int, projective: bool) -> Incidences:
    """The points of a finite geometry, and its flats of one dimension."""
    geometry = Geometry(dimension, q, projective)
    flats = geometry.subspaces(flat)
    matrix = np.zeros((len(geometry.coordinates), len(flats)), dtype=bool)
    matrix[flats, np.arange(len(flats))[:, None]] = True
    return matrix


def paley(q: int) -> Incidences:
    """The translates of the squares, and of the non-squares too if -1 is a square."""
    field = finite_field(q)
    cosets = [field.powers[::2], field.powers[1::2]][: 1 if q % 4 == 3 else 2]
    return np.hstack([np.isin(field.plus, coset) for coset in cosets])


def classical(v: int, k: int, lam: int, t: int) -> Incidences | None:
    """A simple design with these parameters, if one of the classical ones has them."""
    if lam == math.comb(v - t, k - t):
        return np.array([np.isin(range(v), block) for block in combinations(range(v), k)]).T
    if t == 2 and v == 2 * k + 1 and is_prime_power(v) and lam * (1 + v % 4 // 2) == k - 1:
        return paley(v)
    hadamard = v == 2 * k > 4 and t <= 3 and lam == (k - 1 if t == 2 else k / 2 - 1) and k % 2 == 0
    if hadamard and (derived := classical(v - 1, k - 1, k // 2 - 1, 2)) is not None:
        return np.vstack([np.hstack([derived, ~derived]), np.arange(2 * v - 2) < v - 1])
    for q, (flat, n) in product(filter(is_prime_power, range(2, 17)), combinations(range(1, 9), 2)):
        if not q**n <= v < 2 * q**n:
            continue
        points, on_a_flat = (gaussian_binomial(d + 1, 1, q) for d in (n, flat))
        if (v, k, lam, t) == (points, on_a_flat, gaussian_binomial(n - 1, flat - 1, q), 2):
            return _geometric(q, n, flat, projective=True)
        # Over two elements no three points lie on a line, so the affine flats form a 3-design.
        has_strength = t == 2 or (t, q) == (3, 2)
        through_t_points = gaussian_binomial(n - t + 1, flat - t + 1, q)
        if has_strength and (v, k, lam) == (q**n, q**flat, through_t_points):
            return _geometric(q, n, flat, projective=False)
    return None
