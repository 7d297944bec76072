"""What earlier releases stored opens whole.

A run that ignored its checkpoint would still end with the right count. So each test first adds an
offset to the stored total, and then expects that offset in the result.
"""

import hashlib
import json
import math
import runpy
import shutil
import sqlite3
from contextlib import closing, contextmanager

import numpy as np
import pytest
from definitions import grid
from stops import resumed
from stored_runs import CERTIFIED, DOUBTFUL, RUNS, STORED, PairSums, Quandles
from tiers import slow
from user_families import family_of

from satenum import Family, Graphs, InputError, Posets, Triangulations, merge, tabulate
from satenum.families.definition import problem_of
from satenum.runs.saving.checkpoint import Checkpoint
from satenum.support.deadline import Deadline

OFFSET = 10**6

# The answers of those releases, when they ran to the end.
ANSWERS = {
    "acyclic": 2567284,
    "acyclic-stats": (243668, 210381),
    "acyclic-part": 15497597,
    "closures": 3266437631,
    "mass": 6611065248783,
    "row-major": 274668,
    "row-major-preorders": 363083,
    "designs": 960,
    "incidence": 21399,
    "small-trees": 52151848,
    "large-trees": 262144,
    "plane-graphs": 49475586,
    "triangulations": 2801708,
    "auto-took-sat": 15973,
    "where": 11508,
    "where-check": 6178,
    "cpsat": 36,
    "growing": 18341706,
    "zeros": 79853,
    "lazy": 11414,
    "lazy-sat": 31858,
    "there-is-no": 186168,
    "hereditary": 2590,
    "laws": 11079,
    "laws-check": 1099,
    "regular": 42110,
    "forests": 13184156,
    "grown-graph": 11834464,
    "grown-complement": 8197145,
    "grown-tournament": 9733056,
    "grown-digraph": 11860805,
    "grown-matrix": 2141733,
    "grown-transpose": 3003935,
    "grown-axis": 474,
    "grown-labelled": 365587270414697,
    "grown-stats": (105071, 30400),
    "faster-designs": 22521,
    "sieve": 930,
    "cases": 8650,
    "orbits": 26,
    "python-search": 40320,
    "checked-numbers": 2731,
    "checked-subsets": 1939,
    "hereditary-class": 2590,
    "no-answer": 6178,
    "all-different-sat": 2160,
}
SIEVED = ["sieve", "cases", "orbits"]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextmanager
def edited(name):
    """Copy a stored checkpoint to the file `saved`, and give its stages to be changed."""
    shutil.copy(STORED / f"{name}.v1.checkpoint", "saved")
    with closing(sqlite3.connect("saved")) as file, file:
        state = json.loads(file.execute("SELECT json FROM state").fetchone()[0])
        yield {name: stage for name, stage in state["stages"].items() if stage}
        text = json.dumps(state)
        checksum = hashlib.sha256(text.encode()).hexdigest()
        file.execute("REPLACE INTO state VALUES (1, ?, ?)", (text, checksum))


def add_offset(name):
    """Add to the count of the last stage, and to the first row of its tally, which is returned."""
    with edited(name) as stages:
        *_, stage = stages.values()
        stage["count"] += OFFSET
        for row in stage["tally"][:1]:
            row[-1] += OFFSET
            return row
    return None


@pytest.mark.parametrize(
    "name",
    [
        slow(name, when=name in ("cpsat", "large-trees", "all-different-sat"), id=name)
        for name in RUNS
        if name not in (*SIEVED, "closures", "acyclic-part")
    ],
)
def test_a_checkpoint_resumes_from_its_total(name):
    (family, verb, options), row = RUNS[name], add_offset(name)
    result = getattr(family, verb)(checkpoint="saved", **options)
    if verb == "stats":
        classes, rigid = ANSWERS[name]
        assert (result.classes, result.rigid) == (classes + OFFSET, rigid + OFFSET * (row[0] == 1))
    elif name == "mass":
        assert result == ANSWERS[name] + OFFSET * math.factorial(10) // row[0]
    else:
        assert result == ANSWERS[name] + OFFSET


