"""The command line. A family's flags and help come from its own fields and docstring."""

import dataclasses
import inspect
import json
import re
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, NoReturn

import satenum
from satenum.cli import objects, verbs
from satenum.cli.verbs import Status
from satenum.deadline import MEMORY_MIB
from satenum.engines import ENGINES, choose
from satenum.errors import InputError
from satenum.family import Family
from satenum.formats.codes import read_level
from satenum.formats.solutions import FORMATS
from satenum.parameters import INTEGER, parameters

OPTIONS: dict[str, dict[str, Any]] = {
    "--engine": {"default": "auto", "help": f"{', '.join(ENGINES)} or auto (the default)"},
    "--engines": {"metavar": "A,B", "help": "the engines to run (default: all that apply)"},
    "--format": {"default": "text", "choices": list(FORMATS), "help": "an object a line"},
    "--format of a list": {
        "default": "text",
        "choices": [*FORMATS, "codes"],
        "help": "an object a line, or with codes a level file of relations",
    },
    "-o --output": {"metavar": "FILE", "help": "write here; it is replaced only by a whole list"},
    "--extend": {"metavar": "FILE", "help": "grow posets or DAGs from this level file"},
    "--limit": {"type": INTEGER.read, "metavar": "N", "help": "stop after N objects"},
    "--start": {
        "type": INTEGER.read,
        "default": 0,
        "metavar": "I",
        "help": "begin at object I, counted from 0",
    },
    "--limit of a sample": {
        "type": INTEGER.read,
        "default": 1,
        "metavar": "N",
        "help": "draw N objects (default: 1)",
    },
    "--seed": {
        "type": INTEGER.read,
        "metavar": "S",
        "help": "the same seed draws the same objects",
    },
    "--memory-limit": {
        "type": INTEGER.read,
        "default": MEMORY_MIB,
        "metavar": "MIB",
        "help": "stop a formula whose tables need more (default: %(default)s)",
    },
    "--json": {"action": "store_true", "help": "print JSON instead of a table"},
    "--time-limit": {"type": float, "metavar": "SECONDS", "help": "stop each engine after this"},
    "--jobs": {
        "type": INTEGER.read,
        "default": 1,
        "metavar": "N",
        "help": "the most cores to take (every engine takes one)",
    },
}


class Verb(NamedTuple):
    run: Callable[[Family[Any], Namespace], Status]
    options: tuple[str, ...]
    help: str


VERBS = {
    "count": Verb(
        verbs.count, ("--engine", "--memory-limit", "--extend"), "print the exact number of objects"
    ),
    "list": Verb(
        verbs.list_objects,
        ("--engine", "--format of a list", "--start", "--limit", "-o --output", "--extend"),
        "print every object",
    ),
    "find": Verb(verbs.find, ("--engine", "--format"), "print one object, if there is one"),
    "sample": Verb(
        verbs.sample,
        ("--limit of a sample", "--seed", "--format", "-o --output", "--memory-limit"),
        "print objects drawn uniformly at random",
    ),
    "stats": Verb(
        verbs.stats,
        ("--engine", "--json", "--extend"),
        "print the classes by group order, and more",
    ),
    "compare": Verb(verbs.compare, ("--engines", "--json"), "check that the engines agree"),
}


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def families() -> dict[str, type[Family[Any]]]:
    """The exported families, by command name: BlockDesigns is block-designs."""
    exported = (getattr(satenum, name) for name in satenum.__all__)
    return {
        re.sub(r"(?<!^)(?=[A-Z])", "-", family.__name__).lower(): family
        for family in exported
        if isinstance(family, type) and issubclass(family, Family) and family is not Family
    }


