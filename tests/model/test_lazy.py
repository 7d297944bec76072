"""`there_is_no`, checks that read gates or are hereditary, and polarity."""

import json
import random
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from conformance import ENGINES
from tiers import slow
from user_families import family_of, listed

from satenum import Graphs, InputError, Posets, Relabelling, Semigroups
from satenum.engines.cubes import Cube
from satenum.engines.model_search import ModelWalker
from satenum.engines.pieces import Quota
from satenum.support.deadline import Deadline
from satenum.support.digest import file_digest

PAIRS = list(combinations(range(6), 2))


def no_3_colouring(model, edge):
    with model.there_is_no():
        colour = model.variables(6, 3, one_hot=True)
        for (a, b), c in product(PAIRS, range(3)):
            model.clause([-edge[a, b], -colour[a, c], -colour[b, c]])


def no_hamiltonian_cycle(model, edge):
    with model.there_is_no():
        at = model.variables(6, 6, one_hot=True)
        for vertex in at.T:
            model.exactly(1, vertex)
        for place, a, b in product(range(6), repeat=3):
            model.clause([-at[place - 1, a], -at[place, b], edge[a, b]])


def no_dominating_pair(model, edge):
    with model.there_is_no():
        model.at_most(2, chosen := model.variables(6))
        for vertex in range(6):
            model.clause([chosen[vertex], *model.both(edge[vertex], chosen)])


def dominated(graph):
    return any(nx.is_dominating_set(graph, pair) for pair in PAIRS)


@pytest.mark.parametrize("engine", ENGINES)
def test_there_is_no(engine):
    graphs = Graphs(6)
    assert listed(graphs.where(no_3_colouring), engine) == listed(Graphs(6, min_chromatic=4))
    assert graphs.where(no_hamiltonian_cycle).count(engine) == 156 - 48  # OEIS A003216
    undominated = sorted(s.cells for s in graphs if not dominated(s.to_networkx()))
    assert listed(graphs.where(no_dominating_pair), engine) == undominated
    assert graphs.where(no_dominating_pair).count(engine, polarity="zeros") == len(undominated)


@pytest.mark.parametrize("seed", range(40))
def test_random_blocks_against_their_positive_form(seed):
    """The vectors with no solution are all but those with one."""

    def block(model, x):
        rng, pool = random.Random(seed), [*x, *model.variables(3)]

        def some(count):
            return [literal * rng.choice([1, -1]) for literal in rng.sample(pool, count)]

        for _ in range(3):
            pool += [*model.all_of([some(2), some(2)]), *model.any_of([some(3)])]
            model.clause(some(rng.randint(1, 3)))
        model.weighted_sum(some(4), rng.choice([1, [1, 2, 3, -2]]), at_least=1, at_most=3)
        if seed % 2:
            model.lex_greater(some(3), some(3))

    def negated(model):
        x = model.array(6)
        with model.there_is_no():
            block(model, x)

    positive = listed(family_of(lambda model: block(model, model.array(6)), labelled=True), "sat")
    expected = sorted(set(product((0, 1), repeat=6)) - set(positive))
    for engine in ENGINES:
        assert listed(family_of(negated, labelled=True), engine) == expected, engine


def test_a_counter_witness_is_certified(tmp_path):
    family = Graphs(6).where(no_dominating_pair)
    assert family.check().proved
    assert family.prove(tmp_path) == family.verify(tmp_path).count == family.count()
    records = map(json.loads, (tmp_path / "clauses.jsonl").read_text().splitlines())
    altered = (r | {"witness": []} if r["why"] == "without_witness" else r for r in records)
    (tmp_path / "clauses.jsonl").write_text("".join(json.dumps(r) + "\n" for r in altered))
    manifest = json.loads((tmp_path / "certificate.json").read_text())
    manifest["sha256"]["clauses.jsonl"] = file_digest(tmp_path / "clauses.jsonl")
    (tmp_path / "certificate.json").write_text(json.dumps(manifest))
    assert "does not follow" in family.verify(tmp_path).fault


def test_misuse_of_a_block_is_refused():
    def leaking(model, edge):
        with model.there_is_no():
            model.clause(inner := model.variables(2))
        model.clause(inner)

    def reading_free(model, edge):
        outer = model.variables(1)
        with model.there_is_no():
            model.clause([outer[0], edge[0, 1]])

    def with_planarity(model, edge):
        with model.there_is_no():
            model.require_graph(edge, planar=True)

    causes = "nothing outside it", "made outside it", "cannot be written as clauses"
    for constraint, cause in zip([leaking, reading_free, with_planarity], causes, strict=True):
        with pytest.raises(InputError, match=cause):
            Graphs(6, labelled=True).where(constraint)._problem.constraints(Deadline())