def test_a_part_resumes_as_it_was_cut_and_does_not_mix_with_new_parts():
    family, _, options = RUNS["acyclic-part"]
    add_offset("acyclic-part")
    with pytest.warns(UserWarning, match="cut its parts in another way"):
        record = family.record(checkpoint="saved", **options)
    assert record["count"] == ANSWERS["acyclic-part"] + OFFSET
    with pytest.raises(InputError, match="cut in different ways"):
        merge([family.record(part=(0, 3)), record, family.record(part=(2, 3))])


def test_only_a_run_that_was_begun_so_takes_no_answer_for_a_yes(ticking_clock):
    family = RUNS["no-answer"][0]
    add_offset("no-answer")
    count, stops = resumed(family.count, checkpoint="saved")
    assert (count, len(stops) > 1) == (ANSWERS["no-answer"] + OFFSET, True)
    with pytest.raises(InputError, match="returned None"):
        family.count(checkpoint="new")


@pytest.mark.parametrize("name", DOUBTFUL)
def test_totals_that_a_fault_may_have_made_are_counted_again(name):
    add_offset(name)
    with pytest.warns(UserWarning, match="may be wrong, since .*; counting again"):
        assert DOUBTFUL[name].count(checkpoint="saved") == DOUBTFUL[name].count()
    assert DOUBTFUL[name].count(checkpoint="saved") == DOUBTFUL[name].count()


def test_such_entries_of_a_table_are_too():
    shutil.copy(STORED / "table-all-different.v1.checkpoint", "saved")  # It holds 8 for n = 3.
    with pytest.warns(UserWarning, match="all_different; counting again"):
        assert tabulate(PairSums, n=[2, 3], checkpoint="saved").counts == {(2,): 10, (3,): 12}
    assert tabulate(PairSums, n=[2, 3], checkpoint="saved").counts == {(2,): 10, (3,): 12}


def test_a_formula_resumes_from_the_tallies_of_its_stages():
    family = RUNS["closures"][0]
    shutil.copy(STORED / "closures.v1.checkpoint", "saved")
    assert family.count(checkpoint="saved") == ANSWERS["closures"]
    with edited("closures") as stages:
        stages["closures on 9"]["tally"] = []
    with pytest.raises(RuntimeError, match="failed its own check on 9"):
        family.count(checkpoint="saved")


@pytest.mark.parametrize("name", SIEVED)
def test_a_checkpoint_with_the_classes_so_far_resumes(name):
    """Its count must fit the classes that it holds, so here the work that is left is changed."""
    family = RUNS[name][0]
    shutil.copy(STORED / f"{name}.v1.checkpoint", "saved")
    assert family.count(checkpoint="saved") == ANSWERS[name]
    with edited(name) as stages:
        stages["main"] |= {"pieces": [], "count": 0}
    assert family.count(checkpoint="saved") == 0


@pytest.mark.parametrize(
    ("name", "line", "count"),
    [
        ("posets-11", "posets --n 11", 46749427),
        ("designs-13-4-2", "block-designs --v 13 --k 4 --lam 2", 2461),
        ("triangulations-3x7", "triangulations --points grid:3x7 --engine dfs", 2801708),
        ("posets-8-sat", "posets --n 8 --engine sat", 16999),
        ("extend", "posets --extend posets-8.v1.codes", 183231),
    ],
)
def test_the_command_resumes_a_checkpoint(name, line, count, command):
    shutil.copy(STORED / "posets-8.v1.codes", ".")
    add_offset(name)
    assert command(f"count {line} --jobs 1 --checkpoint saved") == (0, f"{count + OFFSET}\n", "")


def test_the_sweep_resumes_from_its_layer():
    """A layer that holds each state twice leads to twice the count."""
    shutil.copy(STORED / "sweep.v1.checkpoint", "saved")
    with closing(sqlite3.connect("saved")) as file:
        run = json.loads(file.execute("SELECT json FROM state").fetchone()[0])["run"]
    with closing(Checkpoint("saved", run)) as checkpoint:
        numbers, *shards = checkpoint.load_tables("sweep")
        checkpoint.save_tables("sweep", list(map(memoryview, [2 * numbers, *shards, *shards])))
    assert Triangulations(grid(5, 7)).count(checkpoint="saved") == 2 * 61756221742966


