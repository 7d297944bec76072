"""Ctrl-C, exit and memory, each in a process of its own."""

import signal
import subprocess
import sys
import time

import pytest
from conformance import ENGINES
from tiers import slow

PRELUDE = """
import signal, sys
from itertools import islice
from satenum import *
signal.signal(signal.SIGINT, signal.default_int_handler)
convex = lambda n: [(i, i * i) for i in range(n)]
"""
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def python(code):
    return subprocess.Popen([sys.executable, "-c", PRELUDE + code], **PIPES)


@pytest.mark.parametrize(
    ("engine", "family"),
    [
        *((engine, "BlockDesigns(22, 8, 4)") for engine in ENGINES),
        *(slow(engine, "Triangulations(convex(30))") for engine in ENGINES),
        ("dfs", "Graphs(14).where(lambda model, x: None)"),
        ("auto", "Posets(16).where(lambda model, x: None)"),
    ],
)
def test_ctrl_c_stops_an_engine_and_leaves_python_usable(engine, family):
    code = f"""
for _ in range(2):
    try:
        print("running", flush=True)
        {family}.count({engine!r})
    except KeyboardInterrupt:
        print(BlockDesigns(7, 3, 2).count({engine!r}), flush=True)
"""
    with python(code) as process:
        try:
            for pause in 0.1, 1.5 if engine == "cpsat" else 0.5:  # loading, then searching
                assert process.stdout.readline() == "running\n"
                time.sleep(pause)
                process.send_signal(signal.SIGINT)
                assert process.stdout.readline() == "4\n"
            assert process.wait(600) == 0
            assert process.stderr.read() == ""
        finally:
            process.kill()


@pytest.mark.parametrize("engine", ["dfs", "sat", slow("cpsat")])
def test_ctrl_c_gives_status_130(engine):
    line = f"satenum list triangulations --points convex:25 --engine {engine}"
    with python(f"sys.argv = {line.split()}; import satenum.cli; satenum.cli.run()") as process:
        assert process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=600)
    assert (process.returncode, err) == (130, "interrupted: the result is incomplete\n")


@pytest.mark.parametrize("engine", ENGINES)
def test_python_exits_cleanly_with_an_iterator_left_open(engine):
    with python(f"left = Triangulations(convex(25)).solutions({engine!r}); next(left)") as process:
        assert process.communicate(timeout=600) == ("", "")
    assert process.returncode == 0


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "family",
    [
        "Triangulations(convex(16))",
        "CrossingFreeTrees([(x, y) for y in range(3) for x in range(4)])",
        "Posets(7, labelled=True)",
        "Posets(7, labelled=True).where(lambda model, x: None)",
    ],
)
def test_a_million_objects_take_no_more_memory_than_a_hundred_thousand(engine, family):
    code = f"""
objects = {family}.solutions({engine!r})
for more in 100_000, 900_000:
    assert sum(1 for _ in islice(objects, more)) == more
    print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""
    with python(code) as process:
        out, err = process.communicate()
    assert err == ""
    small, large = map(int, out.split())
    print(f"peak {small} kB, then {large} kB")
    assert large <= 1.2 * small


def test_ctrl_c_while_cubes_are_cut_leaves_python_usable():
    code = """
import pysat.solvers
for _ in range(3):
    try:
        print("running", flush=True)
        BlockDesigns(15, 3, 1).count("sat", part=(0, 1_000_000))
    except KeyboardInterrupt:
        print(BlockDesigns(7, 3, 2).count("sat", part=(0, 1)), flush=True)
"""
    with python(code) as process:
        try:
            for _ in range(3):
                assert process.stdout.readline() == "running\n"
                time.sleep(0.4)
                process.send_signal(signal.SIGINT)
                assert process.stdout.readline() == "4\n"
            assert (process.wait(600), process.stderr.read()) == (0, "")
        finally:
            process.kill()
