"""From the numbers of connected objects to the numbers of all, and back.

Every list is indexed by the number of vertices. The connected objects on no vertices are ignored.
"""

import math
from collections.abc import Callable, Sequence
from typing import Literal

Assembly = Literal["labelled", "classes", "rigid"]
"""A class is a multiset of connected classes, and a rigid class a set of connected rigid ones."""


def from_connected(connected: Sequence[int], assembly: Assembly) -> list[int]:
    totals = [1] + [0] * (len(connected) - 1)
    for size, kinds in enumerate(connected[1:], 1):
        totals = _with_components(totals, size, kinds, assembly)
    return totals


def connected_among(totals: Sequence[int], assembly: Assembly) -> int:
    """The connected objects on the most vertices: those that are not made of smaller ones."""
    smaller = [1] + [0] * (len(totals) - 1)
    connected = totals[0]
    for size in range(1, len(totals)):
        connected = totals[size] - smaller[size]
        smaller = _with_components(smaller, size, connected, assembly)
    return connected


def _with_components(totals: list[int], size: int, kinds: int, assembly: Assembly) -> list[int]:
    """The totals once components of this size are allowed too."""
    ways: dict[Assembly, Callable[[int, int], int]] = {
        "labelled": lambda n, k: (
            kinds**k * math.perm(n, k * size) // (math.factorial(size) ** k * math.factorial(k))
        ),
        "classes": lambda n, k: math.comb(kinds + k - 1, k),
        "rigid": lambda n, k: math.comb(kinds, k),
    }
    return [
        total + sum(ways[assembly](n, k) * totals[n - k * size] for k in range(1, n // size + 1))
        for n, total in enumerate(totals)
    ]
