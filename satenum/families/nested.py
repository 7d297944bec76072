"""One family at work inside a run of another."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from satenum.families.family import Family
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import Incomplete


def vectors_of(family: Family[Any]) -> Iterator[Batch]:
    """Those that `dfs` lists, within the time of the present run."""
    try:
        for batch in family.batches("dfs", jobs=1, time_limit=_seconds_left()):
            yield from batch
    except Incomplete:
        raise OutOfTime from None


def _seconds_left() -> float:
    return max(Deadline.in_force().left, 0)


class ObjectTest:
    """Whether labelled objects belong to a family."""

    def __init__(self, family: Family[Any]) -> None:
        self._family = family

    @cached_property
    def _membership(self) -> Any:
        from satenum.engines.invariance.images import Membership

        return Membership(self._family._problem.constraints(Deadline.in_force()))

    def __call__(self, cells: Batch) -> bool:
        problem, deadline = self._family._problem, Deadline.in_force()
        if not problem.guard:  # To vouch is to promise only that the canonical vector passes.
            (cells,) = problem.selection.canonical(cells[None], deadline)
        return bool(self._membership.holds(cells, deadline))

    def __getstate__(self) -> dict[str, Any]:
        return {"_family": self._family}
