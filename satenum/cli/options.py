"""The verbs of the command, with their options and help."""

from argparse import BooleanOptionalAction
from typing import Any, NamedTuple

from satenum.engines import ENGINES
from satenum.formats import WRITTEN
from satenum.support.deadline import MEMORY_MIB
from satenum.support.parameters import INTEGER
from satenum.support.process import usable_cores


def _number(metavar: str, text: str, default: int | None = None) -> dict[str, Any]:
    note = "" if default is None else " (default: %(default)s)"
    return {"type": INTEGER.read, "metavar": metavar, "default": default, "help": text + note}


# The words after the flags tell apart options that share one.
OPTIONS: dict[str, dict[str, Any]] = {
    "--engine": {
        "default": "auto",
        "help": f"{', '.join(ENGINES)} or auto (the default)",
    },
    "--polarity": {"default": "auto", "help": "try ones or zeros first (default: auto)"},
    "--engines": {"metavar": "A,B", "help": "the engines to run (default: all that apply)"},
    "--format": {"help": f"{', '.join(WRITTEN)} (default: text)"},
    "--format of a catalogue": {
        "dest": "output_format",
        "metavar": "FORMAT",
        "help": "text, jsonl, gap, graph6, sparse6, digraph6, dot or mace4 (default: as it was "
        "read)",
    },
    "--format of a model": {"default": "dimacs", "choices": ["dimacs", "cpsat"]},
    "--format of a table": {
        "dest": "layout",
        "metavar": "FORMAT",
        "help": "text, csv, json, markdown, latex, html or bfile (default: by the file's name)",
    },
    "--by": {"metavar": "NAME", "help": "split by size, aut_order, or another statistic"},
    "--check": {
        "nargs": "?",
        "type": float,
        "const": True,
        "default": False,
        "metavar": "SECONDS",
        "help": "compare the engines on each entry, for at least 3 seconds each or so many",
    },
    "--plot": {"metavar": "FILE", "help": "also draw the growth, as .png, .svg or .pdf"},
    "-o --output": {"metavar": "FILE", "default": "-", "help": "replaced only by whole output"},
    "-o --output picture": {"metavar": "FILE", "required": True, "help": "a .png, .svg or .pdf"},
    "-o --output folder": {"metavar": "DIR", "required": True, "help": "a new folder"},
    "--extend": {"metavar": "FILE", "help": "grow posets or DAGs from this level file"},
    "--limit": _number("N", "stop after N objects"),
    "--limit of a sample": _number("N", "draw N objects", 1),
    "--limit of a gallery": _number("N", "draw the first N objects", 24),
    "--start": _number("I", "begin at object I, counted from 0", 0),
    "--no-canonical": {
        "action": "store_false",
        "dest": "canonical",
        "help": "one object of each class in any labelling and order, which is faster",
    },
    "--seed": _number("S", "the same seed makes the same random choices"),
    "--treatments": {"metavar": "NAMES", "help": "for --format plan: A,B,... or a file of names"},
    "--seconds": {"type": float, "default": 2, "help": "probe for about so long (default: 2)"},
    "--minimize": {"metavar": "WEIGHTS", "help": "find an object of least `length`"},
    "--maximize": {"metavar": "WEIGHTS", "help": "or of greatest"},
    "--json": {"action": "store_true", "help": "print JSON instead of a table"},
    "--json of a count": {"action": "store_true", "help": "print a record of the count, as JSON"},
    "--record": {"metavar": "FILE", "help": "judge the count in this record, and its method"},
    "--family": {"metavar": "FILE", "help": "the family's file or name, if it is not built in"},
    "--memory-limit": _number("MIB", "stop dp or a formula whose tables need more", MEMORY_MIB),
    "-v --verbose": {
        "action": "store_true",
        "dest": "verbose",
        "help": "print the plan and the engine at work, and log the progress to a file",
    },
    "--time-limit": {
        "type": float,
        "metavar": "SECONDS",
        "help": "stop after this: each engine of compare, or each entry of a table",
    },
    "--jobs": _number("N", "the most cores to take", usable_cores()),
    "--scheduler": {"metavar": "ADDRESS", "help": "run on the workers of this Dask scheduler"},
    "--part": {"metavar": "I/N", "help": "only share I of N, counted from 0"},
    "--checkpoint": {"metavar": "FILE", "help": "save progress here; the same command resumes"},
}
READING: dict[str, dict[str, Any]] = {
    "--input-format": {
        "metavar": "NAME",
        "help": "its format, where its content and name leave doubt",
    },
    "--header": {"action": BooleanOptionalAction, "help": "whether a table's first row is one"},
    "--columns": {
        "metavar": "A,B",
        "type": lambda text: text.split(","),
        "help": "a table's columns, by name or from 1",
    },
    "--decimal": {"metavar": "MARK", "help": "the decimal mark: . or ,"},
    "--comments": {"action": BooleanOptionalAction, "help": "whether each # in a table starts one"},
    "--exact-labels": {
        "action": BooleanOptionalAction,
        "help": "whether labels are as they stand, so that Ash and ASH differ",
    },
    "--repeats": {"choices": ["merge", "keep"], "help": "what becomes of repeated edges"},
    "--attributes": {
        "metavar": "A,B",
        "help": "those of vertices and edges that matter, or none (default: colours, edge labels)",
    },
    "--undirected": {"action": "store_true", "help": "ignore the directions of arcs"},
    "--index": _number("I", "which object of a file with several, from 0"),
    "--split": {
        "action": BooleanOptionalAction,
        "help": "whether its stretches are several objects",
    },
    "--encoding": {"metavar": "NAME", "help": "such as utf-16 or cp1252 (default: UTF-8)"},
}
EVERY_RUN = "--time-limit", "--jobs", "-v --verbose"
LONG_RUN = "--engine", "--extend", "--scheduler", "--part", "--checkpoint"


