"""The two errors that callers are meant to catch."""


class InputError(ValueError):
    """The input is malformed, or past a stated limit. The message names the cause."""


class Incomplete(Exception):
    """The time limit stopped a run. `partial` is the number of objects found until then."""

    def __init__(self, partial: int, time_limit: float) -> None:
        super().__init__(partial, time_limit)
        self.partial = partial
        self.time_limit = time_limit

    def __str__(self) -> str:
        return (
            f"the time limit of {self.time_limit:g} s stopped the run after {self.partial} "
            "objects; there may be more"
        )
