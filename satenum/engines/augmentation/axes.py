"""Any model whose group permutes the indices of an axis: see search/augmentation/by_indices.c."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from satenum import _native
from satenum.engines.augmentation import Augmentation
from satenum.groups.base import OnPoints
from satenum.methods import NativeSearch
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.store import joined, store_arguments
from satenum.model.constraints.translation import Translation
from satenum.support import tuning
from satenum.support.arrays import Ints, distinct, ints
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline

MOST_INDICES = 64
MOST_ARITY = 30
MOST_POINTS = 1 << 14


def axis_augmentations(
    model: Constraints, given: Translation, equal: Ints, points: OnPoints, deadline: Deadline
) -> Iterator[Augmentation]:
    """One for each set of indices that are permuted in all ways."""
    points = _without_repeats(points, equal, given.false)
    if given.laws or not len(points.ends) or points.ends.shape[1] > MOST_ARITY:
        return
    if (
        len(points.kinds) > MOST_POINTS
        or points.labels.max() + len(points.kinds) + 1 >= _native.MAX_STRUCTURE_COLOURS
    ):
        return
    is_index = points.lines == np.arange(len(points.lines))
    for kind in distinct(points.kinds[is_index]).tolist():
        indices = np.flatnonzero(points.kinds == kind)
        if 1 < len(indices) <= MOST_INDICES:
            yield from _along(ints(indices), model, given, equal, points, deadline)


def _without_repeats(points: OnPoints, equal: Ints, false: int) -> OnPoints:
    """Drop the tuples that say nothing: those of constant cells, and the mirror images.

    In a symmetric relation the tuples (a, b) and (b, a) have equal cells, so one unordered tuple
    does.
    """
    stated = equal[points.cells]
    keys = np.column_stack([np.sort(points.ends), points.labels])
    _, first, number = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    kept = np.arange(len(stated))
    if len(first) < len(stated) and (stated[first][number.ravel()] == stated).all():
        points, kept = points._replace(ordered=False), np.sort(first)
    if (points.lines == np.arange(len(points.lines))).all():
        kept = kept[abs(stated[kept]) != false]
    return points._replace(
        ends=points.ends[kept], labels=points.labels[kept], cells=points.cells[kept]
    )


class _Steps(NamedTuple):
    """The order in which an object is built. Step 0 has all that belongs to none of the indices,
    and step i adds index i with the cells whose last index it is.

    Take a table with 2 rows and 3 columns, in which each column has 2 values of its own, and build
    it column by column. Step 0 has the 2 rows as points, and no cell. Each later step has 3 points,
    a column and its values, and 4 cells: first both rows for one value, and then for the other.
    """

    of_point: Ints
    of_cell: Ints  # 0 for a cell that is left out, since it repeats another or is constant
    cells: Ints  # step by step
    first_cell: Ints  # for each step and one more, its place among those
    runs: int  # into which the cells of a step fall, one for each value of its own


def _steps(indices: Ints, points: OnPoints, cell_count: int) -> _Steps:
    is_built = np.isin(points.lines, indices)
    of_point = np.where(is_built, np.searchsorted(indices, points.lines) + 1, 0)
    cells, one_tuple = np.unique(points.cells, return_index=True)
    step = _last_step(points.ends[one_tuple], of_point)
    runs = max(int((of_point == 1).sum()) - 1, 1)
    value = np.where(step > 0, cells % runs, 0)
    order = np.lexsort([cells, value, step])
    of_cell = np.zeros(cell_count, dtype=int)
    of_cell[cells] = step
    first_cell = np.searchsorted(step[order], np.arange(len(indices) + 2))
    return _Steps(ints(of_point), ints(of_cell), ints(cells[order]), ints(first_cell), runs)


def _last_step(tuples: Ints, step_of_point: Any) -> Ints:
    """The step at which each tuple has all of its points. An unused place, -1, counts as step 0."""
    return ints(np.hstack([step_of_point, 0])[tuples].max(axis=1))


def _structure(points: OnPoints, steps: _Steps) -> Arguments:
    """The points and tuples as structure.h takes them, both sorted by their steps.

    A value must stay with its index under every automorphism. So the two are joined by a further
    tuple, which has a label of its own and is always present.
    """
    is_value = points.lines != np.arange(len(points.lines))
    values = np.flatnonzero(is_value)
    arity = max(points.ends.shape[1], 2 if len(values) else 0)
    ends = np.full((len(points.ends) + len(values), arity), -1, dtype=np.int32)
    ends[: len(points.ends), : points.ends.shape[1]] = points.ends
    if len(values):
        ends[len(points.ends) :, :2] = np.column_stack([values, points.lines[values]])
    labels = np.r_[points.labels, np.full(len(values), points.labels.max() + 1)] + len(points.kinds)

    # A tuple is present if its cell is true. It knows that cell by its place within the step.
    place_of_cell = np.zeros(len(steps.of_cell), dtype=int)
    own_start = steps.first_cell[steps.of_cell[steps.cells]]
    place_of_cell[steps.cells] = np.arange(len(steps.cells)) - own_start
    places = np.r_[place_of_cell[points.cells], np.full(len(values), -1)]

    sorted_points = np.lexsort([is_value, steps.of_point])
    new_number = np.append(np.argsort(sorted_points), -1)
    step_of_tuple = _last_step(ends, steps.of_point)
    sorted_tuples = np.argsort(step_of_tuple, kind="stable")
    return named(
        base=(steps.of_point == 0).sum(),
        per_index=(steps.of_point == 1).sum(),
        arity=arity,
        ordered=points.ordered,
        kind=points.kinds[sorted_points],
        ends=new_number[ends[sorted_tuples]],
        label=labels[sorted_tuples],
        place=places[sorted_tuples],
        first_tuple=np.searchsorted(step_of_tuple[sorted_tuples], np.arange(len(steps.first_cell))),
    )


def _along(
    indices: Ints,
    model: Constraints,
    given: Translation,
    equal: Ints,
    points: OnPoints,
    deadline: Deadline,
) -> Iterator[Augmentation]:
    steps = _steps(indices, points, len(equal))
    cells, first_cell, blocks = steps.cells, steps.first_cell, steps.runs
    if np.diff(first_cell).max() > _native.MAX_SUBARRAY:
        return
    structure = _structure(points, steps)

    # The steps are alike if the indices stand in just one place of the tuples, as columns do.
    is_built = np.isin(points.lines[points.ends], indices) & (points.ends >= 0)
    is_alike = bool(points.ordered and is_built.any(axis=0).sum() == 1)
    is_sure = is_alike and indices[0] > 0 and _reads_few_indices(given, steps.of_cell, len(indices))
    if is_sure:  # A bound on each index by itself then shortens the list of its subarrays.
        from satenum.model.constraints.implied import with_implied_bounds

        given = Translation(with_implied_bounds(model, deadline), "to_native", deadline)

    names = ints(np.r_[0, equal, given.false : given.variables + 1])

    def renamed(literals: Ints) -> Ints:
        return ints(names[abs(literals)] * np.sign(literals)).ravel()

    orders: list[Any] = []
    for start, stop in pairwise(first_cell[1:]):
        for larger, smaller in pairwise(equal[cells[start:stop]].reshape(blocks, -1)):
            orders += (len(larger),), larger, smaller
    lazy = [t | {"literals": renamed(t["literals"])} for t in given.native_tests(deadline)]
    arguments = named(cells=equal, subarrays=equal[cells], first_cell=first_cell, blocks=blocks)
    arguments |= named(alike=is_alike, free=joined(given.free))
    arguments |= {"structure": structure, "lazy": lazy}
    arguments["model"] = store_arguments(given, renamed) | named(orders=joined(orders))
    search = NativeSearch("augmented_axis", arguments, knows_symmetry=True)
    words = f"adding one of {len(indices)} indices at a time"
    yield Augmentation(f"indices:{indices[0]}", words, search, ints(cells + 1), is_sure)


def _reads_few_indices(given: Translation, steps: Ints, indices: int) -> bool:
    """Whether the constraints tie a few indices together, and none ties many.

    Then a smaller object can be tested exactly, whereas the orderly search, which goes along the
    first axis, learns little before its last rows.
    """
    read = np.zeros(given.variables + 1, dtype=np.uint64)
    read[1 : given.false] = np.where(
        steps > 0, np.uint64(1) << (steps - 1).clip(0).astype(np.uint64), 0
    )
    for gates in given.gates:
        own = np.bitwise_or.reduce(read[abs(gates.inputs)], axis=1)
        read[gates.results] = np.bitwise_or.accumulate(own) if gates.running else own
    rows = [*given.clauses, *(total.literals[None] for total in given.sums)]
    widths = (np.bitwise_count(np.bitwise_or.reduce(read[abs(row)], axis=1)).max() for row in rows)
    widest = max(widths, default=0)
    return not given.lazy and not given.free and 1 < widest <= min(tuning.FEW_INDICES, indices - 1)
