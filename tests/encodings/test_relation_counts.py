"""Counts and statistics of relations, against the OEIS, Tenzina's tables and each other."""

import json
import math
import random
from collections import Counter
from fractions import Fraction

import definitions
import networkx as nx
import numpy as np
import published
import pytest
from conformance import ENGINES
from optional import pynauty
from tiers import slow

import satenum
from satenum import (
    BlockDesigns,
    Dags,
    Graphs,
    Incomplete,
    InputError,
    Posets,
    Relabelling,
    Relations,
)
from satenum.checks.spots.draws import direct_search, stretches
from satenum.encodings.shared import dag_counts
from satenum.engines.tree import open_search, taken_tally
from satenum.families import searches
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.deadline import Deadline


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("Posets", range(11)),
        ("Dags", range(8)),
        ("Preorders", range(9)),
        ("Graphs", range(9)),
        ("Relations", range(6)),
        slow("Posets", [11]),
        slow("Dags", [8]),
        slow("Graphs", [9]),
    ],
)
def test_classes_rigid_classes_and_labelled_objects_by_search(name, sizes):
    for n in sizes:
        family = getattr(satenum, name)
        stats = family(n).stats("dfs")
        assert family(n).count("dfs") == stats.classes == published.CLASSES[name][n]
        assert stats.labelled == published.LABELLED[name][n]
        assert family(n, rigid=True).count("dfs") == stats.rigid
        assert family(n, connected=True).count("dfs") == stats.connected
        if name in published.RIGID:
            assert stats.rigid == published.RIGID[name][n]
        if n >= 2:
            assert stats.rigid_bounds[0] <= stats.rigid <= stats.rigid_bounds[1]


@pytest.mark.parametrize(
    ("family", "report"),
    [
        (Dags(7), published.DAGS_7_REPORT),
        slow(Posets(11), published.POSETS_11_REPORT),
    ],
)
def test_the_papers_reports(family, report):
    stats = family.stats()
    assert {name: getattr(stats, name) for name in report} == report


def test_the_ratio_of_the_bounds_is_the_papers():
    bounds = [Posets(n).stats().rigid_bounds for n in range(5, 9)]
    assert [round(float(high / low), 3) for low, high in bounds] == pytest.approx(
        [4.659, 4.178, 3.138, 2.424], abs=0.002
    )


def test_posets_by_height():
    assert [Posets(8, height=h).count() for h in range(9)] == [*published.POSETS_8_BY_HEIGHT, 0]


@pytest.mark.parametrize(
    ("name", "n"), [("Posets", 4), ("Dags", 4), ("Preorders", 3), ("Graphs", 4), ("Relations", 3)]
)
def test_statistics_by_brute_force_on_every_engine(name, n):
    definition, family = getattr(definitions, name)(n), getattr(satenum, name)(n)
    classes = [definition.read(solution) for solution in family]
    connected = list(filter(definition.is_connected, classes))
    for engine in ENGINES:
        stats = family.stats(engine)
        assert stats.aut_orders == Counter(map(definition.aut_order, classes))
        assert stats.connected == len(connected)
        assert stats.connected_rigid == sum(definition.aut_order(arcs) == 1 for arcs in connected)
        assert stats.no_other_endomorphism == sum(definition.endomorphisms(a) == 1 for a in classes)
        heights = map(definition.height, connected if name in ("Posets", "Dags") else [])
        assert stats.connected_by_height == Counter(heights)


def test_statistics_of_any_family(command):
    stats = BlockDesigns(9, 3, 2, labelled=True).stats()
    assert stats.aut_orders == published.DESIGNS[9, 3, 2][1]
    report = json.loads(command("stats triangulations --points grid:3x3 --json --engine sat")[1])
    assert (report["classes"], report["labelled"], report["group_order"]) == (14, 64, 8)
    assert "classes (N)" in command("stats block-designs --v 8 --k 3 --lam 1")[1]


def test_group_orders_past_64_bits():
    assert Posets(22, height=0).stats().aut_orders == {math.factorial(22): 1}


@pytest.mark.parametrize(
    "family",
    [
        Posets(6),
        Dags(5),
        satenum.Preorders(5),
        Graphs(6),
        Relations(3),
        Posets(6, connected=True, rigid=True, height=2),
        Dags(5, labelled=True, rigid=True, height=2),
        *(
            slow(family)
            for family in (Posets(7), Dags(6), satenum.Preorders(6), Graphs(7), Relations(4))
        ),
    ],
    ids=repr,
)
def test_the_engines_agree(family):
    report = family.compare()
    assert report.agree, report
    assert all(run.finished for run in report.runs)


@pytest.mark.parametrize("n", [8, slow(9)])
def test_sat_counts_posets(n):
    assert Posets(n).count("sat") == published.CLASSES["Posets"][n]


@pytest.mark.parametrize("family", [Posets(7), Dags(6), satenum.Preorders(6), Graphs(7)], ids=repr)
def test_nauty_finds_the_classes_distinct_and_has_the_same_groups(family):
    certificates, solutions = set(), list(family)
    for solution in solutions:
        arcs = {
            a: [b for b in np.flatnonzero(row).tolist() if a != b]
            for a, row in enumerate(solution.matrix)
        }
        graph = pynauty.Graph(family.n, True, arcs)
        certificates.add(pynauty.certificate(graph))
        assert solution.aut_order == round(pynauty.autgrp(graph)[1])
    assert len(certificates) == len(solutions)
    codes = [solution.code for solution in solutions]
    assert codes == sorted(codes, reverse=True)


