"""A plan: which strategies search a problem, and why. It is data, which `--verbose` prints."""

from collections.abc import Mapping
from typing import NamedTuple

from satenum.engines.pieces import Goal
from satenum.engines.strategy import Strategy


class SearchPlan(NamedTuple):
    """The first of the `strategies` starts.

    For a count, a tally or a list they all go through one search tree. The `challengers` of a count
    find the same number in another way: by `dp`, or in the tree of the other polarity.
    """

    goal: Goal
    strategies: tuple[Strategy, ...]
    challengers: tuple[Strategy, ...]
    reasons: Mapping[str, str]  # by the name of each strategy, why it was chosen
    passed_over: Mapping[str, str]  # by name, why another does not apply
    seed: int = 0  # for finding an object

    def __str__(self) -> str:
        lines = [f"the plan to {self.goal}:"]
        for number, each in enumerate((*self.strategies, *self.challengers), 1):
            lines.append(f"  {number}. {each.title}: {self.reasons[each.name]}")
        lines += (f"  passed over: {name} {why}" for name, why in self.passed_over.items())
        return "\n".join(lines)
