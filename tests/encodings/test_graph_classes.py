"""The keywords of `Graphs`, against filters written with NetworkX, and against nauty."""

import json
import random
import shutil
import subprocess
from functools import cache
from itertools import combinations, product

import networkx as nx
import pytest
from conformance import ENGINES
from networkx.algorithms.isomorphism import GraphMatcher
from tiers import slow
from user_families import family_of

from satenum import Graphs, InputError, Relabelling, SpanningTrees
from satenum.support.digest import file_digest

PATTERNS = ["A_", "A?", "Bg", "Bw", "BG", "Cl", "Ch", "Cs", "C`", "Cz", "Dhc", "DQo", "@"]
CHOICES = {
    **dict.fromkeys(["min_degree", "max_degree", "connectivity"], range(5)),
    **dict.fromkeys(["min_edges", "max_edges"], range(0, 23, 3)),
    **dict.fromkeys(["max_clique", "max_independent", "min_chromatic", "max_chromatic"], range(6)),
    **dict.fromkeys(["bipartite", "planar"], (True,)),
    **dict.fromkeys(["forbid", "forbid_induced"], tuple((code,) for code in PATTERNS)),
    "girth": range(3, 9),
}


def chromatic_number(graph):
    def fits(colours, chosen):
        vertex = len(chosen)
        return vertex == len(graph) or any(
            fits(colours, [*chosen, colour])
            for colour in range(colours)
            if all(chosen[other] != colour for other in graph[vertex] if other < vertex)
        )

    return next(colours for colours in range(len(graph) + 1) if fits(colours, []))


def has_copy(graph, codes, induced):
    matchers = (GraphMatcher(graph, nx.from_graph6_bytes(code.encode())) for code in codes)
    return any(
        m.subgraph_is_isomorphic() if induced else m.subgraph_is_monomorphic() for m in matchers
    )


FILTERS = {
    "min_degree": lambda g, k: all(degree >= k for _, degree in g.degree),
    "max_degree": lambda g, k: all(degree <= k for _, degree in g.degree),
    "min_edges": lambda g, k: g.size() >= k,
    "max_edges": lambda g, k: g.size() <= k,
    "girth": lambda g, k: nx.girth(g) >= k,
    "bipartite": lambda g, _: nx.is_bipartite(g),
    "planar": lambda g, _: nx.is_planar(g),
    "max_clique": lambda g, k: all(len(clique) <= k for clique in nx.find_cliques(g)),
    "max_independent": lambda g, k: FILTERS["max_clique"](nx.complement(g), k),
    "min_chromatic": lambda g, k: chromatic_number(g) >= k,
    "max_chromatic": lambda g, k: chromatic_number(g) <= k,
    "connectivity": lambda g, k: not k or (len(g) > k and nx.node_connectivity(g) >= k),
    "forbid": lambda g, codes: not has_copy(g, codes, induced=False),
    "forbid_induced": lambda g, codes: not has_copy(g, codes, induced=True),
}


@cache
def all_graphs(n):
    found = {solution: solution.to_networkx() for solution in Graphs(n)}
    assert len(found) == sum(len(graph) == n for graph in nx.graph_atlas_g())
    return found


def assert_filters(n, rules, engines=ENGINES):
    expected = [
        solution
        for solution, graph in all_graphs(n).items()
        if all(FILTERS[name](graph, value) for name, value in rules.items())
    ]
    family = Graphs(n, **rules)
    for engine in engines:
        listed = sorted(family.solutions(engine), key=lambda s: s.cells, reverse=True)
        assert listed == expected, (engine, rules)
    assert family.count() == family.count("dfs", polarity="zeros") == len(expected), rules
    assert not (family.reason and expected)


@pytest.fixture(params=["eager", "lazy"])
def either_way(request, monkeypatch):
    if request.param == "lazy":
        monkeypatch.setattr("satenum.model.graph_constraints.EAGER_LITERALS", 0)


