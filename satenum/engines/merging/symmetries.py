"""The permutations of points that take a model's sums onto themselves, and what they save."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise

import numpy as np

from satenum.engines.merging.system import Numbers
from satenum.engines.merging.translation import Translated
from satenum.groups.conjugacy import ConjugacyClass, PointGroup
from satenum.support.arrays import Ints
from satenum.support.deadline import Deadline


def kinds_kept(model: Translated, group: PointGroup, deadline: Deadline) -> Numbers:
    """The group's kinds of points, split wherever two neighbours are not alike to the sums."""
    kinds, is_a_symmetry = np.arange(len(group.action.kinds)), _test_of_symmetry(model)
    for a, b in (pair for part in group.parts for pair in pairwise(part)):
        deadline.check()
        if is_a_symmetry(group.on_cells([a, b], [b, a])):
            kinds[b] = kinds[a]
    return kinds


def first_twins(
    model: Translated, group: PointGroup | None, classes: list[ConjugacyClass]
) -> Sequence[int]:
    """For each conjugacy class, the place of the first that must fix just as many objects.

    If the transpose of an object is an object too, say, then it makes no difference which of two
    cycle types permutes the rows and which the columns.
    """
    if group is None or len(group.parts) == 1:
        return range(len(classes))
    kinds, is_a_symmetry = list(range(len(group.parts))), _test_of_symmetry(model)
    for a, b in combinations(range(len(kinds)), 2):
        is_open = kinds[a] == a and kinds[b] == b and len(group.parts[a]) > 1
        move = group.exchange(group.parts[a], group.parts[b]) if is_open else None
        if move is not None and _keeps_cells_equal(model.cells, move) and is_a_symmetry(move):
            kinds[b] = a
    first: dict[object, int] = {}
    return [
        first.setdefault(tuple(sorted(zip(kinds, own.element, strict=True))), place)
        for place, own in enumerate(classes)
    ]


def _keeps_cells_equal(literals: Numbers, move: Ints) -> bool:
    """Cells that the model makes equal share a variable, so the sums do not show that they are."""
    images = np.append(literals[move], 2 * len(move))  # The last variable is the false one.
    return np.array_equal(images[literals >> 1] ^ (literals & 1), images[:-1])


def _test_of_symmetry(model: Translated) -> Callable[[Ints | None], bool]:
    """For a permutation of the cells. It may miss a symmetry that only a solver could prove."""
    system, used = model.system, np.flatnonzero(model.system.most)
    own = system.fingerprint(2 * np.arange(len(system.most)))

    def is_a_symmetry(move: Ints | None) -> bool:
        if move is None or (image := model.image(move)) is None:
            return False
        # Cells that the model makes equal may have images that it does not.
        is_a_permutation = np.array_equal(np.sort(image[used] >> 1), used)
        return is_a_permutation and system.fingerprint(image) == own

    return is_a_symmetry
