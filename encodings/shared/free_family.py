"""What graphs and relations share: their entries are free, so Burnside's lemma counts them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from satenum import methods
from satenum.encodings.shared.burnside import classes_up_to
from satenum.encodings.shared.components import connected_among
from satenum.encodings.shared.relation_family import RelationFamily
from satenum.support.deadline import Deadline


@dataclass(frozen=True)
class FreeFamily(RelationFamily):
    """Relations in which some entries, or pairs of entries, can be set independently."""

    _per_pair: ClassVar[int]
    """The free entries between two vertices."""

    @staticmethod
    def _orbits_within(length: int) -> int:
        """The orbits of the free entries among the vertices of a cycle."""
        raise NotImplementedError

    def further_methods(self) -> Iterator[methods.Method]:
        if self._by_axioms_alone and not self.rigid:
            yield methods.Formula(self._count)

    def _count(self, deadline: Deadline) -> int:
        if self.labelled:
            loops = self._orbits_within(1)
            totals = [
                1 << (n * loops + n * (n - 1) // 2 * self._per_pair) for n in range(self.n + 1)
            ]
        else:
            totals = classes_up_to(self.n, self._orbits_within, self._per_pair, deadline)
        if self.connected:
            return connected_among(totals, "labelled" if self.labelled else "classes")
        return totals[-1]
