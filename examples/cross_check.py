"""Classify three kinds of object, each on every engine, and print the comparisons."""

import sys

from satenum import BlockDesigns, CrossingFreeTrees, Triangulations

lattice = [(x, y) for y in range(3) for x in range(4)]
square_and_centre = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)]

families = {
    "2-(8,4,3) designs, up to isomorphism": BlockDesigns(v=8, k=4, lam=3),
    "Crossing-free trees on a square and its centre": CrossingFreeTrees(square_and_centre),
    "Triangulations of the 3x4 lattice, up to symmetry": Triangulations(lattice, labelled=False),
}
for title, family in families.items():
    report = family.compare()
    print(f"== {title}\n{report}\n")
    if not report.agree:
        sys.exit(1)