class Verb(NamedTuple):
    help: str
    example: str
    options: tuple[str, ...]
    arguments: tuple[str, ...] = ()  # in place of a family


VERBS = {
    "count": Verb(
        "print the exact number of objects",
        "block-designs --v 10 --k 5 --lam 4",
        (*LONG_RUN, "--polarity", "--memory-limit", "--json of a count"),
    ),
    "list": Verb(
        "write every object",
        "graphs --n 5 --format graph6",
        (*LONG_RUN, "--format", "-o --output", "--start", "--limit", "--no-canonical"),
    ),
    "find": Verb(
        "print one object, if there is one",
        "triangulations --points grid:3x3 --minimize length",
        (
            "--engine",
            "--format",
            "-o --output",
            "--seed",
            "--polarity",
            "--treatments",
            "--minimize",
            "--maximize",
            "--scheduler",
        ),
    ),
    "sample": Verb(
        "write objects drawn uniformly at random",
        "spanning-trees --graph grid:5x5 --limit 3 --seed 1",
        ("--limit of a sample", "--seed", "--format", "-o --output", "--memory-limit"),
    ),
    "draw": Verb(
        "draw a gallery of objects",
        "posets --n 4 -o gallery.png",
        ("--engine", "--limit of a gallery", "--start", "-o --output picture"),
    ),
    "stats": Verb(
        "print the classes by group order, and more", "posets --n 7", (*LONG_RUN, "--json")
    ),
    "table": Verb(
        "print the counts for ranges of parameters, such as 1..9, 4..20:2 or 3,5,8",
        "graphs --n 1..6 --connected --by size --format markdown",
        (
            *("--by", "--check", "--format of a table", "--json", "-o --output", "--plot"),
            *("--engine", "--seed", "--scheduler", "--checkpoint", "--memory-limit"),
        ),
    ),
    "compare": Verb(
        "check that the engines agree",
        "triangulations --points grid:3x4",
        ("--engines", "--json", "--seed", "--record", "--scheduler", "--part", "--checkpoint"),
    ),
    "estimate": Verb(
        "estimate the count and time of a search",
        "posets --n 13 --seconds 0.5",
        ("--engine", "--seconds", "--seed", "--json"),
    ),
    "check": Verb(
        "check that a family's group preserves its constraints", "semigroups --n 3", ("--json",)
    ),
    "export": Verb(
        "write the model for another solver",
        "graphs --n 4 --labelled -o model.cnf",
        ("--format of a model", "-o --output"),
    ),
    "prove": Verb(
        "write a certificate that the list is complete",
        "block-designs --v 7 --k 3 --lam 2 -o proof",
        ("-o --output folder",),
    ),
    "merge": Verb(
        "add up the records of all the parts of a count",
        "part-0.json part-1.json",
        ("--json of a count",),
        ("RECORDS",),
    ),
    "verify": Verb("check a certificate", "proof", ("--family", "--json"), ("DIR",)),
    "inspect": Verb(
        "print the facts about one object of yours",
        "design blocks.txt",
        ("--json", "--time-limit"),
        ("KIND", "FILE"),
    ),
    "iso": Verb(
        "test whether two objects of yours are isomorphic",
        "design blocks.txt matrix.txt",
        ("--json", "--time-limit"),
        ("KIND", "FILE", "OTHER"),
    ),
    "dedupe": Verb(
        "write the first object of each isomorphism class in a file",
        "design blocks.txt",
        ("--format of a catalogue", "-o --output", "--time-limit"),
        ("KIND", "FILE"),
    ),
    "examples": Verb("copy the examples of the manual into a new folder, examples", "", (), ("",)),
    "families": Verb("print the families and their parameters", "--json", ("--json",), ("",)),
}
