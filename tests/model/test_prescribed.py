"""Prescribed automorphisms, against the labelled objects and the group orders of complete lists."""

import dataclasses
import math
import pickle
from collections import Counter
from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest
from user_families import family_of

import satenum
from satenum import (
    Axes,
    BlockDesigns,
    Generators,
    Graphs,
    InputError,
    Posets,
    all_different,
    how_many,
)
from satenum.groups.normaliser import normaliser
from satenum.groups.permutations import closure
from satenum.support.deadline import Deadline

ENGINES = "dfs", "sat", "cpsat"
GRID = [(x, y) for y in range(3) for x in range(3)]


def latin(symmetry):
    def encode(model):
        x = model.integers(4, 4, values=4, symmetry=symmetry)
        model.require(all_different(line) for line in (*x, *x.T))

    return encode


def pointed_quasigroups(model):
    s = model.elements(4)
    op, marked, (x, y, z) = model.operation(s, s, to=s), model.relation(s), s.variables(3)
    model.require([how_many(x, op(x, y) == z) == 1, how_many(x, op(y, x) == z) == 1])
    model.require(marked(x).implies(op(x, x) == x))


def necklaces(model):
    model.require(model.array(12, symmetry=Generators([lambda i: (i + 1) % 12])).sum() != 5)


FAMILIES = {
    "graphs": lambda: Graphs(6),
    "rules": lambda: Graphs(7, planar=True, connected=True, max_clique=3),
    "posets": lambda: Posets(5),
    "lattices": lambda: satenum.Lattices(7),
    "semigroups": lambda: satenum.Semigroups(3),
    "incidence": lambda: satenum.IncidenceSystems(4, 3),
    "designs": lambda: BlockDesigns(6, 3, 2),
    "trees": lambda: satenum.SpanningTrees([(0, 1), *combinations(range(5), 2)], labelled=False),
    "triangulations": lambda: satenum.Triangulations(GRID, labelled=False),
    "latin": lambda: family_of(latin(Axes("rc"))),
    "transposed": lambda: family_of(latin(Axes("rc-", [(1, 0, 2)]))),
    "laws": lambda: family_of(pointed_quasigroups),
    "necklaces": lambda: family_of(necklaces),
    "subsets": lambda: family_of(lambda m: m.exactly(4, m.subsets(5, 3).values())),
    "words": lambda: family_of(lambda m: m.exactly(4, m.words(3))),
    "points": lambda: family_of(lambda m: m.exactly(4, m.projective_space(2, 3).points)),
}


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("name", FAMILIES)
def test_an_order_picks_the_classes_whose_group_has_it(name, p):
    family = FAMILIES[name]()
    expected = {s: s.aut_order for s in family.solutions() if s.aut_order % p == 0}
    prescribed = family.with_automorphism_of_order(p)
    found = list(prescribed.solutions())
    assert sorted(s.aut_order for s in found) == sorted(expected.values())
    if name != "designs":
        assert set(found) == set(expected)
        assert prescribed.find() in (expected or [None])
    assert [prescribed.count(engine=engine) for engine in ENGINES[1:]] == 2 * [len(expected)]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", [Graphs, Posets, satenum.Semigroups])
def test_random_subgroups_agree_with_brute_force(kind, seed):
    random, n = Random(seed), {Graphs: 5, Posets: 4}.get(kind, 3)
    moves = [random.sample(range(n), n) for _ in range(random.choice([1, 1, 2]))]

    def image(solution, move):
        cells = np.reshape(solution.cells, (n,) * (3 if kind is satenum.Semigroups else 2))
        return tuple(cells[np.ix_(*[move] * cells.ndim)].ravel().tolist())

    def orbit(solution):
        return frozenset(image(solution, move) for move in permutations(range(n)))

    fixed = [
        s for s in kind(n, labelled=True).solutions() if all(image(s, m) == s.cells for m in moves)
    ]
    classes = set(map(orbit, fixed))
    assert kind(n, labelled=True).with_automorphisms(*moves).count() == len(fixed)
    for engine in ENGINES:
        found = list(kind(n).with_automorphisms(*moves).solutions(engine=engine))
        assert (len(found), set(map(orbit, found))) == (len(classes), classes)
        assert {s.cells for s in found} <= {s.cells for s in fixed}
        assert all(s.aut_order * len(orbit(s)) == len([*permutations(range(n))]) for s in found)


