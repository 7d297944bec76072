"""Semilattices (Zyablitseva and Pestov)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.encodings.relation_family import check_vertices, search_for, transitive
from satenum.engines.problem import DirectSearch, Tally
from satenum.family import Family
from satenum.model import Model
from satenum.solution import Table
from satenum.statistics import Statistics
from satenum.structures.relation_search import Options
from satenum.structures.semilattice import Semilattice
from satenum.symmetry.relabelling import TriangularRelabelling

if TYPE_CHECKING:
    import networkx as nx


class MeetTable(Table):
    """The cells are the strict order, with a 1 in row a and column b when b is below a."""

    __slots__ = ()

    @property
    def table(self) -> NDArray[np.int64]:
        n = self._family.n
        below = np.frombuffer(self._bits, dtype=np.uint8).reshape(n, n) + np.eye(n, dtype=np.int64)
        common = below[:, None] * below * below.sum(axis=1)  # the meet has the most below it
        return np.asarray(common.argmax(axis=2), dtype=np.int64)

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
    _axioms = ("transitive", "acyclic", "loopless", "meets")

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

    def _direct_search(self) -> DirectSearch | str:
        axioms: dict[str, Any] = dict.fromkeys(self._axioms, True)
        return search_for(Options(self.n, canonical=not self.labelled, **axioms))

    def _facts(self, batch: Batch, deadline: Deadline) -> Tally:
        facts: Tally = Counter()
        orders = self._problem.layout.symmetry.aut_orders(batch, deadline)
        for solution, order in zip(self._read(batch), orders, strict=True):
            deadline.check()
            s = Semilattice(solution.table)
            facts[order, s.is_tree, s.is_planar, repr(s.invariants[2]), s.tree_code] += 1
        return facts

    def _statistics(self, tally: Tally) -> SemilatticeStatistics:
        facts = list(tally.elements())
        shared = [Counter(fact[part] for fact in facts) for part in np.s_[3:4, 4:5, 3:5]]
        plain = super()._statistics(tally)
        return SemilatticeStatistics(
            plain.group_order,
            plain.aut_orders,
            *(sum(fact[place] for fact in facts) for place in (1, 2)),
            *(max(values.values(), default=0) for values in shared),
            *map(len, shared),
        )
