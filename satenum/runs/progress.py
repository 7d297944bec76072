"""Reports of a run's progress. The share done comes from probes, made in a fiftieth of its time."""

import math
import random
import time
from collections.abc import Callable
from contextlib import suppress

from satenum.engines.pieces import Part
from satenum.runs.estimate import Prober
from satenum.runs.job import Job
from satenum.runs.options import InCase, Progress
from satenum.support.deadline import Deadline

EVERY_SECONDS = 0.2
PROBING_SHARE = 0.02
SHORTEST_RUN = 0.1  # Of a run that stops sooner, the share is not worth the time to find it.
LAST_PROBES = 0.3  # seconds, at most


def note_on_share(job: Job, part: Part, found: int, seconds: float) -> str | None:
    """About how much of its work a run had done when it stopped, from a moment of probes."""
    if seconds < SHORTEST_RUN:
        return None
    estimate = None
    # The run has stopped, and no fault here may hide the cause of that.
    with suppress(Exception), Deadline(LAST_PROBES).enforced() as deadline:
        if not job.problem.selection.isomorph_filter() and job.has_pieces:
            prober = Prober(job, random.Random(0))
            prober.run(LAST_PROBES / 3, deadline)
            estimate = prober.estimate()
    if not estimate:
        return None
    done, whole = (
        (found, estimate.count) if found and estimate.count else (seconds, estimate.seconds)
    )
    if not 0 < part.parts * done < whole < math.inf:
        return None
    doubt = "" if estimate.reliable else ", or perhaps far less"
    return f"that is about {100 * part.parts * done / whole:.2g}% of the run{doubt}"


class Reporter:
    def __init__(
        self, report: Callable[[Progress], object], job: Job | None, part: Part, before: int
    ) -> None:
        """`before` is the objects found by the earlier runs of a checkpoint."""
        self._report = report
        self.place: str | None = None  # the case that is being searched, if there are several
        self._job = job
        self._parts = part.parts
        self._before = before
        self._prober: Prober | None = None
        self._began = self._last = time.monotonic()
        self._probed = 0.0
        self._attempt = 0.02  # seconds for the next probes; it grows if they do not finish

    def update(self, objects: int, busy_seconds: float, deadline: Deadline) -> None:
        if (now := time.monotonic()) < self._last + EVERY_SECONDS:
            return
        if self._job and (now - self._began) * PROBING_SHARE - self._probed > self._attempt:
            self._prober = self._prober or Prober(self._job, random.Random(0))
            self._prober.run(self._attempt / 4, deadline.sooner(self._attempt))
            self._probed += time.monotonic() - now
            self._attempt *= 1.1 if self._prober.estimate() else 2
        share = None
        if estimate := self._prober and self._prober.estimate():
            done, whole = (
                (objects, estimate.count) if estimate.reliable else (busy_seconds, estimate.seconds)
            )
            share = self._parts * done / whole if self._parts * done < whole else None
        self.send(objects, share)

    def send(self, objects: int, share: float | None) -> None:
        self._last = time.monotonic()
        seconds = max(self._last - self._began, 1e-9)
        new = objects - self._before
        gained = share * (new / objects if objects else 1) if share else 0
        left = 0.0 if share == 1 else seconds * (1 - share) / gained if share and gained else None
        now = objects, seconds, min(new, 1 << 1000) / seconds, share, left
        self._report(InCase(*now).named(self.place) if self.place else Progress(*now))
