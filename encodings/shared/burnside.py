"""Burnside's lemma for relations whose entries are free."""

import math
from collections.abc import Callable

from satenum.support.deadline import Deadline


def classes_up_to(
    n: int, within: Callable[[int], int], between: int, deadline: Deadline
) -> list[int]:
    """The classes on 0 to n vertices, summed over the cycle types of the permutations.

    The free entries inside a cycle fall into `within(length)` orbits, and those joining two cycles
    into `between` times the gcd of their lengths.
    """
    fixed = [0] * (n + 1)  # for each size, the relations that each permutation fixes, in all
    cycles: list[tuple[int, int]] = []  # lengths, descending, and how many have each

    def extend(size: int, longest: int, orbits: int, centraliser: int) -> None:
        deadline.check()
        fixed[size] += math.factorial(size) // centraliser << orbits
        for length in range(1, min(longest, n - size) + 1):
            each = within(length) + between * sum(math.gcd(length, c) * k for c, k in cycles)
            for k in range(1, (n - size) // length + 1):
                cycles.append((length, k))
                extend(
                    size + k * length,
                    length - 1,
                    orbits + k * each + between * length * math.comb(k, 2),
                    centraliser * length**k * math.factorial(k),
                )
                cycles.pop()

    extend(0, n, 0, 1)
    return [total // math.factorial(size) for size, total in enumerate(fixed)]
