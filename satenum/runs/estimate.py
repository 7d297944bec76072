"""How many objects a run will find and how long it will take, from random probes (Knuth, 1975).

A probe goes down a level at a time with a few random nodes, and counts outright the subtrees that
are small. Each probe is unbiased, but one that misses a rare, huge subtree is far too low.
"""

import math
import random
import statistics
import time
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from satenum.engines.base import Part, Piece, Quota
from satenum.runs.job import Job
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.reports import Report, columns


@dataclass(frozen=True)
class Estimate(Report):
    """The errors are standard errors. `seconds` is for a count on one core."""

    count: float
    count_error: float
    seconds: float
    seconds_error: float
    probes: int

    @property
    def reliable(self) -> bool:
        """False if the probes were so few or so uneven that even the errors may be far off."""
        return self.probes >= 10 and 4 * self.count_error < self.count

    def as_dict(self) -> dict[str, Any]:
        return asdict(self) | {"reliable": self.reliable}

    def __str__(self) -> str:
        return (
            columns(
                [
                    ("objects", f"{self.count:.3g}", "+-", f"{self.count_error:.2g}"),
                    (
                        "seconds on one core",
                        f"{self.seconds:.3g}",
                        "+-",
                        f"{self.seconds_error:.2g}",
                    ),
                ]
            )
            + f"\nfrom {self.probes} probes, "
            + (
                "which can still miss a rare, huge subtree"
                if self.reliable
                else "too few or too uneven to trust; both figures may be far too low"
            )
        )


class Prober:
    def __init__(self, job: Job, rng: random.Random) -> None:
        self.walker = job._replace(goal="count").walker()
        self._quota = Quota(job.engine.slice_seconds / 5)
        self._width = 32 if job.engine.threaded(job.problem) else 4
        self._rng = rng
        self._probes: list[tuple[float, float]] = []
        self._large: dict[Piece, tuple[int, list[Piece]]] = {}  # the top of the tree, once seen

    def run(self, seconds: float, deadline: Deadline) -> None:
        """Probe for about so long. The deadline drops a probe that is under way."""
        end = time.monotonic() + seconds
        try:
            while len(self._probes) < 2 or (time.monotonic() < end and self._large):
                self._probes.append(self._probe(end + seconds, deadline))
        except OutOfTime:
            self.walker.close()

    def estimate(self) -> Estimate | None:
        if len(self._probes) < 2:
            return None
        (count, count_error), (seconds, error) = map(_mean, zip(*self._probes, strict=True))
        return Estimate(count, count_error, seconds, error, len(self._probes))

    def _probe(self, hurry: float, deadline: Deadline) -> tuple[float, float]:
        """From the time `hurry` on, it keeps one node of each level."""
        level, weight, count, seconds = self.walker.pieces(Part(), deadline), 1.0, 0.0, 0.0
        while level:
            below = []
            for node in level:
                found, branches, spent = self._visit(node, deadline)
                count, seconds = (
                    count + weight * found if found else count,
                    seconds + weight * spent,
                )
                below += branches
            width = self._width if time.monotonic() < hurry else 1
            level = self._rng.sample(below, min(len(below), width))
            weight *= len(below) / max(len(level), 1)
        return count, seconds

    def _visit(self, node: Piece, deadline: Deadline) -> tuple[int, list[Piece], float]:
        """The time leaves out that of getting to the node, which a real run does not pay."""
        if node not in self._large:
            self.walker.prepare(node, deadline)
            began = time.perf_counter()
            found, rest = self.walker.run(node, self._quota, deadline)
            if not rest:
                return found, [], time.perf_counter() - began
            if len(self._large) > 10_000:
                self._large.popitem()
            self._large[node] = self.walker.branches(node, deadline)
        return *self._large[node], 0.0


def _mean(values: tuple[float, ...]) -> tuple[float, float]:
    if math.inf in values:
        return math.inf, math.inf
    spread = statistics.stdev(map(Decimal, values))  # whose squares cannot overflow
    return statistics.mean(values), float(spread) / math.sqrt(len(values))
