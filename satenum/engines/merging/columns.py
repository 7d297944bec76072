"""A matrix whose columns are unordered, as how often each possible column occurs in it.

That fits a model, such as that of a design, in which each constraint is either about one column or
is a sum to which every column adds in the same way. The group must be known to preserve the model.
"""

import numpy as np

from satenum.engines.merging.system import Numbers, System
from satenum.engines.merging.translation import Translated, as_sums, written_as_sums
from satenum.groups.base import OnPoints
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.circuit import YES, Assignment
from satenum.support.arrays import Batch, ints
from satenum.support.deadline import Deadline

MOST_COLUMNS = 20_000  # that are possible, or that are still so after some rows
CONSTANT, SEVERAL = -1, -2  # in place of the column of a variable


def by_multiplicities(
    model: Constraints, shape: tuple[int, ...], deadline: Deadline
) -> Translated | None:
    """None if the model is not of that form. The cells of the result are the possible columns."""
    (height, width), translation = shape, written_as_sums(model, deadline)
    system = as_sums(translation)
    if model.free or translation.variables > model.variables or not height * width:
        return None
    column_of = _columns_of_variables(model, width)[system.variables]
    if (column_of == SEVERAL).any() or (
        candidates := _candidates(system, column_of, shape)
    ) is None:
        return None
    sums, varies = len(system.low), column_of >= 0
    is_shared = (
        np.bincount(np.unique((system.rows * width + column_of)[varies]) // width, minlength=sums)
        > 1
    )
    columns, shares, constants = [], [], np.zeros(sums, dtype=np.int64)
    for column in candidates:
        deadline.check()
        values = Assignment(model.circuit, column.repeat(width)).truth[system.variables + 1] == YES
        added = np.zeros((sums, width + 1), dtype=np.int64)  # The last is for the constant terms.
        np.add.at(added, (system.rows, column_of), system.coefficients * values)
        totals = added.sum(axis=1)
        if ((system.low <= totals) & (totals <= system.high) | is_shared).all():
            if (added[is_shared, :-1] != added[is_shared, :1]).any():
                return None
            columns.append(column)
            shares.append(np.hstack([added[is_shared, 0], 1]))
            constants = added[:, -1]
    table = np.array(shares, dtype=np.int64).reshape(len(shares), is_shared.sum() + 1).T
    rows, variables = np.nonzero(table)
    low, high = (
        np.hstack([(bound - constants)[is_shared], width]) for bound in (system.low, system.high)
    )
    counted = System(
        np.full(len(columns), width), rows, variables, table[rows, variables], low, high
    )
    literals = 2 * np.arange(len(columns))
    on_rows = _on_rows(np.array(columns, dtype=np.uint8).reshape(-1, height))
    return Translated(counted, literals, lambda move: literals[move], lambda own: own, on_rows)


def _columns_of_variables(model: Constraints, width: int) -> Numbers:
    found = np.full(model.variables, CONSTANT)
    found[: model.layout.size] = np.arange(model.layout.size) % width
    for results, inputs, running, _ in model.circuit.layers:
        read = found[abs(inputs) - 1]
        last = read.max(axis=1, initial=CONSTANT)
        is_one = ((read == last[:, None]) | (read == CONSTANT)).all(axis=1) & (not running)
        found[results - 1] = np.where(is_one, last, SEVERAL)
    return found


def _candidates(system: System, column_of: Numbers, shape: tuple[int, ...]) -> Batch | None:
    """The columns that obey the sums which read only the cells of column 0, built row by row."""
    height, width = shape
    is_other = (column_of != 0) | (system.variables >= height * width)
    own = np.flatnonzero(np.bincount(system.rows, is_other, len(system.low)) == 0)
    terms = np.isin(system.rows, own)
    weights = np.zeros((height, len(own)), dtype=np.int64)
    places = system.variables[terms] // width, own.searchsorted(system.rows[terms])
    np.add.at(weights, places, system.coefficients[terms])
    found = np.zeros((1, 0), dtype=np.uint8)
    for row in range(1, height + 1):
        found = np.column_stack(
            [found.repeat(2, axis=0), np.tile(np.array([1, 0], np.uint8), len(found))]
        )
        totals, rest = found @ weights[:row], weights[row:]
        can_reach = totals + np.maximum(rest, 0).sum(axis=0) >= system.low[own]
        can_stay = totals + np.minimum(rest, 0).sum(axis=0) <= system.high[own]
        if len(found := found[(can_reach & can_stay).all(axis=1)]) > MOST_COLUMNS:
            return None
    return found


def _on_rows(columns: Batch) -> OnPoints:
    """A column is the set of its rows."""
    count, height = columns.shape
    longest = max(int(columns.sum(axis=1).max(initial=0)), 1)
    ends = np.sort(np.where(columns, np.arange(height), -1))[:, ::-1][:, :longest]
    points, cells = ints(np.arange(height)), ints(np.arange(count))
    return OnPoints(0 * points, points, ints(ends), 0 * cells, cells, ordered=False)