@pytest.mark.parametrize("n", [slow(n, when=n in (3, 4, 5, 7)) for n in range(8)])
@pytest.mark.parametrize("name", CHOICES)
def test_each_keyword_alone(name, n, monkeypatch):
    monkeypatch.setattr("satenum.model.graph_constraints.EAGER_LITERALS", 0)
    for value in CHOICES[name]:
        assert_filters(n, {name: value}, ENGINES if n in (4, 5, 7) else ENGINES[:2])


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 7) for seed in range(150)])
def test_random_combinations(seed):
    rng = random.Random(seed)
    n = rng.choice([5, 6, 7])
    # The rules are drawn so that one graph obeys them all, or else few would have any.
    graph, rules = rng.choice(list(all_graphs(n).values())), {}
    for name in rng.sample(sorted(CHOICES), rng.randint(2, 6)):
        if fitting := [value for value in CHOICES[name] if FILTERS[name](graph, value)]:
            rules[name] = rng.choice(fitting)
    assert_filters(n, rules)


@pytest.mark.skipif(not shutil.which("nauty-geng"), reason="nauty is not installed")
@pytest.mark.parametrize(
    ("rules", "pipeline"),
    [
        ({"n": 8, "planar": True}, "geng 8 | nauty-planarg"),
        ({"n": 9, "connectivity": 2, "max_edges": 14}, "geng -C 9 0:14"),
        ({"n": 10, "bipartite": True, "connected": True}, "geng -bc 10"),
        ({"n": 12, "girth": 5, "min_degree": 2}, "geng -tf -d2 12"),
        ({"n": 10, "forbid": ["Cl"], "max_degree": 4}, "geng -f -D4 10"),
        (
            {"n": 12, "planar": True, "min_degree": 3, "max_edges": 19},
            "geng -d3 12 0:19 | nauty-planarg",
        ),
    ],
)
def test_against_nauty(rules, pipeline):
    lines = subprocess.run(f"nauty-{pipeline}", shell=True, capture_output=True, check=True).stdout
    assert Graphs(**rules).count() == lines.count(b"\n")


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ({"n": 9, "planar": True}, 79853),  # OEIS A005470
        ({"n": 10, "planar": True, "connectivity": 3}, 32300),  # A000944
        ({"n": 13, "max_clique": 2, "min_chromatic": 4}, 1110),  # Kirchweger and Szeider
        slow({"n": 22, "max_clique": 2, "max_independent": 6}, 191),  # McKay's Ramsey graphs
    ],
)
def test_published_counts(rules, count):
    assert Graphs(**rules).count() == count


@pytest.mark.slow
def test_planarity_and_connectivity_of_larger_random_graphs():
    rng = random.Random(0)
    for _ in range(150):
        n = rng.choice([9, 14, 30, 64])
        graph = nx.random_geometric_graph(n, rng.uniform(0.8, 2.2) / n**0.5, seed=rng)
        graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randrange(n)))
        for rules in {"planar": True}, {"connectivity": rng.randint(1, 3)}:

            def encode(model, graph=graph, rules=rules):
                model.require_graph(edge := model.edges(len(graph), graph.edges), **rules)
                model.clauses(model.cells[:, None])
                assert edge.shape == (len(graph),) * 2

            expected = all(FILTERS[name](graph, value) for name, value in rules.items())
            assert family_of(encode, labelled=True).count("dfs") == expected


@pytest.mark.parametrize("engine", ENGINES)
def test_rules_on_other_graphs_than_the_cells(engine):
    def with_complement(model):
        model.require_graph(edge := model.graph(7), planar=True)
        model.require_graph(-edge, planar=True, connectivity=1)

    def on_gates(model):
        arc = model.matrix(4, 4, symmetry=Relabelling)
        model.clauses(-arc.diagonal()[:, None])
        model.require_graph(arc, connectivity=2, max_chromatic=2)

    def on_free_variables(model):
        edge, part = model.graph(6), model.variables(6, 6)
        model.undirected(part)
        model.clauses([[-part[pair], edge[pair]] for pair in combinations(range(6), 2)])
        model.require_graph(part, min_degree=2, max_degree=2, connectivity=1)

    complements = [(g, nx.complement(g)) for g in all_graphs(7).values()]
    expected = sum(
        nx.is_planar(g) and nx.is_planar(h) and nx.is_connected(h) for g, h in complements
    )
    assert family_of(with_complement).count(engine) == expected
    assert family_of(on_gates, labelled=True).count(engine) == 3 * 3**4  # the 4-cycles, with arcs
    assert family_of(on_free_variables, invariant=True).count(engine) == 48  # Hamiltonian: A003216
    paths = SpanningTrees(nx.complete_graph(5)).where(lambda m, x: m.require_graph(x, max_degree=2))
    assert paths.count(engine) == 60


