"""What each verb does with a family and its options."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from enum import IntEnum
from typing import Any, BinaryIO

from satenum.arrays import Batch, Ints
from satenum.deadline import Deadline, OutOfTime, seconds
from satenum.errors import Incomplete, InputError, NoObject
from satenum.family import Family
from satenum.formats.codes import write_level
from satenum.formats.output import output
from satenum.formats.solutions import FORMATS
from satenum.parameters import whole_number


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    INTERRUPTED = 130


def say(message: str) -> None:
    print(message, file=sys.stderr)


def count(family: Family[Any], options: Namespace) -> Status:
    print(family.count(options.engine, memory_limit=options.memory_limit, **_limits(options)))
    return Status.DONE


def list_objects(family: Family[Any], options: Namespace) -> Status:
    limit = None if options.limit is None else whole_number("--limit", options.limit, least=0)
    if options.format == "codes" and (limit is not None or options.start):
        raise InputError("a level file holds a whole level, so it cannot have a --limit or --start")
    if options.format == "codes" and options.output in (None, "-") and sys.stdout.isatty():
        raise InputError("a level file is binary; name one with -o FILE")
    with output(options.output) as file:
        _write(family, options, limit, file)
    return Status.DONE


def find(family: Family[Any], options: Namespace) -> Status:
    if _write(family, options, 1, sys.stdout.buffer):
        return Status.DONE
    say("no such object exists")
    return Status.NO


def sample(family: Family[Any], options: Namespace) -> Status:
    size = whole_number("--limit", options.limit, least=0)
    limits = {"memory_limit": options.memory_limit, **_limits(options)}
    try:
        with output(options.output) as file:
            for solution in family.sample(size, seed=options.seed, **limits):
                file.write(FORMATS[options.format](solution, Deadline()).encode() + b"\n")
    except NoObject as error:
        say(str(error))
        return Status.NO
    return Status.DONE


def stats(family: Family[Any], options: Namespace) -> Status:
    report = family.stats(options.engine, **_limits(options))
    print(json.dumps(report.as_dict()) if options.json else report)
    return Status.DONE


def compare(family: Family[Any], options: Namespace) -> Status:
    names = None if options.engines is None else [n.strip() for n in options.engines.split(",")]
    report = family.compare(names, **_limits(options))
    print(json.dumps(report.as_dict()) if options.json else report)
    return Status.DONE if report.agree else Status.NO if report.faults else Status.STOPPED


def _limits(options: Namespace) -> dict[str, Any]:
    return {"time_limit": options.time_limit, "jobs": options.jobs}


def _write(family: Family[Any], options: Namespace, limit: int | None, file: BinaryIO) -> int:
    """Write objects, each of them whole, and return how many."""
    start = getattr(options, "start", 0)
    batches = family.batches(options.engine, start=start, **_limits(options))
    deadline, written = Deadline(seconds(options.time_limit)), 0

    def blocks(cells: Ints) -> Iterator[tuple[Batch, list[int]]]:
        nonlocal written
        for batch in batches:
            yield batch[:, cells], family._problem.layout.symmetry.aut_orders(batch, deadline)
            written += len(batch)

    try:
        if options.format == "codes":
            level, cells = family._level()
            write_level(file, level, blocks(cells))
        while written != limit and (batch := next(batches, None)) is not None:
            for solution in family._read(batch[: None if limit is None else limit - written]):
                deadline.check()
                file.write(FORMATS[options.format](solution, deadline).encode() + b"\n")
                written += 1
            file.flush()
    except OutOfTime as stop:
        raise Incomplete(written, deadline.cause(stop)) from None
    finally:
        batches.close()
    return written
