"""The options and tallies of the native searches for relations: see native/search/relations.h."""

from enum import IntEnum, IntFlag
from typing import NamedTuple

from satenum import _native
from satenum.arrays import Batch, ints
from satenum.deadline import Deadline


class Task(IntEnum):
    PLAIN = 0
    STATISTICS = 1
    CLOSURES = 2


class Kind(IntFlag):
    """Of a relation, in the task STATISTICS."""

    CONNECTED = 1
    NO_OTHER_ENDOMORPHISM = 2


class Options(NamedTuple):
    n: int
    transitive: bool = False
    acyclic: bool = False
    symmetric: bool = False
    reflexive: bool = False
    loopless: bool = False
    meets: bool = False
    canonical: bool = True
    connected: bool = False
    rigid: bool = False
    height: int = -1  # any
    task: Task = Task.PLAIN


def survey_of(
    batch: Batch, n: int, acyclic: bool, deadline: Deadline
) -> list[tuple[int, int, int, int, int]]:
    """The tally of the statistics of the given relations."""
    search = _native.Search(
        "given_relations", [ints(Options(n, acyclic=acyclic)), ints(batch)], None
    )
    while not search.done:
        deadline.check()
        search.advance(None, deadline.expired)
    return search.take_tally()
