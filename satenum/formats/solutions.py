"""Objects as lines of output."""

import json
from collections.abc import Callable

from satenum.deadline import Deadline
from satenum.solution import Solution


def _json_line(solution: Solution, deadline: Deadline) -> str:
    record = {name: getattr(solution, name) for name in solution._fields}
    record["aut_order"] = solution._aut_order_by(deadline)
    return json.dumps(record, default=_plain)


def _plain(value: object) -> object:
    """An array as lists, and a label that JSON has no type for as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


FORMATS: dict[str, Callable[[Solution, Deadline], str]] = {
    "text": lambda solution, _: str(solution),
    "jsonl": _json_line,
}
