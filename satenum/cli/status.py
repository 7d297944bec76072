"""How the command answers: by its exit status, and by messages on stderr."""

import errno
import sys
from contextlib import suppress
from enum import IntEnum
from typing import Any

from satenum.support.output import ClosedPipe, pipe_errors

# What Python's libraries say when memory runs out, where they raise no MemoryError.
SIGNS_OF_NO_MEMORY = "can't start new thread", "failed to map segment", "bad_alloc"


class ExitStatus(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAILED = 4
    INTERRUPTED = 130
    TERMINATED = 143


def say(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr)


def answer(text: object) -> None:
    """Print a result. A reader that has gone changes no exit status."""
    with suppress(ClosedPipe), pipe_errors():
        print(text, flush=True)


def plain_keys(value: Any) -> Any:
    """JSON has no keys for labels such as tuples."""
    if isinstance(value, dict):
        return {str(key): plain_keys(item) for key, item in value.items()}
    return list(map(plain_keys, value)) if isinstance(value, list) else value


def answer_in_json(value: Any) -> None:
    import json  # A count starts without it.

    answer(json.dumps(plain_keys(value), default=str))


def show(report: Any, as_json: bool) -> ExitStatus:
    """A report that is false is the answer no."""
    if as_json:
        answer_in_json(report.as_dict())
    else:
        answer(report)
    return ExitStatus.DONE if report else ExitStatus.NO


def is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    return any(sign in str(error) for sign in SIGNS_OF_NO_MEMORY)
