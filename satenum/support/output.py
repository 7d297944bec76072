"""Where output goes: standard output, or a file that appears only once it is whole."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from satenum.support.errors import InputError


def is_stream(path: str) -> bool:
    """Standard output, a device or a pipe, none of which can be replaced."""
    return path == "-" or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def pipe_errors() -> Iterator[None]:
    """For writes to a standard stream. Windows calls a closed pipe an invalid argument."""
    try:
        yield
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError from None
        raise


@contextmanager
def output(path: str, lasting_draft: str | None = None) -> Iterator[BinaryIO]:
    """A draft with a name of the caller's is opened as it is, and outlasts an interruption."""
    if path == "-":
        with pipe_errors():
            yield sys.stdout.buffer
        return
    if is_stream(path):
        with _opened(path, "wb", path) as file:
            yield file
        return
    if path.endswith(os.sep):
        raise InputError(f"cannot write {path!r}: it does not name a file")
    target = os.path.realpath(path)
    draft = lasting_draft or os.path.join(
        os.path.dirname(target), f".satenum-{os.urandom(6).hex()}.part"
    )
    resumed = os.path.isfile(draft)
    try:
        with _opened(draft, "r+b" if resumed else "x+b", path) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except InputError:
        lasting_draft = draft if resumed else None
        raise
    finally:
        with suppress(OSError):
            if not lasting_draft:
                os.remove(draft)


def _opened(path: str, mode: str, name: str) -> BinaryIO:
    try:
        return open(path, mode)  # type: ignore[return-value]
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
