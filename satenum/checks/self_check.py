"""The verb `check`: a full examination of a model, which takes nobody's word for anything."""

import math
from dataclasses import dataclass
from typing import Any

from satenum.engines.invariance.examine import examine
from satenum.engines.invariance.explain import evidence
from satenum.engines.invariance.finding import Status
from satenum.engines.problem import Problem
from satenum.objects.solution import Solution
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.reports import Report

UNPROVED = "not proved, though no fault was found: a run needs `invariant = True`"


@dataclass(frozen=True)
class SelfCheck(Report):
    """What `Family.check` found. It is true unless there is a `counterexample`.

    That is an object, and an image of it that breaks a constraint. If `proved`, there can be no
    such pair.
    """

    counterexample: tuple[Solution, Solution] | None
    proved: bool  # whether the answer is certain, and not just tested
    _text: str = ""

    @property
    def ok(self) -> bool:
        """Whether no counterexample was found."""
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.ok

    def as_dict(self) -> dict[str, Any]:
        """The verdict as a dictionary, as `--json` prints it."""
        pair = self.counterexample
        return {"ok": self.ok, "proved": self.proved, "counterexample": pair and [*map(str, pair)]}

    def __str__(self) -> str:
        if self._text:
            return self._text
        if self.proved:
            return "proved: the group preserves the constraints"
        return "tested on random objects, not proved: the group preserves the constraints"


def check(problem: Problem, options: Options) -> SelfCheck:
    with Run(options) as run:
        finding = examine(problem.constraints(run), False, math.inf, run)
    if not finding.counterexample:
        is_open = finding.status is Status.UNPROVED
        doubt = f"{UNPROVED}\n{evidence(finding, problem.encode, problem.solution)}"
        return SelfCheck(None, finding.status is Status.PROVED, doubt.strip() if is_open else "")
    good, bad = (problem.solution(cells.tobytes()) for cells in finding.counterexample)
    text = evidence(finding, problem.encode, problem.solution)
    return SelfCheck((good, bad), True, text)
