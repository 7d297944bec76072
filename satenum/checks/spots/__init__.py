"""Spot checks: comparing engines on small random pieces, where none can list everything.

A piece is a cube: the objects that share the leading cells of some drawn object. `draws.py` chooses
them, `sides.py` has an engine list one, and `pairs.py` compares two such lists. `classes.py` checks
what all engines share, `short_cuts.py` what a count does in place of listing, and `merged.py`
checks the engine `dp`.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from satenum.engines.pieces import Quota, Walker
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Contradiction(Exception):
    """A check has failed. The `cells` show it, and `times` is how often each engine lists them."""

    def __init__(self, fault: str, cells: bytes | None, times: dict[str, int]) -> None:
        super().__init__(fault)
        self.cells = cells
        self.times = times


def results_of(walker: Walker[Any], pieces: Iterable[Any], deadline: Deadline) -> list[Any]:
    """All that the pieces hold, with no turn cut short by the clock unless it is long."""
    waiting, results = list(pieces)[::-1], []
    while waiting:
        result, rest = walker.run(waiting.pop(), Quota(0.25), deadline)
        results.append(result)
        waiting += reversed(rest)
    return results


def objects_of(walker: Walker[Any], piece: Any, deadline: Deadline) -> Batch:
    return np.concatenate(results_of(walker, [piece], deadline))
