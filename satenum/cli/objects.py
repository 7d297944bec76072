"""The verbs on objects of the user's own: `inspect` and `iso`."""

import json
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from satenum.cli.verbs import Status
from satenum.formats.objects import read_design, read_relation, read_table
from satenum.structures.labels import label_text

READERS: dict[str, Callable[[str], Any]] = {
    "design": read_design,
    "relation": read_relation,
    "semilattice": read_table,
}


def inspect(options: Namespace) -> Status:
    facts = READERS[options.kind](options.file).inspect()
    if options.json:
        print(json.dumps(facts))
        return Status.DONE
    width = max(map(len, facts)) + 2
    for name, value in facts.items():
        if value is not None:
            print(
                name.replace("_", " ").ljust(width) + ("\n" + " " * width).join(_lines(name, value))
            )
    return Status.DONE


def iso(options: Namespace) -> Status:
    one, other = map(READERS[options.kind], (options.first, options.second))
    result = one.isomorphism(other)
    print(json.dumps(result.as_dict()) if options.json else result)
    return Status.DONE if result else Status.NO


def _lines(name: str, value: Any) -> list[str]:
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    if name == "generators":
        return list(map(_cycles, value)) or ["none"]
    if name == "canonical_matrix":
        return ["".join(map(str, row)) for row in value]
    if name == "invariant_3":
        return list(map(str, value))
    if name == "hasse_diagram":
        return [" ".join("<".join(map(label_text, edge)) for edge in value)]
    return [" ".join(map(label_text, value)) if isinstance(value, list | tuple) else str(value)]


def _cycles(move: dict[Any, Any]) -> str:
    text, left = "", {a: b for a, b in move.items() if a != b}
    while left:
        cycle = [next(iter(left))]
        while (image := left.pop(cycle[-1])) in left:
            cycle.append(image)
        text += f"({' '.join(map(label_text, cycle))})"
    return text
