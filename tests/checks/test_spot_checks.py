"""Spot checks against faults that are planted on purpose, and against families that have none."""

import json
import random
import signal
import subprocess
import sys
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np
import pytest
from definitions import grid
from faults import POSETS, TREES, plant, touching
from tiers import slow
from user_families import family_of

from satenum import (
    Axes,
    BlockDesigns,
    CrossingFreeGraphs,
    CrossingFreeTrees,
    Dags,
    Family,
    Graphs,
    IncidenceSystems,
    InputError,
    Lattices,
    Posets,
    Preorders,
    Relabelling,
    Semigroups,
    SpanningTrees,
    Triangulations,
    methods,
)
from satenum.checks.spots import classes
from satenum.checks.spots.classes import ClassCheck
from satenum.engines.sat import SatWalker
from satenum.engines.tree import TreeWalker
from satenum.support.deadline import OutOfTime

ENDLESS = 1e9  # seconds
SMALLER = (CrossingFreeTrees(grid(3, 4)), 4_595_581), (Posets(9), 183_231)


@pytest.mark.parametrize("where", ["early", "late", "spread"])
@pytest.mark.parametrize(
    ("walker", "times"),
    [
        (TreeWalker, {"dfs": 0, "sat": 1}),
        (TreeWalker, {"dfs": 2, "sat": 1}),
        (SatWalker, {"dfs": 1, "sat": 0}),
    ],
    ids=["the search loses", "the search repeats", "the solver loses"],
)
@pytest.mark.parametrize(
    ("family", "count", "share"),
    [*((*each, 0.05) for each in SMALLER), slow(*TREES, 0.01), slow(*POSETS, 0.01)],
    ids=["trees", "posets", "large trees", "large posets"],
)
def test_a_planted_fault_is_caught(
    family, count, share, walker, times, where, monkeypatch, checker_of
):
    touches = touching(family, count, share, where)
    plant(monkeypatch, walker, touches, max(times.values()) // 2 * 2)
    (checker := checker_of(family, 1000)).compare(("dfs", "sat"), ENDLESS)
    assert checker.difference.times == times
    assert touches(np.array([checker.difference.solution.cells], np.uint8))[0]


@dataclass(frozen=True)
class WronglyEncoded(CrossingFreeTrees):
    """It keeps the direct search, and its encoding loses the trees with two far edges."""

    def encode(self, model):
        super().encode(model)
        model.clause(~model.cells[[0, -1]])

    def further_methods(self):
        return CrossingFreeTrees(self.points).further_methods()


def test_a_fault_in_the_encoding_gives_disagree(ticking_clock):
    report = WronglyEncoded(grid(3, 5)).compare(["dfs", "sat"], time_limit=20, seed=1)
    assert (report.verdict, report.agree, report.as_dict()["verdict"]) == (
        "disagree",
        False,
        "disagree",
    )
    assert report.difference.times == {"dfs": 1, "sat": 0}
    assert report.difference.solution.cells[0] == report.difference.solution.cells[-1] == 1


@dataclass(frozen=True)
class Halves(Family):
    """The vectors with as many ones as zeros, by a search in Python that may be wrong."""

    n: int
    lost: tuple[int, ...] = ()
    surplus: bool = False
    shuffled: bool = False

    def encode(self, model):
        model.exactly(self.n // 2, model.array(self.n))

    def children(self, node):
        values = random.Random(str(node)).sample([0, 1], 2) if self.shuffled else [1, 0]
        room = self.n // 2 + (self.surplus and node[:4] == (0, 1, 1, 0))
        return [(*node, v) for v in values if node.count(v) < room and (*node, v) != self.lost]

    def further_methods(self):
        yield methods.Search((), self.children, lambda node: node if len(node) == self.n else None)


@pytest.mark.parametrize(
    ("family", "verdict"),
    [
        (Halves(30, labelled=True), "spot-checked"),
        (Halves(30, shuffled=True, labelled=True), "spot-checked"),
        (Halves(30, lost=(0, 1, 1, 0), labelled=True), "disagree"),
        (Halves(30, surplus=True, shuffled=True, labelled=True), "disagree"),
    ],
    ids=["right", "right, in no order", "loses", "has too many, in no order"],
)
def test_a_search_in_python(family, verdict, checker_of):
    checker = checker_of(family, 300 if verdict == "disagree" else 30)
    checker.compare(("dfs", "sat"), ENDLESS)
    assert (bool(checker.difference), bool(checker.summaries(None))) == (
        verdict == "disagree",
        verdict == "spot-checked",
    )
    assert any("no order" in line for line in checker.lines()) == (
        family.shuffled and not family.surplus
    )


def graphs_under(test):
    """Graphs on 9 vertices, whose group is all relabellings but has the test of another."""

    class Mistested(Relabelling):
        def native(self):
            return test(9, 9).native()

    return family_of(lambda model: model.graph(9, symmetry=Mistested), invariant=True)


@pytest.mark.parametrize(
    ("test", "fault"),
    [
        (Axes("vv", fixed=[8]), "accepts several labellings"),
        (Axes("vv", parts=[range(5), range(5, 9)]), "accepts several labellings"),
        (Axes("rc"), "not isomorphic"),
    ],
)
def test_a_wrong_canonicity_test_is_caught_though_all_engines_share_it(
    test, fault, checker_of, monkeypatch
):
    monkeypatch.setattr(ClassCheck, "_check_order", lambda *_: None)  # which would catch it first
    (checker := checker_of(graphs_under(test), 100)).check_classes("dfs", ENDLESS, 100)
    assert fault in checker.faults[0]
    assert checker.difference


def test_a_wrong_group_order_is_caught(monkeypatch, checker_of):
    right = Relabelling.aut_orders
    monkeypatch.setattr(
        Relabelling, "aut_orders", lambda *given: [min(k, 4) for k in right(*given)]
    )
    (checker := checker_of(Posets(10), 500)).check_classes("dfs", ENDLESS, 500)
    assert "automorphisms" in checker.faults[0]
    (checker := checker_of(Posets(10, labelled=True), 30)).check_search("dfs", ENDLESS, 500)
    assert "wrong group orders" in checker.faults[0]


def test_a_wrong_count_in_bulk_is_caught(monkeypatch, checker_of):
    run = TreeWalker.run

    def faulty(self, *arguments):
        result, rest = run(self, *arguments)
        return result + (result % 5 == 2) if isinstance(result, int) else result, rest

    monkeypatch.setattr(TreeWalker, "run", faulty)
    (checker := checker_of(TREES[0], 100)).check_search("dfs", ENDLESS, 1)
    assert "in which it lists" in checker.faults[0]
    monkeypatch.setattr(
        TreeWalker,
        "run",
        lambda self, *given: (lambda r, rest: (r + 1 if isinstance(r, int) else r, rest))(
            *run(self, *given)
        ),
    )
    assert "dfs lists 16 objects, but counts 17" in Posets(4).compare().faults


def test_a_class_that_the_faster_count_loses_is_caught(monkeypatch, checker_of):
    times = classes.times_augmented
    monkeypatch.setattr(
        classes,
        "times_augmented",
        lambda way, form, run: times(way, form, run) * (form.sum() != 40),
    )
    (checker := checker_of(Graphs(10), 500)).check_classes("dfs", ENDLESS, 500)
    assert checker.faults == ["dfs counts the class of a random labelled object 0 times"]


def not_bipartite(model, x):
    with model.there_is_no():
        side = model.variables(len(x))
        for a, b in combinations(range(len(x)), 2):
            model.clauses([[-x[a, b], side[a], side[b]], [-x[a, b], -side[a], -side[b]]])


CORRECT = {
    "posets": Posets(9, connected=True),
    "labelled posets": Posets(7, labelled=True),
    "rigid DAGs": Dags(7, rigid=True, height=3),
    "preorders": Preorders(8),
    "lattices": Lattices(10),
    "graphs": Graphs(9, rigid=True),
    "planar graphs": Graphs(8, planar=True, connected=True),
    "dense graphs": Graphs(9, max_independent=2),
    "2-connected graphs": Graphs(9, connectivity=2),
    "trees": Graphs(13, connected=True, max_edges=12),
    "cubic graphs": Graphs(14, min_degree=3, max_degree=3),
    "three axes": family_of(lambda model: model.array(3, 3, 2, symmetry=Axes("abc"))),
    "there is no": Graphs(8).where(not_bipartite),
    "a check": Graphs(8).where(lambda m, x: m.check(lambda value: bool(value(x).sum() % 3))),
    "designs": BlockDesigns(9, 3, 3),
    "labelled designs": BlockDesigns(9, 3, 2, labelled=True),
    "a prescribed group": BlockDesigns(
        15, 3, 1, automorphisms=["(0 1 2)(3 4 5)(6 7 8)(9 10 11)(12 13 14)"]
    ),
    "no object": Graphs(9, max_clique=2, max_independent=3),
    "incidence": IncidenceSystems(6, 7, col_sum=3),
    "trees up to symmetry": CrossingFreeTrees(grid(3, 4), 3, labelled=False),
    "large trees": SpanningTrees(list(combinations(range(17), 2))),
    "forests": CrossingFreeGraphs(grid(3, 3), "forest"),
    "triangulations": Triangulations(grid(4, 4)),
    "triangulations up to symmetry": Triangulations(grid(4, 4), labelled=False),
    "semigroups": Semigroups(5, reversal=True),
    "subsets": family_of(lambda model: model.subsets(6, 3)),
    "codes": family_of(lambda model: model.at_most(9, model.words(5))),
    "arrays": family_of(
        lambda m: m.array(7, 4, 3, symmetry=Axes("rcs", values_per="c"), one_hot=True)
    ),
}


@pytest.mark.parametrize("seed", [slow(seed, when=seed > 0) for seed in range(8)])
@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_family_has_no_fault(name, seed, checker_of):
    checker = checker_of(CORRECT[name], 150 if seed else 25, seed)
    checker.compare(("dfs", "cpsat" if seed % 2 else "sat"), ENDLESS)
    checker.check_search("dfs", ENDLESS, 1000)
    assert checker.faults == []
    assert checker.summaries(None)[0].pieces


@pytest.mark.slow
def test_the_report_says_what_was_compared(command, ticking_clock):
    line = "compare posets --n 12 --engines dfs,sat --time-limit 12 --seed 1 --jobs 1"
    status, out, _ = command(line)
    assert status == 3
    assert "spot check: dfs and sat agree on" in out
    assert "evidence for a count by dfs and no proof" in out
    report = json.loads(command(line, "--json")[1])
    (check,) = report["spot_checks"]
    assert (report["verdict"], report["agree"], check["engines"]) == (
        "spot-checked",
        False,
        ["dfs", "sat"],
    )
    assert check["objects"] > check["pieces"] > 0
    assert 0 < check["share"] < 1e-3


def test_a_seed_draws_the_same_pieces_however_long_it_has(monkeypatch, checker_of):
    def pieces(seed, most):
        drawn, start = [], SatWalker._start
        with monkeypatch.context() as patch:
            patch.setattr(
                SatWalker, "_start", lambda s, cube, d: drawn.append(cube) or start(s, cube, d)
            )
            checker_of(POSETS[0], most, seed).compare(("dfs", "sat"), ENDLESS)
        return drawn[:20]

    assert len(first := pieces(1, 30)) == 20
    assert first == pieces(1, 40) != pieces(2, 30)


@pytest.mark.parametrize(
    "family",
    [
        Posets(6),
        Triangulations(grid(3, 3)),
        BlockDesigns(9, 3, 2),
        Graphs(6, planar=True),
        Halves(8),
    ],
    ids=lambda family: type(family).__name__,
)
def test_a_part_is_the_same_objects_for_every_engine(family):
    reports = [family.compare(part=(i, 3)) for i in range(3)]
    assert all(report.agree and len(report.runs) == 3 for report in reports)
    assert sum(report.runs[0].count for report in reports) == family.count()


def test_a_formula_takes_no_part():
    with pytest.raises(InputError, match="takes no part"):
        Graphs(5).compare(["dfs", "formula"], part=(0, 2))


@pytest.mark.parametrize("part", [None, (1, 2)])
def test_a_comparison_resumes_from_its_checkpoint(part, tmp_path, ticking_clock):
    family, saved, stops = Posets(7), tmp_path / "saved", 0
    whole = family.compare(part=part)
    while True:
        report = family.compare(part=part, checkpoint=saved, time_limit=0.1 * 1.3**stops)
        assert not report.faults
        if all(run.digest for run in report.runs if run.engine != "dp"):
            break
        stops += 1
    assert stops
    assert [(r.count, r.digest, r.mass) for r in report.runs] == [
        (r.count, r.digest, r.mass) for r in whole.runs
    ]
    with pytest.raises(InputError, match="another run"):
        family.count(checkpoint=saved)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.parametrize("awaited", ["dfs", slow("will take long")])
def test_rows_come_at_once_and_ctrl_c_prints_what_is_known(awaited):
    line = "compare block-designs --v 23 --k 11 --lam 5 --engines dfs,cpsat"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "satenum", *line.split()], **pipes
    ) as process:
        assert any(awaited in row for row in process.stdout)
        process.send_signal(signal.SIGINT)
        assert "mass check: not made, since the run was interrupted" in process.stdout.read()
    assert process.returncode == 130


@pytest.mark.parametrize(("ones", "verdict"), [(15, "spot-checked"), (14, "disagree")])
def test_a_generator_that_does_not_finish_is_checked_on_what_it_gave(ones, verdict, ticking_clock):
    @dataclass(frozen=True)
    class Generated(Family):
        def encode(self, model):
            model.exactly(15, model.array(30))

        def search(self):
            for chosen in islice(combinations(range(30), ones), 1000):
                yield [i in chosen for i in range(30)]
            raise OutOfTime

    report = Generated(labelled=True).compare(["dfs", "sat"], time_limit=3)
    assert report.verdict == verdict
