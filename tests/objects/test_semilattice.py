import json
import random
import re
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import published
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiers import slow

from satenum import BlockDesigns, InputError, RootedDag, Semilattice, Semilattices


def of_sets(sets):
    number = {s: i for i, s in enumerate(sets)}
    return np.array([[number[a & b] for b in sets] for a in sets])


def shuffled(table, seed):
    move = np.random.default_rng(seed).permutation(len(table))
    result = np.empty_like(table)
    result[np.ix_(move, move)] = move[table]
    return result


def assert_matched(one, other):
    mapping = Semilattice(one).isomorphism(Semilattice(other)).mapping
    move = np.array([mapping[a] for a in range(len(one))])
    assert sorted(move) == list(range(len(one)))
    assert (move[one] == other[np.ix_(move, move)]).all()


@pytest.mark.parametrize("n", [*range(1, 8), slow(8)])
def test_the_papers_table(n):
    stats = Semilattices(n).stats()
    for name, row in published.SEMILATTICE_TABLE.items():
        assert getattr(stats, name) == row[n - 1], name
    diagrams = [s.to_networkx().to_undirected() for s in Semilattices(n)]
    assert stats.planar == sum(map(nx.is_planar, diagrams))
    if n == 8:  # recomputed apart from satenum
        assert (stats.values_of_both, stats.values_of_invariant_3) == (1073, 1072)
        assert stats.values_of_tree_code == 812


@pytest.mark.slow
def test_counts():
    assert Semilattices(12).count("dfs") == published.SEMILATTICES_12
    report = Semilattices(6).compare()
    assert report.agree, report
    assert Semilattices(8).compare(["dfs", "sat"]).agree


def test_the_test_tells_all_of_order_eight_apart_and_matches_each():
    tables, alike = [s.table for s in Semilattices(8)], {}
    for seed, table in enumerate(tables):
        if seed % 4 == 0:
            assert_matched(table, shuffled(table, seed))
        alike.setdefault(Semilattice(table).tree_code, []).append(Semilattice(table))
    steps = {a.isomorphism(b).reason for same in alike.values() for a, b in combinations(same, 2)}
    assert None not in steps
    assert "a complete search finds no bijection" in steps
    assert "they differ in invariant 3 of the branches with cycles" in steps


@pytest.mark.parametrize(
    "sets",
    [
        slow(range(1024)),
        [
            sum(((1 << h) - 1) << 2 * i for i, h in enumerate(p))
            for p in product(range(3), repeat=4)
        ],
        [0, *(1 << i for i in range(79)), (1 << 79) - 1],
        [(1 << i) - 1 for i in range(81)],
    ],
    ids=["Boolean", "grid", "flat", "chain"],
)
def test_large_ones_are_matched(sets):
    table = of_sets(list(sets))
    assert_matched(shuffled(table, 1), shuffled(table, 2))


@pytest.mark.parametrize("step", [40, slow(1)])
def test_the_steiner_systems_are_told_apart(step):
    tables = [
        of_sets([0, *(1 << p for p in range(15)), *(sum(1 << p for p in b) for b in design.blocks)])
        for design in BlockDesigns(15, 3, 1)
    ]
    systems = list(map(Semilattice, tables))
    assert len(systems) == 80
    assert not any(a.isomorphism(b) for a, b in [*combinations(systems, 2)][::step])
    for table in tables[::16]:
        assert_matched(table, shuffled(table, 0))


@given(st.integers(0, 10**6))
def test_any_dag_with_one_source_against_networkx(seed):
    rng = random.Random(seed)

    def dag():
        arcs = [(rng.randrange(b), b) for b in range(1, 6) for _ in range(rng.choice([1, 1, 2]))]
        return nx.relabel_nodes(nx.DiGraph(arcs), dict(enumerate(rng.sample("abcdef", 6))))

    for one, other in combinations([dag() for _ in range(12)], 2):
        result = RootedDag(one).isomorphism(RootedDag(other))
        assert result.isomorphic == nx.is_isomorphic(one, other)
        assert not result or nx.relabel_nodes(one, result.mapping).edges == other.edges


def test_the_facts_about_one():
    square = Semilattice([list(row) for row in ("aaaa", "abab", "aacc", "abcd")])
    assert square.edges == (("a", "b"), ("a", "c"), ("b", "d"), ("c", "d"))
    assert (square.is_tree, square.is_planar, square.aut_order) == (False, True, 2)
    assert square.tree_code == "0001100111"
    assert square.invariants == (4, 4, ((0, 0, 2, (2,)), *[(1, 1, 1, (1,))] * 2, (2, 2, 0, (0,))))
    boolean = Semilattice(of_sets(range(512)))
    assert (boolean.tree_code, boolean.is_planar, boolean.aut_order) == (None, False, 362880)


@pytest.mark.slow
def test_every_commutative_idempotent_table_is_judged_rightly():
    for entries in product(range(4), repeat=6):
        t = np.diag(range(4))
        t[np.triu_indices(4, 1)] = t.T[np.triu_indices(4, 1)] = entries
        if (t[t] == t[:, t]).all():
            assert (Semilattice(t).table == t).all()
            continue
        with pytest.raises(InputError, match="not associative") as error:
            Semilattice(t)
        a, b, c = map(int, re.findall("[0-9]", str(error.value))[:3])
        assert t[t[a, b], c] != t[a, t[b, c]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Semilattice([]), "one or more rows"),
        (lambda: Semilattice([[0, 0], [0]]), "row 1 needs as many"),
        (lambda: Semilattice([[0, 0], [0, 0]]), "not idempotent: rows 0 and 1"),
        (lambda: Semilattice([[1, 0], [0, 0]], labels=[0, 1]), r"not idempotent: 0\*0 = 1"),
        (lambda: Semilattice([[0, 0], [1, 1]]), r"not commutative: 0\*1 = 0, but 1\*0 = 1"),
        (lambda: Semilattice([[0, 7], [7, 1]]), "7, which names no row"),
        (lambda: Semilattice([[[0]]]), "hashable"),
        (lambda: RootedDag(nx.DiGraph([(0, 2), (1, 2)])), r"one source, but has \[0, 1\]"),
        (lambda: RootedDag(nx.DiGraph([(0, 1), *permutations((1, 2))])), "cycle"),
        (lambda: RootedDag(nx.path_graph(2)), "DiGraph"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_the_commands(command, tmp_path):
    for name, text in (
        ("v", "o o o\no x o\no o y"),
        ("w", "5 7 7\n7 6 7\n7 7 7"),
        ("i", "1 1 1\n1 2 2\n1 2 3"),
    ):
        (tmp_path / name).write_text(text)
    status, out, _ = command("iso semilattice --json", tmp_path / "v", tmp_path / "w")
    assert (status, json.loads(out)["isomorphic"], json.loads(out)["mapping"]["o"]) == (0, True, 7)
    status, out, _ = command("iso semilattice", tmp_path / "v", tmp_path / "i")
    assert (status, out[:32]) == (1, "not isomorphic: they differ in t")
    assert json.loads(command("inspect semilattice --json", tmp_path / "v")[1])["aut_order"] == 2
    assert "o<x o<y" in command("inspect semilattice", tmp_path / "v")[1]
