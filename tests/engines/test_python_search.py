"""A search in Python keeps what it can of its path when it goes to another piece."""

import random

import numpy as np
import pytest
from user_families import family_of

from satenum.engines.python_search import PythonSearch
from satenum.families.definition import problem_of
from satenum.methods import Search
from satenum.support.deadline import OutOfTime

BITS = 5


def opened(children):
    problem = problem_of(family_of(lambda model: model.matrix(1, BITS), labelled=True))
    return PythonSearch(Search((), children, lambda n: [n] if len(n) == BITS else None), problem)


def both_bits(node):
    yield from ((*node, bit) for bit in (1, 0))


def taken(search, most):
    out = np.zeros((most, BITS), dtype=np.uint8)
    found = 0
    while found < most and not search.done:
        found += search.advance(out[found:], bool, most, 10**9)
    return out[:found].tolist()


def test_a_piece_has_the_same_objects_wherever_the_search_was_before():
    rng, search = random.Random(0), opened(both_bits)
    for _ in range(500):
        keys = [0, *rng.choices(range(2), k=rng.randrange(BITS - 1)), rng.randrange(3)]
        piece, most = (rng.randrange(len(keys)), 0, *keys), rng.randint(1, 8)
        (fresh := opened(both_bits)).seek(piece, bool)
        search.seek(piece, bool)
        assert taken(search, most) == taken(fresh, most)
        assert search.position() == fresh.position()


def test_children_that_a_time_limit_interrupted_are_made_again():
    stops = [OutOfTime]

    def children(node):
        yield (*node, 1)
        if stops and not node:
            raise stops.pop()
        yield (*node, 0)

    search = opened(children)
    with pytest.raises(OutOfTime):
        taken(search, 32)
    search.seek((0, 0, 0, 1), bool)
    assert len(taken(search, 32)) == 16
