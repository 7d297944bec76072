"""What every group offers to the engines."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from satenum import _native
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError


def swap_and_cycle(n: int) -> Iterator[Ints]:
    """Generators of all permutations of n things."""
    for length in sorted({2, n}) if n > 1 else ():
        yield ints([*range(1, length), 0, *range(length, n)])


def least_in_cycle(move: Ints) -> Ints:
    """For each point of a permutation, the least point of its cycle."""
    least, power = ints(np.arange(len(move))), move
    for _ in range(len(move).bit_length()):
        least, power = np.minimum(least, least[power]), power[power]
    return least


class _Spares(list[_native.Canon]):
    """Tests that no thread is using. Another process starts without any."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Spares, ()


class Symmetry(ABC):
    """A group acting on the cells of a family. It is the base of every group's class."""

    # Some groups are public, so what the rest of satenum asks of a group has an underscore, unless
    # it was released without one.

    _shape: tuple[int, ...] | None = None
    """The shape of the array that it acts on, where that is known."""

    _one_hot = False
    """Whether its test takes only cells that are one-hot along the last axis."""

    _idle = 1
    """How many of its elements move no cell, where that is known."""

    @property
    def _relabels_vertices(self) -> bool:
        """Whether it is all relabellings of a square matrix, which is compared row by row."""
        return False

    @property
    def _takes_complements(self) -> bool:
        """Whether its test is right for the opposite of an object too."""
        return not self._one_hot

    def _check_size(self) -> None:  # noqa: B027
        """Refuse a run under this group, if it is too large for any."""

    def _labelled_form(self, batch: Batch) -> Batch:
        """The labelled objects that these vectors stand for. Mostly they are those vectors."""
        return batch

    def _forbidden_patterns(self) -> list[Ints]:
        """Sets of literals that no object may satisfy, if the group is to order them rightly."""
        return []

    def _has_forbidden_pattern(self, cells: Batch) -> bool:
        """Whether some image of the vector satisfies one of those sets."""
        return False

    @property
    @abstractmethod
    def order(self) -> int:
        """The order of the group that acts on labelled objects."""

    @cached_property
    def word(self) -> Ints | None:
        """The literals by which vectors are compared, if not simply the cells in order."""
        return None

    @abstractmethod
    def generators(self) -> Iterator[Ints]:
        """Permutations of the cells that generate all under which vectors are compared."""

    def sieve(self) -> Callable[[Batch, Deadline], Batch] | None:
        """If two canonical vectors can be isomorphic, a new filter that keeps the first of each."""
        return None

    @abstractmethod
    def lex_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        """The static lex-leader constraints, as pairs of lists of literals.

        In every vector that is to be listed, the first reads at least as large as the second. The
        constraints need not be enough to make a vector canonical.
        """

    def _search_pairs(self, labelled: bool) -> Iterator[tuple[Ints, Ints]]:
        """The same for the direct search, to which a long pair costs no more than a short one."""
        return self.lex_pairs(labelled)

    @abstractmethod
    def native(self) -> _native.Canon:
        """A new canonicity test, with scratch space of its own."""

    @cached_property
    def _spare_tests(self) -> list[_native.Canon]:
        return _Spares()

    def keep_canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        """The rows of a batch that no element of the group makes larger."""
        witnesses = self.native().witnesses(batch, deadline.expired)
        if len(witnesses) < len(batch):
            raise OutOfTime
        return batch[[witness is None for witness in witnesses]]

    def climb(self, cells: Batch, deadline: Deadline) -> Ints:
        """The permutation p for which `cells[p]` is canonical, by one witness after another."""
        test, order = self.native(), ints(np.arange(len(cells)))
        while (witnesses := test.witnesses(cells[order][None], deadline.expired)) != [None]:
            deadline.check()
            order = order[np.frombuffer(witnesses[0] or b"", dtype=np.int32)]
        return order

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        """For each row of a batch, how many elements of the group leave it as it is."""
        try:
            test = self._spare_tests.pop()
        except IndexError:
            test = self.native()
        orders = test.stabiliser_orders(batch, deadline.expired)
        self._spare_tests.append(test)
        if len(orders) < len(batch):
            raise OutOfTime
        return orders


def check_fit(group: Symmetry, shape: tuple[int, ...]) -> None:
    """Refuse a group that was made for other cells. A flat list of as many cells is the same."""
    own = group._shape or shape
    if own != shape and (math.prod(own),) != shape:
        raise InputError(f"the group acts on cells of shape {own}, not {shape}")
