"""Testing the promise that a check is hereditary, since a false one would lose objects."""

from contextlib import closing, suppress
from itertools import islice

import numpy as np

from satenum.constraints.checks import Check
from satenum.constraints.constraints import Constraints
from satenum.constraints.equal_cells import representatives
from satenum.invariance.oracle import Oracle
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError, TooLarge

SAMPLES = 40
SECONDS = 0.5


def test_heredity(model: Constraints, checks: list[Check]) -> None:
    """It takes random objects apart, in the ways in which a search would put them together."""
    deadline, rng = Deadline(SECONDS), np.random.default_rng(0)
    with suppress(OutOfTime, TooLarge), closing(Oracle(model, deadline)) as oracle:
        places = abs(representatives(model, [], deadline)) % model.false  # 0 for a constant cell
        empty = checks[0].vector_of(np.zeros(model.layout.size, dtype=np.uint8))
        for cells in islice(oracle.samples([], deadline, quick=True), SAMPLES):
            cuts = [0, *rng.integers(model.false, size=3)]
            vectors = [cells, *(np.where(places <= cut, cells, empty) for cut in cuts)]
            for check in checks:
                passes = (model.objection(x, [check], deadline) is None for x in vectors)
                if next(passes) and not all(passes):
                    raise InputError(
                        "a check is declared hereditary, but it accepts an object and rejects one "
                        "with fewer true cells, so objects would be lost"
                    )