@pytest.mark.parametrize("name", ["Posets", "Dags", "Preorders", "Graphs", "Relations"])
@pytest.mark.parametrize(("n", "engine"), [slow(15, "dfs"), (16, "dfs"), (18, "auto")])
def test_the_first_objects_on_many_vertices_are_maxicodes(name, n, engine):
    family = getattr(satenum, name)(n)
    for solution, _ in zip(family.solutions(engine), range(40), strict=False):
        graph = solution.to_networkx()
        shuffled = satenum.Relation(
            nx.to_numpy_array(graph, np.random.default_rng(0).permutation(n))
        )
        assert shuffled.maxicode(triangular=name in ("Posets", "Dags")) == solution.code


def test_formulas_against_the_oeis():
    for name, most in ("Graphs", 12), ("Relations", 8), ("Dags", 9), ("Posets", 9):
        for n in range(most + 1):
            family = getattr(satenum, name)
            assert family(n, labelled=True).count("formula") == published.LABELLED[name][n]
            assert name == "Posets" or family(n).count("formula") == published.CLASSES[name][n]
    assert [Dags(n, rigid=True).count("formula") for n in range(9)] == published.RIGID["Dags"]
    assert Graphs(19).count() == published.GRAPHS_19
    assert Graphs(19, connected=True).count() == published.CONNECTED_GRAPHS_19
    assert Dags(9, connected=True).count() == published.CONNECTED_DAGS_9
    assert Dags(13, connected=True, labelled=True).count() == published.CONNECTED_LABELLED_DAGS_13


@pytest.mark.parametrize("height", [None, 1, 2, 4])
@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("rigid", [False, True])
def test_the_closure_method_against_the_search(height, connected, rigid):
    stats = Dags(7, connected, rigid, height).stats("dfs")
    assert Dags(7, connected, rigid, height).count("formula") == stats.classes
    assert Dags(7, connected, rigid, height, labelled=True).count("formula") == stats.labelled


@pytest.mark.parametrize("n", [8, slow(9)])
def test_both_ways_to_count_rigid_subsets_agree(n):
    (run := Run(Options()))._problem = Dags(n)._problem
    by_partitions, by_marking = (dag_counts.connected_dags(n, run, way) for way in (1, 2))
    assert by_partitions == by_marking


@pytest.mark.slow
@pytest.mark.parametrize("n", [10, 11])
def test_the_closure_method_reproduces_the_classes_where_no_rigid_table_exists(n):
    assert Dags(n).count("formula") == published.CLASSES["Dags"][n]


def test_the_closure_method_checks_itself(monkeypatch):
    monkeypatch.setattr(dag_counts, "by_recurrence", lambda n, connected: 2)
    with pytest.raises(RuntimeError, match="its own check"):
        Dags(4, rigid=True).count("formula")


def test_a_wrong_formula_is_caught(monkeypatch):
    monkeypatch.setattr(Graphs, "_orbits_within", staticmethod(lambda length: (length - 1) // 2))
    assert "formula" in Graphs(5).compare().faults[0]


@pytest.mark.parametrize(
    "family", [Dags(12, rigid=True), Graphs(64), Posets(14, labelled=True)], ids=repr
)
def test_a_time_limit_stops_a_formula(family, ticking_clock):
    with pytest.raises(Incomplete):
        family.count("formula", time_limit=0.1)


def test_a_time_limit_stops_statistics(ticking_clock):
    with pytest.raises(Incomplete) as stopped:
        Posets(14).stats(time_limit=0.1)
    assert 0 < stopped.value.partial < 1338193159771


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Posets(-1), "n must be at least 0"),
        (lambda: Posets(65), "limit of 64 vertices"),
        (lambda: Dags(3, height=-1), "height must be at least 0"),
        (lambda: Posets(5).count("formula"), "no way to count .* use 'dfs' or"),
        (lambda: Graphs(5).solutions("formula"), "'formula' only counts; use 'dfs' or"),
        (lambda: Dags(13, rigid=True).count("formula"), "at most 12 vertices"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("n", [8, *map(slow, range(9, 13))])
def test_the_closure_method_on_random_closures_by_brute_force(n):
    """Each poset adds the rigid DAGs that lie between its Hasse diagram and itself."""
    problem, group, rng = Posets(n, connected=True)._problem, Relabelling(n, n), random.Random(n)
    closures = open_search(problem, searches.closures(n=n, method=0))
    checked, out, never = Counter(), np.empty((1, n * n), np.uint8), Deadline()
    for stretch in stretches(direct_search(problem), rng, never):
        piece = stretch.leaf.piece
        closures.seek((piece.floor, piece.end, *piece.keys), never.expired)
        for _ in range(min(stretch.leaf.found, 20)):
            while not closures.advance(out, never.expired):
                pass
            terms, order = taken_tally(closures), out.reshape(n, n)
            optional = np.flatnonzero(order & (order @ order > 0))
            if len(optional) > 11:
                continue
            dags = out.repeat(1 << len(optional), axis=0)
            dags[:, optional] = np.arange(len(dags))[:, None] >> np.arange(len(optional)) & 1
            (symmetries,) = group.aut_orders(out, never)
            rigid = sum(
                Fraction(count << exponent, divisor)
                for (divisor, kind, _, exponent), count in terms.items()
                if kind == searches.TERM_RIGID
            )
            assert rigid * symmetries == group.aut_orders(dags, never).count(1)
            checked[symmetries > 1] += 1
        if min(checked[False], checked[True]) >= (1000 if n > 8 else 50):
            break
