"""The verbs that run no search: those on single objects and files, `families` and `examples`."""

import os
from argparse import Namespace
from importlib import import_module
from typing import Any, cast

import satenum
from satenum.cli.families import find_family, installed, summary
from satenum.cli.parser import flag_of, reading
from satenum.cli.status import ExitStatus, answer, answer_in_json, say, show
from satenum.formats.readers.document import Reading
from satenum.formats.readers.graphs import GRAPH, relation_from
from satenum.support.catalogue import FAMILIES
from satenum.support.errors import InputError
from satenum.support.labels import label_text
from satenum.support.output import output
from satenum.support.parameters import parameters, path_text

READERS = {"design": "read_design", "relation": "read_relation", "semilattice": "read_table"}


def _read(path: str, options: Namespace) -> Any:
    if options.kind == "graph":
        return relation_from(path, cast(Reading, reading(options)), GRAPH)
    return getattr(satenum, READERS[options.kind])(path, **reading(options))


def inspect(options: Namespace) -> ExitStatus:
    facts = _read(options.file, options).inspect()
    if options.json:
        answer_in_json(facts)
        return ExitStatus.DONE
    width = max(map(len, facts)) + 2
    for name, value in facts.items():
        if value is not None:
            answer(
                name.replace("_", " ").ljust(width) + ("\n" + " " * width).join(_lines(name, value))
            )
    return ExitStatus.DONE


def iso(options: Namespace) -> ExitStatus:
    one, other = _read(options.file, options), _read(options.other, options)
    return show(one.isomorphism(other), options.json)


def dedupe(options: Namespace) -> ExitStatus:
    lines = satenum.dedupe(
        options.kind, options.file, output_format=options.output_format, **reading(options)
    )
    with output(path_text(options.output)) as file:
        file.writelines(f"{line}\n".encode() for line in lines)
    return ExitStatus.DONE


def merge(options: Namespace) -> ExitStatus:
    from satenum.runs.saving import records

    whole = records.merge(options.records)
    if options.json:
        answer_in_json(whole)
    else:
        answer(whole["count"])
    return ExitStatus.DONE


def verify(options: Namespace) -> ExitStatus:
    """Only the user's own flag can make it load code."""
    from satenum.checks.certificates.verify import family_of

    known = map(find_family, [options.family] if options.family else FAMILIES)
    family = family_of(options.dir, {family.__name__: family for family in known})
    say(f"checking {family!r:.300}")
    return show(family.verify(options.dir), options.json)


def families(options: Namespace) -> ExitStatus:
    entries = []
    for name in [*FAMILIES, *installed()]:
        try:
            family = find_family(name)
        except InputError as error:
            say(f"note: {error}")
            continue
        entries.append((name, summary(family), [flag_of(p) for p in parameters(family)]))
    if options.json:
        answer_in_json([{"name": n, "summary": s, "flags": f} for n, s, f in entries])
    else:
        width = max(len(name) for name, _, _ in entries)
        for name, text, flags in entries:
            answer(f"{name:{width}}  {text}\n{'':{width}}  {' '.join(flags)}")
    return ExitStatus.DONE


def examples(options: Namespace) -> ExitStatus:
    """A folder that is there already is refused, since it may hold the user's own work."""
    import shutil
    from pathlib import Path

    if os.path.lexists("examples"):
        raise InputError("there is something called examples here already; use another folder")
    shipped = next(iter(import_module("satenum.examples").__path__))
    shutil.copytree(shipped, "examples", ignore=shutil.ignore_patterns("__pycache__"))
    for path in sorted(Path("examples").rglob("*.*")):
        answer(path.as_posix())
    return ExitStatus.DONE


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