def test_circulants_are_classes_under_the_whole_group(tmp_path):
    family = Graphs(16).with_automorphisms([*range(1, 16), 0])
    assert family.count() == family.count(jobs=2, checkpoint=tmp_path / "run") == 84  # OEIS A049287
    assert family.compare().agree
    assert pickle.loads(pickle.dumps(family)).count() == 84
    assert family.where(lambda x: x.sum(axis=1) == 2).count() == 3
    assert Graphs(7).with_automorphism_of_order(3).compare().agree


@pytest.mark.parametrize(
    "make",
    [
        lambda: Graphs(16).with_automorphisms([*range(1, 16), 0]),
        lambda: Graphs(6).with_automorphism_of_order(2),
        lambda: BlockDesigns(7, 3, 2).with_automorphism_of_order(2),
        lambda: satenum.IncidenceSystems(4, 4).with_automorphisms("(0 1 2 3)"),
    ],
)
def test_parts_are_disjoint_and_need_no_merging(make):
    family = make()
    parts = [list(family.solutions(part=(i, 3))) for i in range(3)]
    assert sorted(s.cells for part in parts for s in part) == sorted(s.cells for s in family)
    assert [family.count("sat", part=(i, 3)) for i in range(3)] == list(map(len, parts))
    assert max(map(len, parts)) < family.count()
    assert family.compare(["dfs", "sat"], part=(1, 3)).agree


def test_progress_names_the_cycle_type(monkeypatch, caplog):
    monkeypatch.setattr("satenum.runs.progress.EVERY_SECONDS", -1)
    reports = []
    with caplog.at_level("INFO", "satenum"):
        Graphs(6).with_automorphism_of_order(2).count(progress=reports.append)
    types = ["2^3", "2^2 1^2", "2^1 1^4"]
    expected = [f"case {i} of 3, cycle type {text}" for i, text in enumerate(types, 1)]
    assert [*dict.fromkeys(r.case for r in reports if hasattr(r, "case"))] == expected
    assert [line for line in caplog.messages if line.startswith("case")] == expected


def test_cases_take_workers_and_resume(tmp_path, ticking_clock):
    family = Graphs(8).with_automorphism_of_order(2)
    expected = sum(n for order, n in Graphs(8).stats().aut_orders.items() if order % 2 == 0)
    with pytest.raises(satenum.Incomplete) as stopped:
        family.count("dfs", checkpoint=tmp_path / "run", time_limit=0.5)
    assert 0 < stopped.value.partial < expected
    assert family.count("dfs", checkpoint=tmp_path / "run", jobs=2) == expected


@pytest.mark.parametrize("family", [Graphs(5), satenum.IncidenceSystems(4, 3)], ids=repr)
def test_a_slice_without_objects_passes_the_sieve(family):
    problem = family.with_automorphism_of_order(2)._problem
    nothing = np.zeros((0, problem.layout.size), dtype=np.uint8)
    assert problem.selection.isomorph_filter()(nothing, Deadline()).shape == nothing.shape


@pytest.mark.parametrize("seed", range(12))
def test_unordered_columns_agree_with_brute_force(seed):
    random, n = Random(seed), 4
    moves = [random.sample(range(n), n) for _ in range(random.choice([1, 1, 2]))]
    family = satenum.IncidenceSystems(n, random.randint(2, 4), col_sum=random.choice([None, 2]))

    def image(solution, move):
        return tuple(sorted(map(tuple, solution.matrix[list(move)].T.tolist())))

    def orbit(solution):
        return frozenset(image(solution, move) for move in permutations(range(n)))

    labelled = dataclasses.replace(family, labelled=True)
    fixed = [s for s in labelled if all(image(s, m) == image(s, range(n)) for m in moves)]
    assert labelled.with_automorphisms(*moves).count() == len(fixed)
    found = list(family.with_automorphisms(*moves).solutions(ENGINES[seed % 3]))
    assert Counter(map(orbit, found)) == Counter({*map(orbit, fixed)})
    assert {s.cells for s in found} <= {s.cells for s in fixed}


def test_cyclic_triple_systems_as_plain_incidence_matrices():
    family = satenum.IncidenceSystems(19, 57, 9, 3, 1).with_automorphisms([*range(1, 19), 0])
    assert sorted(s.aut_order for s in family) == [19, 57, 57, 171]


