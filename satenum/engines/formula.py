"""The engine `formula`: a family's own way to count without listing."""

from collections.abc import Generator

from satenum.deadline import Deadline
from satenum.engines.base import Engine
from satenum.engines.problem import Goal, Problem


class Formula(Engine):
    lists = uses_group = False

    def obstacle(self, problem: Problem) -> str | None:
        return problem.counter if isinstance(problem.counter, str) else None

    def results(
        self, problem: Problem, goal: Goal, deadline: Deadline
    ) -> Generator[int, None, None]:
        assert not isinstance(problem.counter, str)
        deadline.check()
        yield problem.counter.count(deadline)
