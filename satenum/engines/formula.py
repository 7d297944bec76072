"""The engine `formula`: a family's own way to count without listing."""

from collections.abc import Generator

from satenum.arrays import Batch
from satenum.deadline import Deadline
from satenum.engines.base import Engine
from satenum.engines.problem import Problem


class Formula(Engine):
    lists = False

    def obstacle(self, problem: Problem) -> str | None:
        return problem.counter if isinstance(problem.counter, str) else None

    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        raise TypeError("the engine 'formula' lists nothing")

    def counts(self, problem: Problem, deadline: Deadline) -> Generator[int, None, None]:
        assert not isinstance(problem.counter, str)
        deadline.check()
        yield problem.counter.count(deadline)