@pytest.mark.parametrize("engine", ENGINES)
def test_a_check_reads_gates_and_names_them(engine):
    def no_two_triangles(model, edge):
        triangles = model.all_of(
            [[edge[p] for p in combinations(t, 2)] for t in combinations(range(6), 3)]
        )
        model.check(
            lambda value: -triangles[value(triangles)][:2] if value(triangles).sum() > 1 else True
        )

    expected = sorted(s.cells for s in Graphs(6) if np.trace(s.matrix @ s.matrix @ s.matrix) <= 6)
    family = Graphs(6).where(no_two_triangles)
    assert listed(family, engine) == expected
    assert family.count(engine, polarity="zeros") == len(expected)


@pytest.mark.parametrize("polarity", ["ones", "zeros"])
@pytest.mark.parametrize("engine", ["dfs", "sat"])
def test_a_monotone_check_prunes(engine, polarity):
    calls = []

    def small_spectrum(model, edge):
        def test(value):
            calls.append(1)
            return bool(np.linalg.eigvalsh(value(edge).astype(float))[-1] < 1.999)

        model.check(test, monotone=True)

    family = Graphs(9, connected=True).where(small_spectrum, invariant=False)
    assert family.count(engine, polarity=polarity) == 2  # the Dynkin diagrams A9 and D9
    assert len(calls) < 261_080 / 10  # of the connected graphs


def test_a_false_promise_to_be_monotone_is_refused():
    def many_edges(model, edge):
        model.check(lambda value: bool(value(edge).sum() > 6), monotone=True)

    with pytest.raises(InputError, match="declared monotone"):
        Graphs(6).where(many_edges).count()


def test_an_error_in_a_monotone_check_reaches_the_caller():
    def faulty(model, edge):
        calls = iter(range(400))
        model.check(lambda value: 1 / (399 - next(calls)) > 0, monotone=True)

    for engine in "dfs", "sat":
        with pytest.raises(ZeroDivisionError):
            Graphs(8).where(faulty, invariant=True).count(engine, polarity="ones")


def test_polarity_is_refused_where_it_could_change_the_count():
    def with_the_first_edge(model):
        model.clause([model.graph(4)[0, 1]])

    for family in Posets(4), family_of(with_the_first_edge, invariant=True):
        with pytest.raises(InputError, match="polarity"):
            family.count(polarity="zeros")
    assert family_of(with_the_first_edge, invariant=True).count() == 10
    assert Semigroups(3).count("sat", polarity="zeros") == 24
    with pytest.raises(InputError, match="one of auto, ones, zeros"):
        Graphs(3).count(polarity=0)


def test_a_checkpoint_knows_its_polarity(tmp_path):
    family = Graphs(7, planar=True, connected=True)
    assert family.count(polarity="zeros", checkpoint=tmp_path / "saved", jobs=2) == 646  # A003094
    with pytest.raises(InputError, match="polarity"):
        family.count(checkpoint=tmp_path / "saved")


def test_auto_takes_the_other_polarity_if_that_is_far_faster(monkeypatch, caplog, ticking_clock):
    monkeypatch.setattr("satenum.support.tuning.POLARITY_DELAY", 0)
    monkeypatch.setattr("satenum.support.tuning.POLARITY_SHARE", 1)
    with caplog.at_level("INFO", "satenum"):
        assert Graphs(12, planar=True, min_degree=4, max_degree=10).count() == 3702
    assert "auto starts again with dfs, zeros first" in caplog.text


@pytest.mark.parametrize("seed", [slow(seed, when=seed >= 25) for seed in range(60)])
def test_learning_changes_no_list(seed):
    rng = random.Random(seed)

    def encode(model):
        rng.seed(seed)
        if seed % 2:
            edge = model.graph(8)
            model.require_graph(edge, max_clique=rng.randint(2, 3), min_degree=rng.randint(0, 3))
            model.require_graph(edge, max_independent=rng.randint(2, 4), planar=rng.random() < 0.3)
            return
        pool = list(model.matrix(5, 5, symmetry=Relabelling).ravel())
        for _ in range(12):
            pool += [*model.all_of([[x * rng.choice([1, -1]) for x in rng.sample(pool, 2)]])]
        for size in [2] * 3 + [3] * 25 + [5] * 30:
            model.clause([x * rng.choice([1, -1]) for x in rng.sample(pool, size)])
        for _ in range(4):
            model.weighted_sum(
                rng.sample(pool, 6), rng.choices([1, 2, 3], k=6), at_least=3, at_most=7
            )
        model.lex_greater(rng.sample(pool, 5), [-x for x in rng.sample(pool, 5)])

    family = family_of(encode, labelled=not seed % 2)
    plain = ModelWalker(family._problem, "list")
    plain.prepare(Cube(), Deadline())
    learning, waiting, found = plain.with_learning(), [Cube()], []
    while waiting:
        batch, rest = learning.run(waiting.pop(), Quota(rows=rng.choice([1, 7, 999])), Deadline())
        found += map(tuple, batch.tolist())
        waiting += reversed(rest[0].split(rng.choice([1, 1, 3])) if rest else [])
    assert found == [solution.cells for solution in family.solutions("sat")]
