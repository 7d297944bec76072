"""What a run has passed on so far, as a checkpoint holds it beside the pieces that are left."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from satenum.engines.pieces import Goal, reduced_to, size_of
from satenum.engines.problem import Problem
from satenum.groups.isomorphs import IsomorphFilter
from satenum.methods import Tally
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline


class Totals:
    """With an isomorph filter the workers only list, and what it keeps is counted here."""

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        isomorph_filter: IsomorphFilter | None,
        deadline: Deadline,
        resumable: bool,
    ) -> None:
        self.count = 0
        self.isomorph_filter = isomorph_filter
        self._tally: Tally = Counter()
        self._kept: list[
            Batch
        ] = []  # all that the isomorph filter let through, with eight cells to a byte
        self._problem, self._goal, self._deadline = problem, goal, deadline
        self._resumable = resumable

    def filtered(self, result: Any) -> Any:
        """What the goal asks of a worker's result."""
        if not self.isomorph_filter:
            return result
        batch = self.isomorph_filter(result, self._deadline)
        if self._resumable and len(batch):
            self._kept.append(np.packbits(batch, axis=1))
        return reduced_to(self._problem, self._goal, batch, self._deadline)

    def add(self, result: Any) -> None:
        self.count += size_of(result)
        if self._goal == "tally":
            self._tally.update(result)

    def is_small(self) -> bool:
        """Whether `to_json` takes next to no time."""
        return len(self._tally) < 1000 and not (self.isomorph_filter and self.count > 1000)

    def to_json(self) -> dict[str, Any]:
        import base64  # A run without a checkpoint starts without it.
        import zlib

        tally = [(*key, times) for key, times in self._tally.items()]
        kept = b"".join(batch.tobytes() for batch in self._kept)
        filtered = (
            {"kept": base64.b64encode(zlib.compress(kept, 1)).decode()}
            if self.isomorph_filter
            else {}
        )
        return {"count": self.count, "tally": tally} | filtered

    def resume(self, saved: dict[str, Any]) -> Iterator[Any]:
        """Take over a checkpoint's totals, and give them as one result, unless they are a list."""
        import base64
        import zlib

        self.count = saved["count"]
        self._tally.update({tuple(key): times for *key, times in saved["tally"]})
        if self.isomorph_filter and self.count:
            kept = np.frombuffer(zlib.decompress(base64.b64decode(saved["kept"])), dtype=np.uint8)
            self._kept = [kept.reshape(self.count, -1)]
            cells = self._problem.layout.size
            self.isomorph_filter(np.unpackbits(self._kept[0], axis=1, count=cells), self._deadline)
        if self._goal != "list":
            yield self.count if self._goal == "count" else self._tally.copy()
