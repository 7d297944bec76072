"""The check that a group fits the constraints: what is proved, refused and tested."""

import time
import warnings
from dataclasses import dataclass
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from user_families import family_of

from satenum import (
    Axes,
    BlockDesigns,
    Cnf,
    Family,
    Graphs,
    Incomplete,
    InputError,
    Relabelling,
    TriangularRelabelling,
)
from satenum.engines.invariance import counterexamples


@dataclass(frozen=True)
class Monoids(Family):
    """The group moves 0, and the constraints do not let it."""

    n: int

    def encode(self, model):
        t = model.array(self.n, self.n, self.n, symmetry=Axes("aaa"), one_hot=True)
        x, y, z, a, b, c = np.indices([self.n] * 6).reshape(6, -1)
        model.clauses(np.stack([-t[x, y, a], -t[y, z, b], -t[a, z, c], t[x, b, c]], 1))
        for x in range(self.n):
            model.clauses([[t[0, x, x]], [t[x, 0, x]]])


VERBS = {
    "count": lambda family, _: family.count(),
    "cpsat": lambda family, _: family.count("cpsat"),
    "part": lambda family, _: family.count(part=(0, 2)),
    "checkpoint": lambda family, path: family.count(checkpoint=path),
    "solutions": lambda family, _: list(family),
    "start": lambda family, _: list(family.solutions(start=1)),
    "find": lambda family, _: family.find(),
    "write": lambda family, path: family.write(path),
    "unrank": lambda family, _: family.unrank(0),
    "rank": lambda family, _: family.rank(Monoids(4, labelled=True).find()),
    "sample": lambda family, _: family.sample(),
    "stats": lambda family, _: Monoids(4, labelled=True).stats(),
    "compare": lambda family, _: family.compare(),
    "estimate": lambda family, _: family.estimate(seconds=0.1),
    "minimize": lambda family, _: family.minimize([1] * 64),
    "export": lambda family, path: family.export(path),
    "prove": lambda family, path: family.prove(path),
    "where": lambda family, _: family.where(lambda model, x: None),
}


