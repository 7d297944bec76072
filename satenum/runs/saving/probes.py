"""Some vectors, with what a user's code says of them.

No description of code is complete: a check may ask another program, or read the environment. So a
checkpoint keeps these answers, and the run that resumes it asks again.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from itertools import islice
from typing import Any

import numpy as np

from satenum.engines.invariance.oracle import Oracle
from satenum.engines.problem import Problem
from satenum.model.constraints.base import Enforcement
from satenum.model.constraints.checks import Check
from satenum.runs.saving.fingerprint import fingerprint
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

MOST_VECTORS, MOST_CELLS = 200, 1 << 18  # The second is for all the vectors together.
FINDING_SECONDS, ASKING_SECONDS = 2.0, 0.2

Reader = Callable[[Any], object]
"""Something that a run finds out about each solution, such as its text or a statistic."""


def new_probes(problem: Problem, readers: Sequence[Reader], limit: float) -> dict[str, str]:
    """Random vectors that obey all but the Python checks, in hexadecimal, with their answers.

    Finding them takes at most a fifth of the run's time `limit`.
    """
    probes: dict[str, str] = {}
    own, asking = Deadline(min(FINDING_SECONDS, limit / 5)), 0.0
    most = min(MOST_VECTORS, MOST_CELLS // max(problem.layout.size, 1) + 1)
    with suppress(OutOfTime, TooLarge):
        model = problem.but(built=None, complemented=False).constraints(own)
        lazy = [c for c in model.enforced(Enforcement.LAZY) if not isinstance(c, Check)]
        with closing(Oracle(model, own)) as oracle:
            for sample in islice(oracle.samples([], own, quick=True), most):
                # Code that was vouched for may never be shown a vector that is not canonical.
                (cells,) = problem.selection.canonical(sample[None], own)
                if model.objection(cells, lazy, own) is not None:
                    continue
                began = time.monotonic()
                answer = _answer(problem, model.of_kind(Check), readers, cells)
                probes[np.packbits(cells).tobytes().hex()] = answer
                if (asking := asking + time.monotonic() - began) > ASKING_SECONDS:
                    break
    return probes


def answers_stand(
    problem: Problem, readers: Sequence[Reader], probes: dict[str, str], deadline: Deadline
) -> bool:
    if not probes:
        return True
    checks = problem.but(built=None, complemented=False).constraints(deadline).of_kind(Check)
    for vector, answer in probes.items():
        packed = np.frombuffer(bytes.fromhex(vector), dtype=np.uint8)
        cells = np.unpackbits(packed, count=problem.layout.size)
        if _answer(problem, checks, readers, cells) != answer:
            return False
    return True


def _answer(
    problem: Problem, checks: Sequence[Check], readers: Sequence[Reader], cells: Batch
) -> str:
    """The number of the first check that rejects a vector, or else what the readers make of it."""
    try:
        for number, check in enumerate(checks):
            if not check.passes(cells):
                return f"fails {number}"
        if not readers:
            return "passes"
        solution = problem.solution(cells.tobytes())
        return fingerprint([read(solution) for read in readers], ())[:16]
    except Exception:  # If the run meets this too, it reports it.
        return "raises"
