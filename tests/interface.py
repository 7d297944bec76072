"""The public interface as data: every name with its arguments, and every flag of the command."""

import contextlib
import dataclasses
import inspect
import io
import json
import re

import satenum
from satenum.cli import main


def _arguments(function):
    return [
        "*" * (p.kind is p.VAR_POSITIONAL)
        + "**" * (p.kind is p.VAR_KEYWORD)
        + p.name
        + ":" * (p.kind is p.KEYWORD_ONLY)
        + "?" * (p.default is not p.empty)
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def _members(cls, prefix):
    """A plain attribute has no list of arguments. One ends in ? if optional, in : if a keyword."""
    names = (
        {*dir(cls), *(f.name for f in dataclasses.fields(cls))}
        if dataclasses.is_dataclass(cls)
        else dir(cls)
    )
    for name in names:
        inherited = any(hasattr(base, name) for base in (tuple, ValueError)) and issubclass(
            cls, tuple | Exception
        )
        if not name.startswith("_") and not inherited:
            member = getattr(cls, name, None)
            yield (
                f"{prefix}.{name}",
                _arguments(member) if inspect.isroutine(member) and callable(member) else None,
            )


def _flags(*words):
    with contextlib.redirect_stdout(text := io.StringIO()), contextlib.suppress(SystemExit):
        main([*words, "--help"])
    options = " ".join(re.findall(r"^  (-.*?)(?:  |$)", text.getvalue(), re.MULTILINE))
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", options)))


def _results():
    points = [(0, 0), (1, 0), (0, 1)]
    family = satenum.Posets(2)
    report = family.compare()
    yield "Estimate", family.estimate(seconds=0)
    yield "SelfCheck", family.check()
    yield "Optimum", satenum.Triangulations(points).minimize("length")
    yield "EngineRun", report.runs[0]
    yield "MassCheck", report.mass_check
    for each in (
        family,
        satenum.Semilattices(2),
        satenum.Semigroups(1),
        satenum.BlockDesigns(3, 2, 1),
        satenum.IncidenceSystems(1, 1),
        satenum.Triangulations(points),
        satenum.CrossingFreeTrees(points),
        satenum.SpanningTrees([(0, 1)]),
    ):
        yield f"{type(each).__name__}.find()", each.find()
        yield f"{type(each).__name__}.stats()", each.stats()


def interface():
    found = {}
    for name in satenum.__all__:
        value = getattr(satenum, name)
        plain = name in ("InputError", "Solution") or not callable(value)
        found[name] = None if plain else _arguments(value)
        if isinstance(value, type):
            members = dict(_members(value, name))
            if issubclass(value, satenum.Family) and value is not satenum.Family:
                members = {
                    k: v
                    for k, v in members.items()
                    if not hasattr(satenum.Family, k.partition(".")[2])
                }
            found |= members
    for name, result in _results():
        found |= _members(type(result), name)
    with contextlib.redirect_stdout(text := io.StringIO()):
        main(["families", "--json"])
    for family in json.loads(text.getvalue()):
        found[f"satenum count {family['name']}"] = _flags("count", family["name"])
    verbs = (
        "count list find sample draw stats compare estimate check export prove verify inspect iso"
    )
    for verb in [*verbs.split(), "families"]:
        found[f"satenum {verb}"] = _flags(verb)
    return dict(sorted(found.items()))
