"""Any model whose group permutes the indices of an axis: see search/growth/growing_axis.c."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from satenum import _native
from satenum.constraints.constraints import Constraints
from satenum.constraints.store import joined, store_arguments
from satenum.constraints.translation import Translation
from satenum.engines.growth import Growth
from satenum.methods import NativeSearch
from satenum.support import tuning
from satenum.support.arrays import Ints, distinct, ints
from satenum.support.computing import named
from satenum.support.deadline import Deadline
from satenum.symmetry.points import OnPoints

MOST_INDICES = 64
MOST_ARITY = 30
MOST_POINTS = 1 << 14


def axis_growths(
    model: Constraints, given: Translation, equal: Ints, points: OnPoints, deadline: Deadline
) -> Iterator[Growth]:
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
    """A symmetric relation needs one tuple for each set of points, and a constant needs none."""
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


def _along(
    indices: Ints,
    model: Constraints,
    given: Translation,
    equal: Ints,
    points: OnPoints,
    deadline: Deadline,
) -> Iterator[Growth]:
    # The points are numbered anew: the base, and then each index with its values.
    is_value = points.lines != np.arange(len(points.lines))
    step_of = np.where(
        np.isin(points.lines, indices), np.searchsorted(indices, points.lines) + 1, 0
    )
    by_step = np.lexsort([is_value, step_of])
    number, per_index = np.append(np.argsort(by_step), -1), int((step_of == 1).sum())
    ties = np.full(
        (is_value.sum(), points.ends.shape[1] + (is_value.any() and points.ends.shape[1] < 2)), -1
    )
    ends = np.pad(
        points.ends, [(0, 0), (0, ties.shape[1] - points.ends.shape[1])], constant_values=-1
    )
    if len(ties):
        ties[:, 0], ties[:, 1] = np.flatnonzero(is_value), points.lines[is_value]
    ends = np.concatenate([ends, ties])
    labels = np.r_[points.labels, np.full(len(ties), points.labels.max() + 1)] + len(points.kinds)
    steps = np.append(step_of, 0)[ends].max(axis=1)

    # Where the new index has values of its own, its slab has a run for each value.
    cells, once = np.unique(points.cells, return_index=True)
    blocks = max(per_index - 1, 1)
    value = np.where(steps[once] > 0, cells % blocks, 0)
    cells = cells[in_slabs := np.lexsort([cells, value, steps[once]])]
    first_cell = np.searchsorted(steps[once][in_slabs], np.arange(len(indices) + 2))
    if np.diff(first_cell).max() > _native.MAX_SLAB:
        return
    place = np.zeros(len(equal), dtype=int)
    place[cells] = np.arange(len(cells)) - first_cell[steps[once][in_slabs]]
    tuples = np.argsort(steps, kind="stable")
    structure = named(
        base=(step_of == 0).sum(),
        per_index=per_index,
        arity=ends.shape[1],
        ordered=points.ordered,
        kind=points.kinds[by_step],
        ends=number[ends[tuples]],
        label=labels[tuples],
        place=np.r_[place[points.cells], np.full(len(ties), -1)][tuples],
        first_tuple=np.searchsorted(steps[tuples], np.arange(len(indices) + 2)),
    )

    in_each = np.isin(points.lines[points.ends], indices) & (points.ends >= 0)
    is_alike = bool(
        points.ordered and (in_each.sum(axis=1) <= 1).all() and in_each.any(axis=0).sum() == 1
    )
    cell_steps = np.zeros(len(equal), dtype=int)
    cell_steps[cells] = steps[once][in_slabs]
    is_sure = is_alike and indices[0] > 0 and _reads_few_indices(given, cell_steps, len(indices))
    if is_sure:  # A bound on each index by itself then shortens the list of its slabs.
        from satenum.constraints.implied import with_implied_bounds

        given = Translation(with_implied_bounds(model, deadline), "to_native", deadline)

    names = ints(np.r_[0, equal, given.false : given.variables + 1])

    def renamed(literals: Ints) -> Ints:
        return ints(names[abs(literals)] * np.sign(literals)).ravel()

    orders: list[Any] = []
    for start, stop in pairwise(first_cell[1:]):
        for larger, smaller in pairwise(equal[cells[start:stop]].reshape(blocks, -1)):
            orders += (len(larger),), larger, smaller
    lazy = [t | {"literals": renamed(t["literals"])} for t in given.native_tests(deadline)]
    arguments = named(cells=equal, slabs=equal[cells], first_cell=first_cell, blocks=blocks)
    arguments |= named(alike=is_alike, free=joined(given.free))
    arguments |= {"structure": structure, "lazy": lazy}
    arguments["model"] = store_arguments(given, renamed) | named(orders=joined(orders))
    search = NativeSearch("growing_axis", arguments, knows_symmetry=True)
    words = f"adding one of {len(indices)} indices at a time"
    yield Growth(f"growth from point {indices[0]}", words, search, ints(cells + 1), is_sure)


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
