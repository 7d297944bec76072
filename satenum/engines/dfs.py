"""The engine `dfs`: a family's direct search, in C."""

from collections.abc import Generator

from satenum import _native
from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.engines.base import Buffers, Engine
from satenum.engines.problem import Problem


def open_search(problem: Problem) -> _native.Search:
    assert problem.search is not None
    name, arguments, knows_symmetry = problem.search
    return _native.Search(name, arguments, None if knows_symmetry else problem.canonicity_test())


class Dfs(Engine):
    def obstacle(self, problem: Problem) -> str | None:
        return None if problem.search else "has no direct search for this family"

    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        search, buffers = open_search(problem), Buffers(problem.layout.size)
        while not search.done:
            deadline.check()
            out = buffers.take()
            yield from buffers.filled(out, search.advance(out, deadline.expired))

    def counts(self, problem: Problem, deadline: Deadline) -> Generator[int, None, None]:
        search = open_search(problem)
        while not search.done:
            deadline.check()
            yield search.advance(None, deadline.expired)
