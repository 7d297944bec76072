"""The one list of the built-in families, by their names on the command line.

The family block-designs is the class `BlockDesigns` in encodings/block_designs.py.
"""

FAMILIES = (
    "block-designs",
    "cnf",
    "crossing-free-graphs",
    "crossing-free-trees",
    "dags",
    "graphs",
    "incidence-systems",
    "lattices",
    "models",
    "posets",
    "preorders",
    "relations",
    "semigroups",
    "semilattices",
    "spanning-trees",
    "triangulations",
)


def class_name(family: str) -> str:
    return family.title().replace("-", "")
