"""The permutations of the cells under which a model is examined."""

import random
from collections.abc import Iterator
from itertools import count

import numpy as np

from satenum.model.constraints.base import Constraints
from satenum.support.arrays import Batch, Ints
from satenum.support.deadline import Deadline

POOL = 10  # elements, for product replacement


class Moves:
    """The whole group, or for a `labelled` model those that keep a labelled object as it is."""

    def __init__(self, model: Constraints, labelled: bool = False) -> None:
        self._symmetry = symmetry = model.layout.symmetry
        self._labelled = labelled
        moves = symmetry._labelled_generators() if labelled else symmetry.generators()
        self.generators = [move for move in moves if (move != np.arange(len(move))).any()]

    def listed_forms(self, batch: Batch, deadline: Deadline) -> Batch:
        """For each vector, the image of it that a search would list."""
        if self._labelled:
            return self._symmetry._labelled_form(batch)
        return self._symmetry._canonical_forms(batch, deadline)


def random_elements(generators: list[Ints], seed: int = 0) -> Iterator[Ints]:
    """Nearly uniform elements of the group, by product replacement with an accumulator."""
    if not generators:
        return
    rng, pool = random.Random(seed), generators * -(-POOL // len(generators))
    element = pool[0]
    for step in count():
        i, j = rng.sample(range(len(pool)), 2)
        pool[i] = pool[i][pool[j]] if rng.getrandbits(1) else pool[j][pool[i]]
        element = element[pool[i]]
        if step >= 10 * len(pool):
            yield element
