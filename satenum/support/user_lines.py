"""Naming the line of the user's own code at which something went wrong."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from satenum.support.errors import InputError

# A refusal that is raised within one of these names the line that called it.
LIBRARIES = {"satenum", "numpy", "networkx", "scipy", "pandas", "sympy", *sys.stdlib_module_names}

BAD_INDEX = (
    "NumPy cannot take this index. If it is a whole number of the model, write element(table, k) "
    "for table[k]. If it is a formula, write np.where(mask, table, 0) for table[mask]"
)


@contextmanager
def naming_lines() -> Iterator[None]:
    """Within this block satenum calls the user's code."""
    try:
        yield
    except InputError as error:
        with_line(error)
        raise
    except (IndexError, TypeError, ValueError) as error:
        if (cause := _cause_in_a_library(error)) is None:
            raise
        raise with_line(InputError(cause).with_traceback(error.__traceback__)) from error


def _cause_in_a_library(error: Exception) -> str | None:
    """The words for an error of another library that was given expressions, if it is one."""
    # NumPy drops the error with which an expression refuses to be an index, and raises its own.
    if "are valid indices" in str(error) or "arrays used as indices" in str(error):
        return BAD_INDEX
    trace, inside = error.__traceback__, list[FrameType]()
    while trace:
        is_ours = _is_the_users(trace.tb_frame) or _package(trace.tb_frame) == "satenum"
        inside = [] if is_ours else [*inside, trace.tb_frame]
        trace = trace.tb_next
    if any(hasattr(type(v), "_meaning") for frame in inside for v in frame.f_locals.values()):
        return (
            f"{_package(inside[0])} cannot take literals or expressions, which have no values "
            f"while the model is written ({error}). Code that needs their values can run in "
            "model.check"
        )
    return None


def with_line(error: InputError) -> InputError:
    """Put the last line of the user's that ran before the message, unless it has one."""
    trace, place = error.__traceback__, None
    while trace:
        if _is_the_users(trace.tb_frame):
            place = f"{trace.tb_frame.f_code.co_filename} line {trace.tb_lineno}"
        trace = trace.tb_next
    if place and not error.has_line:
        error.args, error.has_line = (f"{place}: {error}",), True
    return error


def calling_line() -> str:
    """The line from which the user's code called satenum."""
    frame: FrameType | None = sys._getframe()
    while frame and not _is_the_users(frame):
        frame = frame.f_back
    return f"{frame.f_code.co_filename} line {frame.f_lineno}" if frame else "the model"


def _is_the_users(frame: FrameType) -> bool:
    is_generated = "__name__" not in frame.f_globals and frame.f_code.co_filename.startswith("<")
    return not is_generated and _package(frame) not in LIBRARIES


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
