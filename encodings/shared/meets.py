"""What semilattices and lattices share: orders in which any two elements have a meet."""

from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from satenum.encodings.shared.relation_family import transitive
from satenum.families import searches
from satenum.groups.relabelling import TriangularRelabelling
from satenum.methods import NativeSearch
from satenum.model.model import Model
from satenum.objects.relation_facts import RelationOptions
from satenum.objects.semilattice import Semilattice, meets
from satenum.objects.solution import NumberArray
from satenum.support.arrays import Batch, NDArray

if TYPE_CHECKING:
    import networkx as nx

AXIOMS = "transitive", "acyclic", "loopless"  # of the order


class MeetTable(NumberArray):
    """The cells are the strict order, with a 1 in row a and column b when b is below a."""

    __slots__ = ()

    def _tables_of(self, batch: Batch) -> NDArray[np.int64]:
        return meets(self._at_least(batch))

    def _at_least(self, batch: Batch) -> Batch:
        n = self._family.n
        at_least = batch.copy()
        at_least[:, :: n + 1] = 1
        return at_least.reshape(len(batch), n, n)

    def _paint(self, axes: Any) -> None:
        from satenum.objects import drawing

        drawing.relation(axes, np.reshape(self.cells, self.table.shape).T, AXIOMS)

    def to_networkx(self) -> "nx.DiGraph[object]":
        """The Hasse diagram, with arcs upwards."""
        return Semilattice(self.table).to_networkx()


def order_with_meets(model: Model, n: int) -> Any:
    """Declare an order in which any two elements have exactly one maximal lower bound."""
    above = model.matrix(n, n, symmetry=TriangularRelabelling)
    model.clauses(-above.diagonal()[:, None])
    transitive(model, above)
    at_least = np.where(np.eye(n, dtype=bool), -above, above)
    for a, b in combinations(range(n), 2):
        bound = model.both(at_least[a], at_least[b])
        under_another = model.any_of(model.both(bound, above.T))
        model.exactly(1, model.both(bound, -under_another))
    return above


def search_with_meets(n: int, labelled: bool, top: bool) -> NativeSearch:
    axioms: dict[str, Any] = dict.fromkeys(AXIOMS, True)
    options = RelationOptions(n, canonical=not labelled, meets=True, top=top, **axioms)
    return searches.relations(options, tallies=False)
