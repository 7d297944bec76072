"""Facts about relations, as native/search/relations/ computes them: heights, groups and kinds."""

from enum import IntEnum, IntFlag
from typing import NamedTuple

from satenum import _native
from satenum.support.arrays import Batch
from satenum.support.computing import Arguments, named
from satenum.support.deadline import Deadline


class Task(IntEnum):
    PLAIN = _native.TASK_PLAIN
    STATISTICS = _native.TASK_STATISTICS
    CLOSURES = _native.TASK_CLOSURES
    ORDERS = _native.TASK_ORDERS


class RelationKind(IntFlag):
    """Of a relation, in the task STATISTICS."""

    CONNECTED = _native.KIND_CONNECTED
    NO_OTHER_ENDOMORPHISM = _native.KIND_NO_OTHER_ENDOMORPHISM


class RelationOptions(NamedTuple):
    """What defines a class of relations. See native/search/relations/relations.h."""

    n: int
    transitive: bool = False
    acyclic: bool = False
    symmetric: bool = False
    reflexive: bool = False
    loopless: bool = False
    meets: bool = False
    top: bool = False
    canonical: bool = True
    connected: bool = False
    rigid: bool = False
    height: int = -1  # any
    task: Task = Task.PLAIN

    def arguments(self) -> Arguments:
        return named(**self._asdict())


def tally_of_relations(
    batch: Batch, n: int, acyclic: bool, deadline: Deadline
) -> list[tuple[int, int, int, int, int]]:
    """The tally of the statistics of the given relations."""
    given = RelationOptions(n, acyclic=acyclic).arguments() | named(matrices=batch)
    search = _native.TreeSearch("given_relations", given, None)
    while not search.done:
        deadline.check()
        search.advance(None, deadline.expired)
    return search.take_tally()
