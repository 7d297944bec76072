"""The errors of satenum, and the advice in their messages. Callers catch the two public ones."""

import re
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is malformed, or past a stated limit. The message names the cause."""

    has_line = False  # whether the message begins with the line of the user's code


class TooLarge(InputError):
    """One engine cannot take the problem, though another may."""


class NotInvariant(InputError):
    """The group is not shown to preserve the constraints, so a count could be wrong."""


class FaultyCheck(InputError):
    """A Python check gave no answer that can be used. Other parameters would not mend that."""


class NoAnswer(FaultyCheck):
    """A Python check returned None."""


class NoObject(InputError):
    """An object was asked for, and the family has none."""


class Incomplete(Exception):
    """A limit stopped a run. `partial` is the number of objects found until then."""

    def __init__(self, partial: int, cause: str) -> None:
        super().__init__(partial, cause)
        self.partial = partial
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause} stopped the run after {self.partial} objects; there may be more"


ARGUMENTS = {
    r"--no-(header|split)": r"\1=False",
    r"--(header|split|undirected|labelled)": r"\1=True",
    r"--input-format ([a-z][-a-z0-9]+)": r'format="\1"',
    r"--input-format": "the argument `format`",
    r"--(repeats) (keep|merge)": r'\1="\2"',
    r"--(decimal) ([.,])": r'\1="\2"',
    r"--(columns) ([0-9,]+)": r"\1=[\2]",
    r"--(attributes) (\S+)": r'\1="\2"',
    r"--(columns|index|encoding|limit)": r"the argument `\1`",
    r"-o FILE": "a file",
}

_on_command_line = False


@contextmanager
def for_the_command_line() -> Iterator[None]:
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before


def fitted(message: str) -> str:
    """A message that names flags, reworded to name keyword arguments if the caller is Python."""
    for flag, argument in () if _on_command_line else ARGUMENTS.items():
        message = re.sub(rf"(?<!\S){flag}", argument, message)
    return message
