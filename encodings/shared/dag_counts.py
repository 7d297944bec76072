"""Counting DAGs without listing them: a recurrence, and Tenzina's closure method."""

import math
from collections import defaultdict
from fractions import Fraction

from satenum import methods
from satenum.encodings.shared.components import Assembly, connected_among, from_connected
from satenum.families import searches

TERMS: dict[int, Assembly] = {
    searches.TERM_RIGID: "rigid",
    searches.TERM_CLASSES: "classes",
    searches.TERM_LABELLED: "labelled",
}


def by_recurrence(n: int, connected: bool) -> int:
    """Labelled DAGs, by inclusion-exclusion over their sources (Robinson)."""
    totals = [1]
    for size in range(1, n + 1):
        totals.append(
            sum(
                (-1) ** (k + 1) * math.comb(size, k) * 2 ** (k * (size - k)) * totals[size - k]
                for k in range(1, size + 1)
            )
        )
    return connected_among(totals, "labelled") if connected else totals[n]


def by_closures(
    n: int,
    labelled: bool,
    connected: bool,
    rigid: bool,
    height: int | None,
    run: methods.CountingRun,
) -> int:
    assembly: Assembly = "rigid" if rigid else "labelled" if labelled else "classes"
    sizes = {n} - {0} if connected else range(1, n + 1)
    counts = {size: connected_dags(size, run)[assembly] for size in sizes}

    def up_to(top: int) -> int:
        """A DAG is as high as its closure, and as its highest component."""
        parts = [
            sum(c for h, c in counts.get(size, {}).items() if h <= top) for size in range(n + 1)
        ]
        return from_connected(parts, assembly)[n] if top >= 0 else 0

    total = up_to(n) if height is None else up_to(height) - up_to(height - 1)
    return total * math.factorial(n) if rigid and labelled else total


def connected_dags(
    n: int, run: methods.CountingRun, method: int = 0
) -> dict[Assembly, dict[int, int]]:
    """The connected DAGs by height, summed over the connected posets that are their closures.

    No table exists for large n, so every run checks itself: each sum of fractions must be whole,
    and the labelled DAGs must be as many as the recurrence says.
    """
    terms = run.tally(searches.closures(n=n, method=method), f"closures on {n}")
    sums: dict[Assembly, dict[int, Fraction]] = {
        kind: defaultdict(Fraction) for kind in TERMS.values()
    }
    for (order, kind, height, exponent), count in terms.items():
        scale = math.factorial(n) if TERMS[kind] == "labelled" else 1
        sums[TERMS[kind]][height] += Fraction(scale * count << exponent, order)
    whole = all(
        value.denominator == 1 for by_height in sums.values() for value in by_height.values()
    )
    if not whole or sum(sums["labelled"].values()) != by_recurrence(n, connected=True):
        raise RuntimeError(f"the closure method failed its own check on {n} vertices")
    return {
        kind: {h: int(value) for h, value in by_height.items()} for kind, by_height in sums.items()
    }
