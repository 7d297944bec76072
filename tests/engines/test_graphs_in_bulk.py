"""What the searches for graphs do in bulk, held against the same work done one graph at a time."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from satenum import Graphs, Relabelling, Relation, dedupe
from satenum.groups.graphs import graph6
from satenum.groups.graphs.automorphisms import certificates
from satenum.model import graph_constraints
from satenum.support.deadline import Deadline


@pytest.fixture(params=[False, True], ids=["native", "portable"])
def either_variant(request, monkeypatch):
    if request.param:
        monkeypatch.setenv("SATENUM_PORTABLE", "1")


def forests(n, **rules):
    return Graphs(n, girth=n + 1, **rules)


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 4, None])
def test_forests_are_counted_as_they_are_listed(connected, degree):
    for n in 3, 4, 7, 10, 13, 14:
        family = forests(n, connected=connected, max_degree=degree)
        listed = sum(map(len, family.batches(canonical=False)))
        assert family.count("dfs") == listed
        assert sum(family.count("dfs", part=(part, 3)) for part in range(3)) == listed


def test_the_alkanes_with_24_carbon_atoms():  # OEIS A000602
    assert forests(24, connected=True, max_degree=4).count("dfs") == 14_490_245


@pytest.mark.usefixtures("either_variant")
@pytest.mark.parametrize("n", [3, 4, 8, 9, 16, 17, 32])
@pytest.mark.parametrize("form", ["graph6", "sparse6"])
def test_the_lines_of_forests_are_those_of_their_matrices(n, form, tmp_path):
    family = forests(n, max_degree=3 if n < 16 else 2)
    write = nx.to_graph6_bytes if form == "graph6" else nx.to_sparse6_bytes
    matrices = np.concatenate(list(family.batches(canonical=False))).reshape(-1, n, n)
    assert family.write(tmp_path / "list", form, canonical=False) == len(matrices)
    lines = (tmp_path / "list").read_bytes().splitlines(keepends=True)
    assert len(lines) == len(matrices)
    for line, matrix in list(zip(lines, matrices, strict=True))[:: 1 + len(lines) // 200]:
        read = nx.from_graph6_bytes if form == "graph6" else nx.from_sparse6_bytes
        graph = nx.from_numpy_array(matrix)
        assert write(read(line.strip())) == write(graph)


@pytest.mark.usefixtures("either_variant")
@pytest.mark.parametrize("seed", range(15))
def test_forbidden_subgraphs_for_many_rows_at_once(seed, monkeypatch):
    rng = random.Random(seed)
    patterns = [nx.gnp_random_graph(rng.randint(3, 6), rng.uniform(0.4, 0.8), rng) for _ in "ab"]
    rules = {"forbid_induced": patterns} if seed % 3 else {"forbid": patterns}
    as_clauses = Graphs(7, **rules).count("dfs")
    assert as_clauses == sum(map(len, Graphs(7, **rules).batches()))
    monkeypatch.setattr(graph_constraints, "EAGER_LITERALS", 0)
    assert Graphs(7, **rules).count("dfs") == as_clauses


def test_the_chordal_graphs_on_10_vertices():  # OEIS A048193
    cycles = [nx.cycle_graph(length) for length in range(4, 11)]
    assert Graphs(10, forbid_induced=cycles).count() == 126_758


@pytest.mark.usefixtures("either_variant")
@pytest.mark.parametrize(("n", "classes"), [(1, 2), (2, 10), (3, 104), (4, 3044)])
def test_certificates_tell_all_small_relations_apart(n, classes):  # OEIS A000595
    every = np.arange(2 ** (n * n))[:, None] >> np.arange(n * n) & 1
    assert len({*certificates(every.astype(np.uint8).reshape(-1, n, n), Deadline())}) == classes


@pytest.mark.parametrize("n", range(5, 19))
def test_certificates_do_not_depend_on_the_labelling(n):
    rng = np.random.default_rng(n)
    steps = np.arange(n)[:, None] - np.arange(n)
    circulants = (rng.random((20, n)) < 0.3)[:, steps % n]
    given = np.concatenate([circulants, rng.random((20, n, n)) < 0.15])
    given = np.concatenate([given, (given | given.swapaxes(1, 2)) & (steps != 0)]).astype(np.uint8)
    order = rng.permutation(n)
    found = certificates(given, Deadline())
    assert found == certificates(given[:, order][:, :, order], Deadline())
    for a, b in combinations(range(0, len(given), 4), 2):
        pair = (nx.from_numpy_array(given[i], create_using=nx.DiGraph) for i in (a, b))
        assert (found[a] == found[b]) == nx.is_isomorphic(*pair)


@pytest.mark.parametrize("n", [2, 4, 7, 8, 16, 63, 64, 200])
def test_sparse6_is_read_as_networkx_writes_it(n):
    rng = random.Random(n)
    for count in range(30):
        edges = [tuple(sorted(rng.choices(range(n), k=2))) for _ in range(count)]
        size, rest = graph6.split_size(graph6.encode_sparse(n, edges)[1:])
        assert sorted(graph6.decode_sparse(rest, size)) == sorted(edges)


def test_a_catalogue_may_mix_all_of_the_codes(tmp_path):
    # The incremental line takes the edge 01 from the triangle before it, and so is a path.
    (path := tmp_path / "mixed.g6").write_text("Bw\nBw\n\n;b\nBg\nC~\n&BP_\n:Bc\nB_\n")
    found = list(dedupe("graph", path))
    assert len(found) == 5
    assert [found[0], *found[2:4]] == ["Bw", "C~", "&BP_"]


@pytest.mark.usefixtures("either_variant")
@pytest.mark.parametrize("n", range(2, 17))
def test_canonical_forms_of_graphs_with_many_twins(n):
    """A loop at every vertex leaves the order of the matrices as it is, but takes another test."""
    rng, group = np.random.default_rng(n), Relabelling(n, n)
    kinds = np.sort(rng.integers(0, rng.integers(2, 7, (300, 1)), (300, n)))
    joined = np.triu(rng.random((300, 6, 6)) < rng.random((300, 1, 1)))
    joined = (joined | joined.swapaxes(1, 2))[
        np.arange(300)[:, None, None], kinds[:, None], kinds[..., None]
    ]
    loops = np.eye(n, dtype=bool).ravel()
    graphs = joined.reshape(300, -1) & ~loops
    plain, looped = (
        group._canonical_forms(np.uint8(each), Deadline()) for each in (graphs, graphs | loops)
    )
    assert np.array_equal(plain | loops, looped)


def test_a_star_comes_after_a_clique_of_the_same_degree():
    graph = nx.to_numpy_array(nx.disjoint_union(nx.star_graph(3), nx.complete_graph(4)), dtype=int)
    assert Relation(graph).canonical().labels[0] >= 4


@pytest.mark.parametrize(
    ("n", "degree"), [(9, 2), (12, 3), (9, 4), (11, 4), (10, 5), (11, 6), (11, 8)]
)
@pytest.mark.parametrize("connected", [False, True])
def test_regular_graphs_are_counted_as_they_are_listed(n, degree, connected):
    family = Graphs(n, min_degree=degree, max_degree=degree, connected=connected)
    listed = sum(map(len, family.batches(canonical=False)))
    assert family.count("dfs") == listed == family.count("sat")
    assert sum(family.count("dfs", part=(part, 5)) for part in range(5)) == listed


@pytest.mark.parametrize("n", [2, 8, 14, 16, 17, 40, 64])
def test_a_catalogue_in_sparse6_has_the_classes_of_its_graphs(n, tmp_path):
    rng = random.Random(n)
    graphs = [nx.empty_graph(n, nx.MultiGraph) for _ in range(200)]
    for graph in graphs:
        graph.add_edges_from(rng.choices(range(n), k=2) for _ in range(rng.randrange(4)))
    firsts = []
    for graph in graphs:
        graph = graph.edge_subgraph(graph.edges)
        firsts += [graph] * (not any(nx.is_isomorphic(graph, other) for other in firsts))
    lines = [nx.to_sparse6_bytes(graph, header=False) for graph in graphs]
    (path := tmp_path / "graphs.s6").write_bytes(b"".join(lines))
    assert len(list(dedupe("graph", path))) == len(firsts)
