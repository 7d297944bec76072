"""Necessary conditions on the parameters of a design."""

import math
from fractions import Fraction

import numpy as np


def blocks_through(v: int, k: int, lam: int, t: int) -> list[Fraction]:
    """The blocks through any 0, 1, ... t points: b, r, and so on to lam."""
    return [Fraction(lam * math.comb(v - i, t - i), math.comb(k - i, t - i)) for i in range(t + 1)]


def indivisible(v: int, k: int, lam: int, t: int) -> str | None:
    counts = blocks_through(v, k, lam, t)
    for i in reversed(range(t)):
        if counts[i].denominator > 1:
            name = ("b", "r")[i] if i < 2 else f"lam_{i}"
            return f"{name} = {counts[i + 1] * (v - i)}/{k - i} is not an integer"
    return None


def obstruction(v: int, k: int, lam: int, t: int) -> str | None:
    """The blocks through i points, without those, are a 2-design for every i up to t - 2."""
    if fault := indivisible(v, k, lam, t):
        return fault
    counts = [int(count) for count in blocks_through(v, k, lam, t)]
    for i in range(t - 1) if k < v else ():
        if fault := _pair_obstruction(v - i, k - i, counts[i + 2], counts[i]):
            return (
                f"{fault}, in the derived 2-({v - i},{k - i},{counts[i + 2]}) design"
                if i
                else fault
            )
    return None


def _embedding_obstruction(v: int, k: int, lam: int, b: int) -> str | None:
    """If r = k + lam and lam is at most 2, a design is the residual of a symmetric one.

    For lam = 2 that is the theorem of Hall and Connor. For lam = 1 the design is an affine plane.
    """
    r = b * k // v
    for own_k, own_r, own_lam in (k, r, lam), (v - k, b - r, b - 2 * r + lam):  # and its complement
        fits = 0 < own_lam <= 2 and own_r == own_k + own_lam
        if fits and (fault := _pair_obstruction(b + 1, own_r, own_lam, b + 1)):
            subject = "it" if own_k == k else "its complement"
            theorem = "the Hall-Connor theorem" if own_lam == 2 else "adding a line at infinity"
            return (
                f"{subject} would give a symmetric 2-({b + 1},{own_r},{own_lam}) design by "
                f"{theorem}, and there {fault}"
            )
    return None


def _pair_obstruction(v: int, k: int, lam: int, b: int) -> str | None:
    if b < v:
        return f"b = {b} is less than v = {v}, against Fisher's inequality"
    if b > v:
        return _embedding_obstruction(v, k, lam, b)
    n, theorem = k - lam, "against the Bruck-Ryser-Chowla theorem"
    if v % 2 == 0:
        return None if math.isqrt(n) ** 2 == n else f"k - lam = {n} is no square, {theorem}"
    # If this form has a zero, it has one within three times the sum of its coefficients (Cassels).
    sign, squares = (-1) ** (v // 2), np.arange(3 * (n + lam + 1) + 1) ** 2
    if np.isin((n * squares[:, None] + sign * lam * squares).ravel()[1:], squares).any():
        return None
    return f"x^2 = {n}y^2 {'+' if sign > 0 else '-'} {lam}z^2 has no solution, {theorem}"
