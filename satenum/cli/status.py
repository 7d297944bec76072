"""How the command answers: by its exit status, and by messages on stderr."""

import json
import sys
from enum import IntEnum
from typing import Any


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    INTERRUPTED = 130


def say(message: str) -> None:
    print(message, file=sys.stderr)


def show(report: Any, as_json: bool) -> Status:
    """A report that is false is the answer no."""
    print(json.dumps(report.as_dict()) if as_json else report)
    return Status.DONE if report else Status.NO
