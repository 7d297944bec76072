"""Time satenum beside its peers, on one core, and print the ratios as a Markdown table.

    python benchmarks/run.py [--runs N] [WORD ...]

With words, only the rows whose names contain one of them run. The exit status is 1 if any answers
differ. Run it with nothing else on the machine.
"""

import argparse
import compileall
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy's idle threads would count as CPU time

import commands
import peers
from families import (
    BalancedMatrices,
    BooleanFunctions,
    CostasArrays,
    Coverings,
    Cubic,
    HardSquares,
    OrthogonalArrays,
    OrthogonalSquares,
    Queens,
    TriangleFree,
    TripleSystems,
    costas_lines,
    example,
    million_terms,
    queens_lines,
)
from plain_cpsat import all_different_count

import satenum
import satenum.encodings
from satenum.objects.geometry.standard import standard_points

Side = Callable[[], peers.Result]
LAWS = Path(__file__).parent.parent / "examples" / "laws"
PATIENCE = 30  # seconds, past which a side is not run again


class Row(NamedTuple):
    work: str
    ours: Side
    peer_name: str
    peer: Side
    expected: int | None = None  # where the peer does other work, and is only a yardstick


def timed(work: Callable[[], int]) -> Side:
    """From the parameters to the count, with geometry, encoding and tables included."""

    def side() -> peers.Result:
        began = time.process_time()
        return work(), time.process_time() - began

    return side


def counting(engine: str, family: str, *parameters) -> Side:
    return timed(lambda: getattr(satenum, family)(*parameters).count(engine))


def lattice(family: str, name: str, rows: int, columns: int, peer_name: str, peer) -> Row:
    points = [(x, y) for y in range(rows) for x in range(columns)]
    work = f"`dfs`: {name}, {rows}x{columns} lattice"
    return Row(work, counting("dfs", family, points), peer_name, partial(peer, points))


def in_space(name: str, flags: str = "", regular: bool = False) -> Row:
    """Whole commands. TOPCOM is given the generators, and the flags with which it is fastest."""
    points = standard_points(name)
    generators = [g.tolist() for g in satenum.Triangulations(points)._simplices.symmetry._moves]
    line = f"count triangulations --points {name} --no-fine --unlabelled" + " --regular" * regular
    ours = partial(peers.shell, f"{commands.SATENUM} {line} --jobs 1", False)
    flags += " --regular --affinesymmetries" * regular
    work = f"Classes of {'regular' if regular else 'all'} triangulations, `{name}`"
    return Row(work, ours, "TOPCOM", partial(peers.topcom_classes, points, generators, flags))


def relations(family: str, name: str, n: int, peer_name: str, peer) -> Row:
    return Row(f"`dfs`: {name}, n = {n}", counting("dfs", family, n), peer_name, partial(peer, n))


def designs(engine: str, given: tuple[int, int, int], peer_name: str, peer, expected=None) -> Row:
    work = "`{}`: designs ({},{},{})".format(engine, *given)
    side = peer if expected else partial(peer, *given)
    return Row(work, counting(engine, "BlockDesigns", *given), peer_name, side, expected)


def stated(work: str, count: int, *given: int, **keywords) -> Row:
    return own(work, lambda: satenum.BlockDesigns(*given, **keywords), "U", U, count)


def psl(q: int) -> list[list[int]]:
    """On the projective line, for a prime q of which 5 is a primitive root."""
    return [
        [*((x + 1) % q for x in range(q)), q],
        [*(25 * x % q for x in range(q)), q],
        [q, *(-pow(x, -1, q) % q for x in range(1, q)), 0],
    ]


def random_parts() -> int:
    family, rng = satenum.BlockDesigns(19, 3, 1), random.Random(0)
    return sum(family.count(part=(rng.randrange(10**6), 10**6)) for _ in range(20))


def own(work: str, make, peer_name: str, peer, expected=None) -> Row:
    """A user's family, with the check of its group included."""
    return Row(f"`auto`: {work}", timed(lambda: make().count()), peer_name, peer, expected)


def own_example(work: str, file: str, name: str, parameters: tuple[int, ...], count: int) -> Row:
    return own(work, lambda: example(file, name)(*parameters), "U", U, count)


def graphs(work: str, count: int, n: int, **rules) -> Row:
    return own(f"{work}, {n}", lambda: satenum.Graphs(n, **rules), "U", U, count)


def cyclic(family, n: int | None = None):
    return family.with_automorphisms([*range(1, n or family.n), 0])


