"""The command line. A family's flags and help come from its own fields and docstring."""

import dataclasses
import re
from argparse import SUPPRESS, ArgumentError, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

import satenum
from satenum.cli.families import find_family, summary
from satenum.cli.options import EVERY_RUN, OPTIONS, READING, VERBS, Verb
from satenum.support.catalogue import FAMILIES
from satenum.support.errors import InputError
from satenum.support.parameters import INTEGER, Parameter, parameters, shown
from satenum.support.reports import columns

KINDS = "design", "graph", "relation", "semilattice"


class _Parser(ArgumentParser):
    def __init__(self, prog: str, description: str, epilog: str) -> None:
        texts: Any = {"description": description, "epilog": epilog, "prog": prog}
        # argparse formats each argument as it is added. To ask the terminal's width is slow.
        any_width = partial(RawDescriptionHelpFormatter, width=80)
        super().__init__(allow_abbrev=False, formatter_class=any_width, **texts)

    def format_help(self) -> str:
        self.formatter_class = RawDescriptionHelpFormatter
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def parse(arguments: Sequence[str]) -> Namespace:
    """Only the parser for the verb and family in hand is built."""
    if not arguments or (name := arguments[0]) not in VERBS:
        _not_a_verb(arguments[:1])
    verb, rest = VERBS[name], arguments[1:]
    example = f"example:\n  satenum {name} {verb.example}".rstrip()
    parser = _Parser(f"satenum {name}", verb.help, example)
    parser.set_defaults(verb=name, family_type=None)
    if verb.arguments:
        for argument in filter(None, verb.arguments):
            kinds = KINDS if argument == "KIND" else None
            several: Any = {"nargs": "+", "metavar": "FILE"} if argument == "RECORDS" else {}
            settings = {"metavar": None if kinds else argument, "choices": kinds} | several
            parser.add_argument(argument.lower(), **settings)
    elif not rest or rest[0].startswith("-"):
        parser.usage = "%(prog)s FAMILY --parameter value ..."
        parser.epilog = f"FAMILY is a Python file, or one of:\n  {' '.join(FAMILIES)}\n\n{example}"
    else:
        family = find_family(rest[0])
        parser.prog += " " + rest[0].replace("%", "%%")
        parser.description = f"{verb.help}\n\n{summary(family)}".replace("%", "%%")
        parser.epilog = f"example:\n  satenum {name} {_example(verb, rest[0], family)}"
        parser.usage = "%(prog)s --parameter value ... [options]"
        parser.set_defaults(family_type=family, family_name=rest[0])
        rest = rest[1:]
    family = parser.get_default("family_type")
    known = parameters(family) if family else ()
    taken = {*map(flag_of, known), *(flag(f"no_{p.name}") for p in known if not p.kind.read)}
    if family:
        try:
            _add_parameters(parser, family)
        except ArgumentError as error:
            raise InputError(f"rename a parameter of {family.__name__}: {error}") from None
    of_the_verb = parser.add_argument_group(f"options of {name}")
    for option in (*verb.options, *(() if verb.arguments else EVERY_RUN)):
        flags = re.findall(r"-\S+", option)
        dest = flags[-1][2:].replace("-", "_")
        flags = [each for each in flags if each not in taken]  # A parameter keeps its own flag.
        if flags:
            of_the_verb.add_argument(*flags, **{"dest": dest} | OPTIONS[option])
        else:
            parser.set_defaults(**{OPTIONS[option].get("dest", dest): _default_of(option)})
    if family:
        _add_prescription(parser, taken)
    types = [parameter.kind for parameter in parameters(family)] if family else []
    reads_objects = "FILE" in verb.arguments or any(kind.reads_files for kind in types)
    reads_text = "--treatments" in verb.options or any(kind._reads_text for kind in types)
    group = parser.add_argument_group("how to read a file")
    for option in READING if reads_objects else ["--encoding"] if reads_text else []:
        if option not in taken:
            group.add_argument(option, **READING[option])
    if not family and not verb.arguments and not {"-h", "--help"} & set(rest):
        parser.error("a FAMILY must follow the verb")
    options, unknown = parser.parse_known_args(rest)
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}{_hint(parser, unknown[0])}")
    return options


def _example(verb: Verb, name: str, family: "type[satenum.Family[Any]]") -> str:
    """The verb on this family. For a user's family, placeholders stand for the values."""
    if verb.example.split()[0] == name:
        return verb.example
    needed = (p for p in parameters(family) if p.default is dataclasses.MISSING)
    flags = FAMILIES.get(name) or " ".join(f"{flag_of(p)} {p.kind.metavar}" for p in needed)
    output = re.findall(r"-o \S+", verb.example)  # which some verbs cannot do without
    return " ".join([name, *flags.split(), *output]).replace("%", "%%")


