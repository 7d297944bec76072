import json
import subprocess
import sys

import pytest
from conformance import ENGINES
from tiers import slow

import satenum

SATENUM = [sys.executable, "-m", "satenum"]
FANO = "block-designs --v 7 --k 3 --lam 1"


@pytest.mark.parametrize(
    ("line", "out"),
    [
        (f"count {FANO}", "1\n"),
        (f"count {FANO} --labelled --engine sat --jobs 2", "30\n"),
        ("count block-designs --v 9 --k 3 --lam 2 --simple", "13\n"),
        ("count triangulations --points convex:8 --unlabelled --time-limit 1e6", "12\n"),
        ("count crossing-free-trees --points convex:5 --max-degree 2", "20\n"),
        (f"find {FANO}", "0,1,2 0,3,4 0,5,6 1,3,5 1,4,6 2,3,6 2,4,5\n"),
        ("list crossing-free-trees --points grid:2x2 --limit 2", "0-1 0-2 0-3\n0-1 0-2 1-3\n"),
        ("list crossing-free-trees --points grid:2x2 --limit 0", ""),
        ("list crossing-free-trees --points grid:1x1", "\n"),
    ],
)
def test_data_goes_to_stdout_alone(command, line, out):
    assert command(line) == (0, out, "")


def test_jsonl(command):
    _, out, _ = command("list triangulations --points grid:2x2 --format jsonl")
    assert json.loads(out.splitlines()[0]) == {
        "edges": [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3]],
        "triangles": [[0, 1, 2], [1, 2, 3]],
        "aut_order": 4,
    }
    design = json.loads(command(f"find {FANO} --format jsonl")[1])
    assert (design["matrix"][0], design["blocks"][1]) == ([1, 1, 1, 0, 0, 0, 0], [0, 3, 4])
    assert design["aut_order"] == 168


def test_no_object_is_an_answer_with_its_reason(command):
    note = "note: there is no object, since r = 14/4 is not an integer\n"
    assert command("count block-designs --v 8 --k 5 --lam 2") == (0, "0\n", note)
    assert command("find graphs --n 7 --girth 5 --min-degree 3") == (
        1,
        "",
        "no such object exists\n",
    )


def test_compare(command):
    status, out, _ = command("compare triangulations --points grid:3x3")
    assert status == 0
    assert [line.split()[:2] for line in out.splitlines()[1:4]] == [[e, "64"] for e in ENGINES]
    report = json.loads(command(f"compare {FANO} --json")[1])
    assert (report["agree"], report["mass_check"]["expected"]) == (True, 30)


def test_families_lists_every_family_with_its_flags(command):
    listed = {entry["name"]: entry["flags"] for entry in json.loads(command("families --json")[1])}
    assert listed["crossing-free-trees"] == ["--points", "--max-degree", "--labelled"]
    assert all(name in command("families")[1] for name in listed)


@pytest.mark.parametrize("verb", ["count", "list", "list --format jsonl"])
def test_a_time_limit_gives_status_3_and_no_count(command, verb):
    first, *options = verb.split()
    family = "triangulations --points grid:9x9"
    family = family if first == "count" else "block-designs --v 19 --k 3 --lam 1"
    status, out, err = command(f"{first} {family} --time-limit 0.5", *options)
    assert status == 3
    assert err.startswith("incomplete: the time limit")
    assert not out if first == "count" else f"after {len(out.splitlines())} objects" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "VERB"),
        ("count", "FAMILY"),
        ("count sudoku", "unknown family 'sudoku'"),
        ("count block-designs --v 7", "--k, --lam"),
        ("count block-designs --v 7.5 --k 3 --lam 1", "v must be a whole number, not '7.5'"),
        ("count block-designs --v -7 --k 3 --lam 1", "v must be at least 2"),
        (f"count {FANO} --engine z3", "unknown engine 'z3'"),
        (f"count {FANO} --labelled --unlabelled", "not allowed with"),
        (f"count {FANO} --time-limit nan", "time limit"),
        (f"count {FANO} --limit 3", "unrecognized"),
        (f"list {FANO} --limit -1", "limit must be at least 0"),
        (f"list {FANO} --format xml", "unknown format"),
        (f"compare {FANO} --engines dfs", "two or more"),
        ("count triangulations --points missing.csv", "cannot read missing.csv"),
    ],
)
def test_bad_usage_gives_one_line_and_status_2(command, line, cause):
    status, out, err = command(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("error: ")
    assert cause in err


def run(line, **options):
    return subprocess.run([*SATENUM, *line.split()], capture_output=True, text=True, **options)


def test_version_and_help():
    assert run("--version").stdout == f"satenum {satenum.__version__}\n"
    assert "the most edges at one point" in run("count crossing-free-trees --help").stdout


def test_tsplib_on_standard_input_with_a_note():
    text = "EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1 0\n3 1 1\n4 0 1\n"
    done = run("count triangulations --points -", input=text)
    assert (done.returncode, done.stdout) == (0, "2\n")
    assert done.stderr == "note: standard input: its GEO coordinates are taken as plane ones\n"


@pytest.mark.parametrize("engine", ["dfs", "sat", slow("cpsat")])
def test_a_closed_pipe_ends_the_list_quietly(engine):
    line = [*SATENUM, "list", "triangulations", "--points", "convex:25", "--engine", engine]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait(600) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("verb", ["count", "list"])
def test_a_full_disk_is_not_success(verb):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*SATENUM, verb, *FANO.split()], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 3
    assert done.stderr == b"incomplete: cannot write the output: No space left on device\n"


def test_a_count_by_dfs_imports_no_solver():
    code = "import sys, satenum; satenum.BlockDesigns(7, 3, 1).count(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "satenum.families.family" in modules
    assert not {"ortools", "pysat", "networkx"} & set(modules)
