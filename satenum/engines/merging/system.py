"""Bounds on sums of whole numbers: the one form in which the engine `dp` takes every model."""

from typing import Any, NamedTuple

import numpy as np

from satenum.support.arrays import NDArray
from satenum.support.digest import mix

Numbers = NDArray[np.int64]
MOST_ROUNDS = 40  # of tightening. Stopping early only leaves more to be counted.

# A literal is twice a variable, plus 1 if it stands for the variable's greatest value less it.


class System(NamedTuple):
    """Variable v lies between 0 and `most[v]`. Term i adds to the sum `rows[i]`."""

    most: Numbers
    rows: Numbers
    variables: Numbers
    coefficients: Numbers
    low: Numbers
    high: Numbers

    def substituted(self, literals: Numbers) -> "System":
        """Each variable is replaced by its literal. Those that are then unused can only be 0."""
        own, n = literals[self.variables], len(self.most)
        is_reflected = own & 1
        shift = self._by_row(self.coefficients * self.most[self.variables] * is_reflected)
        keys, place = np.unique(self.rows * n + (own >> 1), return_inverse=True)
        coefficients = _sums(place, self.coefficients * (1 - 2 * is_reflected), len(keys))
        rows, variables = divmod(keys[coefficients != 0], max(n, 1))
        most = np.where(literals == 2 * np.arange(n), self.most, 0)
        return System(
            most,
            rows,
            variables,
            coefficients[coefficients != 0],
            self.low - shift,
            self.high - shift,
        )

    def tightened(self) -> tuple["System", Numbers] | None:
        """Without the values, terms and sums that are plainly of no use, or None if a sum fails.

        The variables are shifted to start at 0 again, and the shifts are returned too. All sums are
        treated at once, so a symmetry of the system is one of the result.
        """
        system, shifts = self, np.zeros_like(self.most)
        for rounds in range(MOST_ROUNDS + 1):
            most, rows, variables, coefficients, low, high = system
            extremes = coefficients * most[variables]
            least, greatest = (system._by_row(f(extremes, 0)) for f in (np.minimum, np.maximum))
            if (np.maximum(low, least) > np.minimum(high, greatest)).any():
                return None
            # A term can leave its best value for either bound by at most that bound's slack.
            slacks = (high - least)[rows], (greatest - low)[rows]
            up, down = (
                np.where(coefficients > 0, *pair) // abs(coefficients)
                for pair in (slacks, slacks[::-1])
            )
            new_least, new_most = np.zeros_like(most), most.copy()
            np.minimum.at(new_most, variables, up)
            np.maximum.at(new_least, variables, most[variables] - down)
            if (new_least > new_most).any():
                return None
            if rounds == MOST_ROUNDS or np.array_equal(new_most - new_least, most):
                break
            shift = system._by_row(coefficients * new_least[variables])
            system = system._replace(most=new_most - new_least, low=low - shift, high=high - shift)
            shifts += new_least
        is_needed = (low > least) | (high < greatest)
        kept = is_needed[rows] & (extremes != 0)
        rows = (np.cumsum(is_needed) - 1)[rows[kept]]
        bounds = np.maximum(low, least)[is_needed], np.minimum(high, greatest)[is_needed]
        return System(most, rows, variables[kept], coefficients[kept], *bounds), shifts

    def fingerprint(self, literals: Numbers) -> bytes:
        """Of the set of sums, once each variable is replaced by its literal under a permutation."""
        own, sizes = literals[self.variables], abs(self.coefficients)
        is_negative = self.coefficients < 0
        shift = self._by_row(sizes * self.most[self.variables] * is_negative)
        total = self._by_row(sizes * self.most[self.variables])
        low, high = np.maximum(self.low + shift, 0), np.minimum(self.high + shift, total)

        def hashes(terms: Numbers, least: Numbers, most: Numbers) -> NDArray[np.uint64]:
            found = mix(mix(~least.astype(np.uint64)) + most.astype(np.uint64))
            np.add.at(
                found, self.rows, mix(mix(~terms.astype(np.uint64)) + sizes.astype(np.uint64))
            )
            return found

        says_something = (low > 0) | (high < total)
        return np.unique(hashes(own ^ is_negative, low, high)[says_something]).tobytes()

    def _by_row(self, terms: Numbers) -> Numbers:
        return _sums(self.rows, terms, len(self.low))


def _sums(places: NDArray[Any], values: Numbers, size: int) -> Numbers:
    found = np.zeros(size, dtype=np.int64)
    np.add.at(found, places, values)
    return found
