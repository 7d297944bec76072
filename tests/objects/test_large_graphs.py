"""Relations past 64 vertices, whose canonical forms and groups come from taking them apart."""

import math
import random

import networkx as nx
import numpy as np
import pytest

from satenum import InputError, Relation, dedupe
from satenum.groups.graphs import decomposition
from satenum.groups.graphs.coloured import Coloured
from satenum.groups.graphs.marked import Marked
from satenum.support.arrays import ints
from satenum.support.deadline import Deadline


def shuffled(graph, rng):
    names = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    other = nx.empty_graph(len(graph), type(graph))
    other.add_edges_from((names[a], names[b]) for a, b in graph.edges)
    return other


def built_up(rng, depth):
    """A graph with many symmetries: unions, joins and products of a few small ones."""
    if not depth:
        n = rng.randint(1, 6)
        return rng.choice([nx.cycle_graph(n), nx.path_graph(n), nx.gnp_random_graph(n, 0.5, rng)])
    one, other = built_up(rng, depth - 1), built_up(rng, 0)
    made = rng.choice(
        [
            lambda: nx.disjoint_union_all([one, one, other]),
            lambda: nx.complement(nx.disjoint_union(one, other)),
            lambda: nx.corona_product(other, one),
            lambda: nx.lexicographic_product(other, one),
            lambda: nx.cartesian_product(one, other),
            lambda: nx.rooted_product(other, one, 0),
        ]
    )()
    return nx.convert_node_labels_to_integers(made)


@pytest.mark.parametrize("large_core", [2, decomposition.LARGE_CORE])
@pytest.mark.parametrize("seed", range(60))
def test_the_group_is_that_of_a_plain_search(seed, large_core, monkeypatch):
    monkeypatch.setattr(decomposition, "LARGE_CORE", large_core)
    rng = random.Random(seed)
    graph = built_up(rng, rng.randint(1, 2)).to_directed()
    graph.remove_edges_from(rng.sample(list(graph.edges), min(seed % 3, graph.size())))
    relation, other = Relation(graph), shuffled(graph, rng)
    arcs = ints([arc for arc in graph.edges if arc[0] != arc[1]]).reshape(-1, 2)
    loops = [graph.has_edge(v, v) for v in range(len(graph))]
    assert relation.aut_order == math.prod(Coloured(loops, arcs).group(Deadline()).factors)
    for move in relation.generators:
        assert {(move.get(a, a), move.get(b, b)) for a, b in graph.edges} == set(graph.edges)
    if relation.aut_order < 300:
        assert len(list(relation.automorphisms())) == relation.aut_order
    images = relation.isomorphism(Relation(other)).mapping
    assert {(images[a], images[b]) for a, b in graph.edges} == set(other.edges)


@pytest.mark.parametrize("large_core", [2, decomposition.LARGE_CORE])
def test_the_forms_tell_all_small_graphs_apart(large_core, monkeypatch):
    monkeypatch.setattr(decomposition, "LARGE_CORE", large_core)
    rng = random.Random(0)

    def form(graph):
        arcs = ints(np.argwhere(nx.to_numpy_array(graph)))
        return Marked([""] * len(graph), arcs).canonical_form(Deadline())[0]

    graphs = nx.graph_atlas_g()[1:209]  # all on 1 to 6 vertices
    forms = list(map(form, graphs))
    assert len(set(forms)) == len(graphs)
    assert forms == [form(shuffled(graph, rng)) for graph in graphs]


@pytest.mark.parametrize("n", [1000, pytest.param(100_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("build", "order"),
    [
        (nx.path_graph, lambda n: 2),
        (nx.cycle_graph, lambda n: 2 * n),
        (nx.star_graph, math.factorial),
        (lambda n: nx.grid_2d_graph(n // 10, 10), lambda n: 4),
        (lambda n: nx.random_regular_graph(3, n, seed=1), lambda n: 1),
        (lambda n: nx.ring_of_cliques(n // 5, 5), lambda n: 6 ** (n // 5) * 2 * (n // 5)),
        (
            lambda n: nx.disjoint_union_all([nx.cycle_graph(5)] * (n // 5)),
            lambda n: 10 ** (n // 5) * math.factorial(n // 5),
        ),
    ],
)
def test_ordinary_graphs(build, order, n, tmp_path, command):
    graph = nx.convert_node_labels_to_integers(build(n))
    changed = graph.copy()
    changed.remove_edge(*next(iter(graph.edges)))
    changed.add_edge(2, n // 2)
    for name, each in ("a", graph), ("b", shuffled(graph, random.Random(0))), ("c", changed):
        edges = "".join(f"e {a + 1} {b + 1}\n" for a, b in each.edges)
        (tmp_path / name).write_text(f"p edge {len(each)} {each.size()}\n{edges}")
    assert Relation(graph).aut_order == order(n)
    assert command("iso graph", tmp_path / "a", tmp_path / "b")[0] == 0
    assert command("iso graph", tmp_path / "a", tmp_path / "c")[0] == 1
    assert f'"edges": {graph.size()},' in command("inspect graph --json", tmp_path / "b")[1]
    (tmp_path / "all").write_text("".join((tmp_path / name).read_text() for name in "abc"))
    assert len(list(dedupe("graph", tmp_path / "all"))) == 2


def test_what_needs_a_small_relation_says_so():
    chain = Relation(nx.path_graph(5000, nx.DiGraph))
    assert (chain.height, chain.inspect()["maxicode"]) == (4999, None)
    with pytest.raises(InputError, match="maxicode on 100 vertices is past the limit of 64"):
        Relation(nx.path_graph(100)).maxicode()
    with pytest.raises(InputError, match="limit of 4096"):
        chain.transitive_closure()
