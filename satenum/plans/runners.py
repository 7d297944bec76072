"""The runners of several ways, as one runner that a worker can hold."""

from collections.abc import Sequence
from typing import Any, cast

from satenum.engines.base import Goal, Part, Quota, Request, Runner, Way
from satenum.engines.cubes import CubeWalker, DescendingWay
from satenum.support.deadline import Deadline

Turn = tuple[int, Any]
"""The place of a way, and its piece. A piece of None is all of that way's work."""


class Runners(Runner[Turn]):
    """Each way's runner is made when that way has its first turn. What it leaves is its own."""

    def __init__(self, ways: Sequence[Way], goal: Goal) -> None:
        self._ways = ways
        self._goal: Goal = goal
        self._made: dict[int, Runner[Any]] = {}

    @property
    def first(self) -> CubeWalker:
        """That of the first way, if it descends."""
        return cast(CubeWalker, self[0])

    def __getitem__(self, place: int) -> Runner[Any]:
        if place not in self._made:
            way, first = self._ways[place], self._made.get(0)
            if (
                isinstance(way, DescendingWay)
                and isinstance(first, CubeWalker)
                and first.problem is way.problem
            ):
                self._made[place] = way.rival_walker(first)
            else:
                self._made[place] = way.runner(self._goal)
        return self._made[place]

    def pieces(self, part: Part, deadline: Deadline) -> list[Turn]:
        return [(place, None) for place in range(len(self._ways))]

    def prepare(self, piece: Turn, deadline: Deadline) -> None:
        self[piece[0]].prepare(self._own(piece, deadline), deadline)

    def run(self, piece: Turn, quota: Quota, deadline: Deadline) -> tuple[Any, list[Any]]:
        return self[piece[0]].run(self._own(piece, deadline), quota, deadline)

    def close(self) -> None:
        for runner in self._made.values():
            runner.close()

    def _own(self, turn: Turn, deadline: Deadline) -> Any:
        place, piece = turn
        return self[place].pieces(Part(), deadline)[0] if piece is None else piece


class AllWays(Way):
    """Several ways, any of which a worker can be asked to run."""

    def __init__(self, ways: Sequence[Way]) -> None:
        super().__init__(Request(ways[0].problem, "find"))
        self._ways = ways

    def runner(self, goal: Goal) -> Runners:
        return Runners(self._ways, goal)
