"""The two errors that callers are meant to catch."""


class InputError(ValueError):
    """The input is malformed, or past a stated limit. The message names the cause."""

    __module__ = "satenum.errors"  # as tracebacks and pickles have always named it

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

    __module__ = "satenum.errors"

    def __init__(self, partial: int, cause: str) -> None:
        super().__init__(partial, cause)
        self.partial = partial
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause} stopped the run after {self.partial} objects; there may be more"
