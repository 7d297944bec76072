"""Which files and modules a user's code reads while satenum runs it.

Python tells an audit hook of each file that is opened, a module's too. The hook sees only this
process, and not its workers or any program that the code starts.
"""

import os
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.util import source_from_cache
from types import FrameType
from typing import Any
from weakref import WeakSet

import satenum
from satenum.runs.saving.fingerprint import is_installed
from satenum.support.digest import file_digest

NO_INPUTS = "/dev/", "/proc/", "/sys/", os.path.join(os.path.dirname(satenum.__file__), "")

_watching: "WeakSet[Reads]" = WeakSet()


class Reads:
    """Notes each file that the user's code opens, for as long as this object exists."""

    def __init__(self) -> None:
        self._began = time.time()
        self._digests: dict[str, str | None] = {}  # None for a file that is no input
        _listen()
        _watching.add(self)

    @property
    def files(self) -> dict[str, str]:
        """The SHA-256 of each."""
        return {path: digest for path, digest in self._digests.copy().items() if digest}

    def add(self, path: str, is_written: bool = False) -> None:
        """A file that the run itself writes, such as a log or a scratch file, is no input."""
        is_new = path not in self._digests
        if is_new or is_written:
            self._digests[path] = None
        if is_new and not is_written and os.path.isfile(path):
            is_scratch = self._began < os.path.getmtime(path) <= time.time()
            self._digests[path] = None if is_scratch else file_digest(path)


def changed_file(files: dict[str, str]) -> str | None:
    """The first of these files that no longer has its digest, if there is one.

    A module that has moved with its folder is no longer there, and may be the same.
    """
    changed = (path for path, digest in files.items() if file_digest(path) not in (digest, None))
    return next(changed, None)


@cache  # A hook cannot be removed, so there is only one.
def _listen() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _watching and not isinstance(arguments[0], int):
            _note(os.fsdecode(arguments[0]), arguments[2])

    sys.addaudithook(hook)


def _note(path: str, flags: int) -> None:
    whole = os.path.abspath(path)
    if is_installed(whole) or whole.startswith(NO_INPUTS) or not _is_for_the_users_code():
        return
    if path.endswith(".pyc"):
        with suppress(ValueError):
            path = source_from_cache(path)
    for reads in list(_watching):
        reads.add(path, is_written=bool(flags & (os.O_WRONLY | os.O_RDWR)))


def _is_for_the_users_code() -> bool:
    """Whether satenum has called the user's code, for anything but a report of progress."""
    frame: FrameType | None = sys._getframe()
    is_inside = False
    while frame:
        module, file = str(frame.f_globals.get("__name__")), frame.f_code.co_filename
        if module.startswith("satenum."):
            if is_inside:
                return module != "satenum.runs.progress"
        elif not is_installed(file) and not file.startswith("<frozen"):
            is_inside = True
        frame = frame.f_back
    return False
