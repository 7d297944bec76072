"""Linear algebra in whole numbers. Arrays hold 64-bit integers while those cannot overflow."""

from typing import Any, TypeAlias

import numpy as np

from satenum.support.arrays import Ints, NDArray
from satenum.support.deadline import Deadline

Whole: TypeAlias = NDArray[Any]
"""An array of int64, or of Python's integers."""


def largest(values: Whole) -> int:
    return int(max(values.max(initial=0), -values.min(initial=0)))


def with_room(values: Whole, factor: int) -> Whole:
    """The values in a type in which they can be multiplied by numbers up to this size."""
    fits = max(largest(values), 1) * max(factor, 1) < 1 << 62
    return values.astype(np.int64 if fits else object, copy=False)


def echelon(rows: list[list[int]]) -> tuple[Whole, list[int]]:
    """The rows that are not zero after Euclid's algorithm, and the column in which each starts.

    Its steps can be undone in whole numbers. So the columns get coordinates in a basis of the
    lattice of all whole vectors in their span.
    """
    done, starts = list[list[int]](), list[int]()
    for column in range(len(rows[0])):
        Deadline.in_force().check()
        active, rows = [row for row in rows if row[column]], [r for r in rows if not r[column]]
        while len(active) > 1:
            pivot, *others = sorted(active, key=lambda row: abs(row[column]))
            active = [pivot]
            for row in others:
                times = row[column] // pivot[column]
                rest = [a - times * b for a, b in zip(row, pivot, strict=True)]
                (active if rest[column] else rows).append(rest)
        done += active
        starts += [column] * len(active)
    return np.array(done, dtype=object), starts


def tableaux(matrix: Whole, bases: Ints, determinant: int = 1) -> Whole:
    """For each basis, which is a row of column numbers, all columns in terms of that basis.

    A tableau is scaled by the size of its basis's determinant, so that it has whole numbers
    (Bareiss, 1968). The `matrix` may itself be a tableau that is scaled by the given one.
    """
    tables = np.broadcast_to(with_room(matrix, 1), (len(bases), *matrix.shape)).copy()
    each, last = np.arange(len(bases)), np.array([determinant] * len(bases), dtype=object)
    for place, columns in enumerate(bases.T):
        tables = with_room(tables, max(2 * largest(tables), largest(last)))
        chosen = place + (tables[each, place:, columns] != 0).argmax(axis=1)
        row = tables[each, chosen]
        tables[each, chosen] = tables[:, place]
        pivot, column = row[each, columns], tables[each, :, columns]
        tables = pivot[:, None, None] * tables - column[:, :, None] * row[:, None]
        if (last != 1).any():
            tables //= last.astype(tables.dtype)[:, None, None]
        tables[:, place], last = row, pivot
    return with_room(np.where(last[:, None, None] < 0, -tables, tables), 1)


def positive_form(vectors: Whole) -> tuple[list[int] | None, list[int]]:
    """A linear form that is positive on every row, or else None and some rows that prove otherwise.

    Those rows have a sum of zero with positive weights, and one of the two always exists (Gordan,
    1873). The first phase of the simplex method looks for weights with the sum 1, by Bland's rule.
    If it fails, its dual solution is the form.
    """
    count, size = vectors.shape
    table = np.zeros((size + 2, count + size + 2), dtype=object)
    table[:size, :count], table[size, :count], table[size, -1] = vectors.T.astype(object), 1, 1
    table[-1] = -table[:-1].sum(axis=0)  # the reduced costs
    table[range(size + 1), range(count, count + size + 1)] = 1
    basis, last = list(range(count, count + size + 1)), 1
    while table[-1, -1] and len(improving := np.flatnonzero(table[-1, :count] < 0)):
        Deadline.in_force().check()
        column, values = table[:, improving[0]], table[:, -1]
        leaving, *others = sorted(np.flatnonzero(column[:-1] > 0), key=basis.__getitem__)
        for other in others:
            if values[other] * column[leaving] < values[leaving] * column[other]:
                leaving = other
        row, basis[leaving] = table[leaving], int(improving[0])
        table = (column[leaving] * table - column[:, None] * row) // last
        table[leaving], last = row, column[leaving]
    if table[-1, -1]:
        return (table[-1, count : count + size] - last).tolist(), []
    return None, sorted(used for used, weight in zip(basis, table[:, -1], strict=False) if weight)
