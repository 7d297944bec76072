"""A released `NativeSearch` had its arguments as a list of arrays, where they now have names."""

from typing import Any

_RELATION = "n transitive acyclic symmetric reflexive loopless meets top canonical connected rigid"

# For each search, its arrays in order. Several names share an array that has a number for each.
POSITIONS = {
    "designs": ["v k simple canonical", "blocks_through"],
    "incidence": ["rows columns row_sum column_sum most_shared canonical"],
    "small_trees": ["points max_degree", "turns", "ends"],
    "large_trees": ["vertices max_degree", "ends"],
    "plane_graphs": ["points acyclic connected degree", "turns", "ends"],
    "triangulations": ["points", "turns", "ends", "sides"],
    "acyclic": [f"{_RELATION} height task", "method"],
    "row_major": [f"{_RELATION} height task"],
}


def by_name(kernel: str, arguments: Any) -> Any:
    if not isinstance(arguments, list):
        return arguments
    found = {}
    for names, array in zip(map(str.split, POSITIONS.get(kernel, ())), arguments, strict=False):
        for place, name in enumerate(names):
            found[name] = array[place : place + 1] if len(names) > 1 else array
    return found
