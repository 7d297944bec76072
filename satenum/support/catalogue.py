"""The one list of the built-in families, by their names on the command line.

The family block-designs is the class `BlockDesigns` in encodings/block_designs.py.
"""

FAMILIES = {
    "block-designs": "--v 7 --k 3 --lam 2",
    "cnf": "--file formula.cnf",
    "crossing-free-graphs": "--points convex:6",
    "crossing-free-trees": "--points grid:3x3",
    "dags": "--n 5",
    "graphs": "--n 6 --connected",
    "incidence-systems": "--rows 8 --cols 8 --row-sum 3 --col-sum 3 --max-meet 1",
    "lattices": "--n 7",
    "models": "--laws examples/laws/groups.in --n 6",
    "posets": "--n 5",
    "preorders": "--n 4",
    "relations": "--n 3",
    "resolutions": "--v 9 --k 3 --lam 2",
    "semigroups": "--n 3",
    "semilattices": "--n 6",
    "spanning-trees": "--graph complete:5",
    "triangulations": "--points grid:3x3",
}
"""With each name, the flags for the example in its help."""


def class_name(family: str) -> str:
    return family.title().replace("-", "")
