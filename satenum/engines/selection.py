"""Which of a model's vectors are listed: one of each class, or all that are labelled objects."""

from functools import cached_property

import numpy as np

from satenum import _native
from satenum.groups.isomorphs import IsomorphFilter
from satenum.model.constraints.base import Constraints
from satenum.model.constraints.builder import Builder
from satenum.model.layout import Layout
from satenum.support.arrays import Batch, Ints, ints
from satenum.support.deadline import Deadline


class Selection:
    def __init__(self, layout: Layout, labelled: bool) -> None:
        layout.symmetry._check_size()
        if labelled or layout.rigid:
            layout.check_labelling()
        self._layout = layout
        self._group = layout.symmetry
        self._labelled = labelled

    @cached_property
    def decision_order(self) -> Ints:
        """The variables of the cells, in the order in which the group compares two vectors.

        A search decides them in that order, so that the cells so far can be tested for canonicity.
        """
        word = None if self._labelled else self._group.word
        return ints(np.arange(1, self._layout.size + 1) if word is None else np.abs(word))

    def canonicity_test(self) -> _native.Canon | None:
        """None if every vector is to be kept."""
        return None if self._labelled or self._group.order == 1 else self._group.native()

    def with_lex_leaders(self, model: Constraints, deadline: Deadline) -> Constraints:
        """The model with the static constraints of the group, which every listed vector obeys."""
        builder = Builder(deadline, start=model)
        for larger, smaller in self._group.lex_pairs(self._labelled):
            builder.lex_greater(ints(larger), ints(smaller))
        return builder.freeze()

    def canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        """The vectors that stand for these labelled objects in the family's list."""
        if self._labelled:
            return self._group._labelled_form(batch)
        return self._group._canonical_forms(batch, deadline)

    def keep_canonical(self, batch: Batch, deadline: Deadline) -> Batch:
        return batch if self._labelled else self._group.keep_canonical(batch, deadline)

    def keep_rigid(self, batch: Batch, deadline: Deadline) -> Batch:
        """If the family has only rigid objects, drop the others. No constraint can state that."""
        if not self._layout.rigid:
            return batch
        return batch[[order == 1 for order in self._group.aut_orders(batch, deadline)]]

    def keep_listed(self, batch: Batch, deadline: Deadline) -> Batch:
        """Of any labelled objects, those that are in the family's list."""
        batch = batch[(self._group._labelled_form(batch) == batch).all(axis=1)]
        return self.keep_rigid(self.keep_canonical(batch, deadline), deadline)

    def isomorph_filter(self) -> IsomorphFilter | None:
        """If two canonical vectors can be isomorphic, a new filter that keeps the first of each."""
        return None if self._labelled else self._group.sieve()
