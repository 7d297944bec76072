"""Objects by their place in a family's list, counted from 0."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing

import numpy as np

from satenum import _native
from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.engines import choose
from satenum.engines.dfs import Dfs, open_search
from satenum.engines.problem import Problem
from satenum.errors import InputError
from satenum.runs.run import Run, Sink


class Numbering:
    """In the order of the first engine that lists, by going through its list."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def batches(
        self, start: int, run: Run, sink: Sink | None = None
    ) -> Generator[Batch, None, None]:
        """The objects from number `start` on."""
        engine = choose("auto", self._problem, listing=True)
        if run.checkpoint:
            raise InputError("only `dfs` takes both a start and a checkpoint")
        with closing(run.results(engine, self._problem, "list", sink=sink)) as batches:
            for batch in batches:
                if start < len(batch):
                    yield batch[start:]
                start = max(start - len(batch), 0)

    def objects(self, ranks: Iterable[int], deadline: Run) -> Iterator[bytes]:
        """For ascending ranks, as far as they go before the list ends."""
        with closing(self.batches(0, deadline)) as batches:
            batch, end = np.zeros((0, 0), dtype=np.uint8), 0
            for rank in ranks:
                while rank >= end:
                    if (following := next(batches, None)) is None:
                        return
                    batch, end = following, end + len(following)
                yield batch[rank - end].tobytes()

    def rank(self, cells: bytes, deadline: Run) -> int | None:
        """None if that is no object."""
        passed = 0
        with closing(self.batches(0, deadline)) as batches:
            for batch in batches:
                for row in np.flatnonzero((batch == np.frombuffer(cells, np.uint8)).all(axis=1)):
                    return passed + int(row)
                passed += len(batch)
        return None


class SearchNumbering(Numbering):
    """In the order of a native search, which passes over the subtrees that it can count."""

    def batches(
        self, start: int, run: Run, sink: Sink | None = None
    ) -> Generator[Batch, None, None]:
        search = open_search(self._problem)
        first = [(0, 0, 1, *search.position())] if self.position(search, start, run) else []
        yield from run.results(Dfs(), self._problem, "list", first, sink)

    def objects(self, ranks: Iterable[int], deadline: Deadline) -> Iterator[bytes]:
        search, passed = open_search(self._problem), 0
        out = np.empty((1, self._problem.layout.size), dtype=np.uint8)
        for rank in ranks:
            _skip(search, rank - passed, deadline)
            while not search.advance(out, deadline.expired):
                if search.done:
                    return
                deadline.check()
            passed = rank + 1
            yield out.tobytes()

    def rank(self, cells: bytes, deadline: Deadline) -> int | None:
        search, passed = open_search(self._problem), 0
        while not search.done:
            deadline.check()
            found, met = search.approach(cells, deadline.expired)
            passed += found
            if met:
                return passed
        return None

    def position(self, search: _native.Search, start: int, deadline: Deadline) -> bool:
        """Make object number `start` the next that a new search finds. False if none is left."""
        _skip(search, start, deadline)
        return not search.done


def _skip(search: _native.Search, count: int, deadline: Deadline) -> None:
    while count and not search.done:
        deadline.check()
        count -= search.advance(None, deadline.expired, min(count, 1 << 62))
