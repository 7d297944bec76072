"""The engine `dfs`: a direct search, which no solver takes part in.

It is the family's own search if it has one, and otherwise the search for any model.
"""

from typing import Any

from satenum.engines.base import Engine, Walker
from satenum.engines.tree import TreeWalker, has_tree
from satenum.methods import NativeSearch
from satenum.problems.problem import Goal, Problem


class Dfs(Engine):
    name = "dfs"
    slice_seconds = 0.001

    def stored_name(self, problem: Problem) -> str:
        return self.name if has_tree(problem) else "dfs on the model"

    def descends(self, problem: Problem) -> bool:
        return not has_tree(problem)

    def walker(self, problem: Problem, goal: Goal) -> Walker[Any]:
        if has_tree(problem):
            return TreeWalker(problem, goal)
        from satenum.engines.race import Race  # which a tree starts without

        return Race(problem, goal)

    def threaded(self, problem: Problem) -> bool:
        if has_tree(problem):
            return bool(problem.method(NativeSearch))
        return not problem.runs_python()


ENGINE = Dfs()
