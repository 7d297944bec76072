"""The engine `dp` as a strategy. It is light to import, since every plan for a count names it."""

from collections.abc import Generator
from functools import cached_property
from typing import TYPE_CHECKING

from satenum.engines.pieces import Goal
from satenum.engines.problem import Problem
from satenum.engines.strategy import Undivided
from satenum.methods import CountingRun, FasterByMerging, Sweep

if TYPE_CHECKING:
    from satenum.engines.merging.burnside import MergedCount


class ByMerging(Undivided):
    engine = name = "dp"

    @cached_property
    def is_faster(self) -> bool:
        """Whether it is known to beat a search, and so needs no trial."""
        if not self.problem.method(FasterByMerging):
            return False
        sweep = self.problem.method(Sweep)
        return sweep is None or sweep.literals() is not None

    def count(self) -> "MergedCount":
        from satenum.engines.merging.burnside import MergedCount

        return MergedCount(self.problem)

    def results(self, goal: Goal, run: CountingRun) -> Generator[int, None, None]:
        from satenum.objects.layers import finished

        yield finished(self.count().steps(run))


def obstacle_to_merging(problem: Problem) -> str | None:
    """What can be told without building the model, in words that can follow the engine's name."""
    if problem.layout.rigid:
        return "cannot tell rigid objects from others"
    if problem.selection.isomorph_filter():
        return "cannot count the classes with a prescribed group"
    return problem.layout.symmetry._obstacle_to_merging
