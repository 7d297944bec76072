"""Time satenum beside its peers, on one core, and print the ratios as a Markdown table.

    python benchmarks/run.py [--runs N] [WORD ...]

With words, only the rows whose names contain one of them run. The exit status is 1 if any answers
differ. Run it with nothing else on the machine.
"""

import argparse
import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy's idle threads would count as CPU time

import peers

from satenum import BlockDesigns, CrossingFreeTrees, Dags, Family, Graphs, Posets, Triangulations


class Row(NamedTuple):
    work: str
    engine: str
    family: Callable[[], Family]
    peer_name: str
    peer: Callable[[], peers.Result]
    count: Callable[[Family, str], int] = Family.count


def lattice_row(family: type, name: str, rows: int, columns: int, peer_name: str, peer) -> Row:
    points = [(x, y) for y in range(rows) for x in range(columns)]
    work = f"{name}, {rows}x{columns} lattice"
    return Row(work, "dfs", partial(family, points), peer_name, partial(peer, points))


def design_row(engine: str, v: int, k: int, lam: int, peer_name: str, peer) -> Row:
    family = partial(BlockDesigns, v, k, lam)
    return Row(f"designs ({v},{k},{lam})", engine, family, peer_name, partial(peer, v, k, lam))


def relation_row(family: type, name: str, n: int, peer_name: str, peer) -> Row:
    return Row(f"{name}, n = {n}", "dfs", partial(family, n), peer_name, partial(peer, n))


POSETS = relation_row(Posets, "posets", 11, "nauty-genposetg", peers.genposetg)

ROWS = [
    POSETS,
    POSETS._replace(
        work="statistics of posets, n = 11",
        count=lambda family, engine: family.stats(engine).classes,
        peer_name="our plain count",
        peer=lambda: ours(POSETS),
    ),
    relation_row(Dags, "DAGs", 8, "nauty-geng, nauty-directg -a", peers.directg),
    relation_row(Graphs, "graphs", 9, "nauty-geng", peers.geng),
    lattice_row(Triangulations, "triangulations", 3, 6, "TOPCOM", peers.topcom),
    lattice_row(CrossingFreeTrees, "trees", 3, 4, "Popov's loop in C", peers.popov_loop),
    lattice_row(CrossingFreeTrees, "trees", 2, 7, "Popov's loop in C", peers.popov_loop),
    design_row("dfs", 9, 3, 2, "GAP DESIGN", peers.gap_design),
    design_row("dfs", 13, 3, 1, "GAP DESIGN", peers.gap_design),
    design_row("sat", 13, 3, 1, "double-lex, blocking loop", peers.double_lex),
    design_row("sat", 10, 5, 4, "double-lex, blocking loop", peers.double_lex),
]


def ours(row: Row) -> peers.Result:
    """From the parameters to the count, with geometry, encoding and tables included."""
    began = time.process_time()
    count = row.count(row.family(), row.engine)
    return count, time.process_time() - began


def measure(row: Row, runs: int) -> bool:
    name = f"`{row.engine}`: {row.work}"
    ours(row)  # imports are start-up
    try:
        own, other = zip(*((ours(row), row.peer()) for _ in range(runs)), strict=True)
    except peers.Missing as install:
        print(f"| {name} | | | {row.peer_name} is missing: `{install}` | | |")
        return True
    counts = {count for count, _ in own + other}
    seconds, peer_seconds = (statistics.median(s for _, s in side) for side in (own, other))
    answer = f"{min(counts):,}" if len(counts) == 1 else f"ANSWERS DIFFER: {sorted(counts)}"
    print(
        f"| {name} | {answer} | {seconds:.3g} | {row.peer_name} | {peer_seconds:.3g} "
        f"| {peer_seconds / seconds:,.2f} |",
        flush=True,
    )
    return len(counts) == 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--runs", type=int, default=3, help="the median of this many is shown")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| Work | Count | satenum (s) | Peer | Peer (s) | Ratio |\n|---|--:|--:|---|--:|--:|")
    words = options.words or [""]
    chosen = [row for row in ROWS if any(word in f"{row.engine} {row.work}" for word in words)]
    results = [measure(row, options.runs) for row in chosen]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