def _hint(parser: ArgumentParser, unknown: str) -> str:
    """The flag that was probably meant, as by --labeled, --lambda or -n."""
    from difflib import get_close_matches

    word = "--" + unknown.partition("=")[0].lstrip("-").replace("_", "-").lower()
    known = re.findall(r"(?<![\w-])--[\w-]+", parser.format_help())
    shorter = [each for each in known if word.startswith(each) and len(each) > 4]
    close = (
        get_close_matches(word, known, n=1, cutoff=0.8) or shorter or get_close_matches(word, known)
    )
    return f"; did you mean {close[0]}?" if close and unknown.startswith("-") else ""


def _default_of(option: str) -> Any:
    return OPTIONS[option].get("default", OPTIONS[option].get("action") == "store_false" or None)


def _not_a_verb(first: Sequence[str]) -> NoReturn:
    """Help, the version, or an error."""
    listed = columns([("", name, verb.help) for name, verb in VERBS.items()], "<<<")
    parser = _Parser(
        "satenum", summary(satenum), "verbs:\n" + re.sub(" +$", "", listed, flags=re.M)
    )
    parser.add_argument("--version", action="version", version=f"satenum {satenum.__version__}")
    parser.add_argument("verb", metavar="VERB", help="see `satenum VERB --help`")
    given = parser.parse_args(first).verb
    from difflib import get_close_matches

    hint = "".join(f"; did you mean {close}?" for close in get_close_matches(given, VERBS, n=1))
    parser.error(f"unknown verb {shown(given)}{hint}")


def _add_prescription(parser: ArgumentParser, taken: set[str]) -> None:
    """A family's own parameter of the same name keeps its flag."""
    group = parser.add_argument_group("prescribed automorphisms")
    if "--automorphisms" not in taken:
        text = 'only objects that admit this permutation, like "(0 1 2)" (repeat the flag for more)'
        group.add_argument("--automorphisms", action="append", metavar="CYCLES", help=text)
    if "--automorphism-order" not in taken:
        text = "only classes with an automorphism of this prime order"
        group.add_argument("--automorphism-order", type=int, metavar="P", help=text)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flag_of(parameter: Parameter) -> str:
    return flag(parameter.kind._flag or parameter.name)


def _add_parameters(parser: ArgumentParser, family: "type[satenum.Family[Any]]") -> None:
    """A parameter is stored as "family.NAME", so that it cannot clash with an option."""
    group = parser.add_argument_group("parameters of the family")
    for parameter in parameters(family):
        name, kind, _, default, text = parameter
        common: dict[str, Any] = {"dest": f"family.{name}", "default": SUPPRESS}
        text = text.replace("%", "%%")
        if kind.read:
            text += " (required)" if default is dataclasses.MISSING else ""
            if kind.repeated:
                text, common["action"] = text + " (repeat the flag for more)", "append"
            group.add_argument(flag_of(parameter), metavar=kind.metavar, help=text, **common)
            continue
        opposite = "--unlabelled" if name == "labelled" else flag(f"no_{name}")
        marks = ("", " (default)") if default is False else (" (default)", "")
        switch = group.add_mutually_exclusive_group()
        switch.add_argument(flag(name), action="store_true", help=text + marks[0], **common)
        if default or name == "labelled":
            switch.add_argument(
                opposite, action="store_false", help="the opposite" + marks[1], **common
            )


def reading(options: Namespace) -> dict[str, Any]:
    names = (option[2:].replace("-", "_") for option in READING)
    return {name.removeprefix("input_"): getattr(options, name, None) for name in names}


def parameters_from(options: Namespace) -> dict[str, Any]:
    values: dict[str, Any] = {}
    known = parameters(options.family_type)
    for name, kind, *_ in known:
        if (given := getattr(options, f"family.{name}", None)) is not None:
            read = partial(kind.read or bool, **(reading(options) if kind.reads_files else {}))
            if kind._reads_text:
                read = partial(read, encoding=options.encoding)
            is_range = kind is INTEGER and re.fullmatch(r"[-0-9:,]*[0-9](\.\.|,)[-0-9.:,]+", given)
            if is_range and options.verb != "table":
                raise InputError(f"{flag(name)} takes one number; for {given}, use `satenum table`")
            values[name] = list(map(read, given)) if kind.repeated else read(given)
    if getattr(options, "extend", None) is not None and any(p.name == "n" for p in known):
        from satenum.formats.level_reading import read_level

        values.setdefault("n", read_level(options.extend).n + 1)
    needed = [p for p in known if p.default is dataclasses.MISSING]
    if missing := [flag_of(p) for p in needed if p.name not in values]:
        raise InputError(f"{options.family_name} needs {', '.join(missing)}")
    return values


def prescribed(family: "satenum.Family[Any]", options: Namespace) -> "satenum.Family[Any]":
    family = family.with_automorphisms(*getattr(options, "automorphisms", None) or ())
    order = getattr(options, "automorphism_order", None)
    return family if order is None else family.with_automorphism_of_order(order)