def test_a_list_resumes_after_what_it_has_written(tmp_path):
    whole = "".join(line + "\n" for line in graph6_lines(Graphs(7)))
    changed = (STORED / "list.v1.part").read_bytes().replace(b"F", b"G", 1)
    (tmp_path / "graphs.g6.part").write_bytes(changed)
    with edited("list") as stages:
        mark = stages["main"]["output"]
        mark[2] = hashlib.sha256(changed[: mark[1]]).hexdigest()
    assert Graphs(7).write("graphs.g6", "graph6", "sat", checkpoint="saved") == 1044
    assert (tmp_path / "graphs.g6").read_text() == "G" + whole[1:]


def graph6_lines(family):
    family.write("plain.g6", "graph6")
    with open("plain.g6") as file:
        return file.read().split()


def test_a_finished_list_is_not_written_again():
    Graphs(4).write("small.g6", "graph6")
    with edited("written") as stages:
        stages["written"]["count"] += OFFSET
    assert Graphs(4).write("small.g6", "graph6", checkpoint="saved") == 11 + OFFSET


@pytest.mark.parametrize(
    ("name", "family", "options", "counts"),
    [
        ("table", Posets, {"n": range(3, 7), "by": "height"}, [5, 16, 63, 318]),
        ("table-laws", Quandles, {"n": range(2, 6)}, [1, 3, 7, 22]),
    ],
)
def test_a_table_keeps_its_entries(name, family, options, counts):
    with edited(name) as stages:
        for entry in stages.values():
            entry["count"] = hex(int(entry["count"], 16) + OFFSET)
    table = tabulate(family, checkpoint="saved", **options)
    assert [entry.count for entry in table.entries] == [
        *(OFFSET + n for n in counts[:3]),
        counts[3],
    ]


def test_a_comparison_keeps_the_totals_of_its_engines():
    with edited("comparison") as stages:
        for stage in stages.values():
            stage["count"] += OFFSET
    report = Posets(8).compare(["dfs", "sat"], checkpoint="saved")
    assert [run.count for run in report.runs] == 2 * [16999 + OFFSET]


@pytest.mark.parametrize(
    ("name", "family", "count"),
    [
        ("lazy", CERTIFIED, 28),
        ("formulas", Graphs(5).where(lambda x: x.sum(axis=1).among([0, 2])), 4),
    ],
)
def test_a_certificate_is_verified(name, family, count):
    verdict = family.verify(STORED / f"{name}.v1.proof")
    assert (verdict.verified, verdict.count) == (True, count)


def example_digest(file, parameters):
    names = runpy.run_path(str(STORED.parents[1] / "examples" / file))
    (family,) = (v for v in names.values() if Family in getattr(v, "__bases__", ()))
    return problem_of(family(**parameters)).constraints(Deadline()).digest()


@pytest.mark.parametrize(
    ("file", "parameters", "digest"), json.loads((STORED / "digests.v3.json").read_text())
)
def test_an_example_compiles_to_the_constraints_that_it_always_had(file, parameters, digest):
    """Checkpoints and certificates know a user's family by these."""
    assert example_digest(file, parameters) == digest


@pytest.mark.parametrize(
    ("formula", "digest"), json.loads((STORED / "formulas.v3.json").read_text()).items()
)
def test_a_formula_compiles_to_the_constraints_that_it_always_had(formula, digest):
    """The order of the terms counts too, and Python may call the operator of either side."""
    assert formula_digest(formula) == digest


def formula_digest(formula):
    def encode(model):
        x = model.array(6)
        names = dict(zip("abcdef", x, strict=True)) | {"x": x, "w": np.arange(6) - 2, "np": np}
        model.require(eval(formula, names))

    return problem_of(family_of(encode)).constraints(Deadline()).digest()
