"""Ways that list in the same order, as one way. Each worker holds a competition between them."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any, cast

from satenum.engines.base import Goal, Part, Quota, Request, Way
from satenum.engines.cubes import Cube, CubeWalker, DescendingWay
from satenum.plans.competition import Competition
from satenum.support.deadline import Deadline
from satenum.support.errors import TooLarge


def teams(ways: Sequence[Way]) -> list[Way]:
    """The descending ways of a plan, with those of one polarity joined into a relay."""
    grouped = (list(team) for _, team in groupby(ways, lambda way: way.problem.complemented))
    return [Relay(cast("list[DescendingWay]", t)) if len(t) > 1 else t[0] for t in grouped]


class Relay(Way):
    order = "descending"

    def __init__(self, ways: Sequence[DescendingWay]) -> None:
        super().__init__(Request(ways[0].problem, "list"))
        self.ways = ways
        self.engine = self.name = (
            "auto" if len({way.engine for way in ways}) > 1 else ways[0].engine
        )
        self.slice_seconds = max(way.slice_seconds for way in ways)

    def methods(self) -> dict[str, str]:
        led = [way for way in self.ways if way.title in self.leaders] or self.ways[:1]
        return {way.title: way.engine for way in led}

    def is_threaded(self) -> bool:
        return all(way.is_threaded() for way in reversed(self.ways))

    def walker(self, goal: Goal) -> "RelayWalker":
        return RelayWalker(self, goal)


class RelayWalker(CubeWalker):
    def __init__(self, relay: Relay, goal: Goal) -> None:
        super().__init__(relay.problem, goal)
        self._ways = relay.ways
        self._leaders = relay.leaders
        self._competition = Competition(relay.ways, goal, relay.engine)
        self._runners = self._competition.runners

    def pieces(self, part: Part, deadline: Deadline) -> list[Cube]:
        """The parts are those of the last way that can cut them. Released parts depend on that."""
        for place in range(len(self._ways) - 1, 0, -1) if part.parts > 1 else ():
            with suppress(TooLarge):
                if self._ways[place].cuts_parts(deadline):
                    return self._runners[place].pieces(part, deadline)
        return self._runners.first.pieces(part, deadline)

    def extended(self, values: bytes, deadline: Deadline) -> bytes | None:
        return self._runners.first.extended(values, deadline)

    def prepare(self, piece: Cube, deadline: Deadline) -> None:
        self._runners.prepare((self._competition.leader.place, piece), deadline)

    def run(self, piece: Cube, quota: Quota, deadline: Deadline) -> tuple[Any, list[Cube]]:
        outcome = self._competition.advance(piece, quota, deadline)
        self._leaders.add(self._competition.leader.way.title)
        return outcome.result, outcome.rest

    def leaders_so_far(self) -> frozenset[str]:
        return frozenset(self._leaders)

    def close(self) -> None:
        self._runners.close()
