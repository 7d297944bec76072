"""Seeds, exact covers and orbit matrices, each against the search by rows or a published count."""

from collections import Counter
from itertools import islice

import numpy as np
import pytest

from satenum import BlockDesigns, Design, Incomplete
from satenum.encodings.shared.designs import prescribed_group
from satenum.encodings.shared.designs.orbits import TooManyOrbits

STEINER = [(7, 3, 1), (9, 3, 1), (13, 3, 1), (15, 3, 1), (8, 4, 1, 3), (10, 4, 1, 3)]
STEINER += [(17, 5, 1, 3), (11, 5, 1, 4)]


def psl(q):
    """On the projective line over a prime field, with q as infinity."""
    root = next(g for g in range(2, q) if len({pow(g, i, q) for i in range(q - 1)}) == q - 1)
    return [
        [*((x + 1) % q for x in range(q)), q],
        [*(x * root * root % q for x in range(q)), q],
        [q, *(-pow(x, -1, q) % q for x in range(1, q)), 0],
    ]


@pytest.mark.parametrize("given", [*STEINER, pytest.param((14, 4, 1, 3), marks=pytest.mark.slow)])
def test_seeds_give_the_classes_of_the_search_by_rows(given):
    family = BlockDesigns(*given)
    by_rows = list(family)
    assert "seeds" in family.record()["methods"]
    assert family.stats().aut_orders == Counter(own.aut_order for own in by_rows)
    found = [
        Design(own.matrix).canonical().matrix.tobytes() for own in family.solutions(canonical=False)
    ]
    assert sorted(found) == sorted(own.matrix.tobytes() for own in by_rows)


@pytest.mark.parametrize("parts", [2, 7, 100])
@pytest.mark.parametrize("given", [(15, 3, 1), (10, 4, 1, 3)])
def test_the_parts_of_seeds_are_a_partition(given, parts):
    family = BlockDesigns(*given)
    found = [
        own for i in range(parts) for own in family.solutions(canonical=False, part=(i, parts))
    ]
    assert Counter(found) == Counter(family.solutions(canonical=False))


def test_seeds_resume_and_share(tmp_path, ticking_clock):
    family, stops = BlockDesigns(14, 4, 1, 3), 0
    while True:
        try:
            count = family.count("dfs", checkpoint=tmp_path / "saved", time_limit=0.15, jobs=1)
            break
        except Incomplete:
            stops += 1
    assert (count, family.count(jobs=2)) == (4, 4)
    assert stops


@pytest.mark.slow
def test_triple_systems_on_19_points():
    """Kaski and Östergård found 11,084,874,829."""
    family = BlockDesigns(19, 3, 1)
    designs = [
        Design(own.matrix) for own in islice(family.solutions(canonical=False, part=(5, 10**6)), 50)
    ]
    assert {own.parameters for own in designs} == {(19, 57, 9, 3, 1)}
    assert 5_000 < np.mean([family.count(part=(i * 99_991, 10**6)) for i in range(4)]) < 25_000


def test_compare_checks_the_seeds():
    assert BlockDesigns(13, 3, 1).compare(["dfs", "sat"]).verdict == "agree"
    assert BlockDesigns(15, 3, 1, labelled=True).count() == 60_281_712_691_200


@pytest.mark.parametrize(
    ("v", "k", "q", "orders"),
    [(24, 8, 23, {244_823_040: 1}), (24, 6, 23, {6072: 3}), (12, 6, 11, {95_040: 1})],
)
def test_five_designs_under_psl(v, k, q, orders):
    family = BlockDesigns(v, k, 1, 5, automorphisms=psl(q))
    assert family.stats().aut_orders == orders
    assert family.count("sat") == len(list(family)) == sum(orders.values())
    blocks = np.array(family.find().blocks)
    assert len({tuple(np.delete(b, range(5, k))) for b in blocks}) == len(blocks)


@pytest.mark.slow
def test_published_counts_under_large_and_small_groups():
    assert BlockDesigns(48, 6, 1, 5, automorphisms=psl(47)).count() == 459  # Grannell and others
    assert BlockDesigns(56, 11, 2).with_automorphism_of_order(7).stats().aut_orders == {80_640: 1}


def test_cyclic_designs():
    def turn(v):
        return [*range(1, v), 0]

    tripling = [3 * x % 121 for x in range(121)]
    assert BlockDesigns(121, 40, 13, automorphisms=[turn(121), tripling]).count() == 4
    for v, count in (19, 4), (21, 7), (25, 12), (27, 8), (31, 80):  # Colbourn and Mathon, 1980
        family = BlockDesigns(v, 3, 1, automorphisms=[turn(v)])
        assert "orbits of blocks" in family.record()["methods"]
        assert family.count() == len(list(family)) == count


@pytest.fixture
def no_orbits(monkeypatch):
    def refuse(*_):
        raise TooManyOrbits

    monkeypatch.setattr(prescribed_group, "orbits_of_blocks", refuse)


@pytest.mark.parametrize(
    ("given", "groups", "p"),
    [
        ((7, 3, 2), None, 2),
        ((7, 3, 3), None, 3),
        ((9, 3, 2), None, 3),
        ((9, 4, 3), None, 2),
        ((13, 3, 1), None, 3),
        ((15, 7, 3), None, 7),
        ((16, 6, 2), None, 5),
        ((19, 9, 4), None, 3),
        ((8, 4, 2, 3), None, 3),
        ((12, 3, 1), [3] * 4, 3),
        ((12, 3, 1), [2] * 6, 5),
        pytest.param((25, 9, 3), None, 3, marks=pytest.mark.slow),
        pytest.param((31, 10, 3), None, 3, marks=pytest.mark.slow),
    ],
)
def test_orbit_matrices_give_the_classes_whose_order_the_prime_divides(given, groups, p, no_orbits):
    family = BlockDesigns(*given, groups=groups)
    expected = {own.blocks: own.aut_order for own in family if own.aut_order % p == 0}
    found = list(family.with_automorphism_of_order(p))
    assert sorted((own.blocks, own.aut_order) for own in found) == sorted(expected.items())


@pytest.mark.parametrize(
    ("given", "moves"),
    [
        ((9, 3, 2), ["(0 1 2 3)(4 5 6 7)"]),
        ((9, 3, 2), ["(0 1 2)(3 4 5)(6 7 8)", "(1 2)(4 5)(7 8)"]),
        ((8, 4, 3), ["(0 1)(2 3)(4 5)(6 7)", "(0 2)(1 3)(4 6)(5 7)"]),
        ((7, 3, 2), ["(0 1 2)(3 4 5)", "(0 3)(1 4)(2 5)"]),
        ((10, 4, 2), ["(0 1 2)(3 4 5)(6 7 8)", "(0 3 6)(1 4 7)(2 5 8)"]),
    ],
)
@pytest.mark.slow
def test_orbit_matrices_under_other_groups(given, moves, request):
    expected = BlockDesigns(*given, automorphisms=moves).stats().aut_orders
    request.getfixturevalue("no_orbits")
    family = BlockDesigns(*given, automorphisms=moves)
    assert family.stats().aut_orders == expected
    assert sum(family.count(part=(i, 2)) for i in range(2)) == sum(expected.values())
    if given[0] == 7:
        assert family.count("sat") == sum(expected.values())


@pytest.mark.parametrize(
    "given", [(111, 3, 1), (133, 12, 1), (183, 14, 1), (255, 127, 63), (64, 32, 15, 3)]
)
def test_find_up_to_the_limits(given):
    found = BlockDesigns(*given, labelled=True).find(time_limit=60)
    assert Design(found.matrix).strength >= (*given, 2)[3]