def theory(name: str, n: int, count: int) -> Row:
    file = LAWS / f"{name}.in"
    return own(f"`{name}.in`, {n}", lambda: satenum.Models(file, n), "U", U, count)


def determinant(name: str, edges: Callable[[], list], count: int) -> Row:
    """The count is shown by its number of bits."""
    side = timed(lambda: satenum.SpanningTrees(edges()).count().bit_length())
    return Row(f"`formula`: spanning trees of {name}, in bits", side, "U", U, count.bit_length())


def split(name: str, family: type, n: int, by: str) -> Row:
    table = timed(lambda: sum(satenum.tabulate(family, by, n=n).counts.values()))
    listed = timed(lambda: family(n).write(os.devnull, "digraph6", canonical=False))
    return Row(f"Table of {name}, {n}, by `{by}`", table, "our fastest list", listed)


def tiny_entries(with_checkpoint: bool) -> int:
    with tempfile.TemporaryDirectory() as folder:
        saving = {"checkpoint": f"{folder}/table"} if with_checkpoint else {}
        ranges = {"max_edges": range(60), "max_degree": range(50)}
        return len(satenum.tabulate(satenum.Graphs, n=4, **ranges, **saving).counts)


def unlisted(work: str, make, count: int) -> Row:
    """A count that `auto` leaves to `dp`."""
    return Row(f"Without a list: {work}", timed(lambda: make().count()), "U", U, count)


def random_points(n: int) -> list[tuple[int, int]]:
    rng = random.Random(n)
    return [(rng.randrange(10_000), rng.randrange(10_000)) for _ in range(n)]


def path(edges: int) -> list[tuple[int, int]]:
    return [(v, v + 1) for v in range(edges)]


def random_tree(edges: int) -> list[tuple[int, int]]:
    rng = random.Random(0)
    return [(rng.randrange(v), v) for v in range(1, edges + 1)]


def triangles(count: int) -> list[tuple[int, int]]:
    return path(2 * count) + [(v, v + 2) for v in range(0, 2 * count, 2)]


U = partial(peers.genposetg, 11)
K9 = partial(satenum.SpanningTrees, list(combinations(range(9), 2)))
LATTICE = [(x, y) for y in range(3) for x in range(6)]
GRAPHILLION = partial(peers.graphillion_trees, 9)
IVANOV = {
    (15, 3, 1): 80,
    (9, 3, 3): 22521,
    (13, 4, 2): 2461,
    (12, 6, 5): 11603,
    (25, 9, 3): 78,
    (23, 11, 5): 1106,
}
FANO = [(i, (i + 1) % 7, (i + 3) % 7) for i in range(7)]
SINGER = [[(x + 1) % 121 for x in range(121)], [3 * x % 121 for x in range(121)]]

