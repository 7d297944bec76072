import json
import math
import random
from itertools import combinations, islice

import networkx as nx
import numpy as np
import published
import pytest
from hypothesis import given
from hypothesis import strategies as st
from optional import pynauty
from tiers import slow

from satenum import Incomplete, InputError, SpanningTrees
from satenum.objects import kirchhoff


def complete(n, **options):
    return SpanningTrees(nx.complete_graph(n), **options)


def text(tree, columns):
    return " ".join("-".join(str(y * columns + x + 1) for y, x in edge) for edge in tree.edges)


def test_popovs_counts():
    assert complete(9).count("dfs") == complete(9).count("formula") == 4782969
    assert [complete(8, max_degree=d).count("dfs") for d in (7, 3, 2)] == [262144, 201600, 20160]
    for columns, count in (3, 192), (4, 2415):
        report = SpanningTrees(nx.grid_2d_graph(3, columns)).compare()
        assert report.agree, report
        assert {r.engine: r.count for r in report.runs if r.engine != "dp"} == dict.fromkeys(
            ["dfs", "sat", "cpsat", "kasahara", "formula"], count
        )


@pytest.mark.slow
def test_every_engine_lists_the_paths_of_k8():
    report = complete(8, max_degree=2).compare()
    assert report.agree, report
    assert [run.count for run in report.runs] == [20160] * 4


def test_popovs_numbered_trees():
    family = SpanningTrees(nx.grid_2d_graph(3, 4))
    trees = list(family)
    for number, shown in published.GRID_3X4_TREES.items():
        assert text(trees[number - 1], 4) == text(family.unrank(number - 1), 4) == shown


def test_determinants():
    assert complete(30).count() == 30**28
    assert complete(300).count() == 300**298
    for n, count in enumerate(published.GRID_GRAPH_TREES, 1):
        assert SpanningTrees(nx.grid_2d_graph(n, n)).count() == count
    eigenvalues = [4 * math.sin(math.pi * i / 60) ** 2 for i in range(30)]
    digits = sum(math.log10(a + b) for a in eigenvalues for b in eigenvalues if a + b)
    count = SpanningTrees(nx.grid_2d_graph(30, 30)).count()
    assert math.log10(900 * count) == pytest.approx(digits, abs=1e-9)


def test_a_prime_that_divides_a_pivot_is_passed_over(monkeypatch):
    small = [p for p in range(2, 2000) if all(p % d for d in range(2, p))]
    monkeypatch.setattr(kirchhoff, "_primes", lambda: iter(small))
    assert complete(30).count() == 30**28


def test_the_limits_stop_a_determinant(ticking_clock):
    with pytest.raises(Incomplete, match="memory limit of 1 MiB"):
        SpanningTrees(nx.grid_2d_graph(90, 90)).count(memory_limit=1)
    with pytest.raises(Incomplete, match="time limit"):
        SpanningTrees(nx.grid_2d_graph(150, 150)).count(time_limit=0.02)


def test_the_classes_of_a_complete_graph_are_the_free_trees():
    for n, count in enumerate(published.FREE_TREES, 1):
        stats = complete(n).stats()
        assert (stats.classes, stats.labelled) == (count, n ** max(n - 2, 0))


@pytest.mark.parametrize(
    "graph",
    [
        nx.petersen_graph(),
        nx.complete_bipartite_graph(4, 4),
        nx.complete_graph(7),
        nx.cubical_graph(),
    ],
    ids=str,
)
def test_classes_under_large_groups_on_every_engine(graph):
    report = SpanningTrees(graph, labelled=False).compare()
    assert report.agree, report
    assert report.mass_check.source == "a labelled count by formula"


def nauty_order(graph, tree=()):
    """The tree's edges are subdivided by vertices of their own colour."""
    graph = graph.copy()
    plain = set(graph)
    for a, b in tree:
        nx.add_path(graph, [a, len(graph), b])
    colours = [part for part in (plain, set(graph) - plain) if part]
    _, size, exponent, *_ = pynauty.autgrp(
        pynauty.Graph(len(graph), False, nx.to_dict_of_lists(graph), colours)
    )
    return size * 10**exponent


@given(st.integers(0, 10**6))
def test_group_orders_against_nauty(seed):
    rng = random.Random(seed)
    part = rng.choice(
        [nx.random_regular_graph(3, 8, seed), nx.gnp_random_graph(5, 0.6, seed), nx.cycle_graph(5)]
    )
    join = rng.choice([nx.cartesian_product, nx.lexicographic_product, nx.strong_product])
    graph = nx.convert_node_labels_to_integers(
        join(part, rng.choice([nx.path_graph, nx.cycle_graph])(rng.randint(2, 4)))
    )
    graph = nx.relabel_nodes(graph, dict(enumerate(rng.sample(list(graph), len(graph)))))
    family = SpanningTrees(graph)
    assert family._problem.layout.symmetry.order == pytest.approx(nauty_order(graph))
    for tree in islice(family, 2):
        assert tree.aut_order == pytest.approx(nauty_order(graph, tree.edges))


