"""A verdict is about the number that is printed, and the method that made it."""

import json
import math
from dataclasses import dataclass
from unittest.mock import patch

import pytest
from definitions import grid
from tiers import slow

from satenum import (
    CrossingFreeTrees,
    Family,
    Graphs,
    InputError,
    Posets,
    Triangulations,
    all_different,
    tabulate,
)
from satenum.checks.spots.sides import MOST_OBJECTS, PieceList, Searching
from satenum.engines.model_search import ModelWalker
from satenum.support.deadline import OutOfTime

ENDLESS = 1e9  # seconds


@dataclass(frozen=True)
class Permutations(Family):
    n: int
    factor: float = 1

    def encode(self, model):
        model.require(all_different(model.integers(self.n, values=self.n)))

    def count_labelled(self):
        return int(self.factor * math.factorial(self.n))


def checked(factor):
    with patch("satenum.runs.planner.obstacle_to_merging", return_value="is left out"):
        table = tabulate(Permutations, n=[12], factor=factor, labelled=True, check=2)
    return table.entries[0]


@pytest.mark.parametrize("factor", [1, slow(10_000)])
def test_a_formula_that_no_engine_can_follow_is_undecided(factor, ticking_clock):
    entry = checked(factor)
    assert entry.verdict == "undecided"
    assert entry.note.startswith("formula went unchecked; probes estimate")
    assert ("far from the count" in entry.note) == (factor > 1)


def test_a_formula_that_is_far_too_small_is_refuted(ticking_clock):
    assert checked(1e-5).verdict == "disagree"


def test_the_sweep_is_not_vouched_for_by_two_searches(ticking_clock):
    report = Triangulations(grid(5, 5)).compare(["formula", "dfs", "sat"], time_limit=20, seed=1)
    assert report.spot_checks
    assert (report.verdict, report.unchecked) == ("undecided", ("formula",))
    assert "formula went unchecked" in str(report)


def test_a_split_that_was_tallied_in_bulk_is_undecided(ticking_clock):
    (entry,) = tabulate(Posets, n=[9], by="height", check=0.05).entries
    assert (entry.verdict, "the split by height went unchecked" in entry.note) == (
        "undecided",
        True,
    )


@pytest.mark.slow
def test_a_record_is_judged(ticking_clock):
    record = Posets(10).record()
    report = Posets(10).compare(["dfs", "sat"], record=record, time_limit=12, seed=1)
    assert (report.verdict, report.count) == ("spot-checked", 2567284)
    by_formula = record | {"methods": ["formula"], "count": 10**9}
    assert Posets(10).compare(record=by_formula, time_limit=0.1).verdict != "spot-checked"
    assert Posets(5).compare(record=Posets(5).record() | {"count": 64}).verdict == "disagree"
    with pytest.raises(InputError, match="record of another model"):
        Posets(9).compare(record=record)
    with pytest.raises(InputError, match="merge the parts first"):
        Posets(5).compare(record=Posets(5).record(part=(0, 2)))


@pytest.mark.parametrize("method", ["dfs with learning", "dfs, zeros first"])
def test_each_way_that_did_work_is_held_against_another(method, checker_of, monkeypatch):
    monkeypatch.setattr("satenum.runs.survey._may_be_augmented", lambda *_: False)
    family = Graphs(8).where(lambda x: x.sum(axis=1) <= 4)
    checker = checker_of(family, 10)
    checker.compare(("dfs", "cpsat"), 0)
    assert method not in checker.held()
    checker.hold(method, ENDLESS)
    assert method in checker.held()

    run = ModelWalker.run

    def losing(walker, *given):
        found, rest = run(walker, *given)
        is_faulty = walker.goal == "list" and (walker._learns or walker.problem.complemented)
        return found[1:] if is_faulty else found, rest

    monkeypatch.setattr(ModelWalker, "run", losing)
    checker = checker_of(family, 10)
    checker.hold(method, ENDLESS)
    assert checker.difference.times[method] == 0
    assert method not in checker.held()


@pytest.mark.parametrize("points", [grid(3, 4), slow(grid(3, 5))], ids=["small", "large"])
def test_a_stretch_that_the_encoding_loses_is_not_dropped(points, checker_of, monkeypatch):
    """The pieces are sized by the encoding, so the whole stretch is one piece."""
    right = CrossingFreeTrees.encode

    def wrong(self, model):
        right(self, model)
        model.clause(~model.cells[:3])

    monkeypatch.setattr(CrossingFreeTrees, "encode", wrong)
    checker = checker_of(CrossingFreeTrees(points), 1)
    checker.compare(("dfs", "sat"), ENDLESS)
    assert checker.difference.times == {"dfs": 1, "sat": 0}


def test_dropped_pieces_are_reported(checker_of, monkeypatch):
    within = Searching.within

    def slow_solver(side, cube, deadline):
        found = within(side, cube, deadline)
        is_slow = side.engine == "sat" and len(found.objects) > 50
        return PieceList(found.objects[:5], is_whole=False) if is_slow else found

    monkeypatch.setattr(Searching, "within", slow_solver)
    checker = checker_of(Posets(8), 20)
    checker.compare(("dfs", "sat"), ENDLESS)
    (summary,) = checker.summaries(None)
    assert summary.dropped > 0
    assert f"; {summary.dropped} dropped" in checker.news(("dfs", "sat"), None)


def test_a_pair_that_finishes_no_piece_has_checked_nothing(monkeypatch, checker_of):
    run = ModelWalker.run

    def stopping(walker, piece, quota, deadline):
        if quota.rows != MOST_OBJECTS:
            return run(walker, piece, quota, deadline)
        raise OutOfTime

    monkeypatch.setattr(ModelWalker, "run", stopping)
    checker = checker_of(Graphs(6, max_degree=3), 3)
    checker.compare(("dfs", "sat"), ENDLESS)
    assert not checker.held()
    assert "finished no piece" in next(checker.lines())


def test_ganak_confirms_nothing(command):
    status, out, _ = command("compare graphs --n 4 --labelled --engines dfs,ganak")
    assert (status, "ganak (probabilistic)" in out, "undecided" in out) == (3, True, True)
    status, out, _ = command("compare graphs --n 4 --labelled --engines dfs,ganak,sat")
    assert (status, "agree: the same 64 objects from dfs, sat" in out) == (0, True)


def test_ganak_imports_nothing_from_the_current_folder(command, tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    assert command("count graphs --n 4 --labelled --engine ganak")[:2] == (0, "64\n")


def test_the_seed_of_a_comparison_repeats_it(command):
    first = json.loads(command("compare posets --n 4 --json")[1])
    assert isinstance(first["seed"], int)
    assert Posets(4).compare(seed=first["seed"]).as_dict()["seed"] == first["seed"]
