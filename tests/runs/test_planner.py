"""A plan is data: the strategies in order with their reasons, and why others do not apply."""

import ast
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from plans import plan_of

import satenum
from satenum import BlockDesigns, Graphs, Posets, Triangulations
from satenum.engines import tree
from satenum.engines.pieces import Part
from satenum.engines.problem import Problem
from satenum.families.definition import problem_of
from satenum.runs import planner
from satenum.runs.options import Options
from satenum.runs.survey import Commitments, survey
from satenum.support.computing import compute, named
from satenum.support.deadline import Deadline

SQUARE = [(0, 0), (0, 1), (1, 0), (1, 1)]
NARROWED = Graphs(6).where(lambda model, x: model.at_least(8, x))


@pytest.mark.parametrize(
    ("family", "goal", "options", "engines"),
    [
        (Posets(5), "count", {}, ["dfs"]),
        (Posets(5), "count", {"engine": "sat"}, ["sat"]),
        (Posets(5, labelled=True), "count", {}, ["formula"]),
        (Triangulations(SQUARE), "count", {}, ["formula"]),
        (Triangulations(SQUARE), "list", {}, ["dfs"]),
        (NARROWED, "list", {}, ["dfs", "dfs", "dfs", "sat"]),
        (NARROWED, "list", {"engine": "dfs"}, ["dfs", "dfs", "dfs"]),
        (NARROWED, "list", {"canonical": False}, ["dfs"]),
    ],
)
def test_the_strategies_in_order(family, goal, options, engines):
    assert [strategy.engine for strategy in plan_of(family, goal, **options).strategies] == engines


@pytest.mark.parametrize("goal", ["count", "tally", "list", "estimate", "find"])
@pytest.mark.parametrize("family", [Posets(5), BlockDesigns(7, 3, 1), NARROWED])
def test_every_strategy_says_why(family, goal):
    chosen = plan_of(family, goal)
    for strategy in *chosen.strategies, *chosen.challengers:
        assert f"{strategy.title}: {chosen.reasons[strategy.name]}" in str(chosen)
    assert all(f"{name} {why}" in str(chosen) for name, why in chosen.passed_over.items())


def test_verbose_prints_the_plan():
    line = [
        sys.executable,
        *["-P", "-m", "satenum", "count", "graphs", "--n", "6", "--planar", "--verbose"],
    ]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert done.stdout == "142\n"
    assert "the plan to count:\n  1. " in done.stderr
    assert "passed over: formula" in done.stderr


@pytest.mark.parametrize("goal", ["count", "tally", "list", "estimate", "find", "optimise"])
@pytest.mark.parametrize("family", [Posets(5), Graphs(7, max_clique=2), NARROWED])
def test_choosing_builds_no_model_and_runs_no_search(family, goal, monkeypatch):
    basic = planner.basic_strategy(problem_of(family), goal, Options())
    found = survey(basic, goal, Options(), Commitments(), Deadline())
    expected = [strategy.title for strategy in plan_of(family, goal).strategies]
    monkeypatch.delattr(Problem, "constraints")
    monkeypatch.delattr(tree._native, "TreeSearch")
    chosen = planner.choose(basic, goal, Options(), found).strategies
    assert [strategy.title for strategy in chosen] == expected


@pytest.mark.parametrize(
    "family",
    [
        Graphs(9, max_clique=2),
        Graphs(9, max_clique=2, labelled=True),
        Graphs(14, min_degree=3, max_degree=3),
        Graphs(14, girth=15),
        Graphs(8, connectivity=4, max_chromatic=3),
        Posets(7, labelled=True),
        BlockDesigns(9, 3, 2),
    ],
    ids=repr,
)
def test_parts_take_the_search_of_the_whole_count(family, tmp_path):
    whole = plan_of(family, "count").strategies[0]
    for more in {}, {"checkpoint": "saved"}:
        own = plan_of(family, "count", part=Part(1, 4), **more).strategies[0]
        assert (own.title, own.stage) == (whole.title, whole.stage)
    counts = [family.count(part=(i, 4)) for i in range(4)]
    assert (sum(counts), max(counts) < sum(counts)) == (family.count("dfs"), True)
    assert family.count(part=(2, 4), checkpoint=tmp_path / "saved", jobs=2) == counts[2]


def test_no_new_run_on_designs_takes_the_tree_of_the_first_release():
    walker = plan_of(BlockDesigns(9, 3, 2), "count").strategies[0].walker("count")
    for part in Part(), Part(1, 2):
        assert [piece.keys for piece in walker.pieces(part, Deadline())] == [
            (tree._native.LEAN_TREE,)
        ]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(named(false=2), "truth"), (named(false=2, truth=[0, 0], spare=1), "spare")],
)
def test_arguments_that_the_c_code_does_not_expect_fail_at_once(arguments, name):
    with pytest.raises(ValueError, match=name):
        compute("lazy", arguments | {"lazy": []}, Deadline())


def test_a_class_name_has_one_meaning():
    root = Path(satenum.__file__).parent
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in root.rglob("*.py"))
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, uses in names.items() if uses > 1 and name[0] != "_"] == []
