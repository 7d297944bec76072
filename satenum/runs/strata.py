"""Guesses at the size of a subtree, learnt from the nodes like it that probes have visited.

Nodes are alike if they lie at one level, have about as many siblings and come about as early among
them (after Chen, 1992). The guesses only steer the probes, so a bad one costs precision and brings
no bias.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

DOUBT = 2  # A stratum starts with so many imagined nodes of its level's mean size.
TRUST = 0.75  # Guesses are raised to this power, so that a low one still leaves a chance.
EARLY = 0.9  # An orderly search finds most below its first branches. Each later stratum gets less.
LARGEST = 1e250


class Stratum(NamedTuple):
    level: int
    siblings: int  # the logarithm of their number
    place: int  # ... and of its place among them


def strata_below(level: int, branches: int) -> list[Stratum]:
    kinds = [Stratum(level + 1, branches.bit_length(), i) for i in range(branches.bit_length() + 1)]
    return [kinds[place.bit_length()] for place in range(branches)]


class _Visits:
    """Sums over the visited nodes of one stratum."""

    def __init__(self) -> None:
        self.nodes, self.own = 0, [0.0, 0.0]  # objects and seconds
        self.branches: Counter[Stratum] = Counter()


class Strata:
    def __init__(self) -> None:
        self._levels: dict[int, dict[Stratum, _Visits]] = defaultdict(lambda: defaultdict(_Visits))
        self._promise: dict[Stratum, float] = {}

    def note(self, stratum: Stratum, found: int, seconds: float, below: list[Stratum]) -> None:
        visits = self._levels[stratum.level][stratum]
        visits.nodes += 1
        visits.own = [visits.own[0] + found, visits.own[1] + seconds]
        visits.branches.update(below)

    def promise(self, stratum: Stratum) -> float:
        """The guess, as a multiple of the mean at its level."""
        return self._promise.get(stratum, 1.0) * EARLY**stratum.place

    def learn(self) -> None:
        """From the deepest level up: a node holds its own share, and that of its branches."""
        shares: dict[Stratum, float] = defaultdict(float)
        for measure in range(2):
            sizes: dict[Stratum, float] = {}
            mean = 0.0
            for _, strata in sorted(self._levels.items(), reverse=True):
                totals = {
                    stratum: visits.own[measure]
                    + sum(n * sizes.get(branch, mean) for branch, n in visits.branches.items())
                    for stratum, visits in strata.items()
                }
                mean = min(sum(totals.values()) / sum(v.nodes for v in strata.values()), LARGEST)
                sizes = {s: (totals[s] + DOUBT * mean) / (strata[s].nodes + DOUBT) for s in strata}
                for stratum, size in sizes.items():
                    shares[stratum] += size / mean / 2 if mean else 0.5
        self._promise = {s: share**TRUST for s, share in shares.items()}
