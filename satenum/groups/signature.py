"""The sets and tables of a finite structure, and the order of their cells.

Entries are ordered by growing squares: first the constants, then all entries on the element 0, then
those whose largest argument is 1, and so on. Each new element is so compared with all earlier ones
at once, which leaves few relabellings tied.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satenum import _native
from satenum.support.arrays import Ints, ints
from satenum.support.computing import Arguments, named

MAX_ELEMENTS = _native.MAX_ELEMENTS  # in all sets together
MAX_ARITY = _native.MAX_ARITY

TRUTH = -1
"""The number of the set in which a relation has its values: 0 for true and 1 for false."""


class TableType(NamedTuple):
    """Sets are given by their numbers."""

    name: str
    arguments: tuple[int, ...]
    result: int


@dataclass(frozen=True)
class Signature:
    """An operation has a cell for each entry and value, and a relation one for each entry."""

    sizes: tuple[int, ...]
    tables: tuple[TableType, ...]
    by_rows: bool = False  # whether the entries are instead in the order of a plain array

    def size_of(self, number: int) -> int:
        return 2 if number == TRUTH else self.sizes[number]

    def shape(self, table: TableType) -> tuple[int, ...]:
        """Of its cells. An operation has a last axis for the value."""
        sets = table.arguments + (table.result,) * (table.result != TRUTH)
        return tuple(self.sizes[number] for number in sets)

    @property
    def cell_count(self) -> int:
        return sum(math.prod(self.shape(table)) for table in self.tables)

    @cached_property
    def entries(self) -> Ints:
        """A row for each, in order: the number of its table, and its arguments padded with 0."""
        rows, keys = [np.zeros((0, 1 + MAX_ARITY))], [np.zeros((0, 2 + 2 * MAX_ARITY))]
        for number, table in enumerate(self.tables):
            arity, shape = len(table.arguments), [self.sizes[s] for s in table.arguments]
            given = np.indices(shape).reshape(arity, math.prod(shape)).T
            rows.append(np.zeros((len(given), 1 + MAX_ARITY)))
            rows[-1][:, 0], rows[-1][:, 1 : 1 + arity] = number, given
            # Elements are ranked by their numbers, and then by their sets.
            ranks = given * len(self.sizes) + np.array(table.arguments)
            descending = -np.sort(-ranks)
            key = np.full((len(given), 2 + 2 * MAX_ARITY), -1)
            key[:, :arity], key[:, MAX_ARITY + 1 : MAX_ARITY + 1 + arity] = descending, ranks
            keys.append(key)
        entries = ints(np.concatenate(rows))
        return entries if self.by_rows else entries[np.lexsort(np.concatenate(keys).T[::-1])]

    @cached_property
    def cells(self) -> list[Ints]:
        """For each table, an array of the numbers of its cells, counted from 0."""
        owner = self.entries[:, 0]
        widths = ints([1 if t.result == TRUTH else self.sizes[t.result] for t in self.tables])
        starts, found = np.cumsum(widths[owner]) - widths[owner], []
        for number, table in enumerate(self.tables):
            own = np.flatnonzero(owner == number)
            own = own[np.lexsort(self.entries[own].T[::-1])]
            found.append(
                ints(starts[own, None] + np.arange(widths[number])).reshape(self.shape(table))
            )
        return found

    def arguments(self, fixed: frozenset[tuple[int, int]]) -> Arguments:
        """What native/signature.h takes. A fixed element is its set and its number."""
        points = sorted(sum(self.sizes[:number]) + element for number, element in fixed)
        tables = [
            [len(t.arguments), t.result, *t.arguments, *[0] * (MAX_ARITY - len(t.arguments))]
            for t in self.tables
        ]
        return named(sizes=self.sizes, fixed=points, tables=tables, entries=self.entries)
