"""How the command answers: by its exit status, and by messages on stderr."""

import sys
from contextlib import suppress
from enum import IntEnum
from typing import Any

from satenum.support.output import pipe_errors


class ExitStatus(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    INTERRUPTED = 130


def say(message: str) -> None:
    with suppress(BrokenPipeError), pipe_errors():
        print(message, file=sys.stderr)


def plain_keys(value: Any) -> Any:
    """JSON has no keys for labels such as tuples."""
    if isinstance(value, dict):
        return {str(key): plain_keys(item) for key, item in value.items()}
    return list(map(plain_keys, value)) if isinstance(value, list) else value


def show(report: Any, as_json: bool) -> ExitStatus:
    """A report that is false is the answer no."""
    import json  # which a count starts without

    with suppress(BrokenPipeError), pipe_errors():
        print(json.dumps(plain_keys(report.as_dict()), default=str) if as_json else report)
    return ExitStatus.DONE if report else ExitStatus.NO
