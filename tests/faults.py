"""Faults that are planted in an engine on purpose."""

import zlib

import numpy as np
from definitions import grid

from satenum import CrossingFreeTrees, Posets

TREES, POSETS = (CrossingFreeTrees(grid(3, 5)), 892_469_284), (Posets(11), 46_749_427)
PLACES = "early", "middle", "late", "spread"


def stretch(family, count, share, where):
    """The least and the greatest vector of a share of the list, in the order of decisions."""
    order = family._problem.selection.decision_order - 1
    first = int({"early": 0.02, "middle": 0.6, "late": 0.98 - share}[where] * count)
    return sorted(
        np.array(family.unrank(number).cells, np.uint8)[order].tobytes()
        for number in (first, first + int(share * count))
    )


def touching(family, count, share, where):
    """Which rows of a batch a fault touches: a stretch of the list, or some all over it."""
    if where == "spread":
        return lambda batch: np.array([zlib.crc32(row) < share * 2**32 for row in batch], bool)
    order = family._problem.selection.decision_order - 1
    low, high = stretch(family, count, share, where)

    def touches(batch):
        keys = np.ascontiguousarray(batch[:, order]).view(f"S{len(order)}").ravel()
        return (keys >= low.rstrip(b"\0")) & (keys <= high.rstrip(b"\0"))

    return touches


def plant(monkeypatch, walker, touches, times=0):
    """The walker then lists each object that is touched so many times, or with None spoilt."""
    run = walker.run

    def faulty(self, *arguments):
        result, rest = run(self, *arguments)
        if isinstance(result, np.ndarray) and times is None:
            result[touches(result), -1] ^= 1
        elif isinstance(result, np.ndarray):
            result = result.repeat(np.where(touches(result), times, 1), axis=0)
        return result, rest

    monkeypatch.setattr(walker, "run", faulty)


def plant_in_encoding(monkeypatch, family, low, high):
    """The constraints then rule out the vectors between these two."""
    order, right = family._problem.selection.decision_order - 1, type(family).encode
    fork = next(i for i, (a, b) in enumerate(zip(low, high, strict=True)) if a != b)
    later = range(fork + 1, len(low))
    starts = [low[:i] + b"\1" for i in later if not low[i]]
    starts += [high[:i] + b"\0" for i in later if high[i]]

    def wrong(self, model):
        right(self, model)
        cells = model.cells[order]
        for start in starts:
            model.clause([~cells[i] if bit else cells[i] for i, bit in enumerate(start)])

    monkeypatch.setattr(type(family), "encode", wrong)
