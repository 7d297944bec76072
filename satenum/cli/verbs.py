"""What each verb does with a family and its options."""

import json
import sys
from argparse import Namespace
from contextlib import closing
from enum import IntEnum
from typing import Any

from satenum.deadline import Deadline, OutOfTime, seconds
from satenum.errors import Incomplete
from satenum.family import Family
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
    print(family.count(options.engine, time_limit=options.time_limit, jobs=options.jobs))
    return Status.DONE


def list_objects(family: Family[Any], options: Namespace) -> Status:
    limit = None if options.limit is None else whole_number("--limit", options.limit, least=0)
    _write(family, options, limit)
    return Status.DONE


def find(family: Family[Any], options: Namespace) -> Status:
    if _write(family, options, 1):
        return Status.DONE
    say("no such object exists")
    return Status.NO


def compare(family: Family[Any], options: Namespace) -> Status:
    names = None if options.engines is None else [n.strip() for n in options.engines.split(",")]
    report = family.compare(names, time_limit=options.time_limit, jobs=options.jobs)
    print(json.dumps(report.as_dict()) if options.json else report)
    return Status.DONE if report.agree else Status.NO if report.faults else Status.STOPPED


def _write(family: Family[Any], options: Namespace, limit: int | None) -> int:
    """Print objects, a whole line each, and return how many."""
    line, written = FORMATS[options.format], 0
    batches = family.batches(options.engine, time_limit=options.time_limit, jobs=options.jobs)
    deadline = Deadline(seconds(options.time_limit))
    with closing(batches):
        while written != limit and (batch := next(batches, None)) is not None:
            for solution in family._read(batch[: None if limit is None else limit - written]):
                try:
                    deadline.check()
                    sys.stdout.write(line(solution, deadline) + "\n")
                except OutOfTime:
                    raise Incomplete(written, options.time_limit) from None
                written += 1
            sys.stdout.flush()
    return written
