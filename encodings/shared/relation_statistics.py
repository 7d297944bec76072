"""The statistics of a class of relations."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from satenum.groups.statistics import Statistics
from satenum.methods import Tally
from satenum.objects.relation_facts import RelationKind


@dataclass(frozen=True)
class RelationStatistics(Statistics):
    """The `Statistics` of relations, with the further counts of Tenzina's report. The heights are
    for posets and DAGs.
    """

    connected: int
    connected_rigid: int
    no_other_endomorphism: int
    connected_no_other_endomorphism: int
    connected_by_height: dict[int, int]
    connected_rigid_by_height: dict[int, int]

    def _totals(self) -> Iterable[tuple[str, object]]:
        yield from super()._totals()
        yield "connected", self.connected
        yield "connected rigid", self.connected_rigid
        yield "no other endomorphism", self.no_other_endomorphism
        yield "connected, no other endomorphism", self.connected_no_other_endomorphism

    def _tables(self) -> list[Sequence[Sequence[object]]]:
        totals, orders = super()._tables()
        heights = [
            (height, count, self.connected_rigid_by_height.get(height, 0))
            for height, count in self.connected_by_height.items()
        ]
        return [totals, [("height", "connected", "connected rigid"), *heights], orders]


def report(tally: Tally, plain: Statistics, has_heights: bool) -> RelationStatistics:
    def by_height(kind: RelationKind, rigid: bool = False) -> dict[int, int]:
        counts = Counter[int]()
        for (order, kinds, height, _), count in tally.items():
            if kind in RelationKind(kinds) and (order == 1 or not rigid):
                counts[height] += count
        return dict(sorted(counts.items()))

    connected, connected_rigid = (
        by_height(RelationKind.CONNECTED),
        by_height(RelationKind.CONNECTED, rigid=True),
    )
    lone = RelationKind.NO_OTHER_ENDOMORPHISM
    return RelationStatistics(
        **vars(plain),
        connected=sum(connected.values()),
        connected_rigid=sum(connected_rigid.values()),
        no_other_endomorphism=sum(by_height(lone).values()),
        connected_no_other_endomorphism=sum(by_height(lone | RelationKind.CONNECTED).values()),
        connected_by_height=connected if has_heights else {},
        connected_rigid_by_height=connected_rigid if has_heights else {},
    )
