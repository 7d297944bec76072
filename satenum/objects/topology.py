"""Finite topologies and preorders, each from the other."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import compress, islice

import numpy as np

from satenum._native import MAX_VERTICES
from satenum.support.arrays import NDArray
from satenum.support.errors import InputError
from satenum.support.labels import in_order
from satenum.support.parameters import shown

MAX_OPEN_SETS = 1 << 16


def up_sets(
    preorder: NDArray[np.bool_], labels: Sequence[Hashable]
) -> frozenset[frozenset[Hashable]]:
    found: set[frozenset[Hashable]] = {frozenset()}
    for row in preorder:
        above = frozenset(compress(labels, row))
        found |= {open_set | above for open_set in found}
        if len(found) > MAX_OPEN_SETS:
            raise InputError(f"the topology is past the limit of {MAX_OPEN_SETS:,} open sets")
    return frozenset(found)


def specialisation(
    open_sets: Iterable[Iterable[Hashable]],
) -> tuple[NDArray[np.bool_], list[Hashable]]:
    """The matrix and its labels: x <= y when every open set with x has y.

    The points are sorted if they can be, and otherwise in the order in which they first appear.
    """
    try:
        listed = [list(islice(s, MAX_VERTICES + 1)) for s in islice(open_sets, MAX_OPEN_SETS + 1)]
        points = list(in_order(point for open_set in listed for point in open_set))
    except TypeError:
        raise InputError("a topology is a collection of sets of hashable points") from None
    if max(map(len, [points, *listed])) > MAX_VERTICES or len(listed) > MAX_OPEN_SETS:
        raise InputError(
            f"a topology may have up to {MAX_VERTICES} points and {MAX_OPEN_SETS:,} open sets"
        )
    given = set(map(frozenset, listed))
    least = [frozenset.intersection(*(s for s in given if point in s)) for point in points]
    # Each given set is a union of least neighbourhoods, so it is enough that all such are given.
    for needed in [frozenset(), *least, *_unions(given, least)]:
        if needed not in given:
            raise InputError(
                "these sets are no topology: unions, intersections and the empty set must be open, "
                f"but {shown(set(needed) or {})} is not"
            )
    matrix = np.array([[other in above for other in points] for above in least], dtype=bool)
    return matrix.reshape(len(points), len(points)), points


def _unions(
    given: set[frozenset[Hashable]], least: list[frozenset[Hashable]]
) -> Iterable[frozenset[Hashable]]:
    return islice((s | above for s in given for above in least if s | above not in given), 1)
