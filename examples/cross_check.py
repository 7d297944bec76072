"""Classify four kinds of object, each on every engine, and print the comparisons."""

import sys
from dataclasses import dataclass
from itertools import combinations

from satenum import BlockDesigns, CrossingFreeTrees, Family, Triangulations


@dataclass(frozen=True)
class Antichains(Family):
    """A family of your own: collections of subsets, none of which contains another."""

    n: int

    def encode(self, model):
        chosen = model.subsets(self.n)
        for a, b in combinations(chosen, 2):
            if a < b or b < a:
                model.require(~(chosen[a] & chosen[b]))


lattice = [(x, y) for y in range(3) for x in range(4)]
square_and_centre = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)]

families = {
    "2-(8,4,3) designs, up to isomorphism": BlockDesigns(v=8, k=4, lam=3),
    "Crossing-free trees on a square and its centre": CrossingFreeTrees(square_and_centre),
    "Triangulations of the 3x4 lattice, up to symmetry": Triangulations(lattice, labelled=False),
    "Antichains on 5 points, up to isomorphism": Antichains(5),
}
for title, family in families.items():
    report = family.compare()
    print(f"== {title}\n{report}\n")
    if not report.agree:
        sys.exit(1)
