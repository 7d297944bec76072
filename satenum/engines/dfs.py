"""The engine `dfs`: a family's direct search, in C."""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

from satenum import _native
from satenum.arrays import Batch
from satenum.deadline import Deadline, OutOfTime
from satenum.engines.base import Buffers, Engine
from satenum.engines.problem import Problem
from satenum.errors import InputError

Piece = tuple[int, ...]
Tally = Counter[tuple[Any, ...]]
"""Classes by their group order and other facts. For a search's, see native/search/tally.h."""

REPORT_EVERY = 1 << 16  # objects, when pieces are so small that no slice ends


def open_search(problem: Problem) -> _native.Search:
    assert not isinstance(problem.search, str)
    name, arguments, knows_symmetry = problem.search
    return _native.Search(name, arguments, None if knows_symmetry else problem.canonicity_test())


class Dfs(Engine):
    """Runs the whole search, or the given pieces in turn, with `refusal` for one that is none."""

    def __init__(
        self, pieces: Callable[[], Iterable[Piece]] = lambda: [(0,)], refusal: str = ""
    ) -> None:
        self._pieces = pieces
        self._refusal = refusal

    def obstacle(self, problem: Problem) -> str | None:
        return problem.search if isinstance(problem.search, str) else None

    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        search = open_search(problem)
        return self._batches(search, self._slices(search, deadline), problem, deadline)

    def rest_of(
        self, search: _native.Search, problem: Problem, deadline: Deadline
    ) -> Generator[Batch, None, None]:
        return self._batches(search, _until_done(search, deadline), problem, deadline)

    def _batches(
        self, search: _native.Search, slices: Iterator[None], problem: Problem, deadline: Deadline
    ) -> Generator[Batch, None, None]:
        buffers = Buffers(problem.layout.size)
        out, rows = buffers.take(), 0
        for _ in slices:
            rows += search.advance(out[rows:], deadline.expired)
            if rows == len(out) or not search.done:
                yield from buffers.filled(out, rows)
                out, rows = buffers.take(), 0
        yield from buffers.filled(out, rows)

    def counts(self, problem: Problem, deadline: Deadline) -> Generator[int, None, None]:
        return self._counts(open_search(problem), deadline)

    def tallies(self, search: _native.Search, deadline: Deadline) -> Generator[Tally, None, None]:
        """What a search gathers, in parts that add up."""
        for _ in self._counts(search, deadline):
            yield Counter({entry[:4]: entry[4] for entry in search.take_tally()})

    def _counts(self, search: _native.Search, deadline: Deadline) -> Generator[int, None, None]:
        found = 0
        for _ in self._slices(search, deadline):
            found += search.advance(None, deadline.expired)
            if found >= REPORT_EVERY or not search.done:
                yield found
                found = 0
        yield found

    def _slices(self, search: _native.Search, deadline: Deadline) -> Iterator[None]:
        """Yields whenever the search should advance, until the last piece is done."""
        for piece in self._pieces():
            try:
                if not search.seek(piece, deadline.expired):
                    raise OutOfTime
            except ValueError:
                raise InputError(self._refusal) from None
            yield from _until_done(search, deadline)


def _until_done(search: _native.Search, deadline: Deadline) -> Iterator[None]:
    while not search.done:
        deadline.check()
        yield
