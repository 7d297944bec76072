"""The `satenum` command: parse, call, print. Data goes to stdout and all else to stderr."""

import io
import os
import sys
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import NoReturn

from satenum.cli.families import user_errors
from satenum.cli.parser import parameters_from, parse, prescribed
from satenum.cli.safety import Terminated, TimeIsUp, check_output, stop_on_sigterm, time_limited
from satenum.cli.status import ExitStatus, is_out_of_memory, say
from satenum.support.errors import Incomplete, InputError, for_the_command_line
from satenum.support.output import ClosedPipe, pipe_errors


def _dispatch(arguments: Sequence[str]) -> ExitStatus:
    options = parse(arguments)
    options.command = ["satenum", *arguments]
    check_output(options)
    if "format" in options:
        options.format = "text" if options.format is None else options.format
    limit, began = getattr(options, "time_limit", None), time.monotonic()
    if not options.family_type:
        verb = getattr(import_module("satenum.cli.plain_verbs"), options.verb)
        with user_errors(None), time_limited(limit):
            status: ExitStatus = verb(options)
        return status

    from satenum.cli.verbs import run_verb  # The plain verbs start sooner without the families.

    with user_errors(options.family_name.rpartition(".py")[0] + ".py"):
        with time_limited(limit):
            values = parameters_from(options)
            is_one = options.verb != "table"
            subject = prescribed(options.family_type(**values), options) if is_one else values
        if is_one and limit and (reading := round(time.monotonic() - began, 1)) > 0.2:
            options.time_limit = max(limit - reading, 0)
        return run_verb(subject, options)


def main(arguments: Sequence[str]) -> ExitStatus:
    sys.set_int_max_str_digits(0)  # a count may have more digits than Python likes to print
    note_once = cache(lambda text: say(f"note: {text}"))
    try:
        with warnings.catch_warnings(), for_the_command_line():
            warnings.filterwarnings("always", module="satenum")
            warnings.showwarning = lambda message, *_: note_once(str(message))
            try:
                return _dispatch(arguments)
            finally:
                with suppress(ClosedPipe), pipe_errors():  # A closed pipe changes no verdict.
                    sys.stdout.flush()
    except InputError as error:
        say(f"error: {error}")
        return ExitStatus.BAD_INPUT
    except (Incomplete, TimeIsUp) as error:
        _say_with_notes(f"incomplete: {error}", error)
        return ExitStatus.STOPPED
    except Terminated as stop:
        _say_with_notes("terminated: the result is incomplete", stop)
        return ExitStatus.TERMINATED
    except KeyboardInterrupt as stop:
        _say_with_notes("interrupted: the result is incomplete", stop)
        return ExitStatus.INTERRUPTED
    except ClosedPipe:
        return ExitStatus.DONE
    except Exception as error:
        if is_out_of_memory(error):
            say("incomplete: out of memory")
        elif isinstance(error, BrokenPipeError):
            say("incomplete: a pipe other than standard output was closed")
        elif isinstance(error, OSError) and error.strerror and not error.filename:
            say(f"incomplete: cannot write the output: {error.strerror}")
        elif isinstance(error, OSError):
            say(f"incomplete: {error}")
        else:
            raise
        return ExitStatus.STOPPED


def _say_with_notes(message: str, stop: BaseException) -> None:
    say("; ".join([message, *getattr(stop, "__notes__", ())]))


def run() -> NoReturn:
    """Exit without Python's shutdown, which would wait for a stopped solver to unwind."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        # A pipe on Windows has a code page, which lacks most of the letters that names may have.
        sys.stdout.reconfigure(errors="backslashreplace")
    stop_on_sigterm()
    try:
        status = main(sys.argv[1:])
    except SystemExit:  # after --help or --version
        raise
    except BaseException:  # Python's own status for this would be the one for "no" and "disagree".
        sys.excepthook(*sys.exc_info())
        status = ExitStatus.FAILED
    with suppress(OSError):
        sys.stderr.flush()
    # A thread of the process pool may still hold semaphores, which would be reported as leaked.
    if finalise := getattr(sys.modules.get("multiprocessing.util"), "_run_finalizers", None):
        finalise(0)
    os._exit(status)
