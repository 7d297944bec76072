"""Semilattices (Zyablitseva and Pestov)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from satenum import methods, searches
from satenum.encodings.shared.relation_family import check_vertices, transitive
from satenum.family import Family
from satenum.model import Model
from satenum.objects.semilattice import Semilattice
from satenum.searches import RelationOptions
from satenum.solution import Table
from satenum.statistics import Statistics
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.symmetry.relabelling import TriangularRelabelling

if TYPE_CHECKING:
    import networkx as nx

AXIOMS = "transitive", "acyclic", "loopless"  # of the order


class MeetTable(Table):
    """The cells are the strict order, with a 1 in row a and column b when b is below a."""

    __slots__ = ()

    @property
    def table(self) -> NDArray[np.int64]:
        n = self._family.n
        below = np.frombuffer(self._bits, dtype=np.uint8).reshape(n, n) + np.eye(n, dtype=np.int64)
        common = below[:, None] * below * below.sum(axis=1)  # the meet has the most below it
        return np.asarray(common.argmax(axis=2), dtype=np.int64)

    def _paint(self, axes: Any) -> None:
        from satenum import drawing

        drawing.relation(axes, np.reshape(self.cells, self.table.shape).T, AXIOMS)

    def to_networkx(self) -> "nx.DiGraph[object]":
        """The Hasse diagram, with arcs upwards."""
        return Semilattice(self.table).to_networkx()


@dataclass(frozen=True)
class SemilatticeStatistics(Statistics):
    """With Zyablitseva and Pestov's table."""

    trees: int
    planar: int
    most_sharing_invariant_3: int
    most_sharing_tree_code: int
    most_sharing_both: int
    values_of_invariant_3: int
    values_of_tree_code: int
    values_of_both: int

    def _totals(self) -> Iterable[tuple[str, object]]:
        yield from super()._totals()
        yield from ((name.replace("_", " "), n) for name, n in list(vars(self).items())[2:])


@dataclass(frozen=True)
class Semilattices(Family[MeetTable]):
    """Commutative, idempotent and associative operations, as Cayley tables.

    n: the number of elements
    """

    n: int

    solution_type = MeetTable
    invariant = True

    def validate(self) -> None:
        check_vertices(self.n, least=1)

    def encode(self, model: Model) -> None:
        """An order in which any two elements have exactly one maximal lower bound."""
        above = model.matrix(self.n, self.n, symmetry=TriangularRelabelling)
        model.clauses(-above.diagonal()[:, None])
        transitive(model, above)
        at_least = np.where(np.eye(self.n, dtype=bool), -above, above)
        for a, b in combinations(range(self.n), 2):
            bound = model.both(at_least[a], at_least[b])
            under_another = model.any_of(model.both(bound, above.T))
            model.exactly(1, model.both(bound, -under_another))

    def further_methods(self) -> Iterator[methods.Method]:
        axioms: dict[str, Any] = dict.fromkeys(AXIOMS, True)
        options = RelationOptions(self.n, canonical=not self.labelled, meets=True, **axioms)
        yield searches.relations(options, tallies=False)
        yield methods.Facts(self._facts, self._report)

    def _facts(self, batch: Batch, orders: list[int], deadline: Deadline) -> methods.Tally:
        facts: methods.Tally = Counter()
        for solution, order in zip(self._read(batch), orders, strict=True):
            deadline.check()
            s = Semilattice(solution.table)
            facts[order, s.is_tree, s.is_planar, repr(s.invariants[2]), s.tree_code] += 1
        return facts

    def _report(self, tally: methods.Tally, plain: Statistics) -> SemilatticeStatistics:
        facts = list(tally.elements())
        shared = [Counter(fact[part] for fact in facts) for part in np.s_[3:4, 4:5, 3:5]]
        return SemilatticeStatistics(
            plain.group_order,
            plain.aut_orders,
            *(sum(fact[place] for fact in facts) for place in (1, 2)),
            *(max(values.values(), default=0) for values in shared),
            *map(len, shared),
        )