@pytest.mark.parametrize("verb", VERBS)
def test_every_verb_refuses_a_model_that_loses_a_class(verb, tmp_path):
    shown = (
        r"(?s)class would be lost.*labelled=True.*canonical form.*clause \[x.*test_guard.py line"
    )
    with pytest.raises(InputError, match=shown):
        VERBS[verb](Monoids(4), tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_the_labelled_family_runs_and_has_no_mass_check():
    report = Monoids(3, labelled=True).compare()
    assert (report.agree, report.runs[0].count, report.mass_check) == (True, 11, None)  # A058153
    assert str(report).endswith("but the mass check was not made")


def colourable(model, x):
    colour = model.variables(len(x), 3, one_hot=True)
    for (a, b), c in product(combinations(range(len(x)), 2), range(3)):
        model.clause([-x[a, b], -colour[a, c], -colour[b, c]])


def has_a_dominating_pair(model, x):
    chosen = model.variables(len(x))
    model.exactly(2, chosen)
    model.clauses(model.any_of(np.column_stack([chosen, model.both(x, chosen)]))[:, None])


def few_triangles(model, x):
    triples = combinations(range(len(x)), 3)
    model.at_most(3, [model.both(model.both(x[a, b], x[b, c]), x[a, c]) for a, b, c in triples])


def no_independent_five(model, x):
    for five in combinations(range(len(x)), 5):
        model.clause(x[pair] for pair in combinations(five, 2))


def degrees_spelled_two_ways(model, x):
    for vertex in range(len(x)):
        if vertex % 2:
            model.at_most(3, x[vertex])
        else:
            model.at_least(len(x) - 3, -x[:, vertex])


@pytest.mark.parametrize(
    ("n", "constraint"),
    [
        (15, lambda model, x: model.at_least(26, x[np.triu_indices(15, 1)])),
        (17, no_independent_five),
        (12, colourable),
        (12, has_a_dominating_pair),
        (12, few_triangles),
        (12, degrees_spelled_two_ways),
        (12, lambda model, x: model.connected(tree=True)),
    ],
)
def test_the_form_of_a_model_proves_it_without_a_solver(n, constraint, monkeypatch):
    monkeypatch.delattr(counterexamples, "Counterexamples")
    assert Graphs(n).where(constraint).check().proved


def no_isolated_vertex(model, x):
    model.clause(x[0])
    for row in x[1:]:
        model.at_least(1, row)


@pytest.mark.parametrize(("n", "count"), [(5, 23), (7, 888)])
def test_a_list_of_all_objects_or_a_solver_proves_what_the_form_does_not(n, count):
    report = Graphs(n).where(no_isolated_vertex).compare(["dfs", "sat"])
    assert (report.agree, report.runs[0].count, report.invariance) == (True, count, "proved")


def colouring(model, x, breaking):
    colour = model.variables(len(x), values=3)
    model.require(x.implies(colour[:, None] != colour))
    model.require(breaking(colour))


def from_vertex_zero(model, x):
    colour = model.variables(len(x))
    model.clause([colour[0]])
    for a, b in combinations(range(len(x)), 2):
        model.clauses([[-x[a, b], colour[a], colour[b]], [-x[a, b], -colour[a], -colour[b]]])


def on_a_tour(model, x):
    at = model.variables(len(x), len(x), one_hot=True)
    model.require([at.sum(axis=0) == 1, at[0, 0]])
    for a, b in permutations(range(len(x)), 2):
        model.require((at[a] & np.roll(at[b], 1)).implies(x[a, b]))


def not_colourable(model, x):
    with model.there_is_no():
        colouring(model, x, lambda colour: colour[0] == 0)


@pytest.mark.parametrize(
    ("constraint", "count"),
    [
        (lambda m, x: colouring(m, x, lambda c: c[0] == 0), 6024),  # OEIS A076315
        (lambda m, x: colouring(m, x, lambda c: [c[0] == 0, c[1] <= 1]), 6024),
        (lambda m, x: colouring(m, x, lambda c: c[3] <= c[5]), 6024),
        (not_colourable, 12346 - 6024),
        (from_vertex_zero, 303),  # A033995
        (on_a_tour, 6196),  # A003216
    ],
)
def test_free_variables_may_have_their_own_symmetry_broken(constraint, count, stopped_clock):
    assert Graphs(8).where(constraint).count() == count


@pytest.mark.parametrize("encoding", ["seqcounter", "totalizer", "sortnetwrk", "ladder"])
def test_the_counters_of_another_program_are_proved(encoding, stopped_clock):
    n, pool, clauses = 10, IDPool(start_from=46), []
    number = {pair: place for place, pair in enumerate(combinations(range(n), 2), 1)}
    bound, count = (1, 6) if encoding == "ladder" else (2, 106)  # OEIS A003292
    for vertex in range(n):
        star = [place for pair, place in number.items() if vertex in pair]
        clauses += CardEnc.atmost(star, bound, vpool=pool, encoding=getattr(EncType, encoding))
    assert Cnf(clauses, "graph:10").count() == count


def test_a_formula_from_a_file_can_be_vouched_for(command, tmp_path):
    (path := tmp_path / "first.cnf").write_text("p cnf 6 1\n1 0\n")
    status, _, err = command("count cnf --cells graph:4 --file", path)
    assert (status, "--invariant" in err) == (2, True)
    assert command("count cnf --cells graph:4 --invariant --file", path) == (0, "10\n", "")


def largest_degree_first(model, n=5):
    x = model.matrix(n, n, symmetry=Relabelling)
    model.clauses(-x.diagonal()[:, None])
    model.clauses(np.stack([-x, x.T], axis=-1).reshape(-1, 2))
    for row in x[1:]:
        model.weighted_sum([x[0], row], [[1], [-1]], at_least=0)


def test_sound_symmetry_breaking_is_refused_unless_it_is_vouched_for():
    with pytest.raises(InputError, match=r"(?s)may be lost.*invariant = True.*test_guard.py line"):
        family_of(largest_degree_first).count()
    report = family_of(largest_degree_first, invariant=True).compare()
    assert (report.agree, report.mass_check, report.invariance) == (True, None, "vouched")
    assert not family_of(largest_degree_first, invariant=True).check()


def test_a_promise_covers_only_the_constraints_that_it_was_made_for():
    class Vouched(Family):
        invariant = True

        def encode(self, model):
            largest_degree_first(model)

    class Changed(Vouched):
        def encode(self, model):
            super().encode(model)
            model.clause([-model.cells[1]])

    def wrong(model, x):
        model.clause([-x[0, 1]])

    assert Vouched().where(lambda model, x: model.at_most(2, x)).count() == 2
    assert BlockDesigns(9, 3, 2, simple=True).where(lambda m, x: m.at_least(3, x)).count() == 13
    for attempt in (
        Changed().count,
        lambda: Vouched().where(wrong),
        lambda: Monoids(4).where(lambda model, x: None, invariant=True),
    ):
        with pytest.raises(InputError, match="would be lost"):
            attempt()


def test_a_solver_that_runs_out_of_time_is_a_refusal(monkeypatch):
    monkeypatch.setattr("satenum.engines.invariance.guard.SOLVER_SECONDS", 0)
    shown = r"(?s)could not be proved.*invariant = True.*in doubt: the constraint on \[x.*line"
    with pytest.raises(InputError, match=shown):
        Graphs(8).where(no_isolated_vertex)


def test_a_rule_on_some_of_the_vertices_is_refused():
    with pytest.raises(InputError, match="lost"):
        Graphs(12).where(lambda model, x: model.require_graph(x[:5, :5], planar=True))


@pytest.mark.parametrize("rare", [1, 777, 20000, 32765])
def test_a_check_is_tested_on_all_of_a_small_model(rare, stopped_clock):
    """It accepts just one labelled graph, which is not the canonical one."""

    def is_rare(model, x):
        pairs, powers = x[np.triu_indices(6, 1)], 1 << np.arange(15)
        model.check(lambda value: bool(value(pairs) @ powers[::-1] == rare))

    with pytest.raises(InputError, match="would be lost"):
        Graphs(6).where(is_rare)


def test_a_model_that_changes_is_examined_again():
    corner = []
    family = Graphs(4).where(lambda model, x: [model.clause([-x[0, j]]) for j in corner])
    assert family.count() == 11
    corner.append(1)
    with pytest.raises(InputError, match="would be lost"):
        family.count()


def test_a_lopsided_check_is_refused():
    def lopsided(model, x):
        model.check(lambda value: not (value(x[0]).sum() == 5 and value(x[5]).sum() == 1))

    with pytest.raises(InputError, match=r"(?s)would be lost.*the check <lambda>"):
        Graphs(6).where(lopsided).count()


@pytest.mark.parametrize("engine", ["auto", "sat", "cpsat"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_fault_in_one_class_is_found_during_the_run(engine, jobs, monkeypatch):
    monkeypatch.setattr("satenum.runs.run.ALONE_SECONDS", {True: 0.02, False: 0})
    monkeypatch.setattr(counterexamples.Counterexamples, "test_checks", lambda *_: None)
    rare = Graphs(6).unrank(100).matrix
    family = Graphs(6).where(lambda m, x: m.check(lambda value: (value(x) != rare).any()))
    with pytest.raises(InputError, match="would be lost"):
        family.count(engine, jobs=jobs)


def test_a_worker_process_refuses_a_check_that_depends_on_the_labelling(monkeypatch):
    monkeypatch.setattr("satenum.runs.run.ALONE_SECONDS", {True: 0.02, False: 0})
    monkeypatch.setattr("satenum.runs.sharing.schedule.Schedule.busy_seconds", 9, raising=False)
    monkeypatch.setattr(counterexamples.Counterexamples, "test_checks", lambda *_: None)
    rare = Graphs(7).unrank(1030).matrix

    def only_as_it_stands(value, x):
        graph = value(x)
        alike = sorted(graph.sum(axis=0)) == sorted(rare.sum(axis=0))
        twin = alike and nx.is_isomorphic(nx.Graph(graph), nx.Graph(rare))
        return not twin or bool((graph == rare).all())

    family = Graphs(7).where(lambda m, x: m.check(lambda value: only_as_it_stands(value, x)))
    with pytest.raises(InputError, match="may be lost"):
        family.count("sat", jobs=2)


def test_compare_says_how_invariance_is_known():
    even = Graphs(4).where(lambda m, x: m.check(lambda value: value(x).sum() % 4 == 0))
    assert (even.compare().invariance, even.check().proved) == ("tested", False)
    assert "only tested" in str(even.compare())
    assert Graphs(4).where(colourable).compare().as_dict()["invariance"] == "proved"
    assert Graphs(3).compare().invariance == "vouched"
    assert Graphs(3, labelled=True).compare().invariance is None


@pytest.mark.parametrize(
    "constrain",
    [
        lambda model, x: None,
        lambda model, x: model.clauses(-x.diagonal()[:, None]),
        lambda model, x: model.clauses(np.stack([-x, -x.T], axis=-1).reshape(-1, 2)),
        lambda model, x: model.check(lambda value: value(x).sum() <= 4),
    ],
)
def test_the_triangular_order_needs_acyclic_objects(constrain):
    family = family_of(lambda m: constrain(m, m.matrix(4, 4, symmetry=TriangularRelabelling)))
    with pytest.raises(InputError, match=r"(?s)forbid cycles.*has a cycle"):
        family.count()
    assert not family.check()


@pytest.mark.parametrize(
    "constrain",
    [
        lambda model, x: model.acyclic(x),
        lambda m, x: m.check(lambda value: nx.is_directed_acyclic_graph(nx.DiGraph(value(x)))),
    ],
)
def test_acyclic_objects_pass_that_condition(constrain):
    family = family_of(lambda m: constrain(m, m.matrix(4, 4, symmetry=TriangularRelabelling)))
    assert family.count() == 31  # OEIS A003087


def test_check_looks_at_the_clock_throughout(monkeypatch):
    """No stretch of its work is long, so the limit is seen within a few looks of the clock."""

    def racks(model, n=4):
        t = model.array(n, n, n, symmetry=Axes("aaa"), one_hot=True)
        for x, z in product(range(n), repeat=2):
            model.exactly(1, t[x, :, z])
        for x, y, z, a, b, c, d in product(range(n), repeat=7):
            model.clause([-t[y, z, a], -t[x, y, b], -t[x, z, c], -t[x, a, d], t[b, c, d]])

    assert family_of(racks).check().proved
    for looks in 100, 16_400, 16_425:
        ticks = iter([0.0] * looks)
        monkeypatch.setattr(time, "monotonic", lambda ticks=ticks: next(ticks, 2.0))
        with pytest.raises(Incomplete), warnings.catch_warnings():
            family_of(racks).check(time_limit=1)
