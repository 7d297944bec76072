"""An engine made of a Python generator that lists every labelled object."""

from collections.abc import Callable, Generator, Iterable
from itertools import islice

import numpy as np

from satenum.arrays import Batch, as_batch
from satenum.deadline import Deadline
from satenum.engines.base import Engine, batch_rows
from satenum.engines.problem import Problem


class Listing(Engine):
    automatic = False

    def __init__(self, vectors: Callable[[Deadline], Iterable[bytes]] | str) -> None:
        """A string says why it does not apply."""
        self._vectors = vectors

    def obstacle(self, problem: Problem) -> str | None:
        return self._vectors if isinstance(self._vectors, str) else None

    def batches(self, problem: Problem, deadline: Deadline) -> Generator[Batch, None, None]:
        assert not isinstance(self._vectors, str)
        vectors, size, rows = iter(self._vectors(deadline)), problem.layout.size, 1
        while len(batch := as_batch(list(islice(vectors, rows)), size)):
            deadline.check()
            rows = min(2 * rows, batch_rows(size))
            batch = _keep_ordered(problem, batch)
            if len(batch := problem.keep_wanted(problem.keep_canonical(batch, deadline), deadline)):
                yield batch


def _keep_ordered(problem: Problem, batch: Batch) -> Batch:
    """Where even a labelled object has unordered parts, as a design has, they must descend."""
    for larger, smaller in problem.layout.symmetry.lex_pairs(labelled=True):
        lead = batch[:, larger - 1].astype(np.int8) - batch[:, smaller - 1]
        if lead.size:
            batch = batch[lead[np.arange(len(lead)), (lead != 0).argmax(axis=1)] >= 0]
    return batch
