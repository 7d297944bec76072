"""Time `find` and `minimize` on one core, in U: the time of `nauty-genposetg 11 q`.

    python benchmarks/finding.py [designs] [others]

The designs are all parameters with r <= 15 for which one is known to exist. Each has 25 U.
"""

import os
import random
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import peers
from families import example

from satenum import BlockDesigns, CrossingFreeGraphs, CrossingFreeTrees, Incomplete

MOST_R = 15
# Of the parameters that pass every test of `reason`, these are open or were ruled out by a search.
NOT_KNOWN = {
    (22, 8, 4),
    (40, 10, 3),
    (46, 6, 1),
    (46, 10, 3),
    (51, 6, 1),
    (61, 6, 1),
    (85, 7, 1),
    (100, 10, 1),
    (111, 11, 1),
}


def known_designs():
    for r in range(3, MOST_R + 1):
        for k in range(3, r + 1):
            for lam in range(1, r):
                v, rest = divmod(r * (k - 1) + lam, lam)
                fits = not rest and 2 * k <= v <= 128 and (v, k, lam) not in NOT_KNOWN
                if fits and not BlockDesigns(v, k, lam).reason:
                    yield v, k, lam


def designs(unit: float) -> None:
    times, missed = [], []
    for parameters in known_designs():
        began = time.process_time()
        try:
            BlockDesigns(*parameters).find(time_limit=25 * unit)
            times.append((time.process_time() - began) / unit)
        except Incomplete:
            missed.append(parameters)
    quick = sum(each <= 2 for each in times)
    print(f"designs: {len(times)} found, {quick} within 2 U; missed:", *missed)


def others(unit: float) -> None:
    began = time.process_time()
    example("kirkman", "KirkmanSystems")(15).find()
    print(f"one Kirkman system: {(time.process_time() - began) / unit:.2f} U")
    for seed in range(5):
        rng = random.Random(seed)
        points = [divmod(place, 1000) for place in rng.sample(range(10**6), 100)]
        tree, polygon = CrossingFreeTrees(points, 3), CrossingFreeGraphs(points, "cycle")
        for name, family in ("tree", tree), ("polygon", polygon):
            began = time.process_time()
            best = family.minimize("length", time_limit=10 * unit)
            outcome = "proven" if best.proven else f"a gap of {best.gap:.2%}"
            print(f"{name}, seed {seed}: {outcome} in {(time.process_time() - began) / unit:.2f} U")


if __name__ == "__main__":
    _, seconds = peers.genposetg(11)
    for part in sys.argv[1:] or ["designs", "others"]:
        {"designs": designs, "others": others}[part](seconds)
