"""Lattices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from satenum import methods
from satenum.encodings.shared.meets import MeetTable, order_with_meets, search_with_meets
from satenum.encodings.shared.relation_family import check_vertices
from satenum.families.family import Family
from satenum.model.model import Model
from satenum.objects.bulk import in_bulk
from satenum.objects.semilattice import meets
from satenum.support.arrays import Batch, NDArray


class Lattice(MeetTable):
    """A lattice. Its `table` is that of the meet."""

    __slots__ = ()
    _fields = ("tables",)

    def _both_tables(self, batch: Batch) -> dict[str, NDArray[np.int64]]:
        return {"meet": self._tables_of(batch), "join": meets(self._at_least(batch).swapaxes(1, 2))}

    @property
    @in_bulk(_both_tables)
    def tables(self) -> dict[str, NDArray[np.int64]]:
        """The Cayley tables, under the keys "meet" and "join"."""
        return {name: tables[0] for name, tables in self._both_tables(self._as_batch).items()}


@dataclass(frozen=True)
class Lattices(Family[Lattice]):
    """Orders in which any two elements have a meet and a join.

    n: the number of elements
    """

    n: int

    solution_type = Lattice
    invariant = True

    def validate(self) -> None:
        check_vertices(self.n, least=1)

    def encode(self, model: Model) -> None:
        """A finite order with meets has joins too once it has a greatest element."""
        above = order_with_meets(model, self.n)
        model.exactly(1, model.all_of(-above.T))

    def further_methods(self) -> Iterator[methods.Method]:
        yield search_with_meets(self.n, self.labelled, top=True)
