"""0/1 matrices up to permutations of their rows and columns."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, compress
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from satenum import methods
from satenum.families import searches
from satenum.families.family import Family
from satenum.groups.matrix import RowsAndColumns
from satenum.model.model import Model
from satenum.objects.bulk import Places, in_bulk, stacked
from satenum.objects.solution import Matrix
from satenum.support.arrays import rows_of
from satenum.support.parameters import shown, whole_number

if TYPE_CHECKING:
    from satenum.objects.trial_plan import Plan


@lru_cache(maxsize=1 << 14)
def _points(column: bytes) -> tuple[int, ...]:
    return tuple(compress(range(len(column)), column))


class Incidence(Matrix):
    """An incidence matrix, with a row for each point and a column for each block."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ("matrix", "blocks")

    @property
    @in_bulk(lambda self, batch: Places(stacked(self, "matrix", batch).swapaxes(1, 2)))
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """The points of each block, in the order of the columns."""
        return tuple(map(_points, rows_of(self.matrix.T.astype(np.uint8))))

    def plan(self, treatments: Iterable[Hashable] | None = None, seed: int | None = None) -> "Plan":
        """The blocks as a randomised table of plots. The treatments are by default the numbers of
        the points.
        """
        from satenum.objects.trial_plan import randomised

        return randomised(self.matrix > 0, treatments, seed)


@dataclass(frozen=True)
class IncidenceSystems(Family[Incidence]):
    """0/1 matrices with unordered columns, such as configurations and regular hypergraphs.

    rows: the number of rows, or points
    cols: the number of columns, or blocks
    row_sum: the ones in every row
    col_sum: the ones in every column
    max_meet: the most columns in which two rows both have a one
    """

    rows: int
    cols: int
    row_sum: int | None = None
    col_sum: int | None = None
    max_meet: int | None = None

    solution_type = Incidence
    invariant = True

    def validate(self) -> None:
        for name in "rows", "cols", "row_sum", "col_sum", "max_meet":
            whole_number(name, getattr(self, name) or 0, least=0)
        RowsAndColumns(self.rows, self.cols)  # which has the limits

    def encode(self, model: Model) -> None:
        incident = model.matrix(self.rows, self.cols, symmetry=RowsAndColumns)
        for total, lines in (self.row_sum, incident), (self.col_sum, incident.T):
            for line in () if total is None else lines:
                model.exactly(total or 0, line)
        if self.max_meet is not None:
            for one, other in combinations(incident, 2):
                model.at_most(self.max_meet, model.both(one, other))
        if self._unequal_sums:  # a solver would take exponential time to count the ones twice
            model.clause([])

    def further_methods(self) -> Iterator[methods.Method]:
        yield searches.incidence_matrices(
            shape=(self.rows, self.cols),
            sums=(self.row_sum, self.col_sum),
            max_meet=self.cols if self.max_meet is None else self.max_meet,
            canonical=not self.labelled,
        )

    @property
    def _unequal_sums(self) -> str | None:
        if self.row_sum is None or self.col_sum is None:
            return None
        by_rows, by_columns = self.rows * self.row_sum, self.cols * self.col_sum
        if by_rows == by_columns:
            return None
        return f"the rows hold {shown(by_rows)} ones and the columns {shown(by_columns)}"

    @property
    def reason(self) -> str | None:
        if self.rows and (self.row_sum or 0) > self.cols:
            return f"a row has room for only {self.cols} ones"
        if self.cols and (self.col_sum or 0) > self.rows:
            return f"a column has room for only {self.rows} ones"
        if self.row_sum and self.col_sum and self.max_meet is not None and self.rows:
            met, room = self.row_sum * (self.col_sum - 1), self.max_meet * (self.rows - 1)
            if met > room:
                return f"a row meets the others {met} times, and max_meet allows {room}"
        return self._unequal_sums
