"""The programs that satenum is measured against.

Each function returns a count and the CPU seconds that it took, start-up left out.
"""

import re
import resource
import shutil
import subprocess
import tempfile
import time
from functools import cache
from importlib.util import find_spec
from itertools import combinations, permutations
from pathlib import Path

from peers.double_lex import double_lex_matrices

Result = tuple[int, float]
Points = list[tuple[int, int]]


class Missing(Exception):
    """A peer is not installed. The message is its install line."""


def _run(command: list[str], text: str, packages: str) -> tuple[list[str], float]:
    """The words that a command prints, and the CPU time of it and its children."""
    if not shutil.which(command[0]):
        raise Missing(f"apt-get install {packages}")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout.split(), sum(after[:2]) - sum(before[:2])


def topcom(points: Points) -> Result:
    """TOPCOM's fastest counter of the triangulations that use every point."""

    def count(points: Points) -> tuple[list[str], float]:
        vectors = str([[x, y, 1] for x, y in points])
        return _run(["topcom-points2nallfinetriangs"], vectors, "topcom")

    _, start_up = count([(0, 0), (1, 0), (0, 1)])
    words, seconds = count(points)
    return int(words[-1]), seconds - start_up


def topcom_classes(points: list[list[int]], generators: list[list[int]], flags: str) -> Result:
    """With its start-up."""
    command = ["topcom-points2nalltriangs", "--noorbitcount", *flags.split()]
    words, seconds = _run(command, f"{[[*point, 1] for point in points]} {generators}", "topcom")
    return int(words[-1]), seconds


def _nauty(pipeline: str, pattern: str, n: int, small: int = 2) -> Result:
    """nauty reports on stderr. Start-up is the time that the same pipeline takes for a small n."""
    if not shutil.which("nauty-geng"):
        raise Missing("apt-get install nauty")
    _, start_up = _run(["sh", "-c", pipeline.format(n=small) + " 2>&1"], "", "nauty")
    words, seconds = _run(["sh", "-c", pipeline.format(n=n) + " 2>&1"], "", "nauty")
    return int(re.findall(pattern, " ".join(words))[-1]), seconds - start_up


def genposetg(n: int) -> Result:
    return _nauty("nauty-genposetg {n} q", r"(\d+) posets", n)


def genposetg_digraph6(n: int) -> Result:
    return _nauty("(nauty-genposetg {n} o >/dev/null)", r"(\d+) posets", n)


def directg(n: int) -> Result:
    return _nauty("nauty-geng -q {n} | nauty-directg -a -u", r"(\d+) digraphs", n)


def geng(n: int, flags: str = "") -> Result:
    return _nauty(f"nauty-geng -u {flags} {{n}}", r"(\d+) graphs", n, small=4)


def shell(line: str, lists: bool) -> Result:
    """A command with its start-up. A list goes to /dev/null, and its lines are counted apart."""
    if line.startswith("nauty") and not shutil.which("nauty-geng"):
        raise Missing("apt-get install nauty")
    if lists:
        return _lines_of(line), seconds_of(line)
    words, seconds = _run(["sh", "-c", f"{line} 2>&1"], "", "nauty")
    return int(words[words.index(">Z") + 1] if ">Z" in words else words[0]), seconds


def seconds_of(line: str) -> float:
    if "nauty" in line and not shutil.which("nauty-geng"):
        raise Missing("apt-get install nauty")
    return _run(["sh", "-c", f"{line} >/dev/null"], "", "nauty")[1]


@cache
def _lines_of(line: str) -> int:
    return int(_run(["sh", "-c", f"{line} | wc -l"], "", "nauty")[0][0])


def graphillion_trees(n: int) -> Result:
    """Only the iteration is timed, not building the set."""
    if not find_spec("graphillion"):
        raise Missing("pip install graphillion")
    from graphillion import GraphSet

    GraphSet.set_universe(list(combinations(range(1, n + 1), 2)))
    trees = GraphSet.trees(root=1, is_spanning=True)
    began = time.process_time()
    return sum(1 for _ in trees), time.process_time() - began


def blocking_loop(n: int, count: int) -> Result:
    """The first labelled posets from one solver, with a clause to block each."""
    from pysat.solvers import Cadical195

    began = time.process_time()
    below = {pair: variable for variable, pair in enumerate(permutations(range(n), 2), 1)}
    with Cadical195() as solver:
        for a, b in combinations(range(n), 2):
            solver.add_clause([-below[a, b], -below[b, a]])
        for a, b, c in permutations(range(n), 3):
            solver.add_clause([-below[a, b], -below[b, c], below[a, c]])
        found = 0
        while found < count and solver.solve():
            solver.add_clause([-literal for literal in solver.get_model()])
            found += 1
    return found, time.process_time() - began


def whole_process(command: list[str]) -> Result:
    """The number that it prints, and the least of several times, which are short and noisy."""
    runs = [_run(command, "", "python3") for _ in range(10)]
    return int(runs[0][0][0]), min(seconds for _, seconds in runs)


def popov_loop(points: Points) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(__file__).with_name("popov_trees.c"), f"{folder}/trees"
        _run(["cc", "-O3", "-march=native", "-o", program, str(source)], "", "gcc")
        words, _ = _run([program], "".join(f"{x} {y}\n" for x, y in points), "gcc")
    return int(words[0]), float(words[1])


def gap_design(v: int, k: int, lam: int) -> Result:
    """GAP's DESIGN package, with the time of the nauty processes that it starts."""
    packages = "gap-core gap-design gap-grape"
    script = f"""
        if LoadPackage("design", false) = fail then Print("missing"); QuitGap(0); fi;
        spent := function()
            local t; t := Runtimes();
            return t.user_time + t.system_time + t.user_time_children + t.system_time_children;
        end;;
        began := spent();;
        designs := BlockDesigns(rec(v := {v}, blockSizes := [{k}],
                                    tSubsetStructure := rec(t := 2, lambdas := [{lam}])));;
        Print(Length(designs), " ", spent() - began, "\\n");
    """
    words, _ = _run(["gap", "-q", "-b"], script, packages)
    if words[-1] == "missing":
        raise Missing(f"apt-get install {packages}")
    return int(words[-2]), int(words[-1]) / 1000


def ganak(family) -> Result:
    """Only Ganak's own process is timed, and not the encoding that it is given."""
    if not find_spec("pyganak"):
        raise Missing("pip install pyganak")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    count = family.count("ganak")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return count, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def double_lex(v: int, k: int, lam: int) -> Result:
    """Only the solver loop is timed. nauty then sorts its matrices into classes, for free."""
    if not find_spec("pynauty"):
        raise Missing("pip install pynauty")
    import pynauty

    began = time.process_time()
    matrices = double_lex_matrices(v, k, lam)
    seconds = time.process_time() - began
    classes = set()
    for matrix in matrices:
        blocks = {i: [v + j for j, one in enumerate(row) if one] for i, row in enumerate(matrix)}
        graph = pynauty.Graph(v + len(matrix[0]), False, blocks, [set(range(v))])
        classes.add(pynauty.certificate(graph))
    return len(classes), seconds
