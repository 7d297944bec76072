"""Bounds that follow from adding up a model's sums must keep every labelled object."""

from itertools import combinations

import pytest
from plans import plan_of, results_of
from user_families import family_of, listed

from satenum import Axes, RowsAndColumns
from satenum.engines.model_search import BoundedSearch
from satenum.families.definition import problem_of
from satenum.model.constraints.implied import with_implied_bounds
from satenum.support.deadline import Deadline


def as_matrix(v, k, blocks, low, high, symmetry=RowsAndColumns):
    def encode(model):
        on = model.matrix(v, blocks, symmetry=symmetry)
        model.require(on.sum(axis=0) == k)
        for a, b in combinations(on, 2):
            model.weighted_sum(model.both(a, b), [1] * blocks, at_least=low, at_most=high)

    return encode


def as_subsets(v, k, blocks, low, high):
    def encode(model):
        chosen = model.subsets(v, k)
        model.exactly(blocks, chosen.values())
        for pair in map(set, combinations(range(v), 2)):
            around = [cell for block, cell in chosen.items() if block >= pair]
            model.weighted_sum(around, [1] * len(around), at_least=low, at_most=high)

    return encode


def is_bounded(family):
    model = problem_of(family).constraints(Deadline())
    return with_implied_bounds(model, Deadline()) is not model


def with_bounds(family):
    (strategy,) = (
        strategy
        for strategy in plan_of(family, "list").strategies
        if isinstance(strategy, BoundedSearch)
    )
    return sorted(tuple(row) for batch in results_of(strategy, "list") for row in batch.tolist())


@pytest.mark.parametrize("encoding", [as_matrix, as_subsets])
def test_coverings_and_packings_stay_the_same(encoding):
    bounded = 0
    for v, k in (5, 3), (6, 3), (6, 4), (7, 4):
        for blocks in range(3, 8):
            for low, high in (1, None), (None, 1), (1, 2), (2, None):
                if is_bounded(family := family_of(encoding(v, k, blocks, low, high))):
                    assert with_bounds(family) == listed(family, "sat")
                    bounded += 1
    assert bounded > 20


def test_labelled_objects_stay_the_same():
    family = family_of(as_matrix(5, 3, 4, 1, None, Axes("rc")), labelled=True)
    assert with_bounds(family) == listed(family, "sat") != []


def test_coverings_of_textbook_size():
    """C(10,3,2) = 17, by Fort and Hedlund (1958). The two encodings share no constraint."""
    assert with_bounds(family_of(as_matrix(10, 3, 16, 1, None))) == []
    families = (family_of(encoding(10, 3, 17, 1, None)) for encoding in (as_matrix, as_subsets))
    assert [len(with_bounds(family)) for family in families] == [58, 58]


@pytest.mark.parametrize("engine", ["auto", "dfs"])
def test_a_model_without_any_goes_on_after_their_trial(monkeypatch, ticking_clock, engine):
    """Its free variables may stall a search, and so each turn is prepared apart."""
    monkeypatch.setattr(BoundedSearch, "delay", lambda *_: 0.0)

    def encode(model):
        edge, colour = model.graph(5), model.variables(5)
        model.require(
            edge[a, b].implies(colour[a] ^ colour[b]) for a, b in combinations(range(5), 2)
        )

    assert sum(1 for _ in family_of(encode).solutions(engine)) == 13  # the bipartite graphs
