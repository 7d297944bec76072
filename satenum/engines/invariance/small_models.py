"""A model with few labelled objects can be listed, and then tested in full."""

from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice

import numpy as np

from satenum import _native
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.checks import Check
from satenum.model.constraints.store import search_arguments
from satenum.model.constraints.translation import Translation
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import TooLarge

MOST_VECTORS = 1 << 16  # as many as there are matrices of 4 by 4
MOST_BYTES = 1 << 24
LISTING_WORK = 100_000_000  # in nanoseconds, as the search counts them
LISTING_SECONDS = 5  # for a search that is stuck in one step, as free variables can make it

SAMPLES = 40
PREFIX_SECONDS = 0.5


def all_vectors(model: Constraints, deadline: Deadline) -> Batch | None:
    """Every vector that obeys all constraints but the Python checks.

    The result is None if they are too many, or take too long to find.
    """
    if len(model.checks) > len(
        model.of_kind(Check)
    ):  # The search would not test the others either.
        return None
    given = Translation(model, "to_native", deadline)
    given.monotone.clear()
    search = _native.ModelSearch(search_arguments(model, given, (), model.cells), None, None)
    size, patience = model.layout.size, deadline.sooner(LISTING_SECONDS)
    out = np.empty((min(MOST_VECTORS, MOST_BYTES // (size + 1)) + 1, size), dtype=np.uint8)
    search.seek(b"", 0, patience.expired)
    found = 0 if patience.expired() else search.advance(out, patience.expired, LISTING_WORK, False)
    deadline.check()
    return out[:found] if not patience.expired() and search.frontier() is None else None


def test_monotone(model: Constraints, checks: list[Check]) -> None:
    """Before a run, test that what a monotone check accepts, it accepts with fewer true cells.

    The tests during a run see only the objects that the search reaches. A check that falsely claims
    to be monotone cuts off the very objects that would expose it, so these tests start from others.
    """
    deadline = Deadline(PREFIX_SECONDS)
    with suppress(OutOfTime, TooLarge):
        for cells in _some_vectors(model, deadline):
            for check in checks:
                deadline.check()
                if check.passes(ones := check.ones_of(cells)):
                    check.promises.test_prefixes(ones)


def _some_vectors(model: Constraints, deadline: Deadline) -> Iterator[Batch]:
    if (vectors := all_vectors(model, deadline)) is not None:
        yield from np.random.default_rng(0).permutation(vectors)
        return
    from satenum.engines.invariance.oracle import Oracle

    with closing(Oracle(model, deadline)) as oracle:
        yield from islice(oracle.samples([], deadline, quick=True), SAMPLES)