def test_groups_that_refinement_alone_cannot_tell():
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    steps = [(0, 1), (1, 0), (1, 1)]
    shrikhande = nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in rook for a, b in steps)
    graph = nx.disjoint_union_all([rook, shrikhande, rook, shrikhande])
    assert SpanningTrees(graph)._problem.layout.symmetry.order == 4 * (1152 * 192) ** 2
    assert SpanningTrees(nx.star_graph(2000)).find().aut_order == math.factorial(2000)


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("max_degree", [None, slow(3)])
def test_the_first_trees_of_a_graph_with_ten_thousand_edges(labelled, max_degree):
    family = SpanningTrees(nx.grid_2d_graph(72, 72), max_degree, labelled=labelled)
    trees = list(islice(family, 100))
    assert [tree.edges for tree in trees] == sorted({tree.edges for tree in trees})
    assert nx.is_tree(trees[99].to_networkx())
    assert family.unrank(99) == trees[99]


@pytest.mark.parametrize("graph", [nx.complete_graph(30), nx.grid_2d_graph(40, 40)], ids=str)
def test_far_numbers(graph):
    family = SpanningTrees(graph)
    trees = list(islice(family.solutions(start=10**15), 40))
    assert [family.rank(tree) for tree in trees[::13]] == [10**15 + i for i in range(0, 40, 13)]
    assert family.unrank(10**15 + 39) == trees[39]


def test_the_last_number():
    family = complete(20)
    assert family.unrank(20**18 - 1).edges == tuple((v, 19) for v in range(19))
    with pytest.raises(InputError, match="ends before"):
        family.unrank(20**18)


@given(st.integers(0, 10**6))
def test_both_searches_and_the_determinants_number_alike(seed):
    graph = nx.gnm_random_graph(7, 11, seed)
    family, trees = SpanningTrees(graph), list(SpanningTrees(graph))
    nx.add_path(graph, range(6, 140))
    assert [tree.edges[:6] for tree in SpanningTrees(graph)] == [tree.edges for tree in trees]
    for number in range(seed % 7, len(trees), 37):
        assert (family.unrank(number), family.rank(trees[number])) == (trees[number], number)


def test_labels_are_kept():
    labels = ["Oslo", (1, 2), frozenset({3}), 7]
    trees = list(SpanningTrees(nx.cycle_graph(labels)))
    assert len(trees) == 4
    assert trees[0].edges == (("Oslo", (1, 2)), ("Oslo", 7), ((1, 2), frozenset({3})))
    assert list(trees[0].to_networkx()) == labels
    assert SpanningTrees([("b", "a"), ("c", "a-b"), ("b", "c")]).find().edges[0] == ("a", "b")
    assert str(SpanningTrees([("c d", "a-b")]).find()) == '"a-b"-"c d"'


def test_parallel_edges_have_keys():
    graph = nx.MultiGraph([(0, 1, "road"), (0, 1, "rail"), (1, 2, "road"), (2, 2, "ring")])
    trees = list(SpanningTrees(graph))
    assert [tree.edges[0] for tree in trees] == [(0, 1, "road"), (0, 1, "rail")]
    assert list(trees[1].to_networkx().edges) == [(0, 1, "rail"), (1, 2, "road")]


def test_every_form_of_a_graph():
    graph = nx.wheel_graph(5)
    incidence = np.array([[v in edge for edge in graph.edges] for v in graph])
    assert {
        SpanningTrees(graph.edges),
        SpanningTrees(np.array(graph.edges)),
        SpanningTrees(iter(set(map(frozenset, graph.edges)))),
        SpanningTrees.from_adjacency(nx.to_numpy_array(graph)),
        SpanningTrees.from_incidence(incidence),
    } == {SpanningTrees(graph)}
    assert SpanningTrees.from_adjacency([[1, 3], [3, 0]]).count() == 3
    assert SpanningTrees.from_incidence([[1, 1, 2], [-1, 1, 0]], max_degree=1).count() == 2
    assert SpanningTrees(nx.empty_graph(2)).reason == "the graph has 2 components"