ROWS = [
    *(
        Row(f"Command: {each.work}", each.ours, f"`{each.nauty}`", each.peer)
        for each in commands.COMMANDS
    ),
    *(
        Row(f"Command: {each.work}", each.ours, f"`{each.nauty}`", each.peer)
        for each in commands.ON_FILES
    ),
    Row(
        "Command: Kochen-Specker candidates, 17",
        commands.Command("", f"count {commands.EXAMPLES}/kochen_specker.py --n 17", "").ours,
        "U",
        U,
        1,
    ),
    Row(
        "A table of 3,000 entries, with a checkpoint",
        timed(partial(tiny_entries, True)),
        "the same without",
        timed(partial(tiny_entries, False)),
    ),
    own("orthogonal arrays (20,10,2,2)", lambda: OrthogonalArrays(20, 10), "U", U, 2389),
    own("orthogonal Latin squares, 7", lambda: OrthogonalSquares(7), "U", U, 7),
    own("coverings of 10 points by 17 triples", lambda: Coverings(10, 17), "U", U, 58),
    relations("Posets", "posets", 11, "nauty-genposetg", peers.genposetg),
    Row(
        "Statistics of posets, n = 11",
        timed(lambda: satenum.Posets(11).stats().classes),
        "our plain count",
        counting("dfs", "Posets", 11),
    ),
    relations("Dags", "DAGs", 8, "nauty-geng, nauty-directg -a", peers.directg),
    relations("Graphs", "graphs", 10, "nauty-geng -u", peers.geng),
    Row(
        "Posets, n = 10, written as digraph6",
        timed(lambda: satenum.Posets(10).write(os.devnull, "digraph6")),
        "nauty-genposetg o",
        partial(peers.genposetg_digraph6, 10),
    ),
    lattice("Triangulations", "triangulations", 3, 6, "TOPCOM", peers.topcom),
    stated("quadruple systems, 14", 4, 14, 4, 1, 3),
    Row(
        "`auto`: triple systems, 19, in 20 of a million parts", timed(random_parts), "U", U, 199_878
    ),
    stated("designs (31,10,3)", 151, 31, 10, 3),
    stated("triple systems, 15, with a Fano plane", 23, 15, 3, 1, containing=FANO),
    stated("triple systems, 15, with no Pasch configuration", 1, 15, 3, 1, avoiding=["pasch"]),
    own("resolutions (9,3,3)", lambda: satenum.Resolutions(9, 3, 3), "U", U, 426),
    own("resolutions (12,3,2)", lambda: satenum.Resolutions(12, 3, 2), "U", U, 74_700),
    stated("triples on seven groups of two", 787, 14, 3, 1, groups=[2] * 7),
    stated("S(5,8,24) under PSL(2,23)", 1, 24, 8, 1, 5, automorphisms=psl(23)),
    stated("S(5,6,24) under PSL(2,23)", 3, 24, 6, 1, 5, automorphisms=psl(23)),
    stated("S(5,6,48) under PSL(2,47)", 459, 48, 6, 1, 5, automorphisms=psl(47)),
    stated("cyclic (121,40,13) with the multiplier 3", 4, 121, 40, 13, automorphisms=SINGER),
    own(
        "biplanes (56,11,2) with an automorphism of order 7",
        lambda: satenum.BlockDesigns(56, 11, 2).with_automorphism_of_order(7),
        "U",
        U,
        1,
    ),
    in_space("cube:4", "--simpidxsymmetries"),
    in_space("cyclic:12,4", "--simpidxsymmetries"),
    in_space("simplices:5x2"),
    in_space("simplices:3x3", regular=True),
    in_space("cube:4", "--simpidxsymmetries", regular=True),
    Row(
        "Triangulations, 3x6 lattice, written as JSON lines",
        timed(lambda: satenum.Triangulations(LATTICE).write(os.devnull, "jsonl")),
        "U",
        U,
        182_132,
    ),
    Row(
        "Statistics of semilattices, n = 10",
        timed(lambda: satenum.Semilattices(10).stats().classes),
        "U",
        U,
        37_622,
    ),
    lattice("CrossingFreeTrees", "trees", 3, 4, "Popov's loop in C", peers.popov_loop),
    lattice("CrossingFreeTrees", "trees", 2, 7, "Popov's loop in C", peers.popov_loop),
    *(designs("dfs", given, "GAP DESIGN", peers.gap_design) for given in [(9, 3, 2), (13, 3, 1)]),
    *(designs("dfs", given, "U", U, count) for given, count in IVANOV.items()),
    *(
        designs("sat", given, "double-lex, blocking loop", peers.double_lex)
        for given in [(13, 3, 1), (10, 5, 4)]
    ),
    designs("sat", (15, 3, 1), "U", U, 80),
    designs("cpsat", (13, 3, 1), "U", U, 2),
    designs("cpsat", (10, 5, 4), "U", U, 21),
    designs("cpsat", (15, 3, 1), "U", U, 80),
    Row(
        "`cpsat`: a user's orthogonal arrays (20,8,2,2)",
        timed(lambda: OrthogonalArrays(20, 8).count("cpsat")),
        "U",
        U,
        1603,
    ),
    Row(
        "`sat`: the first million labelled posets, n = 7",
        timed(
            lambda: sum(1 for _ in islice(satenum.Posets(7, labelled=True).solutions("sat"), 10**6))
        ),
        "PySAT's blocking loop",
        partial(peers.blocking_loop, 7, 10**6),
    ),
    Row(
        "Spanning trees of K9, reading `edges`",
        timed(lambda: sum(1 for tree in K9() if tree.edges)),
        "Graphillion's iterator",
        GRAPHILLION,
    ),
    Row(
        "Spanning trees of K9, in `batches`",
        timed(lambda: sum(map(len, K9().batches()))),
        "Graphillion's iterator",
        GRAPHILLION,
    ),
    own(
        "triangle-free graphs, 11",
        partial(TriangleFree, 11),
        "nauty-geng -t",
        partial(peers.geng, 11, "-t"),
    ),
    own(
        "cubic graphs, 16",
        partial(Cubic, 16),
        "nauty-geng -d3 -D3",
        partial(peers.geng, 16, "-d3 -D3"),
    ),
    own(
        "triple systems, 13, under `Axes`",
        partial(TripleSystems, 13),
        "ours under `RowsAndColumns`",
        timed(lambda: TripleSystems(13, axes=False).count()),
    ),
    own_example("tournaments, 9", "tournaments", "Tournaments", (9,), 191_536),
    own_example("Latin squares, 7", "latin_squares", "LatinSquares", (7,), 564),
    own_example("one-factorisations, 10", "one_factorisations", "OneFactorisations", (10,), 396),
    own_example("Hadamard matrices, 16", "hadamard", "HadamardMatrices", (16,), 5),
    own_example("Hadamard matrices, 20", "hadamard", "HadamardMatrices", (20,), 3),
    own_example("binary codes (8,20,3)", "codes", "BinaryCodes", (8, 20, 3), 5),
    own_example("matroids, 8", "matroids", "Matroids", (8,), 1724),
    own_example("Kirkman systems, 15", "kirkman", "KirkmanSystems", (15,), 7),
    own_example("Ramsey graphs (3,6), 17", "ramsey", "RamseyGraphs", (17, 3, 6), 7),
    graphs("planar graphs", 79_853, 9, planar=True),
    graphs("triangle-free and not 3-colourable", 1110, 13, max_clique=2, min_chromatic=4),
    graphs("Ramsey graphs (3,7)", 191, 22, max_clique=2, max_independent=6),
    own_example(
        "Kochen-Specker candidates, 17", "kochen_specker", "KochenSpeckerCandidates", (17,), 1
    ),
    own_example(
        "strongly regular (25,12,5,6)",
        "strongly_regular",
        "StronglyRegularGraphs",
        (25, 12, 5, 6),
        15,
    ),
    own_example("magic squares, 4", "magic_squares", "MagicSquares", (4,), 880),
    own("Costas arrays, 12", lambda: CostasArrays(12), "U", U, 7852),
    own("queens, 14", lambda: Queens(14), "U", U, 365_596),
    *(
        own(
            f"{name}, {n}",
            partial(family, n),
            "plain CP-SAT",
            partial(all_different_count, lines, n),
        )
        for name, family, lines, n in (
            ("Costas arrays", CostasArrays, costas_lines, 10),
            ("queens", Queens, queens_lines, 12),
        )
    ),
    Row("A million terms, from arrays", timed(partial(million_terms, True)), "U", U, 10**6),
    Row("A million terms, one by one", timed(partial(million_terms, False)), "U", U, 10**6),
    own("circulant graphs, 20", lambda: cyclic(satenum.Graphs(20)), "U", U, 336),
    own(
        "cyclic Ramsey graphs (3,9), 35",
        lambda: cyclic(satenum.Graphs(35, max_clique=2, max_independent=8)),
        "U",
        U,
        1,
    ),
    own(
        "triple systems, 19, with an automorphism of order 19",
        lambda: satenum.BlockDesigns(19, 3, 1).with_automorphism_of_order(19),
        "U",
        U,
        4,
    ),
    own(
        "cyclic triple systems, 37", lambda: cyclic(satenum.BlockDesigns(37, 3, 1), 37), "U", U, 820
    ),
    own(
        "cyclic triple systems, 19, a user's model",
        lambda: cyclic(TripleSystems(19, False), 19),
        "U",
        U,
        4,
    ),
    own(
        "graphs, 9, with an automorphism of order 2",
        lambda: satenum.Graphs(9).with_automorphism_of_order(2),
        "U",
        U,
        139_660,
    ),
    Row(
        "`find`: a cyclic Ramsey graph (6,6), 101",
        timed(lambda: bool(cyclic(satenum.Graphs(101, max_clique=5, max_independent=5)).find())),
        "U",
        U,
        1,
    ),
    own_example("8-arcs in PG(2,13)", "arcs", "Caps", (2, 13, 8), 181),
    own_example("linear codes [12,6,4]", "linear_codes", "LinearCodes", (12, 6, 4), 41),
    own_example("linear codes [15,7,5]", "linear_codes", "LinearCodes", (15, 7, 5), 6),
    theory("semigroups", 6, 28_634),
    theory("loops", 7, 23_746),
    theory("quandles", 9, 11_079),
    theory("cycle-sets", 8, 34_530),
    theory("lattices", 10, 5994),
    theory("groups", 24, 15),
    unlisted("Boolean functions, 6", partial(BooleanFunctions, 6), 400_507_806_843_728),
    unlisted("cubic graphs, 24", partial(Cubic, 24), 118_573_592),
    unlisted("balanced matrices, 12", partial(BalancedMatrices, 12), 294_494_683_312),
    unlisted("hard squares, 12", partial(HardSquares, 12), 20_310_226_668_858_325_140_067_830),
    *(
        Row(
            f"Without a list: labelled hard squares, {n}",
            timed(lambda n=n: HardSquares(n, labelled=True).count()),
            "Ganak",
            partial(peers.ganak, HardSquares(n, labelled=True)),
        )
        for n in (12, 16)
    ),
    unlisted("Latin squares, 8", lambda: example("latin_squares", "LatinSquares")(8), 1_676_267),
    unlisted("designs (9,3,4)", partial(satenum.BlockDesigns, 9, 3, 4), 16_585_031),
    unlisted(
        "trees on 16 random points",
        lambda: satenum.CrossingFreeTrees(random_points(16)),
        641_501_341_163,
    ),
    unlisted(
        "matchings on 28 random points",
        lambda: satenum.CrossingFreeGraphs(random_points(28), "matching"),
        323_121_682,
    ),
    unlisted(
        "triangulations of 25 random points, one edge forbidden",
        lambda: satenum.Triangulations(random_points(25)).where(lambda edge: ~edge[0, 1]),
        4_330_167_633_704,
    ),
    determinant("a path of 200,000 edges", partial(path, 200_000), 1),
    determinant("a cycle of 200,000 edges", lambda: [*path(199_999), (199_999, 0)], 200_000),
    determinant("a random tree of 200,000 edges", partial(random_tree, 200_000), 1),
    determinant("a chain of 66,667 triangles", partial(triangles, 66_667), 3**66_667),
    split("graphs", satenum.Graphs, 10, "size"),
    split("graphs", satenum.Graphs, 10, "aut_order"),
    split("DAGs", satenum.Dags, 8, "size"),
    split("DAGs", satenum.Dags, 8, "aut_order"),
    Row("`dfs`: lattices, n = 14", counting("dfs", "Lattices", 14), "U", U, 16_873_364),
    Row(
        "A tiny `satenum count`, whole process",
        partial(
            peers.whole_process,
            [str(Path(sys.executable).with_name("satenum")), "count", "posets", "--n", "3"],
        ),
        "`import numpy`",
        partial(peers.whole_process, [sys.executable, "-c", "import numpy; print(5)"]),
    ),
]


