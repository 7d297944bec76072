"""What every group offers to the engines."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from satenum import _native
from satenum.groups.isomorphs import IsomorphFilter
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.errors import InputError


class OnPoints(NamedTuple):
    """The group is all permutations that keep each point's kind and each value with its line.

    A point is an index along an axis, or a value of a line that has values of its own. A tuple is a
    row of `ends`, in which unused places hold -1. Tuples with other `labels` are never exchanged.
    """

    kinds: Ints  # by point
    lines: Ints  # by point: for a value, the index that it belongs to, and otherwise the point
    ends: Ints
    labels: Ints  # by tuple
    cells: Ints  # by tuple. A cell may have several.
    ordered: bool = True  # whether the order within a tuple matters


def on_rows_and_columns(rows: int, columns: int, alike: bool) -> OnPoints:
    """Of a matrix. If `alike`, row i and column i are the same point."""
    kinds = ints([0] * rows + ([] if alike else [1] * columns))
    ends = ints(np.indices((rows, columns)).reshape(2, -1).T + np.array([0, 0 if alike else rows]))
    cells = ints(np.arange(len(ends)))
    return OnPoints(kinds, ints(np.arange(len(kinds))), ends, np.zeros_like(cells), cells)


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

    _negates = False
    """Whether it acts on two cells for each entry of an array, so that it can negate entries."""

    _columns_are_unordered = False
    """Whether an exchange of two columns gives the same labelled object."""

    _axes_are_alike = False
    """Whether it acts on a square matrix whose row i and column i stand for the same vertex."""

    _obstacle_to_merging: str | None = None
    """Why `dp` cannot count under it, in words that can follow the engine's name."""

    _idle = 1
    """How many of its elements move no cell, where that is known."""

    @property
    def _relabels_vertices(self) -> bool:
        """Whether it is all relabellings of a square matrix, which is compared row by row."""
        return False

    @property
    def _on_points(self) -> OnPoints | None:
        """The cells as tuples of points, if the group is a product of symmetric groups on those."""
        return None

    @property
    def _takes_complements(self) -> bool:
        """Whether its test is right for the opposite of an object too."""
        return not self._one_hot

    def _check_size(self) -> None:  # noqa: B027
        """Refuse a run under this group, if it is too large for any."""

    def _labelled_form(self, batch: Batch) -> Batch:
        """The labelled objects that these vectors stand for. Mostly they are those vectors."""
        return batch

    def _labelled_generators(self) -> Iterator[Ints]:
        """The generators that take a vector to another for the same labelled object."""
        return iter(())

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

    def _faithful_generators(self) -> Iterator[Ints]:
        """Generators that may go on past the cells, to points that tell all elements apart."""
        return self.generators()

    def sieve(self) -> IsomorphFilter | None:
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

    def _answers(self, question: str, batch: Batch, deadline: Deadline) -> list[Any]:
        """What the method of the native test with this name says of each row."""
        answers = self._first_answers(question, batch, deadline)
        if len(answers) < len(batch):
            raise OutOfTime
        return answers

    def _first_answers(self, question: str, batch: Batch, deadline: Deadline) -> list[Any]:
        """The same, for as many rows as there is time for."""
        try:
            test = self._spare_tests.pop()
        except IndexError:
            test = self.native()
        answers: list[Any] = getattr(test, question)(np.ascontiguousarray(batch), deadline.expired)
        self._spare_tests.append(test)
        return answers

    def keep_canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        """The rows of a batch that no element of the group makes larger."""
        return batch[[witness is None for witness in self._answers("witnesses", batch, deadline)]]

    def climb(self, cells: Batch, deadline: Deadline) -> Ints:
        """The permutation p for which `cells[p]` is the canonical form.

        The test gives an element that makes the vector larger. That is applied, until there is
        none.
        """
        return ints(self._canonical_labellings(cells[None], deadline)[0])

    def _canonical_labellings(self, batch: Batch, deadline: Deadline) -> Ints:
        """For each row of a batch, the permutation that makes it canonical."""
        joined = bytearray().join(self._answers("canonical_labellings", batch, deadline))
        return np.frombuffer(joined, dtype=np.int32).reshape(batch.shape)

    def _canonical_forms(self, batch: Batch, deadline: Deadline) -> Batch:
        return np.take_along_axis(batch, self._canonical_labellings(batch, deadline), axis=1)

    def aut_orders(self, batch: Batch, deadline: Deadline) -> list[int]:
        """For each row of a batch, how many elements of the group leave it as it is."""
        return self._answers("stabiliser_orders", batch, deadline)


def not_negating(group: Symmetry) -> Symmetry:
    """The group, for a declaration whose cells cannot be negated."""
    if group._negates:
        raise InputError("only the 0/1 entries of model.matrix, array and graph can be negated")
    return group


def check_fit(group: Symmetry, shape: tuple[int, ...]) -> None:
    """Refuse a group that was made for other cells. A flat list of as many cells is the same."""
    own = (group._shape or shape)[: -1 if group._negates else None]
    if own != shape and (math.prod(own),) != shape:
        raise InputError(f"the group acts on cells of shape {own}, not {shape}")
