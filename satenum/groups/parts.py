"""Elements that are permuted only within parts, as coloured vertices are."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.parameters import NUMBER_LISTS, NUMBERS, shown

Parts = tuple[tuple[int, ...], ...]


def parts_by_letter(letters: str, fixed: Any, parts: Any) -> dict[str, Parts]:
    """Each argument is a dictionary by letters, or else holds for every letter."""
    found: dict[str, Parts] = dict.fromkeys(letters.replace("-", ""), ())
    for name, given in ("fixed", fixed), ("parts", parts):
        each = given if isinstance(given, Mapping) else dict.fromkeys(found, given)
        for letter, value in each.items():
            if letter not in found:
                raise InputError(f"{name} names {shown(letter)}, which is no letter of {letters!r}")
            if name == "parts":
                found[letter] += NUMBER_LISTS.check(name, value)
            else:
                found[letter] += tuple((element,) for element in NUMBERS.check(name, value))
    return found


def part_numbers(parts: Parts, size: int) -> Ints:
    """For each element, the least one of its part. Those that no part names are one more part."""
    named = [element for part in parts for element in part]
    if len(set(named)) < len(named) or not all(0 <= element < size for element in named):
        raise InputError(
            f"the fixed elements and the parts must be different numbers from 0 to {size - 1}, "
            f"unlike {shown(parts)}"
        )
    least = np.full(size, min(set(range(size)).difference(named), default=0))
    for part in filter(None, parts):
        least[list(part)] = min(part)
    return ints(least)


def swaps(part_of: Ints) -> Iterator[Ints]:
    """Each exchange of an element with the next one of its part."""
    for a, b in pairwise(np.argsort(part_of, kind="stable").tolist()):
        if part_of[a] == part_of[b]:
            swap = ints(np.arange(len(part_of)))
            swap[[a, b]] = b, a
            yield swap


def order_factors(part_of: Ints) -> list[int]:
    """Small numbers whose product is the number of permutations within the parts."""
    return [k for size in np.bincount(part_of).tolist() for k in range(2, size + 1)]
