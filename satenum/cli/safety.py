"""What keeps a command from losing its input, from running past its time, and from misleading."""

import _thread
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from typing import IO

from satenum.cli.status import say
from satenum.formats import FORMATS
from satenum.support.deadline import seconds
from satenum.support.errors import InputError

SHORTEST_LIMIT = 0.5  # so that a short limit stops the search, which can say how far it came


class TimeIsUp(BaseException):
    """No `except Exception` in a reader or a library can mistake it for a fault in the file."""


class Terminated(KeyboardInterrupt):
    """SIGTERM, which a batch system sends at the end of a job's time, acts as Ctrl-C does."""


def stop_on_sigterm() -> None:
    def stop(*_: object) -> None:
        raise Terminated

    signal.signal(signal.SIGTERM, stop)


@contextmanager
def time_limited(limit: float | None, used: float = 0) -> Iterator[None]:
    """Stops any work on the main thread, even one that looks at no clock, such as reading."""
    if seconds(limit) > 1e8:
        yield
        return
    import threading  # A command without a limit starts without it.

    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise TimeIsUp(f"the time limit of {limit:g} s stopped the command before it had an answer")

    # A real signal also ends a wait for input. Where there is no alarm, Python feigns another.
    number = getattr(signal, "SIGALRM", signal.SIGTERM)
    earlier, main = signal.signal(number, stop), threading.get_ident()
    send = getattr(signal, "pthread_kill", lambda _, feigned: _thread.interrupt_main(feigned))
    timer = threading.Timer(max(seconds(limit) - used, SHORTEST_LIMIT), send, [main, number])
    try:
        timer.start()
        yield
    finally:
        timer.cancel()
        signal.signal(number, earlier)


def _is_same_file(source: str, target: str, stream: IO[str] | None = None) -> bool:
    """The source "-" is the stream, which by default is standard input."""
    with suppress(OSError, ValueError, AttributeError):
        given = os.fstat((stream or sys.stdin).fileno()) if source == "-" else os.stat(source)
        return os.path.isfile(target) and os.path.samestat(given, os.stat(target))
    return False


def check_output(options: Namespace) -> None:
    """Refuse to write over an input or another output, and point out a misleading name."""
    named = [value for key, value in vars(options).items() if key.startswith("family.")]
    named += [getattr(options, key, None) for key in ("file", "treatments", "extend", "record")]
    named += [getattr(options, "family_name", "").rpartition(".py")[0] + ".py"]
    inputs = [item for each in named for item in (each if isinstance(each, list) else [each])]
    kinds = {"checkpoint": "checkpoint", "output": options.verb, "plot": "plot"}
    targets = {kind: path for key, kind in kinds.items() if (path := getattr(options, key, None))}
    for kind, target in targets.items():
        if any(isinstance(source, str) and _is_same_file(source, target) for source in inputs):
            raise InputError(f"{target} is also an input, and would be lost; write to another file")
        if kind != options.verb and _is_same_file("-", target, sys.stdout):
            raise InputError(f"the {kind} and standard output need different files")
    for one, other in combinations(targets, 2):
        if os.path.realpath(targets[one]) == os.path.realpath(targets[other]):
            raise InputError(f"the {one} and the {other} need different files")
    suffix = os.path.splitext(getattr(options, "output", ""))[1].lower()
    meant = {".json": "jsonl", ".csv": "csv"}
    meant |= {own: f.name for f in FORMATS if f.writer for own in f.suffixes.split()}
    if suffix in (".gz", ".bz2", ".xz", ".zip", ".zst"):
        say(f"note: {options.output} is not packed; write to - and pipe that through a packer")
    elif suffix in meant and getattr(options, "format", "") is None:
        say(f"note: {options.output} is written as text; did you mean --format {meant[suffix]}?")
