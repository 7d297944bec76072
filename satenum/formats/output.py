"""Where output goes: standard output, or a file that appears only once it is whole."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from satenum.errors import InputError


@contextmanager
def output(path: str | None) -> Iterator[BinaryIO]:
    if path is None or path == "-":
        yield sys.stdout.buffer
        return
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
        with _opened(path, "wb", path) as file:
            yield file
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".satenum-{os.urandom(6).hex()}.part")
    if os.path.isdir(target) or path.endswith(os.sep):
        raise InputError(f"cannot write {path!r}: it does not name a file")
    try:
        with _opened(draft, "xb", path) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)


def _opened(path: str, mode: str, name: str) -> BinaryIO:
    try:
        return open(path, mode)  # type: ignore[return-value]
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
