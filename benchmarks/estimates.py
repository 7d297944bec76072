"""How often the true count lies within the stated error of an estimate, over 32 problems.

    python benchmarks/estimates.py [SECONDS [SEEDS]]

The true counts are from the OEIS and the Handbook of Combinatorial Designs, or from a formula.
"""

import os
import sys
from itertools import combinations
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from families import Cubic, example

import satenum
from satenum import BlockDesigns

LAWS = Path(__file__).parent.parent / "examples" / "laws"
PROBLEMS = {
    "posets, 14": (satenum.Posets(14), 1_338_193_159_771),
    "DAGs, 10": (satenum.Dags(10), 1_165_948_612_902),
    "lattices, 17": (satenum.Lattices(17), 15_150_569_446),
    "graphs, 12": (satenum.Graphs(12), 165_091_172_592),
    "preorders, 12": (satenum.Preorders(12), 1_744_252_509),
    "triangulations, 6x6": (
        satenum.Triangulations([(x, y) for x in range(6) for y in range(6)]),
        260_420_548_144_996,
    ),
    "crossing-free trees, 17 convex": (
        satenum.CrossingFreeTrees([(x, x * x) for x in range(17)]),
        68_328_754_959,
    ),
    "spanning trees, K13": (satenum.SpanningTrees(list(combinations(range(13), 2))), 13**11),
    "designs (23,11,5)": (BlockDesigns(23, 11, 5), 1106),
    "designs (10,4,4)": (BlockDesigns(10, 4, 4), 13_769_944),
    "designs (9,3,4)": (BlockDesigns(9, 3, 4), 16_585_031),
    "designs (9,4,6)": (BlockDesigns(9, 4, 6), 270_474_142),
    "designs (12,3,2)": (BlockDesigns(12, 3, 2), 242_995_846),
    "designs (19,3,1)": (BlockDesigns(19, 3, 1), 11_084_874_829),
    "designs (9,3,3)": (BlockDesigns(9, 3, 3), 22_521),
    "tournaments, 11": (example("tournaments", "Tournaments")(11), 903_753_248),
    "cubic graphs, 22": (Cubic(22), 7_373_924),
    "Latin squares, 8": (example("latin_squares", "LatinSquares")(8), 1_676_267),
    "one-factorisations, 12": (example("one_factorisations", "OneFactorisations")(12), 526_915_620),
    "semigroups, 7": (satenum.Models(LAWS / "semigroups.in", 7), 1_627_672),
    "loops, 8": (satenum.Models(LAWS / "loops.in", 8), 106_228_849),
    "quandles, 10": (satenum.Models(LAWS / "quandles.in", 10), 102_771),
    "matroids, 9": (example("matroids", "Matroids")(9), 383_172),
    "labelled posets, 9": (satenum.Posets(9, labelled=True), 44_511_042_511),
    "relations, 7": (satenum.Relations(7), 112_282_908_928),
    "semilattices, 15": (satenum.Semilattices(15), 1_471_613_387),
    "connected graphs, 11": (satenum.Graphs(11, connected=True), 1_006_700_565),
    "triangle-free graphs, 14": (satenum.Graphs(14, max_clique=2), 467_871_369),
    "planar graphs, 11": (satenum.Graphs(11, planar=True), 18_681_008),
    "designs (8,4,9)": (BlockDesigns(8, 4, 9), 8_360_901),
    "triangulations, 24 convex": (
        satenum.Triangulations([(x, x * x) for x in range(24)]),
        91_482_563_640,
    ),
    "matchings, 40 convex": (
        satenum.CrossingFreeGraphs([(x, x * x) for x in range(40)], "matching"),
        6_564_120_420,
    ),
}

if __name__ == "__main__":
    seconds, seeds = map(float, [*sys.argv[1:], *["2", "5"][len(sys.argv) - 1 :]])
    results = []
    for name, (family, count) in PROBLEMS.items():
        found = [family.estimate("dfs", seconds=seconds, seed=s) for s in range(int(seeds))]
        results += [(each, count) for each in found]
        shown = (
            f"{e.count / count:6.2f} +- {e.count_error / count:4.2f}{' ?'[not e.reliable]}"
            for e in found
        )
        print(f"{name:32}", *shown, flush=True)
    for title, chosen in ("all", results), ("reliable", [r for r in results if r[0].reliable]):
        one, two = (sum(abs(e.count - c) <= k * e.count_error for e, c in chosen) for k in (1, 2))
        near = sum(c / 2 <= e.count <= 2 * c for e, c in chosen)
        print(
            f"{title}: of {len(chosen)}, {one} within one error, {two} within two, "
            f"{near} within a factor of 2"
        )
