"""The command, with what Windows or macOS lacks taken away."""

import errno
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import satenum
from satenum.support import output

# Each worker process reads this too, since it is a `sitecustomize`.
LIKE_WINDOWS = """
import os, signal
for name in "sched_getaffinity", "getppid":
    vars(os).pop(name, None)
for name in "pthread_sigmask", "pthread_kill", "SIGALRM", "setitimer":
    vars(signal).pop(name, None)
"""
ENDLESS = """
import dataclasses, satenum
@dataclasses.dataclass(frozen=True)
class Endless(satenum.Family):
    def validate(self):
        while True:
            pass
    def encode(self, model):
        model.array(1)
"""


def like_windows(folder, line):
    (folder / "sitecustomize.py").write_text(LIKE_WINDOWS)
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-m", "satenum", *line.split()]
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, timeout=600)
    return done.returncode, done.stdout.decode("cp1252").strip(), done.stderr.decode("cp1252")


def test_threads_and_processes(tmp_path):
    assert like_windows(tmp_path, "count posets --n 10") == (0, "2567284", "")
    assert like_windows(tmp_path, "count graphs --n 9 --max-clique 3 --engine sat --jobs 2") == (
        0,
        "103164",
        "",
    )


def test_a_time_limit_stops_work_that_looks_at_no_clock(tmp_path):
    (tmp_path / "endless.py").write_text(ENDLESS)
    status, _, err = like_windows(tmp_path, "count endless.py --time-limit 0.5")
    assert (status, "time limit" in err) == (3, True)


def test_names_that_the_code_page_lacks(tmp_path):
    (tmp_path / "one.txt").write_text("東 b\nb c\n東 c\n", encoding="utf-8")
    status, out, err = like_windows(tmp_path, "iso design one.txt one.txt")
    assert (status, "\\u6771" in out, err) == (0, True, "")


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 3)])
def test_a_closed_pipe_has_another_error_on_windows(platform, status, command, monkeypatch):
    def write(data):
        raise OSError(errno.EINVAL, "Invalid argument")

    stdout = SimpleNamespace(buffer=SimpleNamespace(write=write))
    monkeypatch.setattr(output, "sys", SimpleNamespace(platform=platform, stdout=stdout))
    assert command("list posets --n 3")[0] == status


def test_the_citation_has_the_version():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text()
    assert re.search("^version: (.*)$", citation, re.M)[1] == satenum.__version__
