"""How small a fault the spot checks find, with ten seconds for each engine.

    python benchmarks/spot_checks.py [SHARE ...]

An engine is made to lose a share of the objects: one stretch of the list, or some all over it.
"""

import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.append(str(Path(__file__).parent.parent / "tests"))

import pytest
from faults import PLACES, POSETS, TREES, plant, touching

from satenum.engines.sat import SatWalker
from satenum.engines.tree import TreeWalker

if __name__ == "__main__":
    for name, (family, _) in ("trees", TREES), ("posets", POSETS):
        (check,) = family.compare(["dfs", "sat"], time_limit=10, seed=1).spot_checks
        print(f"{name}, with no fault: {check.pieces} pieces, {check.objects} objects", flush=True)
    for share in map(float, sys.argv[1:] or ["0.01", "0.001", "0.0001"]):
        for name, (family, count) in ("trees", TREES), ("posets", POSETS):
            for engine, walker in ("dfs", TreeWalker), ("sat", SatWalker):
                caught = []
                for place in PLACES:
                    touches = touching(family, count, share, place)
                    with pytest.MonkeyPatch.context() as patch:
                        plant(patch, walker, touches)
                        if family.compare(["dfs", "sat"], time_limit=10, seed=1).difference:
                            caught.append(place)
                print(f"{name}, {share:.2%} lost by {engine}: caught", *caught, flush=True)
