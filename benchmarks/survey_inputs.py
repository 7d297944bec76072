"""The families and files of survey.py, each in three sizes. None is a row of run.py."""

from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent / "examples"


class Subject(NamedTuple):
    name: str
    family: str
    flags: str  # with {0} and {1} for the size, as have the lines of the peers
    sizes: list[tuple]
    counter: str = ""  # a peer that counts
    lister: str = ""  # and one that writes graph6 or sparse6


def each(*values: object) -> list[tuple]:
    return [(value,) for value in values]


def topcom(rows: str) -> str:
    points = f"print([[x, y, 1] for x in range({{0}}) for y in range({rows})])"
    return f"topcom-points2nallfinetriangs <<E\n$(python3 -c '{points}')\nE"


SUBJECTS = [
    Subject(
        "graphs",
        "graphs",
        "--n {0} --connected",
        each(4, 8, 9),
        "nauty-geng -uc {0}",
        "nauty-geng -c {0} >/dev/null",
    ),
    Subject(
        "squarefree graphs",
        "graphs",
        "--n {0} --forbid Cl",
        each(4, 12, 13),
        "nauty-geng -uf {0}",
        "nauty-geng -f {0} >/dev/null",
    ),
    Subject(
        "trees",
        "graphs",
        "--n {0} --connected --max-edges {1}",
        [(5, 4), (17, 16), (19, 18)],
        "nauty-gentreeg -u {0}",
        "nauty-gentreeg {0} >/dev/null",
    ),
    Subject("labelled graphs", "graphs", "--n {0} --labelled --max-degree 2", each(4, 8, 9)),
    Subject("posets", "posets", "--n {0} --connected", each(4, 9, 10)),
    Subject("DAGs", "dags", "--n {0} --height 3", each(4, 7, 8)),
    Subject("preorders", "preorders", "--n {0}", each(3, 8, 9)),
    Subject("semilattices", "semilattices", "--n {0}", each(4, 10, 11)),
    Subject(
        "matrices",
        "incidence-systems",
        "--rows 5 --cols {0}",
        each(2, 6, 8),
        "nauty-genbg -u 5 {0}",
    ),
    Subject("designs", "block-designs", "--v 7 --k 3 --lam {0}", each(1, 7, 10)),
    Subject(
        "designs with a group",
        "block-designs",
        "--v {0} --k 3 --lam 1 --automorphisms '({1})'",
        [(v, " ".join(map(str, range(v)))) for v in (7, 31, 37)],
    ),
    Subject("resolutions", "resolutions", "--v 8 --k 4 --lam {0}", each(3, 15, 21)),
    Subject(
        "triangulations",
        "triangulations",
        "--points grid:{0}x{1}",
        [(2, 3), (4, 4), (2, 12)],
        topcom("{1}"),
    ),
    Subject(
        "triangulations in space",
        "triangulations",
        "--points cyclic:{0},3 --no-fine",
        each(6, 10, 11),
    ),
    Subject("crossing-free trees", "crossing-free-trees", "--points convex:{0}", each(4, 9, 11)),
    Subject(
        "crossing-free matchings",
        "crossing-free-graphs",
        "--points convex:{0} --kind matching",
        each(6, 22, 26),
    ),
    Subject("spanning trees", "spanning-trees", "--graph grid:{0}x{1}", [(2, 2), (4, 4), (3, 7)]),
    Subject("laws", "models", f"--laws {EXAMPLES}/laws/monoids.in --n {{0}}", each(3, 6, 7)),
    Subject(
        "a user's graphs",
        f"{EXAMPLES}/tournaments.py",
        "--n {0}",
        each(4, 8, 9),
        "nauty-gentourng -u {0}",
    ),
    Subject("a user's subsets", f"{EXAMPLES}/matroids.py", "--n {0}", each(3, 7, 8)),
    Subject(
        "a user's numbers",
        f"{HERE}/families.py:Queens",
        "--n {0}",
        each(5, 11, 13),
        f"minizinc --solver gecode -a --non-unique -D n={{0}} {HERE}/peers/queens.mzn >/dev/null",
    ),
]


class File(NamedTuple):
    name: str
    kind: str
    suffix: str
    making: str  # a line that prints the file, with {0} for the size
    sizes: list[object]
    baselines: dict[str, str]  # for each verb, a line with {0} for the file


RANDOM = "nauty-genrang -q -S1"
SHORTG = {"dedupe": "nauty-shortg -q {0} short.g6"}
BY_TEXT = {"dedupe": "{python} json_and_set {0}"}
TRACES = {
    "iso": "nauty-labelg -qt {0} >/dev/null; nauty-labelg -qt {0}",
    "inspect": "nauty-labelg -qt {0}",
}
AS_EDGES = "nauty-listg -qe -l0 | tail -1 | sed 's/  /\\n/g'"

FILES = [
    File(
        "graphs on 8 vertices",
        "graph",
        ".g6",
        f"{RANDOM} -g 8 {{0}}",
        [10, 200_000, 2_000_000],
        SHORTG,
    ),
    File(
        "graphs on 30 vertices",
        "graph",
        ".g6",
        f"{RANDOM} -g 30 {{0}}",
        [10, 10_000, 100_000],
        SHORTG,
    ),
    File(
        "trees in sparse6", "graph", ".s6", f"{RANDOM} -t 14 {{0}}", [10, 10_000, 100_000], SHORTG
    ),
    File("digraphs", "relation", ".d6", f"{RANDOM} -z 7 {{0}}", [10, 100_000, 1_000_000], SHORTG),
    File(
        "designs in JSON",
        "design",
        ".jsonl",
        "{satenum} list block-designs --v 9 --k 3 --lam 3 --format jsonl --limit {0}",
        [10, 1000, 10_000],
        BY_TEXT,
    ),
    File(
        "semilattices in JSON",
        "semilattice",
        ".jsonl",
        "{satenum} list semilattices --n 10 --format jsonl --limit {0}",
        [10, 1000, 10_000],
        BY_TEXT,
    ),
    File("a cubic graph", "graph", ".s6", f"{RANDOM} -r3 {{0}} 1", [10, 20_000, 200_000], TRACES),
    File(
        "a list of edges",
        "graph",
        ".txt",
        f"{RANDOM} -r3 {{0}} 1 | {AS_EDGES}",
        [10, 10_000, 100_000],
        dict.fromkeys(TRACES, "{python} networkx_hash {0}"),
    ),
    File(
        "a design",
        "design",
        ".txt",
        "{satenum} find block-designs --v {0} --k 3 --lam 1 --format jsonl | python3 -c 'import "
        'json; [print(*b) for b in json.loads(input())["blocks"]]\'',
        [7, 31, 97],
        dict.fromkeys(TRACES, "{python} numpy_loadtxt {0}"),
    ),
]
