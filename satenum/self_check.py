"""The verb `check`: a full examination of a model, which takes nobody's word for anything."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from satenum.deadline import Deadline
from satenum.engines.problem import Problem
from satenum.formats.columns import Report
from satenum.invariance.examine import examine
from satenum.invariance.explain import counterexample_text
from satenum.invariance.finding import Status
from satenum.solution import Solution


@dataclass(frozen=True)
class SelfCheck(Report):
    """True unless there is a counterexample: an object, and an image of it that is none."""

    counterexample: tuple[Solution, Solution] | None
    proved: bool  # whether the answer is certain, and not just tested
    _text: str = ""

    @property
    def ok(self) -> bool:
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.ok

    def as_dict(self) -> dict[str, Any]:
        pair = self.counterexample
        return {"ok": self.ok, "proved": self.proved, "counterexample": pair and [*map(str, pair)]}

    def __str__(self) -> str:
        if self.counterexample:
            return self._text
        if self.proved:
            return "proved: the group preserves the constraints"
        return "tested on random objects, not proved: the group preserves the constraints"


def check(problem: Problem, read: Callable[[bytes], Solution], deadline: Deadline) -> SelfCheck:
    finding = examine(problem.as_stated(deadline), False, math.inf, deadline)
    if not finding.counterexample:
        return SelfCheck(None, finding.status is Status.PROVED)
    good, bad = (read(cells.tobytes()) for cells in finding.counterexample)
    return SelfCheck((good, bad), True, counterexample_text(finding, problem.encode, read))