def parse(arguments: Sequence[str]) -> Callable[[], Status]:
    """What the arguments ask for, ready to run."""
    parser = _Parser(prog="satenum", description=_summary(satenum))
    parser.add_argument("--version", action="version", version=f"satenum {satenum.__version__}")
    commands = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    for name, verb in VERBS.items():
        command = commands.add_parser(name, help=verb.help, description=verb.help)
        choices = command.add_subparsers(dest="family", metavar="FAMILY", required=True)
        for family_name, family in families().items():
            summary = _summary(family)
            leaf = choices.add_parser(family_name, help=summary, description=summary)
            if name in arguments and family_name in arguments:
                _add_parameters(leaf, family)
                for option in (*verb.options, "--time-limit", "--jobs"):
                    leaf.add_argument(*re.findall(r"-\S+", option), **OPTIONS[option])
    listing = commands.add_parser("families", help="print the families and their parameters")
    listing.add_argument("--json", **OPTIONS["--json"])
    for name, files, text in (
        ("inspect", ["file"], "print the facts about one object of yours"),
        ("iso", ["first", "second"], "test whether two objects of yours are isomorphic"),
    ):
        command = commands.add_parser(name, help=text, description=text)
        command.add_argument("kind", choices=list(objects.READERS))
        for file in files:
            command.add_argument(file, metavar="FILE")
        command.add_argument("--json", **OPTIONS["--json"])
    options = parser.parse_args(arguments)
    if options.verb in ("inspect", "iso"):
        return partial(getattr(objects, options.verb), options)
    if options.verb == "families":
        return lambda: _print_families(options.json)
    return lambda: _run(options)


def _summary(documented: object) -> str:
    return inspect.cleandoc(documented.__doc__ or "").partition("\n")[0]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_parameters(parser: ArgumentParser, family: type[Family[Any]]) -> None:
    """A parameter is stored as "family.NAME", so that it cannot clash with an option."""
    group = parser.add_argument_group("parameters of the family")
    for name, kind, _, default, text in parameters(family):
        common: dict[str, Any] = {"dest": f"family.{name}", "default": SUPPRESS}
        text = text.replace("%", "%%")
        if kind.read:
            text += " (required)" if default is dataclasses.MISSING else ""
            if kind.repeated:
                text, common["action"] = text + " (repeat the flag for more)", "append"
            group.add_argument(_flag(name), metavar=kind.metavar, help=text, **common)
            continue
        opposite = "--unlabelled" if name == "labelled" else _flag(f"no_{name}")
        marks = ("", " (default)") if default is False else (" (default)", "")
        switch = group.add_mutually_exclusive_group()
        switch.add_argument(_flag(name), action="store_true", help=text + marks[0], **common)
        if default or name == "labelled":
            switch.add_argument(
                opposite, action="store_false", help="the opposite" + marks[1], **common
            )


def _run(options: Namespace) -> Status:
    family_type = families()[options.family]
    values: dict[str, Any] = {}
    for name, kind, *_ in parameters(family_type):
        if (given := getattr(options, f"family.{name}", None)) is not None:
            read = kind.read or bool
            values[name] = list(map(read, given)) if kind.repeated else read(given)
    level_file = getattr(options, "extend", None)
    if level_file is not None and any(p.name == "n" for p in parameters(family_type)):
        values.setdefault("n", read_level(level_file).n + 1)
    needed = [p.name for p in parameters(family_type) if p.default is dataclasses.MISSING]
    if missing := [_flag(name) for name in needed if name not in values]:
        raise InputError(f"{options.family} needs {', '.join(missing)}")
    family = family_type(**values)
    if level_file is not None:
        if getattr(options, "start", 0):
            raise InputError("--start cannot be used with --extend")
        if options.engine not in ("auto", "dfs"):
            raise InputError(f"engine {options.engine!r} cannot extend a level file; use 'dfs'")
        choose("dfs", family._problem, listing=True)
        options.engine = family._extension(level_file)
    status = VERBS[options.verb].run(family, options)
    if family.reason:
        verbs.say(f"note: there is no object, since {family.reason}")
    return status


def _print_families(as_json: bool) -> Status:
    entries = [
        (name, _summary(family), [_flag(parameter.name) for parameter in parameters(family)])
        for name, family in families().items()
    ]
    if as_json:
        print(json.dumps([{"name": n, "summary": s, "flags": f} for n, s, f in entries]))
    else:
        width = max(len(name) for name, _, _ in entries)
        for name, summary, flags in entries:
            print(f"{name:{width}}  {summary}\n{'':{width}}  {' '.join(flags)}")
    return Status.DONE
