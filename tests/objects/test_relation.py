"""One relation of the user's."""

import math
import pickle
from itertools import combinations, permutations, product

import definitions
import networkx as nx
import numpy as np
import published
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satenum import InputError, Preorders, Relation


def arcs_of(relation):
    return frozenset(relation.to_networkx().edges)


def relations(pairs):
    """Up to five vertices, as (n, arcs)."""
    return st.integers(2, 5).flatmap(
        lambda n: st.tuples(st.just(n), st.frozensets(st.sampled_from(list(pairs(range(n))))))
    )


def brute(kind, n):
    definition = object.__new__(kind)
    definition.n, definition.group = n, list(permutations(range(n)))
    return definition


@settings(max_examples=150)
@given(
    relations(lambda vertices: product(vertices, repeat=2))
    | relations(lambda v: permutations(v, 2))
)
def test_any_relation_by_brute_force(drawn):
    n, arcs = drawn
    definition = brute(definitions.Relations, n)
    relation = Relation(definition.graph(arcs))
    images = {move: definition.image(arcs, move) for move in definition.group}
    assert relation.maxicode(triangular=False) == max(map(definition.code, images.values()))
    assert relation.canonical(triangular=False) == relation
    automorphisms = sorted(tuple(move.values()) for move in relation.automorphisms())
    assert automorphisms == [move for move, image in images.items() if image == arcs]
    assert relation.aut_order == len(automorphisms)
    assert relation.has_other_endomorphism == (definition.endomorphisms(arcs) > 1)
    closure = nx.transitive_closure(definition.graph(arcs), reflexive=False)
    assert arcs_of(relation.transitive_closure()) == set(closure.edges)


@settings(max_examples=150)
@given(relations(lambda vertices: combinations(vertices, 2)), st.randoms(use_true_random=False))
def test_an_acyclic_relation_by_brute_force(drawn, random):
    n, arcs = drawn
    definition = brute(definitions.Dags, n)
    graph = definition.graph(definition.image(arcs, random.choice(definition.group)))
    relation = Relation(graph)
    assert relation.maxicode() == max(
        definition.code(definition.image(arcs, move)) for move in definition.group
    )
    assert relation.canonical() == relation
    assert not np.tril(relation.canonical().matrix).any()
    assert relation.height == nx.dag_longest_path_length(graph)
    assert arcs_of(relation.transitive_reduction()) == set(nx.transitive_reduction(graph).edges)
    assert relation.has_other_endomorphism == (definition.endomorphisms(arcs) > 1)


@pytest.mark.parametrize("text", [published.EXAMPLE_DAG, published.EXAMPLE_POSET])
def test_the_papers_examples_are_maxicode_matrices(text):
    matrix = np.array([list(map(int, row)) for row in text.split()])
    order = np.random.default_rng(0).permutation(len(matrix))
    assert np.array_equal(Relation(matrix[order][:, order]).canonical().matrix, matrix)


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.petersen_graph(), 120),
        (nx.hypercube_graph(6), 2**6 * 720),
        (nx.complete_graph(64), math.factorial(64)),
        (nx.paley_graph(61), 61 * 30),
        (nx.cycle_graph(64, nx.DiGraph), 64),
        (nx.balanced_tree(2, 5, nx.DiGraph), 2**31),
        (nx.balanced_tree(3, 3, nx.DiGraph).reverse(), 6**13),
        (nx.empty_graph(0), 1),
    ],
    ids=lambda value: str(value)[:30],
)
def test_large_groups_in_the_users_labels(graph, order):
    relation = Relation(graph)
    assert relation.labels == tuple(graph)
    assert relation.aut_order == order
    for move in relation.generators[:8]:
        assert nx.utils.graphs_equal(
            nx.relabel_nodes(relation.to_networkx(), move), relation.to_networkx()
        )
    shuffle = np.random.default_rng(0).permutation(len(graph))
    assert Relation(relation.matrix[shuffle][:, shuffle]).maxicode() == relation.maxicode()


def test_weights_are_not_arcs_and_a_relation_is_a_value():
    relation = Relation(nx.DiGraph([("a", "b", {"weight": 0}), ("b", "c", {"weight": 7})]))
    assert relation == Relation([[0, 0, 0], [1, 0, 0], [0, 1, 0]], labels="cba")
    assert len({relation, pickle.loads(pickle.dumps(relation)), relation.transitive_closure()}) == 2


def test_topologies_and_preorders_correspond():
    topologies = set()
    for preorder in Preorders(4, labelled=True):
        relation = Relation(preorder.matrix)
        opens = relation.topology()
        assert all({a | b, a & b} <= opens for a in opens for b in opens)
        assert Relation.from_topology(opens) == relation
        for x, y in product(range(4), repeat=2):  # x is in the closure of y
            assert preorder.matrix[x, y] == all(y in s for s in opens if x in s)
        topologies.add(opens)
    assert len(topologies) == published.LABELLED["Preorders"][4]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Relation([[0, 1], [0]]), "differ in length"),
        (lambda: Relation([[0, 1, 0], [0, 0, 1]]), "square matrix"),
        (lambda: Relation(None), "expected a matrix"),
        (lambda: Relation([[0, 2], [0, 0]]), r"entry \(0, 1\) is 2"),
        (lambda: Relation([[0, float("nan")], [0, 0]]), "is nan"),
        (lambda: Relation([["0", "1"], ["0", "0"]]), "is '0', not 0 or 1"),
        (lambda: Relation([[0, 1], [0, 0]], labels="aa"), "2 distinct"),
        (lambda: Relation([[0]], labels=[[]]), "hashable"),
        (lambda: Relation(nx.empty_graph(65)).maxicode(), "limit of 64"),
        (lambda: Relation(nx.MultiGraph([(0, 1), (0, 1)])), "parallel edges"),
        (lambda: Relation([[1]], "p").height, "'p' is on a cycle or loop"),
        (lambda: Relation(nx.cycle_graph(3)).transitive_reduction(), "only an acyclic"),
        (lambda: Relation(nx.cycle_graph(3)).maxicode(triangular=True), "only an acyclic"),
        (lambda: Relation(nx.path_graph("abc", nx.DiGraph)).topology(), "not 'a' -> 'c'"),
        (lambda: Relation(nx.empty_graph(40)).topology(), "limit of 65,536 open sets"),
        (lambda: Relation.from_topology([[], [1], [2], [1, 2, 3]]), r"\{1, 2\} is not"),
        (lambda: Relation.from_topology([[], [1, 2], [2, 3], [1, 2, 3]]), r"\{2\} is not"),
        (lambda: Relation.from_topology([[1]]), r"\{\} is not"),
        (lambda: Relation.from_topology([1, 2]), "collection of sets"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