def test_a_rule_that_the_group_does_not_preserve_is_never_passed_in_silence():
    def partly_planar(model):
        model.require_graph(model.graph(7)[:5, :5], planar=True)

    with pytest.raises(InputError, match="a class would be lost"):
        family_of(partly_planar).count()


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"min_degree": 3, "max_degree": 3}, "odd sum"),
        ({"min_degree": 7}, "at least 7 and at most 6"),
        ({"planar": True, "min_edges": 16}, "at most 15"),
        ({"bipartite": True, "min_chromatic": 3}, "chromatic number"),
        ({"connectivity": 10**30}, "more vertices"),
    ],
)
def test_impossible_bounds_count_0_with_the_reason(rules, reason):
    family = Graphs(7, **rules)
    assert reason in family.reason
    assert family.count() == family.count("sat") == 0


@pytest.mark.parametrize(
    "rules", [{"girth": -1}, {"planar": 1}, {"forbid": ["no graph"]}, {"forbid": [[(0, 0)]]}]
)
def test_malformed_rules_are_refused(rules):
    with pytest.raises(InputError, match=next(iter(rules))):
        Graphs(5, **rules)


def test_forbidden_graphs_on_the_command_line(command, tmp_path):
    (tmp_path / "two.g6").write_text("Cl\nCh\n")
    (tmp_path / "pair.csv").write_text("a,b\nc,d\n")
    flags = "count graphs --n 6 --forbid-induced"
    assert (
        command(flags, tmp_path / "two.g6", "--forbid-induced", tmp_path / "pair.csv")[1] == "32\n"
    )
    assert command(flags, "Ch")[1] == "66\n"  # cographs
    assert Graphs(6, forbid_induced=nx.path_graph(4)) == Graphs(6, forbid_induced=["Ch"])


@pytest.mark.parametrize(
    ("rules", "why"),
    [
        ({"planar": True}, "planar"),
        ({"max_chromatic": 3}, "colourable"),
        ({"min_chromatic": 4}, "uncolourable"),
        ({"forbid_induced": ["Cl"]}, "without_subgraph"),
        ({"connectivity": 2}, "without_separator"),
    ],
)
def test_a_certificate_with_a_tampered_witness_or_clause_is_rejected(
    rules, why, tmp_path, monkeypatch
):
    monkeypatch.setattr("satenum.model.graph_constraints.EAGER_LITERALS", 0)
    family, folder = Graphs(6, **rules), tmp_path / "proof"
    assert family.prove(folder) == family.verify(folder).count == family.count()
    records = list(map(json.loads, (folder / "clauses.jsonl").read_text().splitlines()))
    manifest = json.loads((folder / "certificate.json").read_text())
    own = next(record for record in records if record["why"] == why)
    for key, change in product(["witness", "clause"], [slice(2, None), slice(0)]):
        altered = (r | {key: r[key][change]} if r is own else r for r in records)
        (folder / "clauses.jsonl").write_text("".join(json.dumps(r) + "\n" for r in altered))
        manifest["sha256"]["clauses.jsonl"] = file_digest(folder / "clauses.jsonl")
        (folder / "certificate.json").write_text(json.dumps(manifest))
        assert "does not follow" in family.verify(folder).fault


def test_what_has_clauses_is_exported_and_the_rest_is_refused(tmp_path):
    family = Graphs(5, max_chromatic=2, connectivity=1, labelled=True)
    family.export(tmp_path / "bipartite.cnf")
    assert (tmp_path / "bipartite.cnf").read_text().count(" 0\n") > 10
    with pytest.raises(InputError, match="planar cannot be written as clauses"):
        Graphs(6, planar=True, labelled=True).export(tmp_path / "planar.cnf")
