"""Testing, during a run, what a Python check promises. A false promise would lose objects.

The tests are in the terms of the model for which the check was written.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from satenum.model.constraints.base import Constraints, Enforcement
from satenum.model.constraints.equal_cells import representatives
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError

THOROUGH_CALLS, THOROUGH_TRIES = 32, 16  # The first so many calls each get so many tries.
EVERY_CALL_UP_TO = 500
THEN_ONE_IN = 64
KEPT_OBJECTS = 256

NOT_MONOTONE = (
    "is declared monotone, but it rejects an object and accepts one with more true cells, so "
    "objects would be lost. Leave out monotone=True. A class that is closed only under deleting "
    "vertices, such as the perfect graphs, is not monotone"
)
FALSE_CLAUSE = (
    "returned a clause that is false in an object which it accepts, so objects would be lost. "
    "Return False, or a clause that every wanted object satisfies"
)
BOOLEAN_ARITHMETIC = (
    "gives another answer if its values are the numbers 0 and 1. A copy by np.array has NumPy's "
    "own booleans, for which True + True is True. Write value(x).astype(int) to compute with them"
)


class _Numbers(np.ndarray[Any, Any]):
    """0 and 1 as floats. These cannot be negated or be masks, so only arithmetic gets an answer."""

    tobytes = None  # type: ignore[assignment]


class PromiseTests:
    """`passes` runs the check on a vector, and may be told how to present the values."""

    def __init__(
        self, model: Constraints, passes: Callable[..., bool], name: str, monotone: bool
    ) -> None:
        self._model = model
        self._passes = passes
        self._name = name
        self._monotone = monotone
        self._calls = 0
        self._accepted = np.zeros((0, model.layout.size), dtype=bool)

    def note(self, ones: Batch, passed: bool) -> None:
        """The check has just given this answer."""
        self._calls += 1
        if self._calls > EVERY_CALL_UP_TO and self._calls % THEN_ONE_IN:
            return
        self._test_arithmetic(ones, passed)
        if self._monotone:
            for _ in range(THOROUGH_TRIES if self._calls <= THOROUGH_CALLS else 1):
                (self._test_fewer if passed else self._test_more)(ones)
        elif passed:
            self._accepted = np.vstack([ones > 0, self._accepted[: KEPT_OBJECTS - 1]])

    def note_clause(self, clause: Ints) -> None:
        """The check has rejected a vector with this clause."""
        if abs(clause).max() >= self._model.false:  # The gates of the objects are not kept.
            return
        if not (self._accepted[:, abs(clause) - 1] == (clause > 0)).any(axis=1).all():
            raise InputError(f"{self._name} {FALSE_CLAUSE}")

    def test_prefixes(self, ones: Batch) -> None:
        """Take an accepted object apart, as a search would have put it together."""
        for last in np.unique(self._classes[ones > 0]).tolist():
            self._require_passing(ones * (self._classes < max(last, 1)))

    @cached_property
    def _equal_cells(self) -> Ints:
        return representatives(self._model, [], Deadline())

    @cached_property
    def _classes(self) -> Ints:
        """A number for each cell, which equal and opposite cells share. Constant ones have 0."""
        return abs(self._equal_cells) % self._model.false

    @cached_property
    def _rng(self) -> "np.random.Generator":  # in quotes, since that module is slow to load
        return np.random.default_rng(0)

    def _some_of(self, candidates: Any) -> Any:
        """Whether each cell is in one of some random classes: one, or any share of them all."""
        classes, share = (
            self._classes[candidates & (self._classes > 0)],
            3 * self._rng.random() - 1.5,
        )
        is_chosen = self._rng.random(self._model.false) < share
        is_chosen[self._rng.choice(classes) if len(classes) else 0] = True
        return is_chosen[self._classes] & (self._classes > 0)

    def _test_fewer(self, ones: Batch) -> None:
        self._require_passing(ones * ~self._some_of(ones > 0))

    def _require_passing(self, fewer: Batch) -> None:
        if not self._passes(fewer):
            raise InputError(f"{self._name} {NOT_MONOTONE}")

    def _test_more(self, ones: Batch) -> None:
        more = ones | (self._some_of(ones == 0) & (self._equal_cells > 0))
        others = (c for c in self._model.conditions if c.enforcement < Enforcement.PYTHON)
        # A check may rely on the other constraints, so it is shown only a vector that obeys them.
        if self._model.objection(more, others, Deadline()) is None and self._passes(more):
            raise InputError(f"{self._name} {NOT_MONOTONE}")

    def _test_arithmetic(self, ones: Batch, passed: bool) -> None:
        """Make sure that a check gives the same answer on plain numbers.

        The truth values that it is given add up as 0 and 1. But a copy by `np.array` has NumPy's
        booleans, for which True + True is True, and a check that makes one would miscount.
        """
        try:
            as_numbers = self._passes(ones, lambda truths: truths.astype(float).view(_Numbers))
        except Exception:
            return
        if as_numbers != passed:
            raise InputError(f"{self._name} {BOOLEAN_ARITHMETIC}")