@pytest.mark.parametrize(
    ("make", "source", "cause"),
    [
        (SpanningTrees, nx.DiGraph([(0, 1)]), "directed"),
        (SpanningTrees, [], "no vertices"),
        (SpanningTrees, np.ones((3, 3)), "edge 0: .* use from_adjacency"),
        (SpanningTrees, [(0, [1])], "hashable"),
        (SpanningTrees, [(0, float("nan"))], "edge 0"),
        (SpanningTrees, ["ab"], "edge 0"),
        (SpanningTrees, "grid:3x3", "NetworkX graph or a list"),
        (SpanningTrees, combinations(range(2000), 2), "limit of 500,000"),
        (SpanningTrees.from_adjacency, [[0, 1], [0, 0]], "directed"),
        (SpanningTrees.from_adjacency, [[0, 0.5], [0.5, 0]], "0.5, which is no number of edges"),
        (SpanningTrees.from_adjacency, [[0, -1], [-1, 0]], "negative"),
        (SpanningTrees.from_adjacency, [[0, 1], [1]], "one length"),
        (SpanningTrees.from_adjacency, [[0, 1, 1], [1, 0, 1]], "square"),
        (SpanningTrees.from_incidence, [[1], [1], [1]], "column 0"),
    ],
)
def test_bad_graphs(make, source, cause):
    with pytest.raises(InputError, match=cause):
        make(source)


def test_a_large_group_on_too_many_edges_is_refused():
    with pytest.raises(InputError, match="at most 4,096 cells"):
        complete(100, labelled=False).find()
    assert complete(100).find().aut_order == math.factorial(99)


def test_the_command(command, tmp_path):
    assert command("count spanning-trees --graph complete:30") == (0, f"{30**28}\n", "")
    path = tmp_path / "towns.csv"
    path.write_text("source,target\nA,B\nB,New York\nA,New York\n")
    _, out, _ = command("list spanning-trees --start 2 --format jsonl --graph", path)
    assert json.loads(out) == {"edges": [["A", "New York"], ["B", "New York"]], "aut_order": 2}
    assert "limit" in command("count spanning-trees --graph complete:99999999999")[2]


def sparse_graph(rng):
    """A small multigraph with chains, parallel edges, blocks and bridges added at random."""
    graph = nx.MultiGraph(nx.gnm_random_graph(6, rng.randrange(8, 14), rng))
    for _ in range(rng.randrange(12)):
        a, b = rng.choice(list(graph.edges()))
        fresh = range(len(graph), len(graph) + rng.randrange(4))
        kind = rng.choice(["subdivide", "parallel", "cycle", "tail", "clique"])
        if kind == "subdivide":
            graph.remove_edge(a, b)
        if kind == "clique":
            graph.add_edges_from(combinations([a, *fresh], 2))
        else:
            nx.add_path(graph, [a, *fresh, *{"cycle": [a], "tail": []}.get(kind, [b])])
    return graph


def determinant(matrix):
    """Exactly, by Bareiss's elimination. A Laplacian has a zero pivot only if it is singular."""
    matrix, last = np.array(matrix, dtype=object), 1
    while len(matrix) and last:
        matrix, last = (
            (matrix[1:, 1:] * matrix[0, 0] - np.outer(matrix[1:, 0], matrix[0, 1:])) // last,
            matrix[0, 0],
        )
    return last


@pytest.mark.parametrize("whole", [0, 10**6])
def test_taking_a_graph_apart_keeps_the_determinant(monkeypatch, whole):
    monkeypatch.setattr(kirchhoff, "WHOLE_VERTICES", whole)
    for seed in range(150):
        graph = sparse_graph(random.Random(seed))
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        adjacency = nx.to_numpy_array(graph, dtype=int)
        laplacian = np.diag(adjacency.sum(axis=1)) - adjacency
        assert SpanningTrees(graph).count("formula") == determinant(laplacian[1:, 1:].tolist())


@pytest.mark.parametrize("n", [3000, slow(200_000)])
def test_long_sparse_graphs(n):
    triangles = nx.path_graph(2 * (n // 3) + 1)
    triangles.add_edges_from((v, v + 2) for v in range(0, len(triangles) - 1, 2))
    ladders = [0, 1]
    while len(ladders) <= 1000:
        ladders.append(4 * ladders[-1] - ladders[-2])
    for graph, count in [
        (nx.path_graph(n + 1), 1),
        (nx.cycle_graph(n), n),
        (nx.random_labeled_tree(n + 1, seed=0), 1),
        (triangles, 3 ** (n // 3)),
        (nx.ladder_graph(1000), ladders[1000]),
        (nx.disjoint_union(nx.cycle_graph(n // 2), nx.path_graph(3)), 0),
    ]:
        assert SpanningTrees(graph).count() == count
