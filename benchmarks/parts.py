"""What it costs to cut a count into parts: python benchmarks/parts.py [WORD]

Each part is a command of its own on one core, as on a cluster, so it pays for its own start.
"""

import subprocess
import sys
import time
from pathlib import Path

PARTS = 16
EXAMPLES = Path(__file__).parents[1] / "examples"
COUNTS = [
    "graphs --n 14 --max-clique 2",
    "graphs --n 16 --min-degree 4 --max-degree 4 --connected",
    "graphs --n 11 --planar",
    "posets --n 12",
    "posets --n 12 --labelled",
    "block-designs --v 31 --k 10 --lam 3",
    "crossing-free-trees --points grid:4x4",
    "semigroups --n 7",
    f"{EXAMPLES / 'kochen_specker.py'} --n 18",
    f"{EXAMPLES / 'strongly_regular.py'} --n 25 --k 12 --lam 5 --mu 6",
]


def timed(line: str, *more: str) -> tuple[int, float]:
    command = [sys.executable, "-P", "-m", "satenum", "count", *line.split(), "--jobs", "1", *more]
    began = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return int(done.stdout), time.monotonic() - began


def main(word: str = "") -> None:
    print(f"| Count | Whole, s | All {PARTS} parts / whole | Largest part / its share |")
    print("|---|--:|--:|--:|")
    for line in (line for line in COUNTS if word in line):
        count, whole = timed(line)
        parts = [timed(line, "--part", f"{i}/{PARTS}") for i in range(PARTS)]
        counts, seconds = zip(*parts, strict=True)
        assert sum(counts) == count
        name, largest = line.replace(f"{EXAMPLES}/", ""), max(seconds) * PARTS / sum(seconds)
        print(
            f"| `{name}` | {whole:.1f} | {sum(seconds) / whole:.2f} | {largest:.2f} |", flush=True
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
