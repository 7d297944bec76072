"""The engine `dfs`: a direct search, which no solver takes part in."""

from satenum.engines.base import Engine
from satenum.engines.tree import TreeWalker, has_tree
from satenum.methods import NativeSearch
from satenum.problem import Goal, Problem


class Dfs(Engine):
    name = "dfs"
    slice_seconds = 0.001

    def obstacle(self, problem: Problem) -> str | None:
        if has_tree(problem):
            return None
        return problem.obstacle(NativeSearch) or "has no direct search for these constraints"

    def walker(self, problem: Problem, goal: Goal) -> TreeWalker:
        return TreeWalker(problem, goal)

    def threaded(self, problem: Problem) -> bool:
        return bool(problem.method(NativeSearch))


ENGINE = Dfs()
