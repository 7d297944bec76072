"""Faults that are planted in an engine on purpose."""

import zlib

import numpy as np
from definitions import grid

from satenum import CrossingFreeTrees, Posets

TREES, POSETS = (CrossingFreeTrees(grid(3, 5)), 892_469_284), (Posets(11), 46_749_427)
PLACES = "early", "middle", "late", "spread"


def touching(family, count, share, where):
    """Which rows of a batch a fault touches: a stretch of the list, or some all over it."""
    if where == "spread":
        return lambda batch: np.array([zlib.crc32(row) < share * 2**32 for row in batch], bool)
    order = family._problem.selection.decision_order - 1
    first = int({"early": 0.02, "middle": 0.6, "late": 0.98 - share}[where] * count)
    low, high = sorted(
        np.array(family.unrank(number).cells, np.uint8)[order].tobytes()
        for number in (first, first + int(share * count))
    )

    def touches(batch):
        keys = np.ascontiguousarray(batch[:, order]).view(f"S{len(order)}").ravel()
        return (keys >= low.rstrip(b"\0")) & (keys <= high.rstrip(b"\0"))

    return touches


def plant(monkeypatch, walker, touches, times=0):
    """The walker then lists each object that is touched so many times."""
    run = walker.run

    def faulty(self, *arguments):
        result, rest = run(self, *arguments)
        if isinstance(result, np.ndarray):
            result = result.repeat(np.where(touches(result), times, 1), axis=0)
        return result, rest

    monkeypatch.setattr(walker, "run", faulty)
