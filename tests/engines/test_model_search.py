"""The direct search for any model, and the way in which "auto" shares the work with `sat`."""

import logging
import sys
from itertools import combinations

import numpy as np
import pytest
from plans import walker_of
from random_models import random_model, state
from small_groups import CASES, largest, table
from stops import resumed
from tiers import slow
from user_families import family_of

from satenum import Graphs, Posets
from satenum.engines.pieces import Part, Quota
from satenum.model.constraints.clauses import Clauses
from satenum.model.constraints.sums import Sum
from satenum.runs.run import Run
from satenum.runs.trials import TrialWalker
from satenum.support import tuning
from satenum.support.deadline import Deadline

STYLES = "sums", "gates", "free", "check"


def vectors(family, engine, **options):
    return [bytes(s.cells) for s in family.solutions(engine, **options)]


def in_small_steps(family, engines, rng):
    """Each step is stored as a checkpoint would store it, and is taken up by a new walker."""
    found = []
    waiting, step = [[0, ""]], -1
    while waiting:
        step += 1
        walker = walker_of(family, engines[step % len(engines)], "list")
        quota = Quota(rows=1 + step**3)
        batch, rest = walker.run(walker.from_json(waiting.pop()), quota, Deadline())
        found += map(bytes, batch)
        ways = rng.integers(1, 4) if step < 5 else 1
        waiting += [p.to_json() for piece in rest for p in piece.split(ways)][::-1]
    return found


@pytest.mark.parametrize(
    ("name", "style"),
    [
        slow(name, style, when=style != STYLES[number % 4] or name in ("eee", "vcv", "-vv"))
        for number, name in enumerate(CASES)
        for style in STYLES
    ],
)
def test_random_models_agree_with_brute_force(name, style, monkeypatch):
    rng = np.random.default_rng([*map(ord, name + style)])
    if style != "gates":
        monkeypatch.setattr("satenum.groups.generated.LISTED_ELEMENTS", 1)
    conditions, objects = random_model(name, rng)

    def encode(model):
        CASES[name].declare(model)
        for condition in conditions:
            state(model, style, *condition)

    left, expected = set(map(bytes, objects)), []
    while left:
        expected.append(largest(name, list(cells := max(left)))[0])
        left -= set(map(bytes, np.frombuffer(cells, dtype=np.uint8)[table(name)]))
    family = family_of(encode, invariant=True)
    assert vectors(family, "dfs") == expected
    assert family.count("dfs") == len(expected)
    if style == "sums":
        assert in_small_steps(family, ["dfs", "dfs", "sat"], rng) == expected
        assert family_of(encode, labelled=True).count("dfs") == len(objects)
        parts = [cells for i in range(2) for cells in vectors(family, "dfs", part=(i, 2))]
        assert sorted(parts, reverse=True) == expected


def triangle_free(n, **options):
    def encode(model):
        edge = model.graph(n)
        for a, b, c in combinations(range(n), 3):
            model.clause([-edge[a, b], -edge[a, c], -edge[b, c]])

    return family_of(encode, **options)


def test_dfs_needs_no_solver(monkeypatch):
    for name in "pysat.solvers", "ortools.sat.python":
        monkeypatch.setitem(sys.modules, name, None)
    for kind in Clauses, Sum:
        monkeypatch.setattr(kind, "to_sat", None)
    family = triangle_free(8, invariant=True)
    assert family.count("dfs") == sum(family.count("dfs", part=(i, 3)) for i in range(3)) == 410


def test_threads_ranks_and_statistics():
    family = triangle_free(10)
    listed = vectors(family, "dfs")
    assert len(listed) == family.count("dfs", jobs=2) == 12172
    assert vectors(family, "dfs", jobs=2) == listed
    assert bytes(family.unrank(5000).cells) == listed[5000]
    assert vectors(family, "dfs", start=12000) == listed[12000:]
    assert triangle_free(7).stats("dfs").labelled == triangle_free(7, labelled=True).count("dfs")


def test_an_estimate(ticking_clock):
    assert 12172 / 3 < triangle_free(10).estimate("dfs", seconds=2, seed=1).count < 12172 * 3