def test_graphs_past_64_vertices():
    large = Graphs(67, max_degree=4, max_clique=2)
    found = list(large.with_automorphisms([*range(1, 67), 0]).solutions())
    # No edge, the cycle, and the steps {1, k} up to multipliers, but for the triangles of {1, 2}.
    assert sorted(s.aut_order for s in found) == [134] * 16 + [math.factorial(67)]
    with pytest.raises(InputError, match="limit of 64 vertices, or of 256 with prescribed"):
        large.count()


@pytest.mark.parametrize("seed", range(10))
def test_the_normaliser_is_whole(seed):
    random = Random(seed)
    moves = np.array([random.sample(range(6), 6) for _ in range(1 + seed % 2)], dtype=np.int32)
    moves = moves if closure(moves, 24) else moves[:1]
    group = {m.tobytes() for m in closure(moves, 24)}
    everything = np.array(list(permutations(range(6))), dtype=np.int32)
    expected = sum(all(s[m[np.argsort(s)]].tobytes() in group for m in moves) for s in everything)
    assert len(closure(normaliser(moves, np.zeros(6, dtype=np.int32)), 720)) == expected


def test_a_dictionary_by_letters():
    family, cycle = family_of(latin(Axes("rcs"))), "(0 1 2 3)"
    assert family.with_automorphisms({"r": cycle, "s": cycle}).count() == 1
    assert family.with_automorphisms(f"r={cycle}").count() == 0


def test_designs_keep_their_own_search():
    cycle = [*range(1, 19), 0]
    assert BlockDesigns(19, 3, 1).with_automorphisms(cycle) == BlockDesigns(
        19, 3, 1, automorphisms=[cycle]
    )
    assert BlockDesigns(19, 3, 1).with_automorphism_of_order(19).count() == 4


@pytest.mark.parametrize(
    ("parameters", "p"),
    [((13, 3, 1), 2), ((13, 3, 1), 3), ((8, 4, 3), 7), ((7, 3, 2), 2), ((15, 3, 1), 5)],
)
def test_designs_by_the_order_of_an_automorphism(parameters, p):
    expected = [s.aut_order for s in BlockDesigns(*parameters).solutions() if s.aut_order % p == 0]
    found = BlockDesigns(*parameters).with_automorphism_of_order(p).solutions()
    assert sorted(s.aut_order for s in found) == sorted(expected)


def test_the_command(command):
    assert (
        command("count", "graphs", "--n", "8", "--automorphisms", "(0 1 2 3 4 5 6 7)")[1] == "12\n"
    )
    assert command("count", "graphs", "--n", "6", "--automorphism-order", "5")[1] == "6\n"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: family_of(necklaces).with_automorphisms("(0 1)"),
            r"\(0 1\).* is not in the group",
        ),
        (lambda: FAMILIES["triangulations"]().with_automorphisms("(0 4)"), "not in the group"),
        (lambda: Graphs(4).with_automorphisms([0, 0, 1, 2]), "no permutation"),
        (lambda: FAMILIES["latin"]().with_automorphisms("(0 1)"), "dictionary with keys"),
        (lambda: Graphs(4).with_automorphism_of_order(4), "must be a prime"),
        (lambda: Graphs(4, labelled=True).with_automorphism_of_order(2), "for classes"),
        (
            lambda: Graphs(4).where(lambda x: x[0, 1], invariant=True).with_automorphisms("(0 2)"),
            "only break symmetry",
        ),
    ],
)
def test_what_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(("v", "k", "lam", "p"), [(7, 3, 2, 3), (9, 3, 2, 2), (13, 3, 1, 13)])
def test_designs_with_an_automorphism_of_an_order_are_canonical(v, k, lam, p, tmp_path):
    whole = BlockDesigns(v, k, lam)
    expected = {(d.blocks, str(d), d.aut_order) for d in whole if d.aut_order % p == 0}
    family = whole.with_automorphism_of_order(p)
    assert {(d.blocks, str(d), d.aut_order) for d in family} == expected
    family.write(tmp_path / "designs.txt")
    assert set((tmp_path / "designs.txt").read_text().splitlines()) == {e[1] for e in expected}


def test_a_labelled_family_has_no_statistics_by_its_classes():
    """Their mass would be 14, since it includes the labellings that lack this automorphism."""
    family = Graphs(5, labelled=True).with_automorphisms([1, 2, 3, 4, 0])
    assert family.count() == 4
    with pytest.raises(InputError, match="no prescribed automorphisms"):
        family.stats()
