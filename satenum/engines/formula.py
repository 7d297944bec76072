"""The engine `formula`: a family's own way to count without listing."""

from collections.abc import Generator

from satenum.engines.base import Engine
from satenum.methods import Formula, Limits
from satenum.problems.problem import Goal, Problem
from satenum.support.parameters import whole_number


class FormulaEngine(Engine):
    name = "formula"
    lists = uses_group = False

    def obstacle(self, problem: Problem) -> str | None:
        if problem.method(Formula):
            return None
        return problem.obstacle(Formula) or "has no way to count these without listing them"

    def results(self, problem: Problem, goal: Goal, run: Limits) -> Generator[int, None, None]:
        formula = problem.method(Formula)
        assert formula
        run.check()
        yield whole_number("the formula's count", formula.count(run), least=0)


ENGINE = FormulaEngine()