def measure(row: Row, runs: int, known: dict[Side, list[peers.Result]]) -> bool:
    """The two sides take turns. A peer that serves several rows is run for the first."""
    warm_up = row.ours()  # Imports are start-up, which a long row does not notice.
    ours, other = [warm_up] * (warm_up[1] > 5), known.setdefault(row.peer, [])
    try:
        for _ in range(runs):
            for side, results in (row.ours, ours), (row.peer, other):
                if len(results) < runs and all(seconds < PATIENCE for _, seconds in results):
                    results.append(side())
    except peers.Missing as install:
        print(f"| {row.work} | | | {row.peer_name} is missing: `{install}` | | |")
        return True
    counts = {count for count, _ in ours} | (
        {row.expected} if row.expected else {c for c, _ in other}
    )
    seconds, peer_seconds = (statistics.median(s for _, s in side) for side in (ours, other))
    answer = f"{min(counts):,}" if len(counts) == 1 else f"ANSWERS DIFFER: {sorted(counts)}"
    ratio = peer_seconds / seconds
    shown = (
        f"{1 / ratio:.2f} U"
        if row.expected
        else f"{ratio:,.0f}x"
        if ratio >= 10
        else f"{ratio:.2f}x"
    )
    print(
        f"| {row.work} | {answer} | {seconds:.3g} | {row.peer_name} "
        f"| {peer_seconds:.3g} | {shown} |",
        flush=True,
    )
    return len(counts) == 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--runs", type=int, default=3, help="the median of this many is shown")
    options = parser.parse_args()
    for package in satenum, satenum.encodings:  # as pip does, unless the install is editable
        compileall.compile_dir(list(package.__path__)[-1], quiet=1)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| Work | Count | satenum (s) | Peer | Peer (s) | Ratio |\n|---|--:|--:|---|--:|--:|")
    known: dict[Side, list[peers.Result]] = {}
    chosen = [row for row in ROWS if any(word in row.work for word in options.words or [""])]
    results = [measure(row, options.runs, known) for row in chosen]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
