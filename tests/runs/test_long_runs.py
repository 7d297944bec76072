"""Workers, checkpoints, progress and estimates."""

import errno
import math
import os
import random
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from definitions import grid, parabola
from optional import needs
from plans import listing_job
from stops import resumed
from tiers import slow

from satenum import (
    BlockDesigns,
    CrossingFreeTrees,
    Dags,
    Graphs,
    Incomplete,
    InputError,
    Posets,
    SpanningTrees,
    Triangulations,
)
from satenum.engines.pieces import Part, Quota
from satenum.formats.level_reading import read_blocks
from satenum.runs.estimate import Prober
from satenum.runs.run import Run
from satenum.runs.saving.totals import Totals
from satenum.runs.sharing import ordered, workers
from satenum.support.deadline import Deadline, OutOfTime
from satenum.support.digest import Digest

HERE = Path(__file__).parents[1]
KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
EAGER = """
import signal, sys, satenum.cli, satenum.runs.run as run
signal.signal(signal.SIGINT, signal.default_int_handler)
run.SAVE_SECONDS = 0.02
print(flush=True)
satenum.cli.run()
"""


def start(line):
    """A command that saves often, once it has started."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(
        [sys.executable, "-c", EAGER, *line.split()], **pipes, start_new_session=True
    )
    process.stdout.readline()
    return process


def wait_for_a_save(process, checkpoint):
    def content():
        return checkpoint.read_bytes() if checkpoint.exists() else b""

    before = content()
    while content() == before and process.poll() is None:
        time.sleep(0.005)


def digest(batches):
    result = Digest()
    for batch in batches:
        result.add(batch)
    return result.hex()


@pytest.fixture
def impatient(monkeypatch):
    """Workers start at once, and get short slices."""
    monkeypatch.setattr("satenum.runs.run.ALONE_SECONDS", {True: 0.02, False: 0})
    for name in "sat.Sat", "cpsat.CpSat":
        monkeypatch.setattr(f"satenum.engines.{name}.slice_seconds", 0.03)


@pytest.mark.parametrize(
    "family",
    [
        Dags(7),
        BlockDesigns(10, 3, 2),
        slow(CrossingFreeTrees(grid(3, 4), 3)),
        SpanningTrees(nx.grid_2d_graph(2, 11)),
    ],
    ids=str,
)
def test_threads_change_no_result(family, monkeypatch):
    monkeypatch.setattr(ordered, "WAITING_BYTES", 1 << 22)
    whole = np.concatenate(list(family.batches("dfs")))
    assert np.array_equal(np.concatenate(list(family.batches("dfs", jobs=3))), whole)
    assert family.count("dfs", jobs=5) == len(whole)


def test_statistics_and_formulas_on_threads():
    assert Posets(10).stats(jobs=3) == Posets(10).stats()
    assert Dags(9, rigid=True).count(jobs=3) == 3266437631
    assert SpanningTrees(nx.complete_graph(210)).count(jobs=3) == 210**208


@pytest.mark.parametrize("engine", ["sat", slow("cpsat")])
def test_processes_take_a_family_that_they_cannot_import(engine, impatient):
    family = Posets(7 if engine == "sat" else 6).where(lambda model, x: model.at_least(3, x))
    assert digest(family.batches(engine, jobs=2)) == digest(family.batches("sat"))


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        (HERE.parent / "examples" / "tournaments.py").read_text()
        + "import satenum.runs.run; satenum.runs.run.ALONE_SECONDS[False] = 0\n"
        + "print(Tournaments(6, labelled=True).count('sat', jobs=2))"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("32768\n", "")


def test_processes_run_without_the_calls_that_windows_lacks(monkeypatch, impatient):
    monkeypatch.delattr(signal, "pthread_sigmask", raising=False)
    monkeypatch.delattr(os, "getppid")
    assert Posets(8).count("sat", jobs=2) == 16999
    assert Posets(10).count("dfs", jobs=2) == 2567284


@pytest.mark.parametrize("points", [grid(5, 5), slow(grid(4, 9))], ids=len)
def test_the_sweep_in_shards_resumes_from_every_layer(points, tmp_path, monkeypatch):
    family, saved, stops = Triangulations(points), tmp_path / "saved", 0
    expected, offer = family.count("formula"), Run.offer_tables

    def offer_and_stop(run, stage, tables, last):
        offer(run, stage, tables, last)
        if stops < 40:
            raise OutOfTime

    monkeypatch.setattr("satenum.objects.layers.SMALL_LAYER", 5)
    monkeypatch.setattr("satenum.objects.layers.TASK_BYTES", 300)
    monkeypatch.setattr("satenum.runs.saving.checkpoint.ROW_BYTES", 100)
    monkeypatch.setattr(Run, "offer_tables", offer_and_stop)
    while True:
        try:
            assert family.count("formula", jobs=1 + stops % 3, checkpoint=saved) == expected
            break
        except Incomplete:
            stops += 1
    assert stops > 10
    with closing(sqlite3.connect(saved)) as database, database:
        database.execute("UPDATE tables SET data = zeroblob(length(data)) WHERE number = 1")
    with pytest.raises(InputError, match="damaged"):
        family.count("formula", checkpoint=saved)


@pytest.mark.parametrize("verb", ["count", "stats", "write"])
def test_classes_with_a_prescribed_group_take_workers_and_resume(verb, tmp_path, monkeypatch):
    def answer(name, **options):
        target = [tmp_path / name] * (verb == "write")
        found = getattr(family, verb)(*target, engine="dfs", **options)
        return found, [path.read_bytes() for path in target]

    def stop_soon(totals, result):
        if totals.count >= stop:
            raise OutOfTime
        return filtered(totals, result)

    family = BlockDesigns(13, 3, 2, automorphisms=["(0 1 2 3 4 5)(6 7 8 9 10 11)"])
    expected, filtered, total = answer("whole"), Totals.filtered, family.count()
    with monkeypatch.context() as patch:
        patch.setattr(Totals, "filtered", stop_soon)
        for stop in 1, total // 8:  # noqa: B007
            with pytest.raises(Incomplete):
                answer("out", checkpoint=tmp_path / "saved")
    assert answer("out", checkpoint=tmp_path / "saved", jobs=2) == expected


def test_small_problems_start_no_workers(monkeypatch, stopped_clock):
    monkeypatch.delattr(workers.Workers, "__init__")
    assert [Posets(4).count(engine, jobs=8) for engine in ("dfs", "sat")] == [16, 16]


def test_a_part_is_the_same_for_any_jobs_and_instruction_set(monkeypatch):
    alone = digest(Posets(10).batches(part=(1, 3)))
    monkeypatch.setenv("SATENUM_PORTABLE", "1")
    assert digest(Posets(10).batches(part=(1, 3), jobs=3)) == alone


@pytest.mark.parametrize(
    "line",
    [
        slow("count posets --n 11 --height 2 --jobs 2"),
        "stats dags --n 8 --height 2 --jobs 2",
        slow("count dags --n 9 --rigid"),
        slow("count posets --n 8 --engine sat --jobs 1"),
        slow("count triangulations --points grid:7x7 --jobs 2"),
        "list dags --n 7 --jobs 2 --format digraph6 -o {out}",
        slow("list triangulations --points grid:3x6 --unlabelled --format npy --jobs 1 -o {out}"),
    ],
)
def test_a_run_killed_again_and_again_ends_the_same(line, tmp_path, command):
    rng, whole, out = random.Random(line), tmp_path / "whole", tmp_path / "out"
    expected = command(line.format(out=whole))[1]
    line = line.format(out=out) + f" --checkpoint {tmp_path}/saved"
    for _ in range(4):
        with start(line) as process:
            wait_for_a_save(process, tmp_path / "saved")
            time.sleep(rng.uniform(0, 0.06))
            process.kill()
    for _ in range(2):
        assert command(line) == (0, expected, "")
        assert not whole.exists() or whole.read_bytes() == out.read_bytes()
    assert {path.name for path in tmp_path.iterdir()} <= {"whole", "out", "saved"}


@pytest.mark.parametrize("engine", ["dfs", "sat", slow("cpsat")])
def test_a_time_limit_can_be_resumed(engine, tmp_path, impatient, ticking_clock):
    family = Triangulations(parabola({"dfs": 17, "sat": 12, "cpsat": 10}[engine]))
    count, reached = resumed(family.count, engine, checkpoint=tmp_path / "saved")
    assert reached
    assert count == family.count("formula")
    assert reached == sorted(reached)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("stop", [signal.SIGINT, slow(KILL), slow(None)])
def test_no_process_is_left_behind(stop):
    def living():
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, _, _, session = stat.read_text().rpartition(")")[2].split()[:4]
                yield int(session) == process.pid and state != "Z"

    with start(
        "count posets --n 11 --engine sat --jobs 2" + " --time-limit 3" * (not stop)
    ) as process:
        while sum(living()) < 3 and process.poll() is None:
            time.sleep(0.05)
        if stop:
            time.sleep(1)
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        out, err = process.communicate(timeout=600)  # which waits for all who share the pipes
    assert (out, process.returncode) == (
        "",
        {signal.SIGINT: 130, signal.SIGKILL: -9, None: 3}[stop],
    )
    assert stop == signal.SIGKILL or ("incomplete" in err and err.count("\n") == 1), err
    while any(living()):  # They have closed their pipes, and are on their way out.
        time.sleep(0.01)


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    def full(file):
        if next(chances):
            raise OSError(errno.ENOSPC, "No space left on device")

    family, saved = Posets(9), tmp_path / "saved"
    with monkeypatch.context() as patch:
        chances = iter([False] * 18 + [True] * 9)
        patch.setattr("satenum.runs.run._next_save", lambda began: 0)
        patch.setattr(os, "fsync", full)
        with pytest.raises(OSError, match="No space"):
            family.write(tmp_path / "out", "codes", checkpoint=saved)
    assert not (tmp_path / "out").exists()
    kept = (tmp_path / "out.part").read_bytes()
    (tmp_path / "out.part").write_bytes(kept[:200] + b"?" + kept[201:])
    with pytest.raises(InputError, match="missing or was changed"):
        family.write(tmp_path / "out", "codes", checkpoint=saved)
    (tmp_path / "out.part").write_bytes(kept)
    assert family.write(tmp_path / "out", "codes", checkpoint=saved) == 183231
    assert sum(len(codes) for codes, _ in read_blocks(str(tmp_path / "out"))) == 183231


def test_a_wrong_checkpoint_is_refused_and_untouched(tmp_path):
    def refused(cause, family, verb="count", **options):
        before = path.read_bytes()
        with pytest.raises(InputError, match=cause):
            getattr(family, verb)(checkpoint=path, **options)
        assert path.read_bytes() == before

    def at_most(n):
        return Graphs(4).where(lambda model, x: model.at_most(n, x))

    at_most(4).count(checkpoint=(path := tmp_path / "narrowed"))
    refused("another run, whose model", at_most(6))
    Posets(5).count(checkpoint=(path := tmp_path / "saved"))
    refused("whose parameters", Posets(6))
    refused("whose family", Dags(5))
    refused("whose engine", Posets(5), engine="sat")
    refused("whose part", Posets(5), part=(0, 2))
    refused("whose goal", Posets(5), "stats")
    good = path.read_bytes()
    for damaged in good.replace(b'"count": 63', b'"count": 64'), good[:5000], b"notes\n" * 99:
        path.write_bytes(damaged)
        refused("damaged", Posets(5))
    path.write_bytes(good)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 2")
    refused("version 2", Posets(5))


def test_a_checkpoint_in_use_is_refused(tmp_path, command):
    line = f"count posets --n 16 --jobs 1 --checkpoint {tmp_path}/saved"
    with start(line) as process:
        try:
            wait_for_a_save(process, tmp_path / "saved")
            status, _, err = command(line, "--time-limit", 1)
        finally:
            process.kill()
    assert (status, "in use" in err) == (2, True)


@pytest.mark.filterwarnings("ignore")
@needs("distributed")
@pytest.mark.slow
def test_a_lost_dask_worker_costs_only_its_pieces(command):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        family, (victim, _) = Posets(9), client.run(os.getpid).values()
        batches, found = family.batches(scheduler=client), []
        while sum(map(len, found)) < 20_000:
            found.append(next(batches))
        os.kill(victim, KILL)
        assert digest([*found, *batches]) == digest(family.batches())
        line = f"count posets --n 7 --engine sat --scheduler {cluster.scheduler_address}"
        assert command(line)[:2] == (0, "2045\n")
        narrowed = family.where(lambda model, x: model.at_most(12, x))
        for engine in "dfs", "auto":
            assert narrowed.count(engine, scheduler=client) == narrowed.count("sat")


def test_progress(monkeypatch, ticking_clock):
    monkeypatch.setattr("satenum.runs.progress.EVERY_SECONDS", 0.01)
    monkeypatch.setattr("satenum.runs.progress.PROBING_SHARE", 10)
    reports = []
    count = Posets(11).count(progress=reports.append)
    assert [r.objects for r in reports] == sorted(r.objects for r in reports)
    assert (reports[-1].objects, reports[-1].share, reports[-1].seconds_left) == (count, 1, 0)
    assert any(r.share and 0 < r.share < 1 and r.seconds_left for r in reports)


@pytest.mark.slow
def test_the_bar_is_for_terminals():
    line = [sys.executable, "-m", "satenum", "count", "posets", "--n=16"]
    termios = pytest.importorskip("termios")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with subprocess.Popen(line, stderr=terminal) as process:
        shown = b""
        while b"%|" not in shown:
            shown += os.read(screen, 1 << 16)
        assert process.poll() is None
        process.kill()
    os.close(screen), os.close(terminal)
    assert b"\r" not in subprocess.run([*line, "--time-limit=1.2"], capture_output=True).stderr


@pytest.mark.parametrize(
    ("family", "engine", "seconds", "count"),
    [
        (Posets(12), "dfs", 1, 1104891746),
        (Triangulations(grid(5, 5)), "dfs", 1, 736983568),
        (Posets(4), "sat", 1, 16),
        (Graphs(12), "dfs", 60, 165091172592),
    ],
    ids=str,
)
def test_estimates(family, engine, seconds, count, ticking_clock):
    estimate = family.estimate(engine, seconds=seconds, seed=1)
    assert count / 5 < estimate.count < 5 * count
    assert estimate.seconds > 0


@pytest.mark.parametrize("family", [BlockDesigns(10, 3, 2), Posets(9), Dags(0)], ids=str)
def test_probes_that_can_see_everything_give_the_count(family, ticking_clock):
    estimate = family.estimate("dfs", seconds=1000, seed=1)
    assert (estimate.count, estimate.count_error, estimate.reliable) == (family.count(), 0, True)


@pytest.mark.parametrize("family", [BlockDesigns(9, 3, 2), Posets(8)], ids=str)
def test_probes_are_unbiased(family):
    """The second probe of each pair takes what the first has seen as known."""
    estimates = []
    for seed in range(200):
        prober = Prober(listing_job(family, "dfs"), random.Random(seed))
        prober._quota = Quota(2e-6, by_work=True)
        prober._root.branches = prober._root.adopt(prober.walker.pieces(Part(), Deadline()))
        prober._probe(math.inf, Deadline())
        prober._strata.learn()
        estimates.append(prober._probe(math.inf, Deadline()).objects)
    error = np.std(estimates) / math.sqrt(len(estimates))
    assert 0 < abs(np.mean(estimates) - family.count()) < 3 * error < family.count()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"part": (3, 3)}, "0 <= I < N"),
        ({"part": "0/2"}, "two numbers"),
        ({"jobs": 10**9}, "past the limit"),
        ({"progress": True}, "must be a function"),
        ({"scheduler": 5}, "address or a Client"),
        ({"checkpoint": ""}, "not the name of a file"),
        ({"checkpoint": HERE}, "regular file"),
        ({"checkpoint": HERE / "no" / "folder"}, "cannot be opened"),
        ({"engine": "formula", "part": (0, 2)}, "cannot be cut"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        Graphs(3).count(**options)
