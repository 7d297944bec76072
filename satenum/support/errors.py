"""The errors of satenum, and the advice in their messages. Callers catch the two public ones."""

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


_on_command_line = False


@contextmanager
def for_the_command_line() -> Iterator[None]:
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before


def option(name: str, value: object = None, flag: str | None = None) -> str:
    """An option as the caller gives it: a flag on the command line, and a keyword in Python."""
    if not _on_command_line:
        return f"the argument `{name}`" if value is None else f"{name}={value!r}".replace("'", '"')
    flag = (flag or name).replace("_", "-")
    if value is None or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return (
        f"--{flag} {text}"
        if all(c.isalnum() or c in "-_.," for c in text)
        else f"--{flag} {text!r}"
    )
