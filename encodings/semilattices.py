"""Semilattices (Zyablitseva and Pestov)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from satenum import methods
from satenum.encodings.shared.meets import MeetTable, order_with_meets, search_with_meets
from satenum.encodings.shared.relation_family import check_vertices
from satenum.families.family import Family
from satenum.groups.statistics import Statistics
from satenum.model.model import Model
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


@dataclass(frozen=True)
class SemilatticeStatistics(Statistics):
    """The `Statistics` of semilattices, with the counts of Zyablitseva and Pestov's table."""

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
        order_with_meets(model, self.n)

    def further_methods(self) -> Iterator[methods.Method]:
        yield search_with_meets(self.n, self.labelled, top=False)
        yield methods.Facts(
            self._facts, self._report, {"tree": itemgetter(1), "planar": itemgetter(2)}
        )

    def _facts(self, batch: Batch, orders: list[int], deadline: Deadline) -> methods.Tally:
        from satenum.objects.hasse_diagrams import HasseDiagrams  # A count starts without.

        found = HasseDiagrams(batch, self.n)
        facts = found.are_trees(), found.are_planar(deadline), found.profiles(), found.tree_codes()
        return Counter(zip(orders, *facts, strict=True))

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
