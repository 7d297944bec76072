"""A separate package offers searches, formulas and more in the way that built-in families do."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from user_families import listed

from satenum import Incomplete, InputError, methods


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The package as an installer leaves it: its module, and the record of its entry points."""
    source, target = Path(__file__).parents[1] / "package", tmp_path_factory.mktemp("site")
    project = tomllib.loads((source / "pyproject.toml").read_text())["project"]
    shutil.copy(source / "satenum_queens.py", target)
    (info := target / "satenum_queens-1.dist-info").mkdir()
    (info / "METADATA").write_text(f"Name: {project['name']}\nVersion: 1\n")
    for group, points in project["entry-points"].items():
        lines = [f"[{group}]", *(f"{name} = {value}" for name, value in points.items())]
        (info / "entry_points.txt").write_text("\n".join(lines))
    return target


@pytest.fixture
def package(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    return __import__("satenum_queens")


def test_the_command_compares_its_search_and_formula(package):
    line = [sys.executable, "-m", "satenum", "compare", "rooks", "--n=5", "--labelled", "--json"]
    report = json.loads(subprocess.run(line, capture_output=True, check=True).stdout)
    assert report["agree"]
    assert {run["engine"]: run["count"] for run in report["runs"]} == dict.fromkeys(
        ["dfs", "sat", "cpsat", "formula", "dp"], 120
    )


def test_its_search_runs_on_workers_and_in_parts(package, command, monkeypatch):
    monkeypatch.setattr("satenum.runs.run.ALONE_SECONDS", {True: 0.02, False: 0})
    monkeypatch.setattr("satenum.engines.tree.NODES_PER_PART", 5)
    assert command("count rooks --n 8 --jobs 2") == (0, "5282\n", "")  # OEIS A000903
    family = package.Queens(8)
    parts = [listed(family, part=(i, 3)) for i in range(3)]
    assert sorted(cells for part in parts for cells in part) == listed(family, "sat")
    assert max(map(len, parts)) < family.count() == 12  # OEIS A002562


def test_its_search_resumes_from_a_checkpoint(package, tmp_path, ticking_clock):
    family, reached = package.Rooks(8), []

    class Stop(Exception):
        pass

    def stop_half_way(progress):
        if 0 < progress.objects < 5282:
            reached.append(progress.objects)
            raise Stop

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("satenum.runs.progress.EVERY_SECONDS", 0)
        with pytest.raises(Stop):
            family.count(checkpoint=tmp_path / "saved", progress=stop_half_way)
    with pytest.raises(InputError, match="another run"):
        family.count("sat", checkpoint=tmp_path / "saved")
    later = []
    assert family.count(checkpoint=tmp_path / "saved", progress=later.append) == 5282
    assert later[0].objects >= reached[0]


def test_its_other_methods(package):
    rooks, queens = package.Rooks(30, labelled=True), package.Queens(6)
    assert sorted(rooks.sample(seed=1)[0].table) == list(range(30))
    assert package.Rooks(4).maximize("corners").value == 2
    assert package.Rooks(4).stats().with_a_corner == 5
    assert (queens.stats().with_a_corner, package.Queens(6, labelled=True).count()) == (0, 4)
    assert queens.find() == queens.find("sat") == queens.unrank(0)
    assert len(set(package.Queens(30).find().table)) == 30


def test_its_search_is_estimated_and_stopped(package, ticking_clock):
    assert 10 < package.Rooks(7).estimate(seconds=2, seed=1).count < 7000
    with pytest.raises(Incomplete):
        package.Rooks(30).count(time_limit=0.1)


def test_a_finder_is_not_trusted_and_a_method_must_be_one(package):
    class Wrong(package.Rooks):
        def further_methods(self):
            yield methods.Finder(lambda run: [0] * self.n)

    class Unwrapped(package.Rooks):
        def further_methods(self):
            yield print

    with pytest.raises(InputError, match="breaks its constraints"):
        Wrong(3).find(seed=0)
    with pytest.raises(InputError, match=r"not one of satenum\.methods"):
        Unwrapped(3).count()