@pytest.mark.parametrize("engine", ["dfs", "auto"])
def test_a_stopped_count_resumes(engine, tmp_path, ticking_clock):
    found, stopped_at = resumed(triangle_free(12).count, engine, checkpoint=tmp_path / "run")
    assert found == 1262180  # A006785
    assert any(0 < partial < found for partial in stopped_at)


@pytest.mark.parametrize("goal", ["list", "count"])
def test_auto_gives_the_same_list_however_often_it_changes(
    goal, monkeypatch, caplog, ticking_clock
):
    monkeypatch.setattr(tuning, "LEARNING_DELAY", 1e-9)
    monkeypatch.setattr(tuning, "SHORTEST_TRIAL", 0)
    monkeypatch.setattr(tuning, "SOLVER_DELAY", 1e-9)
    monkeypatch.setattr(tuning, "SOLVER_DELAY_PER_LITERAL", 0)
    monkeypatch.setattr(tuning, "TRIAL_GROWTH", 1)
    monkeypatch.setattr(TrialWalker, "_is_ahead", lambda *_: True)
    family = triangle_free(10)
    with caplog.at_level(logging.INFO, "satenum"):
        if goal == "list":
            assert vectors(family, "auto") == vectors(family, "dfs")
        else:
            assert family.count(polarity="ones") == 12172
    assert "sat takes the lead" in caplog.text
    assert "dfs with learning takes the lead" in caplog.text
    assert "dfs takes the lead" in caplog.text


@pytest.mark.parametrize("goal", ["list", "count"])
def test_threads_give_way_to_processes_once_the_solver_leads(goal, monkeypatch):
    started, start = [], Run._workers

    def noted(run, work):
        started.append(work.is_threaded)
        return start(run, work)

    monkeypatch.setattr(Run, "_workers", noted)
    monkeypatch.setattr("satenum.runs.run.ALONE_SECONDS", {True: 0, False: 0})
    monkeypatch.setattr(tuning, "SHORTEST_TRIAL", 0)
    monkeypatch.setattr(tuning, "SOLVER_DELAY", 1e-9)
    monkeypatch.setattr(tuning, "SOLVER_DELAY_PER_LITERAL", 0)
    monkeypatch.setattr(tuning, "MERGING_DELAY", 1000)
    monkeypatch.setattr(TrialWalker, "_is_ahead", lambda *_: True)
    family = triangle_free(11 if goal == "count" else 10)
    if goal == "list":
        assert list(family.solutions(jobs=2)) == list(family.solutions("dfs"))
    else:
        assert family.count(polarity="ones", jobs=2) == 105071  # OEIS A006785
    assert started == [True, False]


def test_auto_leaves_a_plain_search_that_is_stuck():
    """The contradiction lies in the last cells, and is met again below each earlier choice."""

    def encode(model):
        *_, a, b, c = model.array(60)
        for signs in np.ndindex(2, 2, 2):
            model.clause(np.array([a, b, c]) * (1 - 2 * np.array(signs)))

    assert family_of(encode).count() == 0


def test_the_parts_of_auto_are_those_of_its_first_strategy():
    cut = [walker_of(triangle_free(8), name, "count") for name in ("auto", "dfs")]
    assert cut[0].pieces(Part(1, 3), Deadline()) == cut[1].pieces(Part(1, 3), Deadline())


def test_where_and_sizes_past_a_family_s_own_search():
    sparse = Graphs(17).where(lambda model, x: model.at_most(2 * 5, x))
    assert sparse.count("dfs") == 1 + 1 + 2 + 5 + 11 + 26
    assert Posets(17).find("dfs") == Posets(17).find("sat")


def test_the_command_says_which_engine_it_took(command, caplog):
    for line, said in ("posets --n 3", "the engine is dfs"), ("graphs --n 3", "is formula"):
        assert command(f"count {line} --verbose")[0] == 0
        assert said in caplog.text
    logging.getLogger("satenum").setLevel(logging.NOTSET)


def test_a_family_keeps_a_parameter_that_is_called_verbose(command, tmp_path):
    (tmp_path / "loud.py").write_text(
        "import dataclasses, satenum\n"
        "@dataclasses.dataclass(frozen=True)\n"
        "class Loud(satenum.Family):\n"
        "    verbose: int\n"
        "    def encode(self, model): model.array(self.verbose)\n"
    )
    assert command("count", tmp_path / "loud.py", "--verbose", "3") == (0, "8\n", "")
