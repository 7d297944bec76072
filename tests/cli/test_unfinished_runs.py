"""A run that did not finish never exits with 0, and no run loses a file."""

import csv
import errno
import io
import os
import signal
import sqlite3
import subprocess
import sys
import time

import pytest

from satenum import Graphs, Incomplete, InputError, Posets, SpanningTrees, tabulate
from satenum.runs import progress
from satenum.support import process as cores
from satenum.support.output import output

SATENUM = [sys.executable, "-m", "satenum"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals or locks")

FAILING = """
from dataclasses import dataclass
from satenum import *
@dataclass(frozen=True)
class Failing(Family):
    n: int
    invariant = True
    def encode(self, model):
        model.graph(self.n)
        calls = []
        def test(value):
            calls.append(None)
            if len(calls) > 100:
                raise {}
            return True
        model.check(test)
"""


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line", ["list failing.py --n 7", "table failing.py --n 2,7"])
@pytest.mark.parametrize(
    "error",
    [
        *("BrokenPipeError", "SystemExit", "SystemExit(0)", "StopIteration", "GeneratorExit"),
        *("InputError('no')", "Incomplete(0, 'it')", "MemoryError", "KeyboardInterrupt"),
    ],
)
def test_whatever_a_check_raises_is_no_success(command, tmp_path, line, error):
    (tmp_path / "failing.py").write_text(FAILING.format(error))
    assert command(line, "--jobs", 1)[0] in (2, 3, 130)


def test_an_unforeseen_error_is_not_taken_for_a_no(tmp_path):
    (tmp_path / "failing.py").write_text(FAILING.format("BaseException"))
    done = subprocess.run([*SATENUM, "compare", "failing.py", "--n", "7"], capture_output=True)
    assert done.returncode == 4


def test_a_file_that_exits_while_it_is_read_is_no_success(command, tmp_path):
    (tmp_path / "leaving.py").write_text("raise SystemExit")
    assert command("count leaving.py") == (
        2,
        "",
        "error: the family's code called sys.exit(None)\n",
    )


def test_a_statistic_that_exits_ends_no_program_quietly():
    assert tabulate(Graphs, lambda _: sys.exit(), n=[3]).entries[0].status == "unfinished"


def test_a_file_with_the_name_of_the_draft_is_spared(command, tmp_path):
    (tmp_path / "out.part").write_text("mine")
    for _ in range(2):
        status, _, err = command("list posets --n 4 -o out --checkpoint saved")
        assert (status, "does not belong to this checkpoint" in err) == (2, True)
    assert (tmp_path / "out.part").read_text() == "mine"


def test_so_is_one_that_took_the_place_of_the_draft(tmp_path, ticking_clock):
    with pytest.raises(Incomplete):
        Posets(10).write("out", "csv", checkpoint="saved", time_limit=0.1)
    (tmp_path / "out.part").write_text("mine")
    with pytest.raises(InputError, match="was changed"):
        Posets(10).write("out", "csv", checkpoint="saved")
    assert (tmp_path / "out.part").read_text() == "mine"


@pytest.mark.parametrize(
    "line",
    [
        "list posets --n 4 -o saved",
        "table posets --n 4 -o saved",
        "export posets --n 4 --labelled -o saved",
        "list posets --extend level -o level",
        "list posets --extend level --format codes -o ./level",
        "count posets --extend level --checkpoint level",
        "table posets --n 4 -o same.svg --plot same.svg",
        "table posets --n 4 --checkpoint same.svg --plot ./same.svg",
    ],
)
def test_no_file_is_written_over_another(command, tmp_path, line):
    Posets(4).count(checkpoint="saved")
    Posets(4).write("level", "codes")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert command(line)[0] == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("more", ["", "--checkpoint saved"])
def test_two_runs_cannot_share_an_output(command, tmp_path, more):
    with output("out") as file:
        file.write(b"first")
        status, _, err = command(f"list posets --n 4 -o out {more}")
    assert (status, err) == (2, "error: out is being written by another run\n")
    assert (tmp_path / "out").read_text() == "first"
    assert not list(tmp_path.glob(".*"))


@posix
@pytest.mark.parametrize(
    ("line", "status"),
    [
        ([*SATENUM, "list", "posets", "--n", "13", "--engine", "sat", "-o", "out"], 143),
        ([*SATENUM, "prove", "posets", "--n", "11", "-o", "out"], 143),
        (
            [sys.executable, "-c", "import satenum; satenum.Posets(13).write('out', engine='sat')"],
            -15,
        ),
    ],
    ids=["list", "prove", "Python"],
)
def test_sigterm_leaves_no_draft(tmp_path, line, status):
    with subprocess.Popen(line, stderr=subprocess.DEVNULL) as process:
        while not list(tmp_path.glob(".*.part")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
    assert (process.returncode, os.listdir(tmp_path)) == (status, [])


@posix
def test_a_file_system_without_locks_is_named(command, monkeypatch):
    def refusing(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    def busy(*_, **__):  # That is what SQLite makes of it.
        error = sqlite3.OperationalError("database is locked")
        error.sqlite_errorcode = sqlite3.SQLITE_BUSY
        raise error

    monkeypatch.setattr("fcntl.flock", refusing)
    monkeypatch.setattr("fcntl.lockf", refusing)
    monkeypatch.setattr(sqlite3, "connect", busy)
    status, _, err = command("count posets --n 4 --checkpoint saved")
    assert (status, "file system without locks" in err) == (2, True)
    status, _, err = command("list posets --n 4 -o out")
    assert (status, "has no locks" in err) == (0, True)


def test_a_full_disk_under_a_checkpoint_is_named(command, monkeypatch):
    def connect(*given, real=sqlite3.connect, **options):
        (database := real(*given, **options)).execute("PRAGMA max_page_count = 1")
        return database

    monkeypatch.setattr(sqlite3, "connect", connect)
    status, _, err = command("compare posets --n 4 --checkpoint saved")
    assert (status, "disk is full" in err) == (3, True)


@pytest.mark.parametrize(
    "error",
    [
        RuntimeError("can't start new thread"),
        ImportError("libortools.so: failed to map segment from shared object"),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
    ],
)
def test_a_lack_of_memory_is_named(command, monkeypatch, error):
    def failing(*_):
        raise error

    monkeypatch.setattr("satenum.checks.compare.Comparer.compare", failing)
    assert command("compare posets --n 4") == (3, "", "incomplete: out of memory\n")


def test_csv_quotes_a_carriage_return(tmp_path):
    text = tabulate(Graphs, lambda _: "a\rb", n=[2]).text("csv")
    assert list(csv.reader(io.StringIO(text, newline="")))[1] == ["2", "a\rb", "2"]
    SpanningTrees([("a\rb", "c")]).write("out", "csv")
    with open("out", newline="") as file:
        assert len(list(csv.reader(file))) == 2


def test_a_stopped_run_says_its_share(command, ticking_clock, monkeypatch):
    monkeypatch.setattr(progress, "LAST_PROBES", 10)
    status, _, err = command("count posets --n 10 --time-limit 0.1 --jobs 1")
    assert (status, "% of the run" in err) == (3, True)


def test_progress_is_logged_to_a_file_under_verbose(command, ticking_clock):
    line = "count posets --n 12 --time-limit 5 --jobs 1"
    assert 2 <= command(line, "--verbose")[2].count("progress after") <= 3


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_the_cores_are_those_of_the_container(tmp_path, monkeypatch, files, expected):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "CGROUPS", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.usable_cores() == expected
