"""How small a fault the spot checks find, with ten seconds for each engine.

    python benchmarks/spot_checks.py trees|posets [SHARE ...]

An engine is made to lose, repeat or spoil a share of the objects: one stretch of the list, or some
all over it. The encoding is made to lose a stretch.
"""

import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.append(str(Path(__file__).parent.parent / "tests"))

import pytest
from faults import PLACES, POSETS, TREES, plant, plant_in_encoding, stretch, touching

from satenum.engines.sat import SatWalker
from satenum.engines.tree import TreeWalker

FAULTS = {
    f"{engine} {verb}": (walker, times)
    for engine, walker in (("dfs", TreeWalker), ("sat", SatWalker))
    for verb, times in (("loses", 0), ("repeats", 2), ("spoils", None))
}


def compared(family):
    return family.compare(["dfs", "sat"], time_limit=10, seed=1)


def is_caught(family, count, share, place, fault):
    with pytest.MonkeyPatch.context() as patch:
        if fault in FAULTS:
            walker, times = FAULTS[fault]
            plant(patch, walker, touching(family, count, share, place), times)
        else:
            plant_in_encoding(patch, family, *stretch(family, count, share, place))
        return compared(family).verdict == "disagree"


if __name__ == "__main__":
    family, count = {"trees": TREES, "posets": POSETS}[sys.argv[1]]
    print("with no fault:", *compared(family).spot_checks, flush=True)
    for share in map(float, sys.argv[2:] or ["0.01", "0.001", "0.0001"]):
        for fault in *FAULTS, "the encoding loses":
            places = PLACES if fault in FAULTS else PLACES[:3]
            caught = [place for place in places if is_caught(family, count, share, place, fault)]
            print(
                f"{fault} {share:.2%}: caught {len(caught)} of {len(places)}:", *caught, flush=True
            )
