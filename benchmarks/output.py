"""What an object costs in each format and as each attribute, in microseconds on one core.

    python benchmarks/output.py

The search is left out: the objects are listed beforehand, and are then handed to the writer.
"""

import os
import time
from contextlib import suppress
from functools import partial
from itertools import combinations, islice

import numpy as np
from families import example

import satenum
from satenum.families.definition import problem_of
from satenum.families.write import write_batches, writer_for
from satenum.formats import WRITTEN

GRID = [(x, y) for y in range(3) for x in range(6)]
FAMILIES = {
    "posets, 9": satenum.Posets(9),
    "graphs, 8": satenum.Graphs(8),
    "designs (9,3,3)": satenum.BlockDesigns(9, 3, 3),
    "triangulations, 3x6": satenum.Triangulations(GRID),
    "trees of K8": satenum.SpanningTrees(list(combinations(range(8), 2))),
    "semilattices, 10": satenum.Semilattices(10),
    "semigroups, 6": satenum.Semigroups(6),
    "quandles, 8": example("quandles", "Quandles")(8),
    "matroids, 8": example("matroids", "Matroids")(8),
}
ATTRIBUTES = "aut_order", "blocks", "triangles", "edges", "matrix", "table", "sets"
MOST = 20_000


def cost(work, count: int) -> str:
    seconds = []
    for _ in range(3):
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    return f"{min(seconds) / count * 1e6:.1f}"


def read(problem, batch, name: str) -> None:
    for solution in problem.read(batch):
        getattr(solution, name)


def row(name: str, family) -> None:
    problem, cells = problem_of(family), []
    batch = np.array([solution.cells for solution in islice(family, MOST)], dtype=np.uint8)
    for format in WRITTEN:
        cells.append("")
        with suppress(satenum.InputError):
            writer = writer_for(problem, "any file", format)
            cells[-1] = cost(partial(write_batches, writer, os.devnull, [batch]), len(batch))
    known = [each for each in ATTRIBUTES if hasattr(problem.solution(batch[0].tobytes()), each)]
    costs = (f"`{each}` {cost(partial(read, problem, batch, each), len(batch))}" for each in known)
    print("|", " | ".join([name, *cells, ", ".join(costs)]), "|", flush=True)


if __name__ == "__main__":
    print("| Family |", " | ".join(WRITTEN), "| In Python |")
    print("|---|" + "--:|" * len(WRITTEN) + "---|")
    for name, family in FAMILIES.items():
        row(name, family)
