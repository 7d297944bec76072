"""The count of graphs that adds a vertex at a time, held against the search that lists them."""

import logging
import random
from dataclasses import dataclass
from itertools import combinations, permutations

import pytest

from satenum import Family, Graphs, Incomplete


def grown(family, caplog, **options):
    """The count, and whether that search made it."""
    caplog.clear()
    with caplog.at_level(logging.INFO, "satenum"):
        count = family.count("dfs", **options)
    return count, "growing_graphs" in caplog.text


def listed(family):
    return sum(map(len, family.batches("dfs")))


@pytest.mark.parametrize("portable", ["0", "1"])
@pytest.mark.parametrize("n", range(1, 10))
def test_plain_graphs_are_as_many_as_burnside_says(n, portable, caplog, monkeypatch):
    monkeypatch.setenv("SATENUM_PORTABLE", portable)
    for family in Graphs(n), Graphs(n, connected=True):
        assert grown(family, caplog) == (family.count("formula"), True)
    if n < 9:
        assert grown(Graphs(n, rigid=True), caplog) == (listed(Graphs(n, rigid=True)), True)


@pytest.mark.parametrize(
    ("family", "grows"),
    [
        (Graphs(9, max_clique=2), True),
        (Graphs(8, max_independent=3, rigid=True), True),
        (Graphs(8, planar=True, connected=True), True),
        (Graphs(9, bipartite=True, max_degree=3), True),
        (Graphs(8, forbid_induced=["CF"]), True),
        (Graphs(16, max_degree=2), True),
        (Graphs(16, max_edges=7), True),
        (Graphs(12, min_degree=9), True),
        (Graphs(10, girth=7), True),
        (Graphs(8, min_degree=3, max_degree=4), False),
        (Graphs(8, max_clique=2, max_independent=3), False),
        (Graphs(7, max_independent=2, connected=True), False),
        (Graphs(7, min_chromatic=4), False),
    ],
    ids=str,
)
def test_a_class_grows_if_it_has_no_dead_ends(family, grows, caplog):
    assert grown(family, caplog) == (listed(family), grows)


@dataclass(frozen=True)
class RandomBounds(Family):
    """Bounds on the edges and non-edges of a pattern, at each of its copies."""

    seed: int

    def encode(self, model):
        rng = random.Random(self.seed)
        edge = model.graph(n := rng.randint(3, 6))
        for _ in range(rng.randint(1, 2)):
            size, sign = rng.randint(2, min(n, 4)), rng.choice([1, -1])
            pairs = rng.choices(list(permutations(range(size), 2)), k=rng.randint(2, 6))
            signs = [sign * rng.choice([1, 1, 1, 1, -1]) for _ in pairs]
            most, as_clause = rng.randint(1, len(pairs) - 1), rng.random() < 0.5
            for at in permutations(range(n), size):
                literals = [s * edge[at[a], at[b]] for s, (a, b) in zip(signs, pairs, strict=True)]
                model.clause(literals) if as_clause else model.at_most(most, literals)


def test_random_invariant_models_count_what_they_list(caplog):
    families = list(map(RandomBounds, range(80)))
    counts, used = zip(*(grown(family, caplog) for family in families), strict=True)
    assert list(counts) == list(map(listed, families))
    assert 20 < sum(used) < len(used)


class FirstVertexLeads(Family):
    """Its own symmetry breaking loses no maxicode, but does depend on the labelling."""

    invariant = True

    def encode(self, model):
        edge = model.graph(6)
        for a, b in combinations(range(1, 6), 2):
            model.clause([edge[0, a], -edge[0, b]])


def test_a_model_that_breaks_symmetry_itself_does_not_grow(caplog):
    assert grown(FirstVertexLeads(), caplog) == (156, False)


def test_it_takes_workers_and_resumes(tmp_path, caplog, ticking_clock):
    family, path = Graphs(10), tmp_path / "checkpoint"
    with pytest.raises(Incomplete) as stopped:
        family.count("dfs", checkpoint=path, time_limit=0.05)
    assert stopped.value.partial > 0
    assert grown(family, caplog, checkpoint=path, jobs=2) == (family.count("formula"), True)
